package convex_test

import (
	"flag"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/numeric/convextest"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

var seeds = flag.Int("seeds", 120, "random functions of each kind in the property test")

// subject is a random function, with a twin that only ever sees Prox.
type subject struct {
	*testing.T
	convextest.Source
	seed, dim int
	f, twin   convex.Function
}

func TestEveryFunctionKeepsTheContract(t *testing.T) {
	for _, kind := range convextest.Kinds {
		t.Run(kind, func(t *testing.T) {
			for seed := range *seeds {
				newSubject(t, kind, seed).check()
			}
		})
	}
}

// These have a singular Hessian, and a z whose rounding error lies outside its range.
func TestALogisticConjugateIsNotLedOffByRounding(t *testing.T) {
	newSubject(t, "logistic", 2178).check()
	newSubject(t, "logistic", 2766).check()
}

func newSubject(t *testing.T, kind string, seed int) subject {
	dim := []int{1, 2, 3, 4, 5, 10, 20}[seed%7]
	draw := func() convex.Function {
		source := convextest.NewSource(seed)
		return source.Function(kind, source.Vector(dim))
	}
	return subject{t, convextest.NewSource(seed + 3e6), seed, dim, draw(), draw()}
}

func (s subject) check() {
	for _, t := range []float64{1, 1, 1.7, 1e-6, 0.01, 30, 1e4, 1} {
		p := s.Vector(s.dim)
		floats.Scale([]float64{0.1, 1, 1, 30}[s.IntN(4)], p)
		x, inPlace := make([]float64, s.dim), slices.Clone(p)
		value := s.f.Prox(x, p, t)
		if s.twin.Prox(inPlace, inPlace, t) != value || !slices.Equal(x, inPlace) {
			s.Errorf("seed %d: a prox in place, with no other calls between, gives %v and not %v", s.seed, inPlace, x)
		}
		s.close("the value that Prox returns", value, s.f.Value(x),
			1e-13*(1+math.Abs(value)+linalg.Dot(p, p)+linalg.Dot(x, x)))
		z := floats.SubTo(make([]float64, s.dim), p, x)
		floats.Scale(1/t, z)
		s.checkSubgradient("(p − prox)/t", x, z, (linalg.Norm(p)+linalg.Norm(x))/t+t*linalg.Norm(z))
		if f, ok := s.f.(convex.Subdifferentiable); ok {
			s.checkFinite(f, x, p)
		}
	}
}

func (s subject) close(what string, got, want, tolerance float64) {
	s.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		s.Errorf("seed %d: %s is %v, want %v ± %.1e", s.seed, what, got, want, tolerance)
	}
}

// checkSubgradient holds z ∈ ∂f(x) to the subgradient inequality and to
// Fenchel–Young with equality. The error of z may be ε·noise.
func (s subject) checkSubgradient(what string, x, z []float64, noise float64) {
	value, m := s.f.Value(x), float64(s.dim)
	tolerance := func(y []float64) float64 {
		return 1e-13 * m * (1 + math.Abs(value) + (linalg.Norm(z)+noise+linalg.Norm(x)+m)*(1+linalg.Norm(x)+linalg.Norm(y)))
	}
	for _, radius := range []float64{1e-7, 1e-5, 1e-3, 0.1, 1, 10} {
		y := floats.AddScaledTo(make([]float64, s.dim), x, radius, s.Vector(s.dim))
		if _, finite := s.f.(convex.Subdifferentiable); !finite {
			s.f.Prox(y, y, 1)
		}
		if below := value + linalg.Dot(z, y) - linalg.Dot(z, x) - s.f.Value(y); !(below <= tolerance(y)) {
			s.Errorf("seed %d: f is %g below the cut of %s at distance %g", s.seed, below, what, radius)
		}
	}
	if f, ok := s.f.(convex.Conjugable); ok && noise < 1e3*(1+linalg.Norm(x))+1e4*linalg.Norm(z) {
		s.close("the conjugate at "+what, f.Conjugate(z, x), linalg.Dot(z, x)-value, tolerance(x))
	}
}

func (s subject) checkFinite(f convex.Subdifferentiable, x, y []float64) {
	gx, gy := make([]float64, s.dim), make([]float64, s.dim)
	fx, fy := f.Subgradient(gx, x), f.Subgradient(gy, y)
	s.close("the value that Subgradient returns", fx, f.Value(x), 1e-14*math.Abs(fx))
	s.checkSubgradient("Subgradient", x, gx, 0)
	if smooth, ok := f.(convex.Smooth); ok {
		if change := linalg.Distance(gx, gy); change > smooth.Smoothness()*linalg.Distance(x,
			y)*(1+1e-9)+1e-12*(1+linalg.Norm(gx)) {
			s.Errorf("seed %d: the gradient changes faster than Smoothness %g allows", s.seed, smooth.Smoothness())
		}
	}
	conjugable, ok := f.(convex.Conjugable)
	if !ok {
		return
	}
	// Between two subgradients, f* lies above both tangents and below the chord.
	cx, cy := linalg.Dot(gx, x)-fx, linalg.Dot(gy, y)-fy
	tolerance := 1e-11 * (1 + math.Abs(fx) + math.Abs(fy) +
		(1+linalg.Norm(gx)+linalg.Norm(gy))*(linalg.Norm(x)+linalg.Norm(y)) + linalg.Dot(x, x))
	for _, share := range []float64{1e-9, 0.3, 1} {
		z := floats.AddScaledTo(make([]float64, s.dim), gx, share, floats.SubTo(make([]float64, s.dim), gy, gx))
		got := conjugable.Conjugate(z, x)
		low, high := max(linalg.Dot(z, x)-fx, linalg.Dot(z, y)-fy), cx+share*(cy-cx)
		s.close("the conjugate between two subgradients", got, (low+high)/2, (high-low)/2+tolerance)
		conjugable.Conjugate(gy, y)
		if again := conjugable.Conjugate(z, x); again != got && !math.IsNaN(got) {
			s.Errorf("seed %d: Conjugate gave %v and then %v", s.seed, got, again)
		}
	}
}
