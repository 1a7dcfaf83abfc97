package reproduce

import (
	"math"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/chart"
	"github.com/dyksim/dyksim/scenarios"
)

func oneFunction() claim {
	needsSmooth := need{"a smooth function", func(s *scenarios.Setup) bool {
		_, smooth := s.Problem.Terms[0][0].Function.(convex.Smooth)
		return smooth
	}}
	return claim{
		title: "One function: Lemmas 2.2 and 2.3, Theorem 2.6",
		statement: "Algorithm 2.1 keeps its model h below f, and each step lowers the gap α by what Lemma 2.3 promises, where g = s + x − x̄ " +
			"and ½t² + t‖g‖ = ᾱ. So α is O(1/w), and falls linearly if f is smooth. The lemmas are tested on a replay of both runs.",
		variants: []variant{
			{"bundle-kink", "nonsmooth", "paper-bundle-kink", nil, []need{needsBundle}},
			{"bundle-smooth", "smooth", "paper-bundle-smooth", nil, []need{needsBundle, needsSmooth}},
		},
		judge: func(runs []*run) []Finding {
			return judgeOneFunction(runs[0], runs[1], replay(runs[0]), replay(runs[1]))
		},
		draw: drawOneFunction,
	}
}

func judgeOneFunction(kink, smooth *run, onKink, onSmooth []iterate) []Finding {
	var l lemmas
	l.test(kink, onKink)
	l.test(smooth, onSmooth)
	var bounded tally
	bound := sublinearBound(onKink)
	for i, w := range bound.x {
		bounded.count(onKink[int(w)].alpha <= bound.y[i]+kink.rounding())
	}
	return []Finding{
		l.replayed.finding("the replay is the run", "α = the gap column", "rows"),
		l.minorant.finding("Lemma 2.2", "h ≤ f everywhere", "steps"),
		l.descent.finding("Lemma 2.3(1)", "α' ≤ α − ½t²", "steps"),
		l.recurrence.finding("Lemma 2.3(2)", "α' + α'²/(2‖g‖²) ≤ α", "steps"),
		bounded.finding("Theorem 2.6(1), bound", "α ≤ the bound of Lemma 2.5(2)", "steps"),
		gapByRound(kink).fallsAsOneOver("Theorem 2.6(1), rate"),
		gapByRound(smooth).fallsLinearly("Theorem 2.6(2)", linearBound(smooth)),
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
	iterates := replay(kink)
	bound := sublinearBound(iterates)
	alpha, alphaBar := chart.Markup("$α_w$"), chart.Markup("$ᾱ_w$")
	both := chart.Axis{Label: chart.Markup("gap $α_w$, model error $ᾱ_w$"), Scale: chart.Log}
	return []figure{
		{"nonsmooth", "A nonsmooth function", "On these axes O(1/w) is a slope of −1. The gap must stay below the theorem’s bound and below ᾱ.",
			chart.Chart{X: logStepAxis, Y: both, Layers: []chart.Layer{
				thin(kink.byRound("E").line(1, alphaBar)), gapByRound(kink).line(0, alpha),
				fitLine(gapByRound(kink).power(), 0, symbolW),
				chart.Line{Label: chart.Literal("Theorem 2.6(1)"), X: bound.x, Y: bound.y, Style: theoryStyle},
			}}},
		{"smooth", "A smooth function", "On these axes a linear rate is a straight line, down to the rounding floor.",
			chart.Chart{X: stepAxis, Y: both, Layers: []chart.Layer{
				thin(smooth.byRound("E").line(1, alphaBar)), gapByRound(smooth).line(0, alpha),
				fitLine(gapByRound(smooth).rate(), 0, symbolW),
			}}},
		{"lemma", "Lemma 2.3(1), step by step", "Each point is a step. It must lie on or above the diagonal: the step gains at least what was promised.",
			gainChart(chart.Markup("promised gain $t^2/2$"), iterate.promisedGain, runs)},
	}
}

// thin keeps a jagged line from hiding its neighbours.
func thin(l chart.Line) chart.Line {
	l.Style.Width, l.Style.Dash = 0.5, chart.Solid
	return l
}

// gainChart sets what each step of Algorithm 2.1 gained against a lower bound.
func gainChart(label chart.Text, bound func(iterate) float64, runs []*run) chart.Chart {
	c := chart.Chart{
		X: chart.Axis{Label: label, Scale: chart.Log},
		Y: chart.Axis{Label: chart.Markup("gain $α_w − α_{w+1}$"), Scale: chart.Log},
	}
	ends := []float64{math.Inf(1), 0}
	for i, r := range runs {
		points := chart.Points{Label: chart.Literal(r.label), Style: chart.Series(i)}
		points.Style.Radius = 1.1
		iterates := replay(r)
		// Every early step, then ever fewer: the late ones lie on top of each other.
		for w := 0; w+1 < len(iterates); w += 1 + w/30 {
			if least := bound(iterates[w]); least > r.rounding() {
				points.X, points.Y = append(points.X, least), append(points.Y, iterates[w].alpha-iterates[w+1].alpha)
				ends[0], ends[1] = min(ends[0], least), max(ends[1], least)
			}
		}
		c.Layers = append(c.Layers, points)
	}
	c.Layers = append(c.Layers, chart.Line{Label: chart.Literal("equality"), X: ends, Y: ends, Style: theoryStyle})
	return c
}
