package sweep

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/results"
)

// warnings reports what the scenario lacks for a useful sweep.
func (p *plan) warnings(g *grid) (warnings []string) {
	if g.base.Sweep() == nil {
		warnings = append(warnings, "the scenario has no [sweep] table, so this is a sweep of one run: "+
			"add one, or try --set sweep.replicates=10 --set 'sweep.vary.network.loss=[0, 0.2]'")
	}
	// With rounding or noise on the links a tolerance may be unreachable, and the final error is the usual measure.
	if slices.Contains(p.tolerances, 0) && !slices.Contains(p.distorted, true) {
		warnings = append(warnings,
			"without stop.tolerance every run continues to its limit, and is judged only by its final error: "+
				"set a tolerance to measure the time, messages and values that it takes to reach it")
	}
	return warnings
}

// warnings returns the warnings about the sweep as a whole, followed by each kind of warning of its runs.
func (w *sweeper) warnings() []string {
	const maxListed = 20
	warnings := w.plan.warnings(w.grid)
	if count, versions := otherVersions(w.plan.runs); count > 0 {
		warnings = append(warnings,
			fmt.Sprintf("%d of the %d runs were made by %s: add --other-version rerun to do them again",
				count, len(w.plan.runs), versions))
	}
	finished := slices.DeleteFunc(slices.Clone(w.plan.runs), func(r *sweepRun) bool { return r.summary == nil })
	lists := make([][]string, len(finished))
	summaries := make([]*results.Summary, len(finished))
	for i, r := range finished {
		lists[i], summaries[i] = r.summary.Warnings, r.summary
	}
	if caution := results.UnlikeCalls(summaries); caution != "" {
		warnings = append(warnings, "the runs use different kinds of step: "+caution)
	}
	tallies := tallyWarnings(lists)
	for _, t := range tallies[:min(len(tallies), maxListed)] {
		r := finished[t.first]
		warnings = append(warnings, fmt.Sprintf("in %d of %d runs, such as %s (%s): %s", t.count, len(finished),
			r.folder(), w.grid.label(r.Cell), t.text))
	}
	if more := len(tallies) - maxListed; more > 0 {
		warnings = append(warnings, fmt.Sprintf("the runs' summary.json files hold %d more kinds of warning", more))
	}
	return warnings
}

// particulars matches what differs between two cases of one warning: numbers,
// lists of them, and how a check failed.
var particulars = regexp.MustCompile(`(-?\d[\d.]*(e[-+]?\d+)?(, ?)?)+| failed: .*`)

// tally is a warning, as the first of count lists words it.
type tally struct {
	text         string
	first, count int
}

// tallyWarnings merges warnings that differ only in particulars. It drops those
// of a key that has no effect, unless all lists have them: a sweep over
// algorithms rightly sets keys that only some of them read.
func tallyWarnings(lists [][]string) (tallies []*tally) {
	byKind := map[string]*tally{}
	for i, warnings := range lists {
		counted := map[string]bool{}
		for _, text := range warnings {
			kind := particulars.ReplaceAllString(text, "")
			if byKind[kind] == nil {
				byKind[kind] = &tally{text: text, first: i}
				tallies = append(tallies, byKind[kind])
			}
			if !counted[kind] {
				counted[kind] = true
				byKind[kind].count++
			}
		}
	}
	return slices.DeleteFunc(tallies, func(t *tally) bool {
		return t.count < len(lists) && strings.Contains(t.text, "has no effect")
	})
}
