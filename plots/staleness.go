package plots

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/results"
)

// delayTail draws the share of the delays that are at least a given number of steps. Unlike a histogram, it does not
// depend on the widths of the bins, and it shows the rare long delays that decide a bound.
func (v *runView) delayTail() (chart.Chart, bool) {
	if len(v.Delays) == 0 || v.Delays[len(v.Delays)-1].High == 0 {
		return chart.Chart{}, false
	}
	var total float64
	for _, bin := range v.Delays {
		total += float64(bin.Count)
	}
	const longestOnLinearAxis = 50
	greatest := v.Delays[len(v.Delays)-1].High
	wide := greatest > longestOnLinearAxis
	tail, left := chart.Points{Style: chart.Style{Color: chart.Blue, Radius: 1.5}, Joined: true}, total
	for _, bin := range v.Delays {
		if bin.Low > 0 || !wide {
			tail.X, tail.Y = append(tail.X, float64(bin.Low)), append(tail.Y, left/total)
		}
		left -= float64(bin.Count)
	}
	return chart.Chart{
		X:      chart.Axis{Label: notation("delay $d$ in steps of the sender"), Scale: Auto.or(wide), Whole: true},
		Y:      chart.Axis{Label: notation("share of delays ≥ $d$"), Scale: chart.Log},
		Layers: []chart.Layer{tail},
		Notes:  []chart.Text{note("The greatest of %s delays is %s.", count(int64(total)), count(greatest))},
	}, true
}

// conditions names what describes a whole run rather than its progress. A sweep draws its costs against these, and
// not its curves.
func conditions() []string { return append(wholeRunMeasures(), "age_mean", "age_max") }

func (v *sweepView) againstCondition() bool {
	return slices.Contains(conditions(), v.options.X) && !slices.Contains(v.Columns, v.options.X)
}

// conditionFigures draws each cell's costs against its median of the condition that the options give as x.
func (v *sweepView) conditionFigures() (figures []figure, _ error) {
	if !v.againstCondition() {
		return nil, nil
	}
	x := v.measure(v.options.X)
	cells := filtered(v.Cells, func(c results.Cell) bool { return x.median(c) < math.Inf(1) && !x.isOpen(c) })
	if len(cells) == 0 {
		return nil, errNoMeasure("--x", x.Name)
	}
	keys, wide := v.seriesFirst()[:min(1, len(v.varied))], spread(mapped(cells, x.median), 0, chart.Log) > math.Log(8)
	wide = wide && slices.Min(mapped(cells, x.median)) > 0
	all := groups(cells, keys)
	series := evenly(all, mostCurves)
	for _, m := range v.drawnMeasures() {
		y, drawnAt := v.costAxis(m, cells)
		c := chart.Chart{X: chart.Axis{Label: x.label, Scale: v.options.XScale.or(wide)}, Y: y}
		for i, alike := range series {
			p := chart.Points{
				Label: cellText(alike[0], keys), Style: chart.Series(i), Meaning: chart.Literal("95% interval"),
			}
			for _, cell := range filtered(alike, func(c results.Cell) bool { return !m.unused(c) }) {
				interval := m.of(cell).Interval()
				p.X, p.Y = append(p.X, x.median(cell)), append(p.Y, drawnAt(m.median(cell)))
				p.Low, p.High = append(p.Low, drawnAt(interval.Low)), append(p.High, drawnAt(interval.High))
				p.AtLeast = append(p.AtLeast, m.cutOff(cell))
			}
			c.Layers = append(c.Layers, p)
		}
		c.Notes = shownNote(len(slices.Concat(series...)), len(v.Cells), "cells")
		figures = append(figures, figure{
			name: m.figure + "_vs_" + x.Name, title: m.title + ", against " + words(x.Name), chart: c,
			reading: "Each marker is one cell, at its medians over the replicates. The x axis shows what was " +
				"measured in the runs, and not what the scenario set.",
		})
	}
	return figures, nil
}
