package plots

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/output/chart"
)

// blowUp is how many times their start values must grow to count as diverging.
const blowUp = 1e3

// window returns the values that the y axis has to show if some curves diverge
// and others do not, and the labels of the lines that leave it. Otherwise it is empty.
func (c curves) window(scale chart.Scale) (w chart.Interval, leaving []chart.Text) {
	start := 0.0
	var series [][]float64
	for _, line := range c.lines {
		if i := slices.IndexFunc(line.Y, func(y float64) bool { return math.Abs(y) > line.Floor }); i >= 0 {
			start = max(start, math.Abs(line.Y[i]))
		}
		series = append(series, line.Y)
	}
	diverges := func(y []float64) bool {
		y = filtered(y, func(v float64) bool { return !math.IsNaN(v) })
		return len(y) > 0 && math.Abs(y[len(y)-1]) > blowUp*start
	}
	if c.y.Cost || c.y.Grows || !slices.ContainsFunc(series, func(y []float64) bool { return !diverges(y) }) {
		return w, nil
	}
	for _, layer := range c.context {
		if band, ok := layer.(chart.Band); ok {
			series = append(series, band.Low, band.High)
		}
	}
	if !slices.ContainsFunc(series, diverges) {
		return w, nil
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, y := range series {
		if diverges(y) {
			y = y[:1]
		}
		for _, v := range y {
			if !math.IsNaN(v) && !math.IsInf(v, 0) {
				low, high = min(low, v), max(high, v)
			}
		}
	}
	for _, line := range c.lines {
		if diverges(line.Y) {
			leaving = append(leaving, line.Label)
		}
	}
	if scale == chart.Log {
		return chart.Interval{From: math.Inf(-1), To: 100 * max(high, start)}, leaving
	}
	room := max(high-low, 1e-3*start) / 2
	return chart.Interval{From: low - room, To: high + room}, leaving
}

// untilOutside ends a path at its first point outside the window, lest its x stretch the other axis.
func untilOutside(l chart.Line, w chart.Interval) chart.Line {
	outside := func(y float64) bool { return w != chart.Interval{} && (y < w.From || y > w.To) }
	if i := slices.IndexFunc(l.Y, outside); i >= 0 {
		l.X, l.Y = l.X[:i+1], l.Y[:i+1]
	}
	return l
}
