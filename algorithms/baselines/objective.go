package baselines

import (
	"fmt"
	"math"

	"github.com/dyksim/dyksim/algorithms/internal/curvature"
	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/numeric/form"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/problem"
)

// kinkSmoothness is the smoothness, in units of μ, that a set or a nonsmooth term contributes to h. Such a term behaves
// like a strongly curved one, but no constant of the problem says how strongly. The value is a rule of thumb, found by
// scanning step sizes.
const kinkSmoothness = 6

// assumedCondition is the condition number that the functions are assumed to have when the regulariser is weak. It was
// also found by a scan.
const assumedCondition = 30

// objective is the problem as one method uses it. After newObjective, only scratch and the random batches change. Any
// call of gradient overwrites scratch.
type objective struct {
	problem *problem.Problem
	nodes   []split
	// These are the constants r, μ, L and h of the package's documentation.
	anchorWeight, convexity, smoothness, curvature float64
	scratch                                        []float64
}

// newObjective splits each node's terms by a method's rule, and computes the constants for the default steps.
// It sets options.Batch to 0 if no loss has more rows than that.
func newObjective(p *problem.Problem, rule splitRule, options *Options) (*objective, error) {
	o := &objective{
		problem: p, anchorWeight: p.AnchorWeight(), convexity: assumedConvexity(p),
		nodes: make([]split, p.Nodes()), scratch: make([]float64, p.Dim),
	}
	total, anySampled := 0.0, false
	for i, terms := range p.Terms {
		for k, t := range terms {
			if t.Map != nil {
				return nil, fmt.Errorf("node %d has a map in term %d, but only dykstra can handle a function composed "+
					"with a linear map: remove map, or use dykstra", i, k)
			}
		}
		s, err := rule(terms)
		if err != nil {
			return nil, fmt.Errorf("node %d %w", i, err)
		}
		gradientSmoothness := o.anchorWeight
		for _, f := range s.byGradient {
			gradientSmoothness += curvature.Smoothness(f)
		}
		sampled, allowance, err := s.sampleLosses(i, options)
		if err != nil {
			return nil, err
		}
		gradientSmoothness, anySampled = gradientSmoothness+allowance, anySampled || sampled > 0
		total += gradientSmoothness
		for _, f := range s.byProx {
			total += curvature.Smoothness(f)
			if _, smooth := f.(convex.Smooth); !smooth {
				total += kinkSmoothness * o.convexity
			}
		}
		if !linalg.Finite(total) {
			return nil, fmt.Errorf("the curvature of the functions on node %d overflows: scale the problem down", i)
		}
		o.nodes[i], o.smoothness = s, max(o.smoothness, gradientSmoothness)
	}
	if !anySampled {
		options.Batch = 0
	}
	o.curvature = math.Sqrt(o.convexity * max(total/float64(p.Nodes()), o.convexity))
	return o, nil
}

// assumedConvexity returns μ. If the regulariser is at least as strong as the paper's, r ≥ 1, it is taken to supply all
// the strong convexity. As r falls, that of the functions matters more. It is not known, so it is estimated from their
// smoothness.
func assumedConvexity(p *problem.Problem) float64 {
	r := p.AnchorWeight()
	if r >= 1 {
		return r
	}
	return max(r, (1-r)*curvature.Typical(p)/assumedCondition)
}

// gradient sets dst to r(x − x̄_i) plus the gradients or subgradients at x of the node's byGradient terms. With a
// batch, every call draws new rows, so a method that needs an earlier gradient must keep it.
func (o *objective) gradient(dst []float64, node int, x []float64) {
	for k, anchor := range o.problem.Anchor(node) {
		dst[k] = o.anchorWeight * (x[k] - anchor)
	}
	for _, f := range o.nodes[node].byGradient {
		f.Subgradient(o.scratch, x)
		linalg.AddScaled(dst, 1, o.scratch)
	}
}

// termsGradient sets dst to the sum of the gradients or subgradients at x of the node's byGradient terms.
func (o *objective) termsGradient(dst []float64, node int, x []float64) {
	terms := o.nodes[node].byGradient
	if len(terms) == 0 {
		clear(dst)
		return
	}
	terms[0].Subgradient(dst, x)
	for _, f := range terms[1:] {
		f.Subgradient(o.scratch, x)
		linalg.AddScaled(dst, 1, o.scratch)
	}
}

// prox replaces x by prox_{t·f}(x). It leaves an x that has overflowed unchanged, because a projection could hide the
// divergence.
func prox(f convex.Function, x []float64, t float64) {
	if linalg.Finite(linalg.Dot(x, x)) {
		form.ProxPoint(f, x, x, t)
	}
}
