package sweep

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/experiment/internal/sweep/tune"
	"github.com/dyksim/dyksim/internal/remark"
	"github.com/dyksim/dyksim/results"
)

// addTuning adds the chosen values and the trials to a sweep's results, and returns the warnings about them.
func (w *sweeper) addTuning(s *results.Sweep) (list remark.List) {
	if len(w.tuners) == 0 {
		return nil
	}
	s.Tuning = &results.Tuning{Cost: w.tuners[0].Cost, Replicates: w.tuners[0].Replicates}
	for _, t := range w.tuners {
		for _, key := range t.Keys {
			if !slices.Contains(s.Tuning.Keys, key.Name) {
				s.Tuning.Keys = append(s.Tuning.Keys, key.Name)
			}
		}
		cell := &s.Cells[t.cell]
		// If every run failed, no value is reported as chosen. The failure itself explains why.
		ran := cell.Failed < cell.Runs
		if ran {
			cell.Tuned = t.values(t.result.Best.Point)
			for _, r := range t.warnings(*cell) {
				list.Warn(r.Kind, "in tuning %s: %s", w.grid.label(t.cell), r.Detail)
			}
		}
		for r := range w.grid.Replicates {
			s.Runs[t.cell*w.grid.Replicates+r].Tuned = cell.Tuned
		}
		for _, trial := range t.result.Trials {
			line := results.Trial{
				Values: cell.Values, Tuned: t.values(trial.Point), Chosen: ran && trial == t.result.Best,
				Runs: len(trial.Runs), Reached: trial.Count(tune.Reached), Cut: trial.Count(tune.Cut),
			}
			line.Cost, line.Error = trial.Means()
			s.Tuning.Trials = append(s.Tuning.Trials, line)
		}
	}
	if more := len(list) - maxWarnings; more > 0 {
		list = list[:maxWarnings]
		list.Warn("more_tuning_warnings", "tuning gave %d more warnings: see the trials in trials.csv", more)
	}
	if count, versions := otherVersions(w.keptTrials); count > 0 {
		list.Warn("trials_of_other_version", "%d tuning runs were made by %s: "+
			"add --other-version rerun to do them again", count, versions)
	}
	return list
}

// warnings gives the reasons to doubt the chosen values. reported summarises the cell's runs with those values.
func (t *tuner) warnings(reported results.Cell) (list remark.List) {
	best := t.result.Best
	chosen := cmp.Or(strings.Join(t.settings(best.Point), ", "), "the default")
	if cost, _ := best.Means(); !(cost > 0) && best.Count(tune.Reached) > 0 {
		list.Warn("tuned_cost_zero", "reaching the tolerance costs no %s, so %s is no better than any other value "+
			"that reaches it: set sweep.tune.cost to another cost, such as node_steps", t.Cost, chosen)
		return list
	}
	if t.result.Flat() {
		list.Warn("tuning_flat", "every value gave the same result, so %s is no better than any other: "+
			"check that the key has an effect, and that sweep.tune.cost measures it", chosen)
		return list
	}
	for k, a := range t.axes {
		x := best.Point[k]
		switch {
		case a.Edge(x) == 0:
		case a.Bounded(x):
			list.Warn("tuned_at_bound", "the best %s, %g, is at the edge of the range searched, %g to %g, "+
				"and the key allows no value beyond it", a.Name, x, min(x, a.Low), a.High)
		default:
			list.Warn("tuned_at_edge", "the best %s, %g, is at the edge of the range searched, %g to %g: "+
				"search beyond it with %[1]s = { tune = [FROM, TO] }", a.Name, x, a.Low, a.High)
		}
	}
	switch reached := best.Count(tune.Reached); {
	case t.stop.tolerance() == 0:
	case 2*reached < t.Replicates:
		list.Warn("tuned_by_error", "no value reached the tolerance and stayed there in most trials, so %s was "+
			"chosen by its final error: raise the limits in [stop], or raise stop.tolerance", chosen)
	case reached < t.Replicates:
		list.Warn("trials_missed", "%s reached the tolerance and stayed there in only %d of its %d trials, and no "+
			"value did better", chosen, reached, t.Replicates)
	case reported.Reached < reported.Runs:
		list.Warn("tuned_runs_missed", "%s reached the tolerance in all its trials, but in only %d of the %d reported "+
			"runs: raise sweep.tune.replicates for a safer value", chosen, reported.Reached, reported.Runs)
	}
	if t.result.DefaultWins() {
		list.Warn("default_wins", "the defaults did better in the trials than %s, which can happen when they are "+
			`derived anew for each run: try the sweep without "tune"`, chosen)
	}
	if t.result.Unsettled {
		list.Warn("tuning_unsettled", "the search was still improving when it used up its moves at %s: "+
			"narrow the range with { tune = [FROM, TO] }", chosen)
	}
	return list
}
