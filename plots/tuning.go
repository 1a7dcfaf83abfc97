package plots

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/internal/output/report"
	"github.com/dyksim/dyksim/results"
)

const mostTuningFigures = 9

const tuningReading = "Each point is a value that was tried on all the replicates for tuning. These are not the " +
	"replicates that are reported above. An arrow means that runs were cut short, so the cost is more than the " +
	"marker shows. If a cell tunes several keys, the values of the other keys differ from point to point. " +
	"trials.csv also lists the values that were tried on only one replicate."

// tuningFigures draws the cost against each tuned key.
func (v *sweepView) tuningFigures() (figures []figure, _ error) {
	keys := v.TunedKeys()
	keys = keys[:min(len(keys), mostTuningFigures)]
	for i, key := range keys {
		if c := v.tuningChart(key); len(c.Layers) > 0 {
			name, title := numbered("tuning", i, len(keys)), "Tuning "+words(key)
			figures = append(figures, figure{name: name, title: title, reading: tuningReading, chart: c})
		}
	}
	return figures, nil
}

func (v *sweepView) tuningChart(key string) chart.Chart {
	all := filtered(v.Cells, func(c results.Cell) bool { _, tuned := c.Tuned[key]; return tuned })
	cells := evenly(all, mostCurves)
	trials := mapped(cells, func(c results.Cell) []results.Trial { return v.fullTrials(c, key) })
	// If no value got to the tolerance, the search went by the last error.
	byError := !slices.ContainsFunc(slices.Concat(trials...), func(t results.Trial) bool { return t.Reached > 0 })
	c := chart.Chart{
		X: chart.Axis{Label: chart.Literal(words(key)), Scale: v.options.XScale.or(true)},
		Y: chart.Axis{Label: v.measureLabel(v.measure(v.Tuning.Cost)), Scale: v.options.YScale.or(true),
			Infinity: chart.Markup("never")},
	}
	if byError {
		last := v.measure(cmp.Or(v.on, "error"))
		if last.Name == "error" && !v.knows(last) {
			last = v.measure("objective_gap")
		}
		c.Y.Label = v.measureLabel(last)
	}
	telling := filtered(v.seriesFirst(), func(k *sweepKey) bool { return len(groups(cells, []*sweepKey{k})) > 1 })
	for i, cell := range cells {
		label := chart.Join([]chart.Text{
			cellText(cell, telling), note("best %s", strconv.FormatFloat(cell.Tuned[key], 'g', -1, 64)),
		}, ": ")
		p := chart.Points{Label: label, Style: chart.Series(i), Joined: len(cell.Tuned) == 1}
		// A cell looks as its median curve does.
		if style, ok := crossedStyle(cell, v.seriesFirst()); ok {
			style.Marker = chart.Series(v.varied[0].place(cell)).Marker
			p.Style = style
		} else if len(v.varied) == 1 {
			p.Style = chart.Series(v.varied[0].place(cell))
		}
		for _, t := range trials[i] {
			x, y := t.Tuned[key], t.Cost
			if byError {
				y = t.Error
			}
			p.X, p.Y = append(p.X, x), append(p.Y, y)
			p.AtLeast = append(p.AtLeast, !byError && t.Reached < t.Runs && !math.IsInf(y, 1))
		}
		if cell.Tuned[key] == 0 {
			c.X.Scale = chart.Linear // the choice may not drop off the axis
		}
		c.Layers = append(c.Layers, p)
	}
	c.Notes = []chart.Text{note("Geometric means of %d replicates.", v.Tuning.Replicates)}
	c.Notes = append(c.Notes, shownNote(len(cells), len(all), "cells")...)
	return c
}

// fullTrials returns those of a cell that had all replicates, by the key's value.
func (v *sweepView) fullTrials(c results.Cell, key string) []results.Trial {
	trials := filtered(v.Tuning.Trials, func(t results.Trial) bool {
		_, hasValue := t.Tuned[key]
		return hasValue && t.Runs == v.Tuning.Replicates && slices.Equal(t.Values, c.Values)
	})
	slices.SortStableFunc(trials, func(a, b results.Trial) int { return cmp.Compare(a.Tuned[key], b.Tuned[key]) })
	return trials
}

// tunedValues lists the values that tuning chose.
func (v *sweepView) tunedValues() report.Section {
	return v.tableByCell(tuningSection, v.Tuning.Keys, func(c results.Cell) []report.Cell {
		return mapped(v.Tuning.Keys, func(key string) report.Cell {
			if x, tuned := c.Tuned[key]; tuned {
				return report.Cell{Text: strconv.FormatFloat(x, 'g', -1, 64), Numeric: true}
			}
			return report.Cell{Numeric: true}
		})
	})
}
