package problem_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/internal/numeric/convextest"
	"github.com/dyksim/dyksim/problem"
)

// localCase returns three nodes in R³, the last with some of four terms.
func localCase(t *testing.T, r *rand.Rand, terms int) (p *problem.Problem, draw func(n int) []float64) {
	draw = func(n int) []float64 {
		v := make([]float64, n)
		for k := range v {
			v[k] = 2 * r.NormFloat64()
		}
		return v
	}
	l1, err1 := convex.L1(0.7, draw(3))
	l2, err2 := convex.L2(0.4, draw(2))
	a, err3 := convex.NewLinearMap([][]float64{draw(3), draw(3)})
	ball, err4 := convex.Ball(draw(3), 1)
	if err1 != nil || err2 != nil || err3 != nil || err4 != nil {
		t.Fatal(err1, err2, err3, err4)
	}
	p = &problem.Problem{Dim: 3, Anchors: draw(9), Terms: make([][]problem.Term, 3)}
	p.Lambda = []*float64{nil, new(0.0), new(0.6)}[terms%3]
	for k, term := range []problem.Term{
		{Function: convex.RandomQuadratic(3, engine.Seed{Base: r.Uint64()}.Stream("f", 0))},
		{Function: l1}, {Function: l2, Map: a}, {Function: ball},
	} {
		if terms>>k&1 == 1 {
			p.Terms[2] = append(p.Terms[2], term)
		}
	}
	return p, draw
}

func TestTheLocalPartsAddUpAndTheirGradientsMatchDifferences(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for terms := range 8 {
		p, draw := localCase(t, r, terms)
		x, got, last := draw(3), make([]float64, 3), p.Local(2)
		if sum := p.Local(0).Value(x) + p.Local(1).Value(x) + last.Value(x); math.Abs(sum-p.Value(x)) > 1e-10 {
			t.Errorf("terms %04b: the parts add up to %v, and the objective is %v", terms, sum, p.Value(x))
		}
		last.Gradient(got, x)
		if want := fd.Gradient(nil, last.Value, x, &fd.Settings{Formula: fd.Central}); !floats.EqualApprox(got, want, 1e-6) {
			t.Errorf("terms %04b: the gradient is %v, want %v", terms, got, want)
		}
	}
}

// With t = 1/k, the prox at q solves the node's problem with the term (k/2)‖x − q‖².
func TestTheLocalProxMatchesTheCentralSolver(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for terms := range 16 {
		p, draw := localCase(t, r, terms)
		local := p.Local(2)
		for _, k := range []int{3, 1, 2} {
			q := draw(3)
			square := convextest.Must(convex.Quadratic([][]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
				[]float64{-q[0], -q[1], -q[2]}, 0))
			held := append(slices.Repeat([]problem.Term{{Function: square}}, k), p.Terms[2]...)
			same := &problem.Problem{Dim: 3, Anchors: p.Anchor(2), Terms: [][]problem.Term{held}, Lambda: new(p.AnchorWeight())}
			want, err := problem.Solve(t.Context(), same)
			if exact := local.Prox(q, q, 1/float64(k)); err != nil || !exact || !floats.EqualApprox(q, want.X, 1e-8) {
				t.Errorf("terms %04b, t = 1/%d: the prox is %v (exact: %v), want %v (%v)", terms, k, q, exact, want.X, err)
			}
		}
	}
}

func TestALocalProxOnSetsThatDoNotMeetIsNotExact(t *testing.T) {
	low, _ := convex.Halfspace([]float64{1}, 0)
	high, _ := convex.Halfspace([]float64{-1}, -1)
	p := &problem.Problem{Dim: 1, Anchors: []float64{0}, Terms: [][]problem.Term{{{Function: low}, {Function: high}}}}
	if x := []float64{3}; p.Local(0).Prox(x, x, 1) {
		t.Errorf("%v is called exact", x)
	}
}
