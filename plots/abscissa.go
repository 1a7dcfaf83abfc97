package plots

import (
	"slices"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
)

// abscissa is what curves are drawn against.
type abscissa struct {
	quantity
	symbol chart.Text
	// rises tells that it starts from 0 and never falls, so that a curve is a function
	// of it. Against any other, a curve is the path that the two columns take.
	rises bool
}

const roundName, iterationName = "round", "iteration"

func abscissaNamed(name string, runs ...*results.Run) abscissa {
	if name != roundName { // Rounds have a finer scale of their own: see rounds.
		name = columnFor(name, slices.Concat(mapped(runs, ownColumns)...))
	}
	a := abscissa{quantity: quantityNamed(name), symbol: chart.Markup("$k$")}
	switch name {
	case "time":
		a.symbol = chart.Markup("$t$")
	case roundName: // it is drawn like a cost
		a.label, a.symbol, a.Cost, a.Whole = quantityNamed("n").label, chart.Markup("$n$"), true, true
	}
	strays := func(x []float64) bool { return known(x) && (x[0] != 0 || !slices.IsSorted(x)) }
	a.rises = a.Cost || !slices.ContainsFunc(mapped(runs, a.of), strays)
	return a
}

// chooseAbscissa returns the one that is asked for. By default that is the
// first that advances in all of the runs that have more than one row.
func chooseAbscissa(name string, runs ...*results.Run) abscissa {
	if name != "" {
		return abscissaNamed(name, runs...)
	}
	for _, name := range []string{"time", "node_steps", roundName} {
		a := abscissaNamed(name)
		if !slices.ContainsFunc(runs, func(r *results.Run) bool { return len(r.Rows) > 1 && !a.advances(r.Rows) }) {
			return a
		}
	}
	return abscissaNamed("time")
}

func (a abscissa) of(run *results.Run) []float64 {
	if a.Name == roundName {
		return rounds(run.Rows)
	}
	return a.in(run)
}

// advances reports whether a cost is greater in the last row than in the first.
func (a abscissa) advances(rows []metrics.Row) bool {
	ends := a.of(&results.Run{Rows: []metrics.Row{rows[0], rows[len(rows)-1]}})
	return ends[0] < ends[1]
}

// places is false for a column that is empty, and for calls that a run does not
// make: it would seem to get there for nothing.
func (a abscissa) places(run *results.Run) bool {
	if a.Calls {
		return len(run.Rows) > 0 && a.advances(run.Rows)
	}
	return len(run.Rows) == 0 || known(a.of(run))
}

// rounds spreads the rows of round n over (n − 1, n] by their step w.
func rounds(rows []metrics.Row) []float64 {
	x := make([]float64, len(rows))
	var lastStep int64
	for i, r := range slices.Backward(rows) {
		if i == len(rows)-1 || rows[i+1].N != r.N {
			lastStep = max(r.W, 1)
		}
		x[i] = float64(r.N-1) + float64(r.W)/float64(lastStep)
	}
	return x
}

// axis names the symbol of a count if a law is written in it.
func (a abscissa) axis(scale chart.Scale, withLaw bool) chart.Axis {
	if withLaw && a.Name != "time" && a.Name != roundName {
		a.label = chart.Markup("%s %s", a.label, a.symbol)
	}
	return chart.Axis{Label: a.label, Scale: scale, Whole: a.Whole}
}
