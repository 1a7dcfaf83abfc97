package reproduce

import (
	"fmt"
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/chart"
	"github.com/dyksim/dyksim/metrics"
)

// The allowances, which are the same for every claim.
const (
	// A run's floors estimate its rounding error. A judge trusts only what is
	// this many times as large.
	floorMargin = 100
	// slopeAllowance is how far a fitted exponent may fall short of −1. It covers
	// the terms of lower order, and is far from the next rate in question, −½.
	slopeAllowance = 0.15
	// A descent is linear if it spans linearDecades and a straight line explains
	// linearR2 of its logarithm. Of a power law, a line explains about ¾.
	linearDecades, linearR2 = 6, 0.95
)

// curve is a quantity against the progress of a run.
type curve struct {
	x, y  []float64
	floor float64 // of y
}

// column returns a column of metrics.csv.
func (r *run) column(name string) []float64 {
	columns := metrics.Columns()
	value := columns[slices.IndexFunc(columns, func(c metrics.Column) bool { return c.Name == name })].Value
	values := make([]float64, len(r.Rows))
	for i := range r.Rows {
		values[i] = value(&r.Rows[i])
	}
	return values
}

// curve returns one column against another.
func (r *run) curve(x, y string) curve { return curve{r.column(x), r.column(y), r.Summary.Floors[y]} }

// byRound returns a column against the round, which is 0 at the start.
func (r *run) byRound(y string) curve {
	c := r.curve("n", y)
	c.x[0] = 0
	return c
}

// rounding is the amount by which rounding may blur F, the gap, E or D.
func (r *run) rounding() float64 { return floorMargin * r.Summary.Floors["gap"] }

// line draws the curve as the i-th of a chart.
func (c curve) line(i int, label chart.Text) chart.Line {
	return chart.Line{Label: label, X: c.x, Y: c.y, Floor: c.floor, Style: chart.Series(i)}
}

// overlay returns a line for each run.
func overlay(runs []*run, of func(*run) curve) (layers []chart.Layer) {
	for i, r := range runs {
		layers = append(layers, of(r).line(i, chart.Literal(r.label)))
	}
	return layers
}

func gapByRound(r *run) curve   { return r.byRound("gap") }
func errorByRound(r *run) curve { return r.byRound("error") }

// descent returns the curve up to where it first comes near its floor.
func (c curve) descent() curve {
	end := slices.IndexFunc(c.y, func(y float64) bool { return y <= floorMargin*c.floor })
	if end < 0 {
		return c
	}
	return curve{c.x[:end], c.y[:end], c.floor}
}

// from returns the curve from x on.
func (c curve) from(x float64) curve {
	start, _ := slices.BinarySearch(c.x, x)
	return curve{c.x[start:], c.y[start:], c.floor}
}

// power fits y ∝ x^p to the later half of the descent, on a log axis.
// Without enough points, p is NaN.
func (c curve) power() chart.Fit {
	d := c.descent()
	x, y := chart.Tail(d.x, d.y, 0, chart.Log)
	return orNaN(chart.FitPower(x, y, 0))
}

// rate fits y ∝ ρ^x to the later half of the descent, as power does.
func (c curve) rate() chart.Fit {
	d := c.descent()
	x, y := chart.Tail(d.x, d.y, 0, chart.Linear)
	return orNaN(chart.FitLinearRate(x, y, 0))
}

func orNaN(f chart.Fit, ok bool) chart.Fit {
	if !ok {
		f.Slope = math.NaN()
	}
	return f
}

// fitLine draws a fit over the i-th series of a chart.
func fitLine(f chart.Fit, i int, symbol chart.Text) chart.Line {
	if f.Points == 0 {
		return chart.Line{}
	}
	line := f.Line(symbol)
	line.Label = chart.Markup("fit ∝ %s", f.Law(symbol))
	line.Style = chart.Style{Color: chart.Black, Dash: []chart.Dash{chart.Dotted, chart.ShortDash}[i%2], Width: 0.9}
	return line
}

// fallsAsOneOver tests that the curve is O(1/x). That is an upper bound, so a
// faster fall passes.
func (c curve) fallsAsOneOver(claim string) Finding {
	expected := fmt.Sprintf("gap's exponent ≤ -1 (+%g)", slopeAllowance)
	slope := c.power().Slope
	if steps := len(c.descent().y); math.IsNaN(slope) && steps < len(c.y) {
		return finding(claim, expected, true, "0 from round %g on", c.x[steps])
	}
	return finding(claim, expected, slope <= -1+slopeAllowance, "exponent %.3f", slope)
}

// fallsLinearly tests that the curve falls by a steady factor per round, and
// that the factor is below a bound.
func (c curve) fallsLinearly(claim string, bound float64) Finding {
	d, factor := c.descent(), c.rate().Factor()
	whole, _ := chart.FitLinearRate(d.x, d.y, 0)
	decades := whole.Slope * (whole.From - whole.To) / math.Ln10
	return finding(claim, fmt.Sprintf("gap ∝ ρ^n with ρ < %.5g", bound),
		factor < bound && whole.R2 >= linearR2 && decades >= linearDecades,
		"ρ = %.3f, %.0f decades, R² %.3f", factor, decades, whole.R2)
}

// The axes and symbols that many figures share.
var (
	symbolN = chart.Markup("$n$")
	symbolW = chart.Markup("$w$")

	roundAxis    = chart.Axis{Label: chart.Markup("round $n$"), Whole: true}
	logRoundAxis = chart.Axis{Label: roundAxis.Label, Scale: chart.Log}
	stepAxis     = chart.Axis{Label: chart.Markup("step $w$"), Whole: true}
	logStepAxis  = chart.Axis{Label: stepAxis.Label, Scale: chart.Log}
	alphaAxis    = chart.Axis{Label: chart.Markup("gap $α_w$"), Scale: chart.Log}
	gapAxis      = chart.Axis{Label: chart.Markup("gap, optimal value − $F_{n,w}$"), Scale: chart.Log}
	errorAxis    = chart.Axis{Label: chart.Markup("error max_{$i$} $‖x_i − x^*‖$"), Scale: chart.Log}

	// theoryStyle is that of a bound or a prediction.
	theoryStyle = chart.Style{Color: chart.Grey, Dash: chart.LongDash, Width: 0.8}
)
