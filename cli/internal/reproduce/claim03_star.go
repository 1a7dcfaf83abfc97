package reproduce

import "github.com/dyksim/dyksim/internal/output/chart"

func star() claim {
	const (
		smooth, kink      = "problem.function.0.kink=false", "problem.function.0.kink=true"
		prox, subgradient = "problem.function.0.access=prox", "problem.function.0.access=subgradient"
		// The smooth runs reach the rounding floor early, and would show little else.
		short = "stop.rounds=200"
	)
	needs := []need{needsDykstra}
	return claim{
		title: "A star of five nodes, m = 4",
		statement: "The paper proves that the network converges, but it proves rates only for a single function. " +
			"These runs test whether the rates carry over to a network, both by prox and by subgradient. They should " +
			"be linear for smooth functions, and O(1/n) with a kink at the optimum.",
		variants: []variant{
			{"star-smooth-prox", "prox", "paper-star", []string{smooth, prox, short}, needs},
			{"star-smooth-subgradient", "subgradient", "paper-star", []string{smooth, subgradient, short}, needs},
			{"star-kink-prox", "prox", "paper-star", []string{kink, prox}, needs},
			{"star-kink-subgradient", "subgradient", "paper-star", []string{kink, subgradient}, needs},
		},
		asymptotic: true,
		judge:      judgeStar,
		draw:       drawStar,
	}
}

func judgeStar(runs []*run) (findings []Finding) {
	for _, r := range runs[:2] {
		findings = append(findings, gapByRound(r).fallsLinearly("smooth, by "+r.label))
	}
	for _, r := range runs[2:] {
		findings = append(findings, gapByRound(r).fallsAsOneOver("nonsmooth, by "+r.label))
	}
	return findings
}

func drawStar(runs []*run) []figure {
	fitted := func(runs []*run) (layers []chart.Layer) {
		for i, r := range runs {
			gap := gapByRound(r)
			layers = append(layers, gap.line(i, r.label),
				gap.fitLine(gap.law(), [...]side{above, below}[i], symbolN))
		}
		return layers
	}
	return []figure{
		{"star-smooth", "Smooth functions", "The curves are straight down to the rounding floor, so the rate is " +
			"linear both by prox and by subgradient.",
			plot(roundAxis, gapAxis, fitted(runs[:2])...)},
		{"star-nonsmooth", "A kink at the optimum", "A slope of −1 means O(1/n). A curve that bends down falls " +
			"faster than any power of n. Fits are drawn just beside their curves.",
			plot(logRoundAxis, gapAxis, fitted(runs[2:])...)},
	}
}
