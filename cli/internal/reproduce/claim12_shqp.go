package reproduce

import (
	"fmt"

	"github.com/dyksim/dyksim/metrics"
)

// shqpSpeedup is the factor by which the number of rounds must fall for a run to count as much faster.
const shqpSpeedup = 10

func greedySHQP() claim {
	needs := []need{needsSets, needsPlaneSets, needsEstimates}
	return claim{
		title: "The greedy SHQP step",
		statement: "The paper treats V2, the indicator functions of sets, separately because a greedy SHQP step can " +
			"be applied to them. Each projection yields a supporting halfspace, and the step projects on the " +
			"intersection of those halfspaces. F must still rise, and the limit must not change. Where the sets meet " +
			"at a narrow angle it should be much faster.",
		variants: []variant{
			{"plain", "Dykstra", "paper-shqp", []string{"algorithm.shqp=false"}, needs},
			{"shqp", "with the SHQP step", "paper-shqp", []string{"algorithm.shqp=true"}, needs},
		},
		judge: judgeSHQP,
		draw:  drawSHQP,
	}
}

func judgeSHQP(runs []*run) []Finding {
	plain, greedy := runs[0], runs[1]
	sound := greedy.verdict("ascent") == metrics.Held && greedy.verdict("gap_bound") == metrics.Held
	faster := greedy.last().Error <= tolerance && plain.Summary.Rounds >= shqpSpeedup*max(greedy.Summary.Rounds, 1)
	return []Finding{
		finding("F rises and stays a bound", "ascent and gap_bound hold", sound, "%s and %s", greedy.verdict("ascent"),
			greedy.verdict("gap_bound")),
		converges("the limit is the projection", greedy),
		finding("it is faster at a narrow angle", fmt.Sprintf("%d times fewer rounds", shqpSpeedup), faster,
			"%d against %d", greedy.Summary.Rounds, plain.Summary.Rounds),
	}
}

func drawSHQP(runs []*run) []figure {
	return []figure{{"shqp", "With and without the greedy step",
		"Plain Dykstra zigzags between the sets. The greedy step goes to where their halfspaces meet.",
		plot(logRoundAxis, logAxis("error $‖x − x^*‖$"), overlay(runs, errorByRound)...)}}
}
