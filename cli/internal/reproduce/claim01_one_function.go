package reproduce

import (
	"fmt"
	"math"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/scenarios"
)

func oneFunction() claim {
	needsSmooth := need{"a smooth function", func(s *scenarios.Setup) bool {
		_, smooth := s.Problem.Terms[0][0].Function.(convex.Smooth)
		return smooth
	}}
	return claim{
		title: "One function: Lemmas 2.2 and 2.3, Theorem 2.6",
		statement: "Algorithm 2.1 keeps its model h below f, and each step lowers the gap from α to α' by at least " +
			"the amount in Lemma 2.3, where g = s + x − x̄ and ½t² + t‖g‖ = ᾱ. So α is O(1/w), and falls linearly if " +
			"f is smooth. The lemmas are tested on a replay of both runs.",
		variants: []variant{
			{"bundle-kink", "nonsmooth", "paper-bundle-kink", nil, []need{needsBundle}},
			{"bundle-smooth", "smooth", "paper-bundle-smooth", nil, []need{needsBundle, needsSmooth}},
		},
		judge: judgeOneFunction,
		draw:  drawOneFunction,
	}
}

func judgeOneFunction(runs []*run) []Finding {
	kink, smooth := runs[0], runs[1]
	var l lemmas
	l.test(kink)
	l.test(smooth)
	var bounded, contracts tally
	bound := sublinearBound(kink.replay())
	for i, w := range bound.x {
		bounded.count(kink.replay()[int(w)].alpha <= bound.y[i]+kink.rounding())
	}
	factor, iterates := linearBound(smooth), smooth.replay()
	for w, next := range iterates[1:] {
		if alpha := iterates[w].alpha; alpha > smooth.rounding() {
			contracts.count(next.alpha <= factor*alpha+smooth.rounding())
		}
	}
	return []Finding{
		l.replayed.finding("the replay matches the run", "α = the gap column", "rows"),
		l.minorant.finding("Lemma 2.2", "h ≤ f everywhere", "steps"),
		l.descent.finding("Lemma 2.3(1)", "α' ≤ α − ½t²", "steps"),
		l.recurrence.finding("Lemma 2.3(2)", "α' + α'²/(2‖g‖²) ≤ α", "steps"),
		bounded.finding("Theorem 2.6(1), bound", "α ≤ the bound of Lemma 2.5(2)", "steps"),
		gapByRound(kink).fallsAsOneOver("Theorem 2.6(1), rate"),
		contracts.finding("Theorem 2.6(2), bound", fmt.Sprintf("α' ≤ %.5f α", factor), "steps"),
		gapByRound(smooth).fallsFasterThan("Theorem 2.6(2), rate", factor),
	}
}

// sublinearBound returns max{2^(−(w−1)/2)·α_0, 8L²/(w − 1)} from w = 2 on, where
// L is the largest residual.
func sublinearBound(iterates []iterate) (c curve) {
	var largest float64
	for _, it := range iterates {
		largest = max(largest, it.residual)
	}
	for w := 2.0; int(w) < len(iterates); w++ {
		c.x = append(c.x, w)
		c.y = append(c.y, max(math.Exp2(-(w-1)/2)*iterates[0].alpha, 8*largest*largest/(w-1)))
	}
	return c
}

// linearBound returns the root of ρ²/(4L²) + ρ = 1, where L is the Lipschitz
// constant of ∇f + · − x̄. The paper prints 4L.
func linearBound(r *run) float64 {
	l := soleFunction(r).(convex.Smooth).Smoothness() + 1
	return 2 / (1 + math.Sqrt(1+1/(l*l)))
}

func drawOneFunction(runs []*run) []figure {
	kink, smooth := runs[0], runs[1]
	onKink, onSmooth, bound := gapByRound(kink), gapByRound(smooth), sublinearBound(kink.replay())
	const alpha, alphaBar = "$α_w$", "$ᾱ_w$"
	both := logAxis("gap $α_w$, model error $ᾱ_w$")
	return []figure{
		{"nonsmooth", "A nonsmooth function",
			"On these axes, O(1/w) is a line of slope −1. The gap must stay below the theorem’s bound and below ᾱ.",
			plot(logStepAxis, both,
				thin(kink.byRound("E").line(1, alphaBar)), onKink.line(0, alpha),
				onKink.fitLine(onKink.law(), below, symbolW),
				chart.Line{Label: text("Theorem 2.6(1)"), X: bound.x, Y: bound.y, Style: theoryStyle})},
		{"smooth", "A smooth function", "On these axes a linear rate is a straight line, down to the rounding floor.",
			plot(stepAxis, both,
				thin(smooth.byRound("E").line(1, alphaBar)), onSmooth.line(0, alpha),
				onSmooth.fitLine(onSmooth.law(), below, symbolW))},
		{"lemma", "Lemma 2.3(1), step by step", "Each point is a step. No point may lie below 1, because a step must " +
			"gain at least what the lemma guarantees.",
			gainChart("gain $α_{w−1} − α_w$ over ½$t^2$", iterate.promisedGain, runs)},
	}
}

// thin keeps a jagged line from hiding its neighbours.
func thin(l chart.Line) chart.Line {
	l.Style.Width, l.Style.Dash = 0.5, chart.Solid
	return l
}

// gainChart shows the gain of each step of Algorithm 2.1, divided by a lower bound on that gain.
func gainChart(label string, bound func(iterate) float64, runs []*run) chart.Chart {
	c := plot(logStepAxis, logAxis(label), chart.Level{Label: text("lower bound"), Y: 1, Style: theoryStyle})
	for i, r := range runs {
		points := chart.Points{Label: text(r.label), Style: chart.Series(i)}
		points.Style.Radius = 1.3
		iterates := r.replay()
		// Show every early step and ever fewer of the later ones, which would otherwise overlap.
		for w := 1; w < len(iterates); w += 1 + w/30 {
			if least := bound(iterates[w-1]); least > r.rounding() {
				points.X = append(points.X, float64(w))
				points.Y = append(points.Y, (iterates[w-1].alpha-iterates[w].alpha)/least)
			}
		}
		c.Layers = append(c.Layers, points)
	}
	return c
}
