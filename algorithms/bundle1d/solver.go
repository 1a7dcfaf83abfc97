package bundle1d

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/convex"
)

// Solver runs Algorithm 2.1 on one problem. Between steps, Model is a minorant of f, and X = x̄ − Model.Slope.
type Solver struct {
	// X is the iterate x̃_w, and Model is h_w.
	X     []float64
	Model Model

	f           convex.Subdifferentiable
	subgradient []float64
}

// NewSolver returns a solver for f(x) + ½‖x − anchor‖² at w = 0, where the model is the cut at the anchor. The argument
// cuts is as in [Model.KeepCuts].
func NewSolver(f convex.Subdifferentiable, anchor []float64, cuts int) *Solver {
	s := &Solver{X: slices.Clone(anchor), f: f, subgradient: make([]float64, len(anchor))}
	s.Model.Slope = make([]float64, len(anchor))
	s.Model.KeepCuts(cuts)
	s.Model.Start(f, s.X, 1)
	return s
}

// Step advances from iterate w to w + 1.
func (s *Solver) Step() { s.Model.Step(s.f, s.X, 1, s.subgradient) }

// LowerBound returns h_w(x̃_w) + ½‖x̃_w − x̄‖², which is the optimal value minus α_w.
func (s *Solver) LowerBound() float64 {
	return s.Model.At(s.X) + floats.Dot(s.Model.Slope, s.Model.Slope)/2
}

// ModelError returns ᾱ_w = f(x̃_w) − h_w(x̃_w). It bounds both α_w and
// ½‖x̃_w − x*‖², and so serves as a stopping rule.
func (s *Solver) ModelError() float64 { return s.f.Value(s.X) - s.Model.At(s.X) }
