package baselines

import (
	"errors"

	"github.com/dyksim/dyksim/algorithms/rounds"
	"github.com/dyksim/dyksim/internal/numeric/mixing"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// CHOCO returns CHOCO-SGD, by Koloskova, Stich and Jaggi:
//
//	xᵏ⁺¹ = xᵏ − η_k g + γ(W − I)x̂ᵏ
//	x̂ᵏ⁺¹ = x̂ᵏ + Q(xᵏ⁺¹ − x̂ᵏ),   x̂⁰ = 0
//
// On node i, g is a subgradient at xᵏ of its whole objective. A node sends only Q(xᵏ⁺¹ − x̂ᵏ), where Q is in its
// contracting form: rand-k is not scaled, and QSGD is divided by 1 + C. The step η_k decays as that of
// [Subgradient], from a default that is half the stability limit (2 − γβ)/L.
//
// Under rand-k, x̂ is about 1/ω iterations old, and the mixing is stable only for γ < 2ω/((2 − ω)β), where β is the
// largest eigenvalue of I − W. The default γ = ω/(1 + (1 − ω)β) is always below that, and is 1 without compression.
func CHOCO(p *problem.Problem, g *topology.Graph, o Options) (*Algorithm, error) {
	it, err := newCompressed(p, g, &o, splitForCHOCO)
	if err != nil {
		return nil, err
	}
	c := &choco{compressed: it}
	omega, beta := 1/(1+it.variance), 1-mixing.SpectrumOf(g).Least
	gammaNote := applyDefault(&o.Gamma, "gamma", omega/(1+(1-omega)*beta))
	step, note := it.decayingStep(&o, max(2-o.Gamma*beta, 0.1)/4)
	c.step, c.gamma = step, o.Gamma
	a, err := it.start(c.advance, o, gammaNote+"; "+note)
	if err == nil {
		a.stepDecays = true
	}
	return a, err
}

type choco struct {
	*compressed
	step  func(k float64) float64 // η_k
	gamma float64
}

func (c *choco) advance(s *rounds.Step) {
	pull := c.learn(s, 1)
	x, known, q := c.x.At(s.Node), c.known.At(s.Node), s.V
	c.gradient(q, s.Node, x)
	step := c.step(float64(s.K))
	for k := range x {
		x[k] -= step*q[k] + c.gamma*pull[k]
		q[k] = x[k] - known[k]
	}
	c.contract(s.Node, q)
}

func splitForCHOCO(terms []problem.Term) (split, error) {
	s, _ := splitForSubgradient(terms)
	if len(s.byProx) > 0 {
		return s, errors.New("has a constraint set, but choco cannot project: use subgradient, extra, admm or dykstra")
	}
	return s, nil
}
