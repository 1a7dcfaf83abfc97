package baselines

import (
	"fmt"
	"math"
	"slices"

	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/numeric/mixing"
	"github.com/dyksim/dyksim/topology"
)

const (
	// rehearsalEvents is the usual budget of one rehearsal.
	rehearsalEvents = 2 << 20
	// maxRehearsals ends the search at about 1e-15 of the first step tried.
	maxRehearsals = 100
	// A note explains a default step γ if γL is below smallStep. Gradient descent would take γL = 1.
	smallStep = 0.05
)

// defaultSONATAStep returns the default step and, if that is very small, a sentence that says why.
//
// It starts from a formula, whose factors d + 1 make up for a node keeping only 1/(d + 1) of z. Old values can make the
// method unstable at a far smaller step, above all under constant delays and on one-way cycles. No formula in δ
// predicts this, so the step is lowered until twice as much is stable in a rehearsal. A slow instability shows only
// over the time that the nodes need to agree, so that time is measured first. If it is too long to simulate, the
// search starts from a cautious bound instead.
func defaultSONATAStep(f *objective, g *topology.Graph, network *events.Config) (step float64, why string, _ error) {
	if network == nil {
		unit, _ := events.Fixed(1) // 1 is a valid delay.
		network = &events.Config{Compute: unit, Link: events.Link{Latency: unit}}
	}
	if _, err := events.NewWorld(g, f.problem.Dim, *network); err != nil {
		return 0, "", err
	}
	minDegree, links := math.MaxInt, 0
	for i := range g.Nodes() {
		minDegree, links = min(minDegree, g.OutDegree(i)), links+g.OutDegree(i)
	}
	meanDegree, gap := float64(links)/float64(g.Nodes()), mixing.SpectrumOf(g).Gap
	formula := min(gap*(meanDegree+1)/f.curvature, 2*float64(minDegree+1)/f.smoothness)

	// The step must be stable both between scripted faults and through them.
	network = withCrashesAsPauses(*network)
	scripted := newStage(f, g, *network)
	steady := *scripted
	steady.config.Outages, steady.config.Pauses = nil, nil
	hasScript := len(network.Outages)+len(network.Pauses) > 0

	pilot := steady.rehearse(0)
	averaging := pilot.average(mixingBudget(int64(g.Nodes()+links), gap))
	bound, age := delayBound(pilot, gap)
	spent := pilot.world.Totals().Events
	step, length := formula, min(16*spent, 2*max(spent, rehearsalEvents))
	if !averaging.agreed {
		step, length = min(formula, min(bound, oscillationBound(averaging))/f.smoothness), spent/2
	}
	for range maxRehearsals {
		trial := 2 * step * f.smoothness
		if !steady.rehearse(trial).grows(length) && !(hasScript && scripted.rehearse(trial).grows(rehearsalEvents)) {
			break
		}
		step /= math.Sqrt2
	}

	switch {
	case step*f.smoothness >= smallStep:
		return step, "", nil
	case step > formula/2:
		why = fmt.Sprintf(" It is this small because the graph mixes slowly: its spectral gap is %.2g.", gap)
		return step, why, nil
	}
	why = fmt.Sprintf(" It is this small because old values make sonata unstable, above all under constant delays and "+
		"on one-way cycles. On the slowest link, the newest value is %.3g steps old on average.", age)
	if !averaging.agreed {
		why += " The network mixes too slowly to rehearse, so the step is a cautious bound; " +
			"tuning may find a much larger one."
	}
	return step, why, nil
}

// mixingBudget returns the number of events that a network gets to reach agreement. One step of every node takes about
// size events. A large network gets 20 such steps, or up to 256 if its spectral gap suggests that they are enough.
func mixingBudget(size int64, gap float64) int64 {
	budget := max(rehearsalEvents, 20*size)
	if gap > 0.05 {
		budget = max(budget, min(256*size, 32*rehearsalEvents))
	}
	return budget
}

// delayBound returns a value of γL that is safe for the ages that r has measured, and the greatest mean age of a link.
//
// Let the values on a link be τ steps old, with the variance σ². They excite an oscillation of frequency ω ≈ 1/τ. Both
// x and z resonate at ω, so each hop amplifies it by about √(ωγL/(d + 1)), while the spread of the ages damps it by
// about (ωσ)². This gives γL ≤ (d + 1)σ⁴/τ³. The weight of a node's own value adds 1/(d + 1) to σ². A link that is
// silent for τ steps delivers τ shares of z at once, which requires γL ≤ (d + 1)/τ, so σ² counts up to τ only. On a
// directed graph the oscillation may run along a cycle of about 1/√δ links, which adds the factor δ^(3/2).
//
// This is an estimate and not a theorem. Its constant ½ comes from comparing it with rehearsals on small networks.
func delayBound(r *rehearsal, gap float64) (bound, oldest float64) {
	stepTime := r.world.Now().Units() / float64(max(1, slices.Max(r.steps))) // of the fastest node
	bound = math.Inf(1)
	r.eachLiveLink(func(node, port int) {
		ages := r.ages[port]
		if ages.count == 0 || stepTime == 0 {
			return
		}
		age := max(1, ages.mean()/stepTime)
		variance := min(age, ages.variance()/(stepTime*stepTime)+1/float64(1+r.graph.InDegree(node)))
		bound = min(bound, float64(1+r.graph.OutDegree(node))*variance*variance/(2*age*age*age))
		oldest = max(oldest, age)
	})
	if r.graph.Directed() {
		bound *= gap * math.Sqrt(gap)
	}
	return bound, oldest
}

// oscillationBound returns a value of γL that is safe for an oscillation that plain averaging has left: by the same
// argument as in delayBound, damping²/frequency. It matters when a link delivers once in a fixed number of steps, as
// under a bandwidth. The ages then vary, but not at random, and hardly damp anything.
func oscillationBound(a averaging) float64 {
	if !(a.frequency > 4*a.damping) {
		return math.Inf(1)
	}
	return max(a.damping*a.damping/a.frequency, 1e-20) // No run is long enough to grow at so small a step.
}
