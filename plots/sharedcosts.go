package plots

import (
	"slices"

	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/results"
)

// sharedCosts draws the costs of several sweeps as those of one, with a series
// for each sweep and each combination of its other keys. There are none unless all
// vary the key of the first one's x axis, and have one tolerance.
func sharedCosts(sweeps []*sweepView, o Options) ([]figure, error) {
	first := sweeps[0]
	if len(first.varied) == 0 {
		return nil, nil
	}
	x := first.varied[0].name
	merged := &results.Sweep{Keys: []string{x, "sweep"}, Scenario: first.Scenario, Tolerance: first.Tolerance}
	names, _ := labelRuns(mapped(sweeps, func(v *sweepView) *results.Run {
		return &results.Run{Dir: v.Dir, Scenario: v.Scenario, Summary: results.Summary{Name: v.Name}}
	}))
	for i, v := range sweeps {
		shared := slices.IndexFunc(v.varied, func(k *sweepKey) bool { return k.name == x })
		if shared < 0 || v.Tolerance != first.Tolerance || v.on != first.on {
			return nil, nil
		}
		others := slices.Delete(slices.Clone(v.varied), shared, shared+1)
		values := func(own []string) []string {
			cell, series := results.Cell{Values: own}, names[i]
			if len(others) > 0 {
				series += ": " + cellLabel(cell, others)
			}
			return []string{v.varied[shared].valueOf(cell).short, tomltree.NewString(series).Inline()}
		}
		for _, c := range v.Cells {
			c.Values = values(c.Values)
			merged.Cells = append(merged.Cells, c)
		}
		for _, r := range v.Runs {
			r.Values = values(r.Values)
			merged.Runs = append(merged.Runs, r)
		}
		merged.Columns = append(merged.Columns, v.Columns...)
		merged.Costs = distinct(append(merged.Costs, v.Costs...))
	}
	v, err := newSweepView(merged, Options{})
	if err != nil {
		return nil, err
	}
	// The shared key stays on the x axis, even if it names the methods.
	v.options, v.on, v.varied = o, first.on, filtered(v.keys, (*sweepKey).varies)
	if err := v.arrange(); err != nil {
		return nil, err
	}
	figures, err := v.costFigures()
	return filtered(figures, func(f figure) bool { return !f.chart.Y.Named() }), err
}
