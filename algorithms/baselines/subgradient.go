package baselines

import (
	"fmt"
	"math"

	"github.com/dyksim/dyksim/algorithms/internal/curvature"
	"github.com/dyksim/dyksim/algorithms/rounds"
	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// Subgradient returns the distributed projected subgradient method of Nedić,
// Ozdaglar and Parrilo:
//
//	v = Wxᵏ
//	xᵏ⁺¹ = P(v − α_k g),   α_k = α/(1 + k/k₀),   k₀ = (r + L)/(2r)
//
// On node i, g is a subgradient at v of (r/2)‖x − x̄_i‖² plus the finite-valued terms, and P projects on each of the
// node's sets in turn. The default α = 2/(r + L) is the best step of gradient descent. The steps then fall as 1/k,
// which is the right rate under the strong convexity r, and so does the error.
//
// With r = 0, steps that fall as 1/k may be too short to reach the optimum, so α_k = α/√(1 + k). The default α is then
// 1/L, where L includes an allowance for terms that are not smooth.
func Subgradient(p *problem.Problem, g *topology.Graph, o Options) (*Algorithm, error) {
	if err := checkUndirected(p, g, o); err != nil {
		return nil, err
	}
	f, err := newObjective(p, splitForSubgradient, &o)
	if err != nil {
		return nil, err
	}
	it := &subgradient{objective: f, slope: make([]float64, p.Dim)}
	var note string
	it.step, note = f.decayingStep(&o, 1)
	a, err := newMixing(rounds.Iteration{Graph: g, First: p.Anchors, Dim: p.Dim, Advance: it.advance}, o, note)
	if err == nil {
		a.stepDecays = true
	}
	return a, err
}

// decayingStep returns the steps α_k, for a first step whose default is the given fraction of that of [Subgradient].
// A smaller fraction also slows the decay, so that the default steps still approach 1/(rk).
func (f *objective) decayingStep(o *Options, fraction float64) (step func(k float64) float64, note string) {
	if r := f.anchorWeight; r > 0 {
		halfLife := (1 + f.smoothness/r) / 2 / fraction // k₀
		note = applyDefault(&o.Step, "step", 1/(r*halfLife)) + fmt.Sprintf("; iteration k divides it by 1 + k/%.6g.",
			halfLife)
		return func(k float64) float64 { return o.Step / (1 + k/halfLife) }, note
	}
	note = applyDefault(&o.Step, "step", fraction/max(f.smoothness, curvature.Typical(f.problem))) +
		"; iteration k divides it by √(1 + k)."
	return func(k float64) float64 { return o.Step / math.Sqrt(1+k) }, note
}

// splitForSubgradient uses subgradients of the finite-valued terms, and projects on the sets.
func splitForSubgradient(terms []problem.Term) (s split, _ error) {
	for _, t := range terms {
		if f, finite := t.Function.(convex.Subdifferentiable); finite {
			s.byGradient = append(s.byGradient, f)
		} else {
			s.byProx = append(s.byProx, t.Function)
		}
	}
	return s, nil
}

type subgradient struct {
	*objective
	step  func(k float64) float64 // α_k
	slope []float64               // scratch for g
}

func (s *subgradient) advance(at *rounds.Step) {
	node, k, x, pull := at.Node, at.K, at.V, at.Pull
	step := s.step(float64(k))
	linalg.AddScaled(x, -1, pull)
	s.gradient(s.slope, node, x)
	linalg.AddScaled(x, -step, s.slope)
	for _, set := range s.nodes[node].byProx {
		prox(set, x, step)
	}
}
