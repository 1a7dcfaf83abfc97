package dykstra

// This file is the proximal point method around any protocol. Node i adds (τ/2)‖x − y_i‖² to its part of the
// objective, and from time to time moves the centre y_i towards x_i. At a fixed point y_i = x_i, so the added
// term has no gradient, and x_i solves the original problem.
//
// The conserved sum becomes Σ((r + τ)x_i + z_i − τy_i), so mass must be added whenever a centre moves.
// [nodeCentres], [linkCentres] and push's [pace] are three rules for when, and how far, a centre moves.

import (
	"math"

	"github.com/dyksim/dyksim/algorithms/internal/curvature"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/internal/numeric/mixing"
	"github.com/dyksim/dyksim/internal/remark"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// centreMover is a protocol for which the plain [nodeCentres] would be unstable or slow.
type centreMover interface {
	// withCentres returns the handler to run when there is a proximal term.
	withCentres() handler
}

func withCentres(h handler, s *state) handler {
	if m, ok := h.(centreMover); ok {
		return m.withCentres()
	}
	return newNodeCentres(h, s)
}

// suggestedProximal returns a τ that balances two costs. The time for the nodes to agree falls with τ, and
// rises with their curvature and with 1/δ, where δ is the spectral gap. The time for the centres to reach the
// optimum rises with τ. The constant factors come from parameter scans.
func suggestedProximal(p *problem.Problem, g *topology.Graph, o Options) float64 {
	traits := o.Protocol.Traits()
	if traits.SendsWeight { // its centres slow down with δ as well, so δ cancels
		return 0.3 * curvature.Typical(p)
	}
	gap := mixing.SpectrumOf(g).Gap
	if !traits.OverRelaxes || o.Relaxation != 0 {
		return 0.07 * curvature.Typical(p) / math.Sqrt(gap)
	}
	// This is for [linkCentres]. On a poorly connected graph τ exceeds the curvature, which allows little
	// overshoot, and a larger τ makes up for that. The regulariser counts for more than the functions, because
	// it curves every direction alike.
	factor := linalg.Clamp(0.05*math.Pow(gap, -0.2), 0.07, 0.2)
	return (factor*curvature.Typical(p) + 0.6*p.AnchorWeight()) / math.Sqrt(gap)
}

// moveCentre moves y_i towards a target. The more of its weight the node has lent, the smaller the move, so
// that x_i shifts by no more than target − y_i.
func (s *state) moveCentre(i int, target []float64, damping float64) {
	x, y, weight := s.x(i), s.centres.At(i), s.nodes[i].weight
	share := min(weight/s.fullWeight, 1) * damping * s.centrePace(i)
	shift := share * s.proximalWeight / weight
	for k, v := range target {
		lead := v - y[k]
		y[k] += share * lead
		x[k] += shift * lead
	}
}

// remarkOnProximal says what the proximal term means for the results, or that one would help.
func (a *Algorithm) remarkOnProximal(list *remark.List) {
	if tau := a.state.proximalWeight; tau > 0 {
		list.Note("proximal_term", "algorithm.proximal is %.6g. The paper's theorem does not cover a proximal term, "+
			"and F is then not a lower bound, so the columns F and gap are empty.", tau)
	} else if p := a.weaklyAnchored; p != nil {
		if tau := suggestedProximal(p, a.state.graph, *a.options); tau > 10*p.AnchorWeight() {
			list.Note("small_lambda", `Dykstra is slow when λ is this small. algorithm.proximal = "suggested", `+
				"which is %.2g here, may be far faster, but the paper's theorem does not cover it.", tau)
		}
	}
}
