package sweep

import (
	"slices"

	"github.com/dyksim/dyksim/internal/remark"
	"github.com/dyksim/dyksim/results"
)

// maxWarnings limits the warnings of the runs, and those of tuning, that a sweep lists.
const maxWarnings = 20

// warnings reports what the scenario lacks for a useful sweep.
func (p *plan) warnings(g *grid) (list remark.List) {
	if g.base.Sweep() == nil {
		list.Warn("no_sweep_table", "the scenario has no [sweep] table, so this is a sweep of one run: "+
			"add one, or try --set sweep.replicates=10 --set 'sweep.vary.network.loss=[0, 0.2]'")
	}
	// With rounding or noise on the links a tolerance may be unreachable, and the final error is the usual measure.
	if slices.Contains(p.tolerances, 0) && !slices.Contains(p.distorted, true) {
		list.Warn("no_tolerance", "without stop.tolerance every run continues to its limit, and is judged only by its "+
			"final error: set a tolerance to measure the time, messages and values that it takes to reach it")
	}
	return list
}

// warnings returns the warnings about the sweep as a whole, followed by each kind of warning of its runs.
func (w *sweeper) warnings() remark.List {
	list := w.plan.warnings(w.grid)
	if count, versions := otherVersions(w.plan.runs); count > 0 {
		list.Warn("other_version", "%d of the %d runs were made by %s: add --other-version rerun to do them again",
			count, len(w.plan.runs), versions)
	}
	finished := slices.DeleteFunc(slices.Clone(w.plan.runs), func(r *sweepRun) bool { return r.summary == nil })
	byRun := make([]remark.List, len(finished))
	summaries := make([]*results.Summary, len(finished))
	for i, r := range finished {
		byRun[i], summaries[i] = r.summary.Remarks, r.summary
	}
	if caution := results.UnlikeCalls(summaries); caution != "" {
		list.Warn("unlike_calls", "the runs use different kinds of step: %s", caution)
	}
	list = append(list, results.Cautions(summaries)...)
	tallies := tallyWarnings(byRun)
	for _, t := range tallies[:min(len(tallies), maxWarnings)] {
		r := finished[t.first]
		list.Warn(t.Kind, "in %d of %d runs, such as %s (%s): %s",
			t.count, len(finished), r.folder(), w.grid.label(r.Cell), t.Detail)
	}
	if more := len(tallies) - maxWarnings; more > 0 {
		list.Warn("more_warnings", "the runs' summary.json files hold %d more kinds of warning", more)
	}
	return list
}

// tally counts the lists that have a warning of one kind. Remark is the warning as it stands in the first of them.
type tally struct {
	remark.Remark
	first, count int
}

// tallyWarnings groups the warnings of some runs or cells by kind. It drops the warning that a key has no effect
// unless every list has it, because a sweep over algorithms rightly sets keys that only some of them read.
func tallyWarnings(lists []remark.List) (tallies []*tally) {
	byGroup := map[string]*tally{}
	for i, list := range lists {
		counted := map[string]bool{}
		for _, r := range list {
			group := r.Group()
			if !r.Warning || counted[group] {
				continue
			}
			if byGroup[group] == nil {
				byGroup[group] = &tally{Remark: r, first: i}
				tallies = append(tallies, byGroup[group])
			}
			counted[group] = true
			byGroup[group].count++
		}
	}
	return slices.DeleteFunc(tallies, func(t *tally) bool { return t.count < len(lists) && t.Kind.Is(remark.NoEffect) })
}
