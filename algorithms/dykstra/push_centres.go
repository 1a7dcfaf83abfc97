package dykstra

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/numeric/mixing"
)

// pace is the step size of a node's centre under push. When the weight Δw arrives at a node of weight w,
// y_i moves by pace·(Δw/w)·(x_i − y_i), where w counts as at least the node's initial weight.
//
// The graph's spectral gap gives an upper limit, but how fast a network mixes also depends on its delays.
// So each node adapts its pace by watching the lead ‖x_i − y_i‖, which never grows in the exact proximal
// point method.
type pace struct {
	now, most float64
	// The lead is watched in windows. A window ends when the fractions by which the centre has moved, which
	// elapsed adds up, reach paceWindow. peak is the greatest lead in the window.
	elapsed, peak float64
	// first and least are the first and the smallest of the windows' peaks since the pace last changed.
	first, least float64
}

// These constants come from a parameter scan. The initial pace is paceFactor times the spectral gap.
const paceFactor, paceWindow = 2, 2

// withCentres has push move the centres of a proximal term itself. Their momentum is damped by the
// neighbours' replies, and on a directed graph those come only the long way round. So a centre must not move
// faster than the network mixes, or the nodes oscillate with a growing amplitude.
func (p *push) withCentres() handler {
	most := min(paceFactor*mixing.SpectrumOf(p.graph).Gap, 0.5)
	p.paces = slices.Repeat([]pace{{now: most, most: most}}, p.graph.Nodes())
	return p
}

// advanceCentre follows a node's step, and moves its centre in proportion to the weight that has just arrived.
func (p *push) advanceCentre(i int) {
	x, y, newWeight, pace := p.x(i), p.centres.At(i), p.newWeight.At(i), &p.paces[i]
	var parts, squared float64
	most := p.centrePace(i)
	for k, weight := range p.weights.At(i) {
		part, lead := pace.now*newWeight[k]/max(weight, p.fullWeight), x[k]-y[k]
		if len(p.links) == 0 {
			part = 1
		}
		if most < 1 { // The pace is often slow enough for the blocks already.
			part = min(part, most)
		}
		y[k] += part * lead
		x[k] += part * lead * p.proximalWeight / weight
		parts, squared = parts+part, squared+lead*lead
	}
	pace.watch(parts/float64(len(x)), math.Sqrt(squared))
}

// watch halves the pace when the lead has doubled, and doubles it when the lead has fallen to an eighth. So
// the lead still shrinks overall if the pace alternates between two values.
func (p *pace) watch(part, lead float64) {
	p.elapsed, p.peak = p.elapsed+part, max(p.peak, lead)
	if p.elapsed < paceWindow {
		return
	}
	switch peak := p.peak; {
	case p.first == 0:
		p.first, p.least = peak, peak
	case peak > 2*p.least:
		p.now, p.first, p.least = p.now/2, peak, peak
	case peak < p.first/8:
		p.now, p.first, p.least = min(2*p.now, p.most), peak, peak
	default:
		p.least = min(p.least, peak)
	}
	p.elapsed, p.peak = 0, 0
}
