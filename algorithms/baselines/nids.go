package baselines

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/algorithms/rounds"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/internal/numeric/mixing"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// NIDS returns the method of Li, Shi and Yan, with W̃ = (I + W)/2:
//
//	tᵏ = 2xᵏ − xᵏ⁻¹ − α(∇s(xᵏ) − ∇s(xᵏ⁻¹))
//	yᵏ⁺¹ = yᵏ − xᵏ + W̃tᵏ,   y¹ = x⁰ − α∇s(x⁰)
//	xᵏ⁺¹ = prox_{αg}(yᵏ⁺¹)
//
// A node sends t, and splits its terms into s and g as in [Extra].
//
// The default α is the lesser of two steps. At √δ/(2h), the mean and the slowest mode of disagreement converge about
// equally fast. The other is 0.8 times the stability limit, 2/L, which does not depend on the network.
func NIDS(p *problem.Problem, g *topology.Graph, o Options) (*Algorithm, error) {
	if err := checkUndirected(p, g, o); err != nil {
		return nil, err
	}
	f, err := newObjective(p, splitWithOneProx("nids"), &o)
	if err != nil {
		return nil, err
	}
	balanced := math.Sqrt(mixing.SpectrumOf(g).Gap) / (2 * f.curvature)
	note := applyDefault(&o.Step, "step", min(balanced, 0.8*2/f.smoothness)) + "."
	it := &nids{
		objective: f, step: o.Step, slope: make([]float64, p.Dim),
		x:       linalg.Vectors{Values: slices.Clone(p.Anchors), Length: p.Dim},
		descent: linalg.NewVectors(p.Nodes(), p.Dim), u: linalg.NewVectors(p.Nodes(), p.Dim),
	}
	for i := range p.Nodes() {
		it.descend(i)
	}
	return newSynchronous(rounds.Iteration{
		Graph: g, First: p.Anchors, Dim: p.Dim, Advance: it.advance, Estimate: it.x.At, LocalFirstStep: true,
	}, o, note)
}

// nids holds what a node does not send. The shared vector is t. It represents y as descent − u, because the recurrence
// for y itself would accumulate rounding errors. Between steps, descent belongs to the current x.
type nids struct {
	*objective
	step    float64
	x       linalg.Vectors
	descent linalg.Vectors // xᵏ − α∇s(xᵏ)
	u       linalg.Vectors // the sum of ½(I − W)t so far
	slope   []float64      // scratch for ∇s(x)
}

func (n *nids) advance(s *rounds.Step) {
	x, descent, u, t := n.x.At(s.Node), n.descent.At(s.Node), n.u.At(s.Node), s.V
	for c := range x {
		u[c] += s.Pull[c] / 2
		x[c] = descent[c] - u[c]
	}
	for _, g := range n.nodes[s.Node].byProx {
		prox(g, x, n.step)
	}
	copy(t, descent)
	n.descend(s.Node)
	for c := range t {
		t[c] = x[c] + (descent[c] - t[c])
	}
}

// descend sets a node's descent from its current x.
func (n *nids) descend(node int) {
	x, descent := n.x.At(node), n.descent.At(node)
	n.gradient(n.slope, node, x)
	for c := range x {
		descent[c] = x[c] - n.step*n.slope[c]
	}
}
