package problem_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/internal/numeric/convextest"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/problem"
)

type (
	vector = []float64
	matrix = [][]float64
)

var must = convextest.Must[convex.Function]

func interval(lower, upper float64) convex.Function {
	return must(convex.Box(vector{lower}, vector{upper}))
}

func disc(x, y float64) convex.Function { return must(convex.Ball(vector{x, y}, 1)) }

func halfplane(a, b, offset float64) convex.Function {
	return must(convex.Halfspace(vector{a, b}, offset))
}

// mapped returns the problem of one node with the term g(Ax).
func mapped(anchor vector, g convex.Function, rows matrix) *problem.Problem {
	p := single(anchor, g)
	p.Terms[0][0].Map = convextest.Must(convex.NewLinearMap(rows))
	return p
}

func TestSolveFindsKnownOptima(t *testing.T) {
	for name, c := range map[string]struct {
		p     *problem.Problem
		x     vector
		value float64
	}{
		"no functions":     {&problem.Problem{Dim: 1, Anchors: vector{1, 5}, Terms: make([][]problem.Term, 2)}, vector{3}, 4},
		"nested intervals": {single(vector{10}, interval(0, 1), interval(0, 3)), vector{1}, 40.5},
		"a box and a halfplane": {single(vector{-49, 50}, halfplane(-1, -1, -10),
			must(convex.Box(vector{3, 0}, vector{10, 4}))),
			vector{6, 4}, (55*55 + 46*46) / 2.0},
		"a weakly active halfplane": {single(vector{1, 1}, halfplane(0, 1, 0), halfplane(1, 1, 0)), vector{0, 0}, 1},
		"a weakly active disc":      {single(vector{0.6, 0.8}, disc(0, 0)), vector{0.6, 0.8}, 0},
		"a lens":                    {single(vector{0, 5}, disc(-0.6, 0), disc(0.6, 0)), vector{0, 0.8}, 4.2 * 4.2 / 2},
		"the edge of a kink":        {single(vector{3, 4}, must(convex.L2(5, vector{0, 0}))), vector{0, 0}, 12.5},
		"intervals that touch":      {single(vector{9}, interval(0, 1), interval(1, 2)), vector{1}, 32},
		"a norm under a map":        {mapped(vector{12}, must(convex.L1(1, vector{0})), matrix{{2}}), vector{2}, 50 + 4 + 8},
		"a set under a map":         {mapped(vector{5, 5}, interval(-1, 2), matrix{{1, 1}}), vector{1, 1}, 16 + 2},
		"everything zero":           {single(vector{0, 0}, disc(0, 0), must(convex.LInf(1, vector{0, 0}))), vector{0, 0}, 0},
	} {
		t.Run(name, func(t *testing.T) { checkOptimum(t, 0, solve(t, c.p), c.x, c.value, 1e-12) })
	}
}

func TestAccuracyFollowsTheScaleOfTheProblem(t *testing.T) {
	for _, scale := range []float64{1e-30, 1e-8, 1e8, 1e30} {
		ball := func(x float64) convex.Function { return must(convex.Ball(vector{x * scale, 0}, scale)) }
		got := solve(t, single(vector{0, 5 * scale}, ball(-0.6), ball(0.6), must(convex.L1(scale, vector{0, 0}))))
		if miss := linalg.Distance(got.X, vector{0, 0.8 * scale}); miss > got.Accuracy || got.Accuracy > 1e-12*scale {
			t.Errorf("at scale %g, X is off by %g and claims %g", scale, miss, got.Accuracy)
		}
	}
}

