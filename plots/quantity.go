package plots

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
)

// quantity is a column of metrics.csv as a figure shows it.
type quantity struct {
	metrics.Quantity
	label chart.Text
}

func builtinColumns() []string {
	return mapped(metrics.Quantities(), func(q metrics.Quantity) string { return q.Name })
}

// allColumns adds a program's own columns to the built-in ones.
func allColumns(own []string) []string { return distinct(append(builtinColumns(), own...)) }

func wholeRunMeasures() []string {
	return mapped(results.Measures(), func(m results.Measure) string { return m.Name })
}

// allNames lists what --x and --columns take.
func allNames(own []string) []string {
	return distinct(slices.Concat([]string{roundName, iterationName}, allColumns(own), wholeRunMeasures()))
}

// columnFor returns the column that one of allNames stands for. The name of a program's own column stands for that.
func columnFor(name string, own []string) string {
	switch {
	case name == roundName:
		return "n"
	case name == iterationName && !slices.Contains(own, name):
		return "iterations"
	}
	return name
}

// quantityNamed takes any name that is not built in for a program's own column.
func quantityNamed(name string) quantity {
	q := metrics.QuantityNamed(name)
	if q.Label == "" {
		return quantity{q, chart.Literal(name)}
	}
	return quantity{q, notation(q.Label)}
}

func (q quantity) tendsToOptimum() bool { return q.Name == "F" || q.Name == "objective" }

// in returns the values of q in each row of a run. They are NaN if the run has no such column.
func (q quantity) in(run *results.Run) []float64 {
	if i := slices.IndexFunc(run.Columns, func(c results.Column) bool { return c.Name == q.Name }); i >= 0 {
		return run.Columns[i].Values
	}
	values := make([]float64, len(run.Rows))
	for i := range values {
		values[i] = q.Value(&run.Rows[i])
	}
	return values
}

// ownColumns names the columns that a program added to a run.
func ownColumns(run *results.Run) []string {
	return mapped(run.Columns, func(c results.Column) string { return c.Name })
}

func known(values []float64) bool {
	return slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) })
}

// interpolate returns y at x0 on the straight line between the neighbouring
// points, or the nearest end's y outside them. x must rise.
func interpolate(x, y []float64, x0 float64, between func(a, b, t float64) float64) float64 {
	i, _ := slices.BinarySearch(x, math.Nextafter(x0, math.Inf(1))) // the first point past x0
	switch {
	case i == 0:
		return y[0]
	case i == len(x) || x[i-1] == x0 || y[i-1] == y[i]:
		return y[i-1]
	}
	return between(y[i-1], y[i], (x0-x[i-1])/(x[i]-x[i-1]))
}

func arithmetic(a, b, t float64) float64 { return (1-t)*a + t*b }

// geometric is straight on a log axis.
func geometric(a, b, t float64) float64 {
	if a > 0 && b > 0 {
		return math.Pow(a, 1-t) * math.Pow(b, t)
	}
	return arithmetic(a, b, t)
}
