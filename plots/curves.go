package plots

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/internal/output/chart"
)

// curves is a figure of lines against an abscissa, before the options are applied.
type curves struct {
	x     abscissa
	label chart.Text // of the y axis
	lines []chart.Line
	// context is drawn first: shading, bands and reference lines.
	context []chart.Layer
	// keys, if any, stand for the lines in the legend, unless each has a law to give.
	keys []chart.Key
	// marks are drawn last.
	marks []chart.Points
	notes []chart.Text
	// y is the quantity that is drawn, or the last of several of one kind.
	y quantity
}

func (c curves) chart(o Options) chart.Chart {
	fit := o.Fit == PowerLaw || o.Fit == LinearRate
	rates := (fit || o.Slope != nil) && (c.y.Vanishes || len(o.Quantities) > 0)
	yScale := o.YScale.or(c.y.Vanishes && !c.mostlyNegative() || rates)
	window, leaving := c.window(yScale)
	logX := o.Slope != nil || o.Fit == PowerLaw
	switch {
	case !c.x.rises:
		if rates {
			c.notes = append(c.notes, note("No rate is fitted against %s, which is no count.", words(c.x.Name)))
		}
		rates, logX = false, c.x.Vanishes
		c.lines = mapped(c.lines, func(l chart.Line) chart.Line { return untilOutside(l, window) })
	case !rates:
		logX = len(o.XLim) == 0 && c.movesEarly(yScale)
	}
	out := chart.Chart{
		X: c.x.axis(o.XScale.or(logX), rates), Y: chart.Axis{Label: c.label, Scale: yScale}, Layers: c.context,
	}
	out.Y.Window = window
	if len(o.YLim) > 0 && !math.IsInf(o.YLim[1], 1) {
		leaving = nil // the frame is the user's
	}

	var overlays []chart.Layer
	keyed := len(c.keys) > 0 && !(rates && fit)
	for _, line := range c.lines {
		if rates && fit {
			if fitted, ok := c.fitted(&line, o.Fit); ok {
				overlays = append(overlays, fitted)
			} else {
				out.Notes = []chart.Text{
					chart.Markup("No rate is fitted to a curve with under three values above its floor."),
				}
			}
		}
		line.Unlisted = keyed
		out.Layers = append(out.Layers, line)
	}
	if keyed {
		out.Layers = append(out.Layers, mapped(c.keys, func(k chart.Key) chart.Layer { return k })...)
	}
	if rates && o.Slope != nil && len(c.lines) > 0 {
		first := c.lines[0]
		overlays = append(overlays, chart.Guide(first.X, first.Y, first.Floor, *o.Slope, c.x.symbol))
	}
	out.Layers = append(out.Layers, overlays...)
	for _, mark := range c.marks {
		if window == (chart.Interval{}) || window.From <= mark.Y[0] && mark.Y[0] <= window.To {
			out.Layers = append(out.Layers, mark)
		}
	}
	out.Notes = slices.Concat(out.Notes, listNote("Diverging out of the frame", leaving), c.notes)
	return out
}

// fitted returns the line of a fit. Among several curves, each one's own label
// gives its law.
func (c curves) fitted(line *chart.Line, law Fit) (chart.Line, bool) {
	scale, fitTo := chart.Linear, chart.FitLinearRate
	if law == PowerLaw {
		scale, fitTo = chart.Log, chart.FitPower
	}
	x, y := chart.Tail(line.X, line.Y, line.Floor, scale)
	fit, ok := fitTo(x, y, line.Floor)
	if !ok {
		return chart.Line{}, false
	}
	fitted := fit.Line(c.x.symbol)
	if len(c.lines) > 1 {
		line.Label = chart.Markup("%s, ∝ %s", line.Label, fit.Law(c.x.symbol))
		fitted.Label = chart.Literal("fit")
	}
	return fitted, true
}

// mostlyNegative reports whether a log axis would lose most of the values, as
// it would a gap once F has overshot.
func (c curves) mostlyNegative() bool {
	balance := 0
	for _, line := range c.lines {
		for _, y := range line.Y {
			if y < -line.Floor {
				balance++
			} else if y >= -line.Floor {
				balance--
			}
		}
	}
	return balance > 0
}

// movesEarly reports whether most lines do nearly all they do within the first
// tenth of the x axis, where only a log axis would show it.
func (c curves) movesEarly(yScale chart.Scale) bool {
	end := 0.0
	for _, line := range c.lines {
		if len(line.X) > 0 {
			end = max(end, line.X[len(line.X)-1])
		}
	}
	limit := 0.1
	if yScale == chart.Log {
		limit = 0.4
	}
	votes := 0
	for _, line := range c.lines {
		split, _ := slices.BinarySearch(line.X, end/10)
		whole := spread(line.Y, line.Floor, yScale)
		switch {
		case !(whole > 0):
		case split >= 5 && spread(line.Y[split:], line.Floor, yScale) < limit*whole:
			votes++
		default:
			votes--
		}
	}
	return votes > 0
}

// spread is how much of an axis of the given scale the finite values take up.
func spread(values []float64, floor float64, scale chart.Scale) float64 {
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if math.Abs(v) <= floor {
			v = floor
		}
		if linalg.Finite(v) && (v > 0 || scale == chart.Linear) {
			low, high = min(low, v), max(high, v)
		}
	}
	switch {
	case low >= high:
		return 0
	case scale == chart.Log:
		return math.Log(high) - math.Log(low)
	}
	return high - low
}
