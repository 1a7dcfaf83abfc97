package bundle1d_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/algorithms/bundle1d"
	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
)

func normals(r *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for k := range v {
		v[k] = 2 * r.NormFloat64()
	}
	return v
}

// eachProblem tries smooth, polyhedral and curved nonsmooth functions in several dimensions.
func eachProblem(t *testing.T, test func(t *testing.T, f convex.Subdifferentiable, anchor []float64, r *rand.Rand)) {
	for seed := range 30 {
		r, dim := rand.New(rand.NewPCG(uint64(seed), 0)), 1+seed%5
		f, err := convex.RandomQuadratic(dim, engine.Seed{}.Stream("f", seed)), error(nil)
		switch seed % 3 {
		case 1:
			f, err = convex.MaxAffine([][]float64{normals(r, dim), normals(r, dim), normals(r, dim), normals(r, dim)},
				normals(r, 4))
		case 2:
			f, err = convex.L2(3, normals(r, dim))
		}
		if err != nil {
			t.Fatal(err)
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, f.(convex.Subdifferentiable), normals(r, dim), r) })
	}
}

// solution returns x* and the optimal value, by the prox that the algorithm does not use.
func solution(f convex.Function, anchor []float64) ([]float64, float64) {
	x := make([]float64, len(anchor))
	return x, f.Prox(x, anchor, 1) + math.Pow(floats.Distance(x, anchor, 2), 2)/2
}

// literalStep is lines 3 to 9, with the three candidates of Remark 2.7.
func literalStep(f convex.Subdifferentiable, anchor, x []float64, h bundle1d.Model) ([]float64, bundle1d.Model) {
	cut := bundle1d.Model{Slope: make([]float64, len(x))}
	cut.Offset = f.Subgradient(cut.Slope, x) - floats.Dot(cut.Slope, x)
	minus := func(a, b []float64) []float64 { return floats.SubTo(make([]float64, len(a)), a, b) }
	candidates := [][]float64{minus(anchor, h.Slope), minus(anchor, cut.Slope)}
	if normal := minus(cut.Slope, h.Slope); floats.Norm(normal, 2) > 0 {
		onKink := minus(anchor, h.Slope)
		floats.AddScaled(onKink, (h.At(onKink)-cut.At(onKink))/floats.Dot(normal, normal), normal)
		candidates = append(candidates, onKink)
	}
	objective := func(x []float64) float64 {
		return max(h.At(x), cut.At(x)) + math.Pow(floats.Distance(x, anchor, 2), 2)/2
	}
	best := slices.MinFunc(candidates, func(a, b []float64) int {
		return int(math.Copysign(1, objective(a)-objective(b)))
	})
	slope := minus(anchor, best)
	return best, bundle1d.Model{Slope: slope, Offset: max(h.At(best), cut.At(best)) - floats.Dot(slope, best)}
}

func TestAStepIsAlgorithm21TakenLiterally(t *testing.T) {
	eachProblem(t, func(t *testing.T, f convex.Subdifferentiable, anchor []float64, _ *rand.Rand) {
		s := bundle1d.NewSolver(f, anchor, 1)
		for w := 0; w < 20 && s.ModelError() > 1e-6; w++ {
			x, h := literalStep(f, anchor, s.X, s.Model)
			if s.Step(); !floats.EqualApprox(s.X, x, 1e-9) || math.Abs(s.Model.Offset-h.Offset) > 1e-9 {
				t.Fatalf("step %d gives x = %v and c = %v, want %v and %v", w, s.X, s.Model.Offset, x, h.Offset)
			}
		}
	})
}

func TestModelsStayBelowFAndTheGapFallsAsLemma23Says(t *testing.T) {
	eachProblem(t, func(t *testing.T, f convex.Subdifferentiable, anchor []float64, r *rand.Rand) {
		_, value := solution(f, anchor)
		for _, cuts := range []int{1, 2, 5} {
			s, residual := bundle1d.NewSolver(f, anchor, cuts), make([]float64, len(anchor))
			for w := range 200 {
				if x := normals(r, len(anchor)); s.Model.At(x) > f.Value(x)+1e-11 {
					t.Fatalf("%d cuts, step %d: the model is above f at %v", cuts, w, x)
				}
				gap, excess := value-s.LowerBound(), s.ModelError()
				f.Subgradient(residual, s.X)
				norm := floats.Distance(residual, s.Model.Slope, 2)
				root := math.Sqrt(norm*norm+2*max(excess, 0)) - norm
				if s.Step(); gap < -1e-11 || gap > excess+1e-11 || value-s.LowerBound() > gap-root*root/2+1e-11 {
					t.Fatalf("%d cuts, step %d: α goes from %g to %g with ᾱ = %g and t = %g", cuts, w, gap,
						value-s.LowerBound(), excess, root)
				}
			}
		}
	})
}

func TestSeveralCutsFindTheProx(t *testing.T) {
	eachProblem(t, func(t *testing.T, f convex.Subdifferentiable, anchor []float64, _ *rand.Rand) {
		s := bundle1d.NewSolver(f, anchor, 12)
		for range 300 {
			s.Step()
		}
		if want, _ := solution(f, anchor); floats.Distance(s.X, want, 2) > 1e-6 {
			t.Errorf("x = %v, want %v", s.X, want)
		}
	})
}

func TestACutParallelToTheModelReplacesIt(t *testing.T) {
	f, _ := convex.MaxAffine([][]float64{{2}}, []float64{5})
	model, x := bundle1d.Model{Slope: []float64{2}, Offset: 1}, []float64{3}
	if model.Step(f.(convex.Subdifferentiable), x, 1, make([]float64, 1)); model.Offset != 5 || x[0] != 3 {
		t.Errorf("c = %v and x = %v, want 5 and 3", model.Offset, x[0])
	}
}
