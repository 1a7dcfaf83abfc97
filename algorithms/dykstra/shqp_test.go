package dykstra

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
)

// generalQP maximises ⟨b, y⟩ − ½‖Ay − x‖², where the first signed entries of y may not be
// negative, by trying every active set. It returns x − Ay.
func generalQP(a *mat.Dense, x, b []float64, signed int) (rest []float64) {
	rows, columns := a.Dims()
	best := math.Inf(-1)
	for zeroed := range 1 << signed {
		free, linear := mat.DenseCopyOf(a), mat.NewVecDense(columns, nil)
		for j := range columns {
			if zeroed>>j&1 == 1 {
				free.SetCol(j, make([]float64, rows))
			} else {
				linear.SetVec(j, b[j]+floats.Dot(mat.Col(nil, j, a), x))
			}
		}
		var hessian mat.Dense
		var svd mat.SVD
		var y, r mat.VecDense
		hessian.Mul(free.T(), free)
		svd.Factorize(&hessian, mat.SVDThin)
		svd.SolveVecTo(&y, linear, svd.Rank(1e-12))
		r.MulVec(free, &y)
		r.SubVec(mat.NewVecDense(rows, x), &r)
		value := floats.Dot(b, y.RawVector().Data) - mat.Dot(&r, &r)/2
		if floats.Min(y.RawVector().Data[:signed]) >= -1e-9 && value > best {
			best, rest = value, r.RawVector().Data
		}
	}
	return rest
}

func TestTheGreedyStepSolvesItsQPOverTheMultiplesAndTheEdges(t *testing.T) {
	const nodes, dim = 4, 3
	changed := 0
	for seed := range uint64(60) {
		r, g := rand.New(rand.NewPCG(seed, 5)), graph("path", nodes, 0)
		weight := []float64{1, 0.25}[seed%2]
		p := &problem.Problem{Dim: dim, Anchors: normals(r, nodes*dim), Terms: make([][]problem.Term, nodes),
			Lambda: new(weight * nodes)}
		floats.Scale(4, p.Anchors)
		for i := range p.Terms {
			center := normals(r, dim)
			p.Terms[i] = []problem.Term{{Function: must(convex.Ball(center, floats.Norm(center, 2)+0.1))}}
		}
		edges := Set{Edges: [][]int{{0, 1, 2}, {0, 2}}[r.IntN(2)], Coords: [][]int{{0, 1, 2}, {0, 2}}[r.IntN(2)]}
		a, w := start(p, g, Options{Protocol: Scheduled, SHQP: true,
			Schedule: Schedule{Sets: []Set{{Nodes: []int{0, 1, 2, 3}}, edges}}}, events.Config{})
		nextSet(a, w)

		// With all duals taken back x is the anchor. The columns are the z_i, then the edges.
		columns, b := mat.NewDense(nodes*dim, nodes+len(edges.Edges)*len(edges.Coords), nil), []float64{}
		for i, term := range a.state.terms {
			for k, z := range term.dual.Slope {
				columns.Set(i*dim+k, i, z/weight)
			}
			b = append(b, term.dual.Offset/weight)
		}
		for _, e := range edges.Edges {
			for _, k := range edges.Coords {
				columns.Set(e*dim+k, len(b), 1)
				columns.Set((e+1)*dim+k, len(b), -1)
				b = append(b, 0)
			}
		}
		before := a.MeasureDual(nil)
		a.TakeAscent()
		nextSet(a, w)
		if want := generalQP(columns, p.Anchors, b, nodes); !floats.EqualApprox(estimates(a), want, 1e-8) {
			t.Fatalf("seed %d: the step ends at %v, want %v", seed, estimates(a), want)
		}
		after, step := a.MeasureDual(nil), a.TakeAscent()
		if after.Drift > 1e-12 || math.Abs(after.F-before.F-step.Rise) > 1e-10 || step.Rise < step.Moved/2-1e-10 {
			t.Fatalf("seed %d: from %+v to %+v in %+v", seed, before, after, step)
		}
		if math.Abs(after.ZNorm-before.ZNorm) > 1e-3 {
			changed++
		}
	}
	if changed < 50 {
		t.Errorf("the step changed the duals in only %d cases", changed)
	}
}

