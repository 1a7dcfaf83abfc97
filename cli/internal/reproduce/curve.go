package reproduce

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/metrics"
)

// A run's floors estimate its rounding error. A judge trusts only what is
// floorMargin times as large.
const floorMargin = 100

// curve is a quantity against the progress of a run.
type curve struct {
	x, y  []float64
	floor float64 // of y
}

// column returns a column of metrics.csv, or one that the claim has measured.
func (r *run) column(name string) []float64 {
	for _, c := range r.Columns {
		if c.Name == name {
			return slices.Clone(c.Values)
		}
	}
	value := metrics.QuantityNamed(name).Value
	values := make([]float64, len(r.Rows))
	for i := range r.Rows {
		values[i] = value(&r.Rows[i])
	}
	return values
}

// curve returns one column against another.
func (r *run) curve(x, y string) curve { return curve{r.column(x), r.column(y), r.Summary.Floors[y]} }

// rounds returns the round of each row, which is 0 at the start.
func (r *run) rounds() []float64 {
	rounds := r.column("n")
	rounds[0] = 0
	return rounds
}

// byRound returns a column's last value in each whole round that has a row.
func (r *run) byRound(y string) curve {
	return r.perRound(y, func(_, next float64) float64 { return next })
}

// perRound merges a column's values within each whole round.
func (r *run) perRound(y string, merge func(soFar, next float64) float64) curve {
	c, values := curve{floor: r.Summary.Floors[y]}, r.column(y)
	for i, n := range r.rounds() {
		if last := len(c.x) - 1; last >= 0 && c.x[last] == n {
			c.y[last] = merge(c.y[last], values[i])
		} else if n <= float64(r.Summary.Rounds) {
			c.x, c.y = append(c.x, n), append(c.y, values[i])
		}
	}
	return c
}

// distances returns the distance of each point of a path from a target, against x.
func (r *run) distances(x []float64, path [][]float64, target []float64) curve {
	c := curve{x: x, floor: r.Summary.Floors["error"]}
	for _, point := range path {
		c.y = append(c.y, floats.Distance(point, target, 2))
	}
	return c
}

// indices returns 0, 1, …, n − 1.
func indices(n int) (x []float64) {
	for i := range n {
		x = append(x, float64(i))
	}
	return x
}

// rounding is the amount by which rounding may blur F, the gap, E or D.
func (r *run) rounding() float64 { return floorMargin * r.Summary.Floors["gap"] }

// line draws the curve as the i-th of a chart.
func (c curve) line(i int, label string) chart.Line {
	return chart.Line{Label: text(label), X: c.x, Y: c.y, Floor: c.floor, Style: chart.Series(i)}
}

// overlay returns a line for each run.
func overlay(runs []*run, of func(*run) curve) (layers []chart.Layer) {
	for i, r := range runs {
		layers = append(layers, of(r).line(i, r.label))
	}
	return layers
}

func gapByRound(r *run) curve   { return r.byRound("gap") }
func errorByRound(r *run) curve { return r.byRound("error") }

// text reads a label, which may hold mathematics between dollar signs.
func text(label string) chart.Text {
	t, _ := chart.Notation(label) // Only a TeX command or a nested script is an error, and no label has one.
	return t
}

func axis(label string) chart.Axis      { return chart.Axis{Label: text(label)} }
func logAxis(label string) chart.Axis   { return chart.Axis{Label: text(label), Scale: chart.Log} }
func countAxis(label string) chart.Axis { return chart.Axis{Label: text(label), Whole: true} }

func plot(x, y chart.Axis, layers ...chart.Layer) chart.Chart {
	return chart.Chart{X: x, Y: y, Layers: layers}
}

// The axes and symbols that many figures share.
var (
	symbolN = text("$n$")
	symbolW = text("$w$")

	roundAxis    = countAxis("round $n$")
	logRoundAxis = logAxis("round $n$")
	stepAxis     = countAxis("step $w$")
	logStepAxis  = logAxis("step $w$")
	alphaAxis    = logAxis("gap $α_w$")
	gapAxis      = logAxis("gap, optimal value − $F_{n,w}$")
	errorAxis    = logAxis("error max$_i ‖x_i − x^*‖$")

	// theoryStyle is that of a bound or a prediction.
	theoryStyle = chart.Style{Color: chart.Grey, Dash: chart.LongDash, Width: 0.8}
)
