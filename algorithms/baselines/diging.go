package baselines

import (
	"github.com/dyksim/dyksim/algorithms/rounds"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/internal/numeric/mixing"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// DIGing returns the gradient tracking method of Nedić, Olshevsky and Shi:
//
//	xᵏ⁺¹ = Wxᵏ − αyᵏ
//	yᵏ⁺¹ = Wyᵏ + ∇s(xᵏ⁺¹) − ∇s(xᵏ),   y⁰ = ∇s(x⁰)
//
// On node i, s is f_i + (r/2)‖x − x̄_i‖², which must be smooth. A node sends both x and y.
//
// The default α is the lesser of two steps. At δ/(2h), the mean and the slowest mode of disagreement converge equally
// fast. The other is 0.9 times the stability limit for quadratics, (1 + ω)²/(2L). With Options.LiveMixing, a node
// that takes B iterations between contacts mixes only once in 1 + B, so the default is divided by that number.
func DIGing(p *problem.Problem, g *topology.Graph, o Options) (*Algorithm, error) {
	if err := checkUndirected(p, g, o); err != nil {
		return nil, err
	}
	f, err := newObjective(p, splitAllByGradient("diging"), &o)
	if err != nil {
		return nil, err
	}
	w := mixing.SpectrumOf(g)
	limit := (1 + w.Least) * (1 + w.Least) / (2 * f.smoothness)
	note := applyDefault(&o.Step, "step", min(w.Gap/(2*f.curvature), 0.9*limit)/(1+iterationsAlone(g, o))) + "."
	it := &diging{objective: f, step: o.Step, gradients: linalg.NewVectors(p.Nodes(), p.Dim)}
	first := linalg.NewVectors(p.Nodes(), 2*p.Dim)
	for i := range p.Nodes() {
		f.gradient(it.gradients.At(i), i, p.Anchor(i))
		copy(first.At(i), p.Anchor(i))
		copy(first.At(i)[p.Dim:], it.gradients.At(i))
	}
	return newMixing(rounds.Iteration{Graph: g, First: first.Values, Dim: p.Dim, Advance: it.advance}, o, note)
}

// diging holds what a node does not send. The shared vector is x followed by y. Between steps, the sum of y over the
// nodes of one iterate equals the sum of their gradients.
type diging struct {
	*objective
	step      float64
	gradients linalg.Vectors // ∇s(xᵏ)
}

func (d *diging) advance(s *rounds.Step) {
	node, v, pull := s.Node, s.V, s.Pull
	gradient := d.gradients.At(node)
	m := len(gradient)
	x, y := v[:m], v[m:]
	for c := range x {
		x[c] -= pull[c] + d.step*y[c]
		y[c] -= pull[m+c] + gradient[c]
	}
	d.gradient(gradient, node, x)
	for c := range y {
		y[c] += gradient[c]
	}
}
