package dykstra

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/algorithms/bundle1d"
	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/calls"
	"github.com/dyksim/dyksim/problem"
)

// term is one function of a node with its dual variables.
type term struct {
	f convex.Function
	// proxes counts the calls of f.Prox. Counting here, and bypassing the function's counting wrapper, saves
	// two cache misses in each step of a large network.
	proxes calls.Tally
	// dual holds z as Slope and c as Offset, so it is an affine minorant of f. After a prox step it touches f.
	// c is NaN until the first step.
	dual  bundle1d.Model
	cuts  *cutState // nil unless the term is in V4
	split *split    // nil unless the term is a composition
}

// cutState keeps what is needed to compute E and D, so that they cost nothing until they are asked for.
type cutState struct {
	f convex.Subdifferentiable
	// at is the function's argument just after the latest step, or nil before the first.
	at []float64
	// e and d cache E and D at that point. They are valid if measured is true.
	e, d     float64
	measured bool
	blocks   *blocks // nil unless the term is a loss that is divided into blocks
}

// split is g(Ax) written as g(y) + δ{Ax = y} (section 3.5). The node holds y, whose anchor is 0. The term's
// own dual then belongs to g, and z is the x part of the constraint's dual. As with an edge's dual, the y
// part is not needed.
type split struct {
	a    *convex.LinearMap
	y, z []float64
	// projected is y between the two halves of the latest step, where it is Ax.
	projected []float64
}

func newTerm(from problem.Term, z []float64, cuts int) term {
	t := term{dual: bundle1d.Model{Slope: z, Offset: math.NaN()}}
	t.f, t.proxes = calls.Bypass(from.Function)
	if a := from.Map; a != nil {
		t.split = &split{a: a, y: make([]float64, a.Rows()), z: z}
		t.dual.Slope = make([]float64, a.Rows())
	}
	if from.BySubgradient {
		t.cuts = &cutState{f: from.Function.(convex.Subdifferentiable)}
		t.dual.KeepCuts(cuts)
	}
	return t
}

// argument returns the variable that the function acts on and its weight, given the node's.
func (t *term) argument(x []float64, weight float64) ([]float64, float64) {
	if t.split != nil {
		return t.split.y, 1
	}
	return x, weight
}

// z returns the term's dual vector in the space of the node's x.
func (t *term) z() []float64 {
	if t.split != nil {
		return t.split.z
	}
	return t.dual.Slope
}

// dualIsFree reports whether z can change without a new cut. The z of an affine model is its slope, and
// cannot.
func (t *term) dualIsFree() bool { return t.cuts == nil || t.split != nil }

// dualValue returns the term's summand of F.
func (t *term) dualValue() float64 {
	if t.split != nil {
		return t.dual.Offset - t.split.regulariser()
	}
	return t.dual.Offset
}

// regulariser returns ½‖y‖².
func (s *split) regulariser() float64 { return floats.Dot(s.y, s.y) / 2 }

// minimise raises F over the term's duals, and conserves weight·x + z. It leaves a model as it is.
func (t *term) minimise(x []float64, weight float64, scratch []float64) {
	if t.split != nil {
		t.project(x, weight, scratch)
	}
	if t.cuts == nil {
		y, yWeight := t.argument(x, weight)
		t.prox(y, yWeight, scratch)
	}
}

// project is the first half of a composition's step: (x, y) moves onto {Ax = y}.
func (t *term) project(x []float64, weight float64, scratch []float64) {
	s := t.split
	before := scratch[:len(x)]
	copy(before, x)
	s.a.ProjectGraph(x, s.y, weight)
	for k := range x {
		s.z[k] += weight * (before[k] - x[k])
	}
	s.projected = append(s.projected[:0], s.y...)
}

// prox is the prox step. It is the hottest code in a run, so it measures its move in the same loop.
func (t *term) prox(x []float64, weight float64, scratch []float64) (m move) {
	p, next, z, stepSize := scratch[:len(x)], scratch[len(x):][:len(x)], t.dual.Slope[:len(x)], 1/weight
	for k, v := range x {
		p[k] = v + stepSize*z[k]
	}
	t.proxes.CountProx()
	c := t.f.Prox(next, p, stepSize)
	for k, u := range x {
		v := next[k]
		x[k], z[k] = v, weight*(p[k]-v)
		c -= z[k] * v
		m = m.with(u, v)
	}
	t.dual.Offset = c
	return m
}

// recordPoint records the argument of a V4 term after its node's step, for E and D.
func (t *term) recordPoint(x []float64) {
	if c := t.cuts; c != nil {
		y, _ := t.argument(x, 1)
		c.at, c.measured = append(c.at[:0], y...), false
	}
}

// errorTerms returns a V4 term's E = f − model at its latest step and
// D = model*(z) − f*(z). Each is NaN if unknown.
func (t *term) errorTerms() (e, d float64) {
	c := t.cuts
	if c.at == nil {
		return math.NaN(), math.NaN()
	}
	if !c.measured {
		c.e, c.d, c.measured = c.f.Value(c.at)-t.dual.At(c.at), math.NaN(), true
		if f, ok := t.f.(convex.Conjugable); ok {
			if conjugate := f.Conjugate(t.dual.Slope, c.at); !math.IsInf(conjugate, 0) {
				c.d = -t.dual.Offset - conjugate
			}
		}
	}
	return c.e, c.d
}
