package sweep

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/version"
	"github.com/dyksim/dyksim/results"
)

// summarise builds the sweep's tables from its runs, each of which must have a summary or a failure.
func (w *sweeper) summarise() *results.Sweep {
	g, p := w.grid, w.plan
	s := &results.Sweep{
		Dir: w.folder.Dir, Name: g.base.Name(), Scenario: g.text, Keys: g.Keys, Tolerance: p.tolerances[0],
		Columns: p.columns, Costs: g.base.Costs(),
	}
	if g.base.Extended() || slices.Contains(p.extended, true) {
		s.Program = version.Program()
	}
	if slices.Min(p.tolerances) != slices.Max(p.tolerances) {
		s.Tolerance = math.NaN()
	}
	remarks := map[string][]results.Remark{} // by folder
	for cell, runs := range p.byCell {
		values, first := pick(g.shown, cell), len(s.Runs)
		for _, r := range runs {
			line := results.SweepRun{Values: values, Replicate: r.Replicate}
			if r.summary == nil {
				line.Status, line.Failure = results.Failed, r.failure
				line.Overrides = g.overrides(g.id(cell, r.Replicate))
			} else {
				line.Status, line.Folder = r.summary.Status, r.folder()
				remarks[line.Folder] = r.summary.Remarks
				line.Final, line.Fingerprint = r.summary.FinalWithMeasures(), r.summary.Fingerprint
				for _, cost := range append(s.CostColumns(), "iterations") {
					if spent, known := r.summary.AtTolerance[cost]; known {
						line.Final[cost] = spent
					}
				}
			}
			s.Runs = append(s.Runs, line)
		}
		s.Cells = append(s.Cells, s.SummarizeCell(s.Runs[first:], p.tolerances[cell] != 0))
	}
	s.Warnings, _ = append(w.warnings(), w.addTuning(s)...).Texts()
	s.Notes = s.GroupNotes(func(r results.SweepRun) []results.Remark { return remarks[r.Folder] })
	return s
}