// wedge has (1, 0) projected on |y| ≤ −x·slope − gap, with one side on each of two nodes.
func wedge(slope, gap float64) *problem.Problem {
	side := func(sign float64) []problem.Term {
		return []problem.Term{{Function: must(convex.Halfspace([]float64{slope, sign}, -gap))}}
	}
	return &problem.Problem{Dim: 2, Anchors: []float64{1, 0, 1, 0}, Terms: [][]problem.Term{side(1), side(-1)}}
}

func TestTheGreedyStepFindsTheTipOfANarrowWedge(t *testing.T) {
	oneNode := wedge(1e-3, 0)
	oneNode.Anchors, oneNode.Terms = oneNode.Anchors[:2], [][]problem.Term{append(oneNode.Terms[0], oneNode.Terms[1]...)}
	for name, c := range map[string]struct {
		*problem.Problem
		Schedule
	}{
		"classical": {wedge(1e-3, 0), Schedule{Sets: []Set{{Nodes: []int{0}, Edges: []int{0}},
			{Nodes: []int{1}, Edges: []int{0}}}}},
		"matchings":   {wedge(1e-3, 0), Schedule{Generator: Matchings}},
		"one block":   {wedge(1e-3, 0), Schedule{Generator: Blocks}},
		"on one node": {oneNode, Schedule{Generator: Matchings}},
	} {
		for _, greedy := range []bool{false, true} {
			a, w := start(c.Problem, graph("path", c.Nodes(), 0),
				Options{Protocol: Scheduled, SHQP: greedy, Schedule: c.Schedule}, events.Config{})
			for range 5 {
				nextSet(a, w)
			}
			if off := floats.Norm(estimates(a), 2); greedy && (off > 1e-9 || a.handler.(*scheduled).joint.unfinished > 0) ||
				!greedy && off < 0.5 {
				t.Errorf("%s, greedy %v: x is %g from the tip, with %d solves unfinished", name, greedy, off,
					a.handler.(*scheduled).joint.unfinished)
			}
		}
	}
}

func TestTheGreedyStepStaysFiniteOnSetsThatDoNotMeet(t *testing.T) {
	a, w := start(wedge(0, 1), graph("path", 2, 0), Options{Protocol: Scheduled, SHQP: true}, events.Config{})
	for range 2000 {
		nextSet(a, w)
	}
	if m := a.MeasureDual(nil); !(m.ZNorm > 1e8 && m.ZNorm < 1e13 && floats.Norm(estimates(a), 2) < 3) {
		t.Errorf("x is %v with %+v", estimates(a), m)
	}
}

// onlyProx hides all but the prox of a function, as that of a set is all there is.
type onlyProx struct{ convex.Function }

func TestTheGreedyStepLeavesAloneWhatIsNotKnownToBeASet(t *testing.T) {
	norm := must(convex.L1(1, []float64{0}))
	p := &problem.Problem{Dim: 1, Anchors: []float64{5, 9}, Terms: [][]problem.Term{{{Function: onlyProx{norm}}},
		{{Function: norm}}}}
	a, w := start(p, graph("path", 2, 0), Options{Protocol: Scheduled, SHQP: true}, events.Config{})
	for range 9 {
		nextSet(a, w)
	}
	if x := estimates(a); !floats.EqualApprox(x, []float64{6, 6}, 1e-12) {
		t.Errorf("x is %v, want 6", x)
	}
}

// With G = 2I and the excess (2, 4), the gain is greatest at δ = (1, 2).
func TestACoarseAnswerOfTheQPIsCutBackToWhereItStillGains(t *testing.T) {
	q := shqp{halfspaces: []halfspace{{excess: 2}, {excess: 4}}, gram: []float64{2, 0, 0, 2}}
	for given, want := range map[[2]float64][2]float64{{4, 8}: {1, 2}, {0.5, 1}: {0.5, 1}, {4, 0}: {1, 0},
		{-1, 0}: {0, 0}} {
		got := given
		q.shorten(got[:])
		if got != want {
			t.Errorf("%v becomes %v, want %v", given, got, want)
		}
	}
}