func TestDiscsThatOnlyTouchAreFeasibleAndSolvedRoughly(t *testing.T) {
	for _, height := range []float64{1e-6, 1e-3, 1, 1000} {
		for _, wrap := range []func(convex.Function) convex.Function{
			func(f convex.Function) convex.Function { return f },
			func(f convex.Function) convex.Function { return hidden{f} },
		} {
			got := solve(t, single(vector{0, height}, wrap(disc(-1, 0)), wrap(disc(1, 0))))
			checkOptimum(t, 0, got, vector{0, 0}, height*height/2, 10*(1+height))
		}
	}
	if got := solve(t, single(vector{0, 1}, disc(-1, 0), disc(1, 0))); got.Accuracy > 0.1 ||
		!strings.Contains(got.Method, "stopped short") {
		t.Errorf("got %+v", got)
	}
}

func TestAccuracyStaysHonestAsLinesBecomeParallel(t *testing.T) {
	for power := 2; power <= 26; power += 2 {
		slope := math.Ldexp(1, -power)
		line := func(a, offset float64) convex.Function { return must(convex.Hyperplane(vector{a, 1}, offset)) }
		got := solve(t, single(vector{-2, 0}, line(1, 2), line(1+slope, 2+slope)))
		wanted := 1e-10
		if power > 10 {
			wanted = 1e3
		}
		checkOptimum(t, power, got, vector{1, 1}, 5, wanted)
	}
}

