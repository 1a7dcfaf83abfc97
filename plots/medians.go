package plots

import (
	"cmp"
	"path/filepath"
	"slices"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/results"
)

// mostReplicates bounds how many of a cell's runs are read for its curve.
const mostReplicates = 200

const medianReading = "Each curve is the median over the replicates, and its band runs from the lower to the upper " +
	"quartile. A run that stopped at the tolerance counts with its last value from then on. A curve ends once most " +
	"of its runs have stopped there. It also ends where a limit first cut a run off, because the median is unknown " +
	"after that."

const sampledCurves = "curves, evenly spaced"

// view is a quantity against an abscissa, or against that of the options if x is empty.
type view struct{ y, x string }

// views has a curve for each last value that the cells are compared by, and the
// field's standard figures where the tolerance is on the objective.
func (v *sweepView) views() []view {
	if len(v.options.Quantities) > 0 {
		return mapped(distinct(v.options.Quantities), func(y string) view { return view{y: y} })
	}
	views := []view{{y: cmp.Or(v.on, "error")}, {y: "error"}}
	switch {
	case v.Tolerance == 0:
		views = append(views, view{y: "objective_gap"})
	case v.on == "objective_gap":
		views = append(views, view{v.on, "gradients"}, view{v.on, "proxes"}, view{v.on, "values_sent"},
			view{v.on, "bits_sent"}, view{v.on, "epochs"})
	}
	for _, cost := range v.OptionalCosts() {
		views = append(views, view{views[0].y, cost})
	}
	return distinct(views)
}

// panels puts all cells in one figure if they can be told apart there. Otherwise
// a figure has the values of one key: that of the series, unless that would take
// too many figures.
func (v *sweepView) panels() (inside, outside []*sweepKey) {
	if len(v.varied) < 2 || len(v.Cells) <= mostCurves || v.cellLabels != nil {
		return v.varied, nil
	}
	others := slices.Delete(slices.Clone(v.varied), 1, 2)
	if len(groups(v.Cells, others)) <= mostPanels {
		return v.varied[1:2], others
	}
	return v.varied[:1], v.varied[1:]
}

func (v *sweepView) medianFigures() (figures []figure, err error) {
	inside, outside := v.panels()
	panels, notes := v.somePanels(outside)
	v.medianNotes = notes
	drawn := map[string]bool{}
	var x abscissa
	given := v.options.X
	if v.againstCondition() && len(v.options.Quantities) == 0 {
		given = ""
	}
	for i, panel := range panels {
		tracks, err := v.tracks(panel, inside)
		if err != nil {
			return nil, err
		}
		for _, w := range v.views() {
			x = chooseAbscissa(cmp.Or(w.x, given), allRuns(tracks)...)
			c := trackCurves(tracks, quantityNamed(w.y), x)
			if len(c.lines) == 0 {
				continue
			}
			c.notes = append(c.notes, shownNote(len(tracks), len(panel), sampledCurves)...)
			f := figure{name: "median_" + figureName(w.y), title: "Median " + words(w.y), reading: medianReading}
			f.chart = c.chart(v.options)
			if w.x != "" {
				f.name, f.title = f.name+"_vs_"+w.x, f.title+" against "+words(w.x)
			}
			f.name, f.chart.Title = numbered(f.name, i, len(panels)), cellText(panel[0], outside)
			figures, drawn[w.y] = append(figures, f), true
		}
	}
	for _, name := range v.options.Quantities {
		if !drawn[name] {
			return nil, errUnknown(name, x)
		}
	}
	if len(figures) == 0 {
		v.medianNotes = append(v.medianNotes,
			"No curves are drawn, because the runs have no values on record for them.")
	}
	return figures, nil
}

// tracks reads the cells of a figure, which differ in one key or in all.
func (v *sweepView) tracks(cells []results.Cell, keys []*sweepKey) (tracks []track, err error) {
	if len(keys) > 1 {
		keys = v.seriesFirst()
	}
	if v.cellLabels == nil {
		cells = slices.Concat(groups(cells, keys)...)
	}
	if v.cellLabels == nil && (len(keys) > 1 || len(v.options.Labels)+len(v.options.Order) == 0) {
		cells = evenly(cells, mostCurves)
	}
	for i, cell := range cells {
		t, err := v.track(cell)
		if err != nil {
			return nil, err
		}
		t.label, t.style = cellText(cell, keys), chart.Series(i)
		if style, ok := crossedStyle(cell, keys); ok {
			t.style, t.keys = style, []chart.Key{
				{Label: cellText(cell, keys[:1]), Style: chart.Style{Color: style.Color, Width: 3}},
				{Label: cellText(cell, keys[1:]), Style: chart.Style{Color: chart.Grey, Dash: style.Dash}},
			}
		}
		if v.cellLabels != nil {
			t.label, t.keys = v.cellLabels[cellID(cell.Values)], nil
		}
		tracks = append(tracks, t)
	}
	return tracks, nil
}

// crossedStyle has the colour follow the first of two keys and the dash the
// second, if there are enough of both.
func crossedStyle(cell results.Cell, keys []*sweepKey) (chart.Style, bool) {
	if len(keys) != 2 || max(len(keys[0].values), len(keys[1].values)) > chart.Styles {
		return chart.Style{}, false
	}
	return chart.Crossed(keys[0].place(cell), keys[1].place(cell)), true
}

// foldersOf returns the folders of the cell's runs that left a result.
func (v *sweepView) foldersOf(cell results.Cell) []string {
	runs := filtered(v.runsOf(cell), func(r results.SweepRun) bool {
		return r.Folder != "" && r.Status != results.Failed
	})
	return mapped(runs, func(r results.SweepRun) string { return filepath.Join(v.Dir, filepath.FromSlash(r.Folder)) })
}

func (v *sweepView) track(cell results.Cell) (track, error) {
	t := track{replicates: cell.Runs, tolerance: v.Tolerance, toleranceOn: v.on}
	folders := v.foldersOf(cell)
	for _, dir := range folders[:min(len(folders), mostReplicates)] {
		summary, err := results.ReadSummary(dir)
		if err != nil {
			return t, err
		}
		run := &results.Run{Summary: *summary}
		run.Rows, run.Columns, err = results.ReadMetrics(dir, summary.Columns)
		if err != nil {
			return t, err
		}
		t.runs = append(t.runs, run)
	}
	return t, nil
}
