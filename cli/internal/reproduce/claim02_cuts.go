package reproduce

import (
	"fmt"
	"slices"

	"github.com/dyksim/dyksim/internal/wording"
)

// enoughCuts is greater than the number of pieces of the built-in function.
const enoughCuts = 9

func severalCuts() claim {
	c := claim{
		title: "One cut against several: Remark 2.4",
		statement: "A model may keep several cuts. It stays below f, and from the same state it gains at least what " +
			"one cut would. If it keeps every piece of a polyhedral f, then each step either finds a new piece or " +
			"reaches the optimum.",
		judge: judgeCuts,
		draw:  drawCuts,
	}
	for _, cuts := range []int{1, 2, 3, enoughCuts} {
		c.variants = append(c.variants, variant{fmt.Sprint("cuts-", cuts), wording.Counted(cuts, "cut"), "paper-cuts",
			[]string{fmt.Sprint("algorithm.cuts=", cuts)}, []need{needsBundle}})
	}
	return c
}

func judgeCuts(runs []*run) []Finding {
	var l lemmas
	var greedier tally
	for i, r := range runs {
		iterates := r.replay()
		l.test(r)
		for w, it := range iterates[:len(iterates)-1] {
			if i > 0 && it.alpha > r.rounding() {
				greedier.count(it.alpha-iterates[w+1].alpha >= it.oneCutGain-r.rounding())
			}
		}
	}
	return []Finding{
		l.replayed.finding("the replay matches the run", "α = the gap column", "rows"),
		l.minorant.finding("Lemma 2.2, any cuts", "h ≤ f everywhere", "steps"),
		greedier.finding("several cuts, same state", "gain ≥ that of one cut", "steps"),
		endsExactly(runs[len(runs)-1]),
	}
}

// endsExactly tests that a model with room for all p pieces is exact after at most p − 1 steps. It starts with one
// piece.
func endsExactly(r *run) Finding {
	const claim, expected = "every piece kept", "gap = 0 in fewer steps than pieces"
	iterates := r.replay()
	end := slices.IndexFunc(iterates, func(it iterate) bool { return it.alpha <= r.rounding() })
	if end < 0 {
		return finding(claim, expected, false, "gap %.1e after %d steps", iterates[len(iterates)-1].alpha,
			len(iterates)-1)
	}
	pieces := distinctPieces(r, iterates[:end])
	return finding(claim, expected, end < pieces && pieces < enoughCuts, "%s, %s seen", wording.Counted(end, "step"),
		wording.Counted(pieces, "piece"))
}

func drawCuts(runs []*run) []figure {
	return []figure{
		{"cuts", "One cut against several", "A slope of −1 means O(1/w), and a curve that drops to the rounding " +
			"floor has reached the exact optimum. More cuts are usually faster over a whole run, but no " +
			"theorem says so.",
			plot(logStepAxis, alphaAxis, overlay(runs, gapByRound)...)},
		{"cuts-gain", "From the same state", "Each point is the gain of a step, divided by what one cut would have " +
			"gained from the same state. No point may lie below 1.",
			gainChart("gain over that of one cut", func(it iterate) float64 { return it.oneCutGain }, runs)},
	}
}