func TestDisjointSetsAreInfeasible(t *testing.T) {
	for name, p := range map[string]*problem.Problem{
		"intervals":         single(vector{0}, interval(0, 1), interval(2, 3)),
		"close intervals":   single(vector{7}, interval(0, 1), interval(1+1e-9, 3)),
		"discs":             single(vector{0, 1}, disc(-2, 0), disc(1, 0)),
		"close discs":       single(vector{0, 1}, disc(-1-1e-9, 0), disc(1, 0)),
		"three halfplanes":  single(vector{5, 1}, halfplane(-1, 0, 0), halfplane(0, -1, 0), halfplane(1, 1, -0.001)),
		"a map's range":     mapped(vector{0}, disc(3, -3), matrix{{1}, {1}}),
		"a map that is 0":   mapped(vector{0}, interval(1, 2), matrix{{0}}),
		"a user's own sets": single(vector{0, 1}, hidden{disc(-2, 0)}, hidden{disc(1, 0)}),
	} {
		if got, err := problem.Solve(t.Context(), p); !errors.Is(err, problem.ErrInfeasible) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestOneDisjointPairMakesAnyMixInfeasible(t *testing.T) {
	for seed := range *seeds {
		s := convextest.NewSource(seed)
		p, inside := randomMix(s, true)
		normal, gap := s.Vector(p.Dim), math.Pow10(-s.IntN(9))
		normal[0] = 1
		beyond := floats.Dot(normal, inside) - (1+gap)*linalg.Norm(normal)
		p.Terms[0] = append(p.Terms[0],
			single(nil, must(convex.Ball(inside, 1)), must(convex.Halfspace(normal, beyond))).Terms[0]...)
		if got, err := problem.Solve(t.Context(), p); !errors.Is(err, problem.ErrInfeasible) {
			t.Errorf("seed %d, gap %g: got %v, accuracy %g", seed, gap, err, got.Accuracy)
		}
	}
}

// Above a few hundred dimensions both sides iterate in place of factoring.
func TestLargeSparseTermsEndAtTheirProx(t *testing.T) {
	s := convextest.NewSource(1)
	for _, data := range []*convex.Data{
		s.Data(140, 400, 0.01, true), s.Data(400, 160, 0.01, true), s.Data(600, 6, 1, true),
	} {
		for _, kind := range []string{"least_squares", "huber", "logistic", "absolute", "hinge"} {
			f, anchor := convextest.Loss(kind, data, 1), s.Vector(data.Cols())
			got := solve(t, single(anchor, f))
			f.Prox(anchor, anchor, 1)
			if miss := linalg.Distance(got.X, anchor); miss > 1e-11 || got.Accuracy > 1e-10 {
				t.Errorf("%s on %d rows: the prox is %g from the optimum, which claims %g", kind, data.Rows(), miss, got.Accuracy)
			}
		}
	}
}

// canceller cancels a context when its prox is first used.
type canceller struct {
	convex.Function
	cancel func()
}

func (c canceller) Prox(dst, p []float64, t float64) float64 {
	c.cancel()
	return c.Function.Prox(dst, p, t)
}

func TestSolveStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := problem.Solve(ctx, single(vector{5, 5}, canceller{disc(0, 0), cancel})); !errors.Is(err,
		context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestSolveReportsOverflow(t *testing.T) {
	if _, err := problem.Solve(t.Context(), single(vector{1e200}, interval(0, 1))); err == nil ||
		!strings.Contains(err.Error(), "overflows") {
		t.Errorf("got %v", err)
	}
}

func TestMalformedProblemsAreRefused(t *testing.T) {
	bySubgradient := single(vector{0}, interval(0, 1))
	bySubgradient.Terms[0][0].BySubgradient = true
	for want, p := range map[string]*problem.Problem{
		"problem.dim is 0":             {},
		"no nodes":                     {Dim: 1},
		"has 3 numbers":                {Dim: 2, Anchors: vector{1, 2, 3}, Terms: make([][]problem.Term, 1)},
		"anchor is NaN":                single(vector{math.NaN()}),
		"has no function":              single(vector{0}, nil),
		"has dimension 2, but":         single(vector{0}, disc(0, 0)),
		`use access = "prox"`:          bySubgradient,
		"a map with 2 columns":         mapped(vector{0}, interval(0, 1), matrix{{1, 1}}),
		"its argument has dimension 2": mapped(vector{0}, interval(0, 1), matrix{{1}, {1}}),
	} {
		if _, err := problem.Solve(t.Context(), p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}

func TestGivenForgivesTypingButNotAWrongPoint(t *testing.T) {
	p := single(vector{1, 1, 1}, convex.Simplex(3))
	for _, third := range []float64{0.333, 0.333333, 1.0 / 3} {
		got, err := problem.Given(p, vector{third, third, third})
		if err != nil {
			t.Fatal(err)
		}
		checkOptimum(t, 0, got, vector{1.0 / 3, 1.0 / 3, 1.0 / 3}, 2.0/3, 4*(1.0/3-third)+1e-15)
	}
	if got, err := problem.Given(single(vector{0, 1}, disc(-1, 0), disc(1, 0)), vector{0, 0}); err != nil ||
		got.Value != 0.5 || got.Accuracy != 0 {
		t.Errorf("an exact point: got %+v, %v", got, err)
	}
	for _, x := range []vector{{0.35, 0.35, 0.35}, {1, 0}, {1, 0, math.NaN()}} {
		if _, err := problem.Given(p, x); err == nil || !strings.Contains(err.Error(), "problem.optimum") {
			t.Errorf("%v: got %v", x, err)
		}
	}
}

func TestThePlantedPointIsTheSolution(t *testing.T) {
	for seed := range 60 {
		s, kink := convextest.NewSource(seed), seed%2 == 0
		p := network(s, 1+s.IntN(8), 1+s.IntN(6), func(int) []convex.Function { return nil })
		x, functions := problem.Planted(p, kink, engine.Seed{}.Stream("planted", seed))
		for i, f := range functions {
			p.Terms[i] = []problem.Term{{Function: f}}
			// Across a kink the second difference shrinks as h, and not as h².
			const h = 1e-6
			step := floats.ScaleTo(make(vector, p.Dim), h, convextest.NewSource(1).Vector(p.Dim))
			bend := f.Value(floats.AddTo(make(vector, p.Dim), x, step)) + f.Value(floats.SubTo(step, x, step)) - 2*f.Value(x)
			if (bend > 1e-3*h) != kink {
				t.Errorf("seed %d: the second difference of node %d is %g", seed, i, bend)
			}
		}
		checkOptimum(t, seed, solve(t, p), x, p.Value(x), 1e-11)
	}
}
