package problem_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/internal/numeric/convextest"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/problem"
)

func TestThePlantedPointSolvesTheProblemAtAnyLambda(t *testing.T) {
	for seed, lambda := range []float64{0, 0, 1e-6, 0.3, 1e4} {
		p := &problem.Problem{
			Dim: 3, Anchors: convextest.NewSource(seed).Vector(12), Terms: make([][]problem.Term, 4), Lambda: &lambda,
		}
		x, functions := problem.Planted(p, seed%2 == 1, engine.Seed{Base: 1}.Stream("planted", seed))
		for i, f := range functions {
			p.Terms[i] = []problem.Term{{Function: f}}
		}
		checkOptimum(t, seed, solve(t, p), x, p.Value(x), 1e-10)
	}
}

// rows returns data with two features. Each row ends in its target.
func rows(table ...[3]float64) *convex.Data {
	a, targets := linalg.NewSparse(nil, 2), []float64{}
	for _, row := range table {
		a.AppendRow(row[:2])
		targets = append(targets, row[2])
	}
	return convextest.Must(convex.NewData(2, a.Start, a.Index, a.Value, targets))
}

func unregularized(functions ...convex.Function) *problem.Problem {
	p := single([]float64{5, -3}, functions...)
	p.Lambda = new(0.0)
	return p
}

func TestWithoutARegularizerSolveTellsOneMinimizerFromManyAndFromNone(t *testing.T) {
	type row = [3]float64
	loss := func(kind string, table ...row) convex.Function { return convextest.Loss(kind, rows(table...), 1) }
	l1 := func(weight float64) convex.Function { return convextest.Must(convex.L1(weight, []float64{0, 0})) }
	slope := convextest.Must(convex.Quadratic([][]float64{{0, 0}, {0, 0}}, []float64{1, 2}, 0))
	box := convextest.Must(convex.Box([]float64{-1, -1}, []float64{1, 1}))
	separable := loss("logistic", row{1, 0, 1}, row{0, 1, 1})
	for name, c := range map[string]struct {
		p     *problem.Problem
		x     []float64
		value float64
		none  string
	}{
		"least squares": {
			p: unregularized(loss("least_squares", row{1, 0, 1}, row{1, 0, 3}, row{0, 1, 7})), x: []float64{2, 7}, value: 1,
		},
		"badly scaled": {
			p: unregularized(loss("least_squares", row{1e3, 0, 1e3}, row{0, 1e-3, 7e-3})), x: []float64{1, 7},
		},
		"lasso": {
			p: unregularized(loss("least_squares", row{1, 0, 3}, row{0, 1, 0.5}), l1(1)), x: []float64{2, 0}, value: 2.625,
		},
		"odd median": {
			p: unregularized(loss("absolute", row{1, 0, 1}, row{1, 0, 2}, row{1, 0, 9}, row{0, 1, 4})),
			x: []float64{2, 4}, value: 8,
		},
		"corner":          {p: unregularized(slope, box), x: []float64{-1, -1}, value: -3},
		"steep norm":      {p: unregularized(slope, l1(2.5)), x: []float64{0, 0}},
		"separable boxed": {p: unregularized(separable, box), x: []float64{1, 1}, value: 2 * math.Log1p(1/math.E)},
		"overlap": {p: unregularized(loss("logistic", row{1, 0, 1}, row{1, 0, 1}, row{1, 0, -1},
			row{0, 1, 1}, row{0, 1, -1})),
			x: []float64{math.Ln2, 0}, value: 3 * math.Log(3)},

		"nothing":         {p: unregularized()},
		"a set":           {p: unregularized(box)},
		"a ray up":        {p: unregularized(convextest.Must(convex.Box([]float64{6, 0}, []float64{math.Inf(1), 0})))},
		"a ray down":      {p: unregularized(convextest.Must(convex.Box([]float64{math.Inf(-1), 0}, []float64{4, 0})))},
		"equal columns":   {p: unregularized(loss("least_squares", row{1, 1, 1}, row{1, 1, 3})), value: 1},
		"even median":     {p: unregularized(loss("absolute", row{1, 0, 1}, row{1, 0, 1.001}, row{0, 1, 4})), value: 0.001},
		"separable hinge": {p: unregularized(loss("hinge", row{1, 0, 1}, row{0, 1, 1}))},
		"unused feature":  {p: unregularized(loss("logistic", row{1, 0, 1}, row{1, 0, -1})), value: 2 * math.Ln2},

		"separable": {p: unregularized(separable), none: "separates"},
		"partly separable": {
			p: unregularized(loss("logistic", row{1, 1, 1}, row{1, 1, -1}, row{1, 0.99, 1})), none: "separates",
		},
		"shallow norm": {p: unregularized(slope, l1(1.99)), none: "not bounded below"},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := problem.Solve(t.Context(), c.p)
			switch {
			case c.none != "":
				if !errors.Is(err, problem.ErrNoMinimizer) || !strings.Contains(err.Error(), c.none) {
					t.Errorf("got %+v and %v, want an error with %q", got, err, c.none)
				}
			case err != nil || len(got.X) != len(c.x):
				t.Errorf("got %+v and %v, want the minimiser %v", got, err, c.x)
			default:
				checkOptimum(t, 0, got, c.x, c.value, 1e-9)
			}
		})
	}
}

