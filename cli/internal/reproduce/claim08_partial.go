package reproduce

import (
	"fmt"
	"slices"

	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/results"
)

// tracedSize is the size of K̄ in the run whose every step is inspected.
const tracedSize = 2

func partial() claim {
	c := claim{
		title: "Partial communication: Example 3.9",
		statement: "An exchange of the coordinates in K̄ gives both ends their mean there, and changes nothing else. " +
			"The run converges for any size of K̄, as long as every coordinate is exchanged in turn.",
		judge: judgePartial,
		draw:  drawPartial,
	}
	size := func(k int) string { return fmt.Sprint("network.coordinates_per_message=", k) }
	c.variants = []variant{{"partial-steps", "every step", "paper-partial",
		[]string{size(tracedSize), "stop.rounds=8", "record.every=step", "record.estimates=true"},
		[]need{needsEdgeByEdge}}}
	for _, k := range []int{1, 2, 4, 8} {
		c.variants = append(c.variants, variant{
			fmt.Sprint("partial-", k), wording.Counted(k, "coordinate"), "paper-partial", []string{size(k)}, nil,
		})
	}
	return c
}

func judgePartial(runs []*run) []Finding {
	traced := runs[0]
	var exchanges tally
	for i := 1; i < len(traced.Rows); i++ {
		if traced.Rows[i].NodeSteps == traced.Rows[i-1].NodeSteps { // No node stepped, so the set was an edge.
			exchanges.count(isPartialAverage(traced.estimatesAt(i-1), traced.estimatesAt(i)))
		}
	}
	findings := []Finding{
		exchanges.finding("Example 3.9", fmt.Sprintf("%d coordinates take their mean", tracedSize), "exchanges"),
	}
	for _, r := range runs[1:] {
		findings = append(findings, converges(r.label+" per message", r))
	}
	return findings
}

// isPartialAverage reports whether exactly two nodes have moved, and both took their mean in at most tracedSize
// coordinates.
func isPartialAverage(before, after []results.Waypoint) bool {
	var ends []int
	for i := range before {
		if !slices.Equal(before[i].X, after[i].X) {
			ends = append(ends, i)
		}
	}
	if len(ends) != 2 {
		return false
	}
	a, b, changed := ends[0], ends[1], 0
	for k, u := range before[a].X {
		v, newU, newV := before[b].X[k], after[a].X[k], after[b].X[k]
		if newU == u && newV == v {
			continue
		}
		changed++
		if newU != (u+v)/2 || newV != newU {
			return false
		}
	}
	return changed <= tracedSize
}

func drawPartial(runs []*run) []figure {
	byValues := func(r *run) curve { return r.curve("values_sent", "error") }
	return []figure{
		{"partial-values", "Error against values sent",
			"The labels give the size of K̄. Where the curves coincide, small messages cost no extra traffic.",
			plot(axis("values sent"), errorAxis, overlay(runs[1:], byValues)...)},
		{"partial-rounds", "Error against rounds",
			"These are the same runs, plotted by round. Smaller messages need more rounds.",
			plot(roundAxis, errorAxis, overlay(runs[1:], errorByRound)...)},
	}
}