// The regulariser written out as a term makes the same problem at λ = 0.
func TestSolveAgreesWithItselfWhenTheRegularizerIsATerm(t *testing.T) {
	for seed := range *seeds / 3 {
		p, _ := randomMix(convextest.NewSource(seed), true)
		p.Lambda = new([]float64{1e-4, 0.1, 50}[seed%4%3])
		want, r := solve(t, p), p.AnchorWeight()
		matrix := make([]float64, p.Dim*p.Dim)
		linalg.AddToDiagonal(matrix, p.Dim, r)
		for i := range p.Terms {
			anchor := p.Anchor(i)
			square := convextest.Must(convex.Quadratic(slices.Collect(slices.Chunk(matrix, p.Dim)),
				floats.ScaleTo(make([]float64, p.Dim), -r, anchor), r*linalg.Dot(anchor, anchor)/2))
			p.Terms[i] = append(p.Terms[i], problem.Term{Function: square})
		}
		p.Lambda = new(0.0)
		got, err := problem.Solve(t.Context(), p)
		if err != nil || got.X == nil {
			t.Errorf("seed %d: got %+v and %v, want %v", seed, got, err, want.X)
			continue
		}
		got.Accuracy, got.ValueAccuracy = got.Accuracy+want.Accuracy, got.ValueAccuracy+want.ValueAccuracy
		checkOptimum(t, seed, got, want.X, want.Value, 1e-6*(1+linalg.Norm(want.X)))
	}
}

// As λ falls to 0, the regularised solutions run off if there is no minimiser, and
// forget their anchors if there is just one.
func TestWithoutARegularizerSolveGivesTheLimitOfASmallOne(t *testing.T) {
	var one, many, none int
	for seed := range *seeds {
		s := convextest.NewSource(seed)
		p, _ := randomMix(s, true)
		p.Terms, p.Anchors = p.Terms[:min(3, p.Nodes())], p.Anchors[:min(3, p.Nodes())*p.Dim]
		at := func(lambda float64) (problem.Optimum, error) {
			p.Lambda = &lambda
			return problem.Solve(t.Context(), p)
		}
		got, err := at(0)
		near, nearer := convextest.Must(at(1e-6)), convextest.Must(at(1e-8))
		switch {
		case errors.Is(err, problem.ErrNoMinimizer):
			none++
			if linalg.Distance(near.X, nearer.X) < 0.1 {
				t.Errorf("seed %d: %v, yet the solutions rest at %v", seed, err, nearer.X)
			}
			continue
		case err != nil:
			t.Errorf("seed %d: %v", seed, err)
			continue
		case got.X == nil:
			many++
		default:
			one++
			if off := linalg.Distance(got.X, nearer.X); off > linalg.Distance(got.X,
				near.X)/2+10*(got.Accuracy+nearer.Accuracy) {
				t.Errorf("seed %d: the solutions %v and %v do not approach %v", seed, near.X, nearer.X, got.X)
			}
		}
		if excess := nearer.Value - got.Value; excess < -got.ValueAccuracy-nearer.ValueAccuracy ||
			excess > (near.Value-got.Value)/2+1e-10 {
			t.Errorf("seed %d: the values %v and %v do not approach %v", seed, near.Value, nearer.Value, got.Value)
		}
	}
	if min(one, many, none) == 0 {
		t.Errorf("%d problems had one minimiser, %d many and %d none", one, many, none)
	}
	t.Logf("%d problems had one minimiser, %d many and %d none", one, many, none)
}

// Features of unlike sizes, far from 0, and an intercept: a table that nobody has standardised.
func TestLeastDeviationsOnRawFeaturesAreSolvedInFull(t *testing.T) {
	const count, dim = 200, 6
	for seed := range 12 {
		stream := engine.Seed{}.Stream("raw", seed)
		start, index, value, target := []int{0}, []int32{}, []float64{}, make([]float64, count)
		for r := range target {
			for j, size := range [dim]float64{0, 0.5, 1, 5, 10, 30} {
				a := max(5*size, 1) + size*stream.Normal()
				index, value = append(index, int32(j)), append(value, a)
				target[r] += a
			}
			start, target[r] = append(start, len(value)), target[r]-300+50*stream.Normal()
		}
		f := convextest.Loss("absolute", convextest.Must(convex.NewData(dim, start, index, value, target)), 1)
		p := &problem.Problem{
			Dim: dim, Anchors: make([]float64, dim), Terms: [][]problem.Term{{{Function: f}}}, Lambda: new(0.0),
		}
		got := solve(t, p)
		// The minimiser is a vertex, which fits as many rows exactly as it has coordinates.
		fitted := 0
		for r, y := range target {
			if got.X != nil && math.Abs(floats.Dot(value[r*dim:][:dim], got.X)-y) < 1e-8 {
				fitted++
			}
		}
		if fitted != dim || got.Accuracy > 1e-6 {
			t.Errorf("seed %d: %d rows are fitted by %+v", seed, fitted, got)
		}
	}
}
