package dykstra

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func graph(kind topology.Kind, nodes int, seed uint64) *topology.Graph {
	return must(topology.Generate(topology.Spec{Kind: kind, Nodes: nodes}, engine.Seed{Base: seed}.Stream("graph", 0)))
}

func normals(r *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for k := range v {
		v[k] = 2 * r.NormFloat64()
	}
	return v
}

// randomProblem gives each node one term, of any class, or none.
func randomProblem(r *rand.Rand, nodes, dim int) *problem.Problem {
	p := &problem.Problem{Dim: dim, Anchors: normals(r, nodes*dim), Terms: make([][]problem.Term, nodes)}
	for i := range p.Terms {
		var f convex.Function
		switch r.IntN(5) {
		case 0:
			continue
		case 1:
			f = must(convex.Ball(make([]float64, dim), 0.5+r.Float64()))
		case 2:
			f = must(convex.L1(r.Float64(), normals(r, dim)))
		case 3:
			f = must(convex.MaxAffine([][]float64{normals(r, dim), normals(r, dim), normals(r, dim)}, normals(r, 3)))
		case 4:
			f = convex.RandomQuadratic(dim, engine.Seed{Base: r.Uint64()}.Stream("f", i))
		}
		_, finite := f.(convex.Subdifferentiable)
		p.Terms[i] = []problem.Term{{Function: f, BySubgradient: finite && r.IntN(2) == 0}}
	}
	return p
}

func start(p *problem.Problem, g *topology.Graph, o Options, c events.Config) (*Algorithm, *events.World) {
	a, w := must(New(p, g, o)), must(events.NewWorld(g, p.Dim, c))
	w.Start(a)
	return a, w
}

// nextSet runs a schedule until it has applied one more set.
func nextSet(a *Algorithm, w *events.World) {
	for applied := false; !applied; {
		w.Step(engine.Never)
		_, applied = a.TakeSet()
	}
}

func estimates(a *Algorithm) (x []float64) {
	for i := range a.state.nodes {
		x = append(x, a.Estimate(i)...)
	}
	return x
}

// literalF is the dual value as the paper defines it, with the true conjugates
// outside V4. It also returns Σ(x_i + z_i − x̄_i).
func literalF(p *problem.Problem, a *Algorithm) (f float64, drift []float64) {
	x := estimates(a)
	f, drift = (floats.Dot(p.Anchors, p.Anchors)-floats.Dot(x, x))/2, make([]float64, p.Dim)
	for i := range p.Nodes() {
		floats.Add(drift, a.Estimate(i))
		floats.Sub(drift, p.Anchor(i))
		for _, t := range a.state.termsOf(i) {
			floats.Add(drift, t.dual.Slope)
			if t.cuts != nil || math.IsNaN(t.dual.Offset) {
				f += t.dual.Offset
			} else {
				f -= t.f.(convex.Conjugable).Conjugate(t.dual.Slope, a.Estimate(i))
			}
		}
	}
	return f, drift
}

func TestEveryStepConservesTheSumAndAscendsAsProposition316Says(t *testing.T) {
	for seed := range uint64(120) {
		r, kinds := rand.New(rand.NewPCG(seed, 0)), topology.Kinds()
		g := graph(kinds[r.IntN(len(kinds))], 1+r.IntN(9), seed)
		p := randomProblem(r, g.Nodes(), 1+r.IntN(4))
		delay := func(mean float64) events.Delay { return must(events.Exponential(mean * (0.1 + r.Float64()))) }
		options := Options{Protocol: []Protocol{Rendezvous, Scheduled}[seed%2], Cuts: 1 + r.IntN(3),
			Schedule: Schedule{Generator: Generator(r.IntN(4))}}
		a, w := start(p, g, options, events.Config{Seed: engine.Seed{Base: seed}, Compute: delay(1), Link: events.Link{
			Latency: delay(1), Loss: r.Float64() / 2, CoordinateLoss: r.Float64() / 2, CoordinatesPerMessage: r.IntN(3),
			Failures: &events.Failures{Up: delay(20), Down: delay(5)},
		}})
		before, _ := literalF(p, a)
		x := estimates(a)
		for range 600 {
			w.Step(engine.Never)
			after, drift := literalF(p, a)
			moved := math.Pow(floats.Distance(x, estimates(a), 2), 2)
			if floats.Norm(drift, 2) > 1e-11 || after-before < moved/2-1e-9 || math.Abs(after-a.MeasureDual(nil).F) > 1e-9 {
				t.Fatalf("seed %d: drift %v; F goes from %v to %v (measured %v) with ‖Δv_A‖² = %v", seed, drift, before, after,
					a.MeasureDual(nil).F, moved)
			}
			before, x = after, estimates(a)
		}
		if math.IsNaN(before) {
			t.Fatalf("seed %d: F never became known, so nothing was tested", seed)
		}
	}
}

func TestAnEdgeStepAveragesOnlyItsCoordinatesAsInExample39(t *testing.T) {
	p := &problem.Problem{Dim: 3, Anchors: []float64{1, 2, 3, 5, 6, 9}, Terms: make([][]problem.Term, 2)}
	schedule := Schedule{Sets: []Set{{Edges: []int{0}, Coords: []int{0, 2}}}}
	a, w := start(p, graph("path", 2, 0), Options{Protocol: Scheduled, Schedule: schedule}, events.Config{})
	if nextSet(a, w); !slices.Equal(estimates(a), []float64{3, 2, 6, 3, 6, 6}) {
		t.Errorf("x = %v", estimates(a))
	}
}

func TestAJointStepMeetsTheOptimalityConditionsOfProposition37(t *testing.T) {
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 1))
		g := graph("erdos_renyi", 3+r.IntN(5), seed)
		p := randomProblem(r, g.Nodes(), 3)
		set := Set{Nodes: r.Perm(g.Nodes())[:1+r.IntN(g.Nodes())],
			Edges: r.Perm(len(g.Edges()))[:1+r.IntN(len(g.Edges()))], Coords: []int{0, 1, 2}[:1+r.IntN(3)]}
		a, w := start(p, g, Options{Protocol: Scheduled, Schedule: Schedule{Sets: []Set{set}}}, events.Config{})
		centre := func() (c []float64) { // x_i + z_i, which only the set's edge duals may change
			for i := range p.Nodes() {
				c = append(c, a.Estimate(i)...)
				for _, term := range a.state.termsOf(i) {
					floats.Add(c[i*3:], term.dual.Slope)
				}
			}
			return c
		}
		flow := centre()
		nextSet(a, w)
		floats.Sub(flow, centre())
		if err := errorsInSet(a, g, set, flow); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

// errorsInSet checks that x lies in the set's hyperplanes, that each z_i is a
// subgradient there, and that the flow is a sum of the hyperplanes' normals.
func errorsInSet(a *Algorithm, g *topology.Graph, set Set, flow []float64) error {
	for _, i := range set.Nodes {
		for _, t := range a.state.termsOf(i) {
			fixed := floats.AddTo(make([]float64, 3), a.Estimate(i), t.dual.Slope)
			if t.f.Prox(fixed, fixed, 1); t.cuts == nil && floats.Distance(fixed, a.Estimate(i), 2) > 1e-10 {
				return fmt.Errorf("z is no subgradient at x on node %d", i)
			}
		}
	}
	for _, k := range set.Coords {
		// Handing each node's flow on to a lower neighbour must leave none.
		label := make([]int, g.Nodes())
		for i := range label {
			label[i] = i
		}
		for _, e := range set.Edges {
			edge := g.Edges()[e]
			if a.Estimate(int(edge.A))[k] != a.Estimate(int(edge.B))[k] {
				return fmt.Errorf("edge %v is not level in coordinate %d", edge, k)
			}
			if from, to := label[edge.A], label[edge.B]; from != to {
				flow[to*3+k], flow[from*3+k] = flow[to*3+k]+flow[from*3+k], 0
				for i := range label {
					if label[i] == from {
						label[i] = to
					}
				}
			}
		}
	}
	if floats.Norm(flow, 2) > 1e-10 {
		return fmt.Errorf("the edges do not explain the flow %v", flow)
	}
	return nil
}

func TestOnlyASetWithinV4ImprovesItsModels(t *testing.T) {
	square := problem.Term{Function: must(convex.Quadratic([][]float64{{2}}, nil, 0))}
	bySubgradient := problem.Term{Function: square.Function, BySubgradient: true}
	p := &problem.Problem{Dim: 1, Anchors: []float64{3, 3}, Terms: [][]problem.Term{{bySubgradient}, {square}}}
	schedule := Schedule{Sets: []Set{{Nodes: []int{0, 1}}, {Nodes: []int{0}}}}
	a, w := start(p, graph("path", 2, 0), Options{Protocol: Scheduled, Schedule: schedule}, events.Config{})
	// The first model 6x − 9 puts x at −3. The cut there, −6x − 9, meets it at 0.
	for _, want := range [][]float64{{-3, 1}, {0, 1}} {
		if nextSet(a, w); !floats.EqualApprox(estimates(a), want, 1e-15) {
			t.Errorf("x = %v, want %v", estimates(a), want)
		}
	}
}

func TestASetWithAnEdgeIsNotWithinV4(t *testing.T) {
	square := problem.Term{Function: must(convex.Quadratic([][]float64{{2}}, nil, 0)), BySubgradient: true}
	p := &problem.Problem{Dim: 1, Anchors: []float64{3, 1}, Terms: [][]problem.Term{{square}, {square}}}
	schedule := Schedule{Sets: []Set{{Nodes: []int{0, 1}, Edges: []int{0}}}}
	// The first models put x at (−3, −1). Cuts, which a lost edge leaves them, move it to 0.
	for loss, want := range [][]float64{{-2, -2}, {0, 0}} {
		a, w := start(p, graph("path", 2, 0), Options{Protocol: Scheduled, Schedule: schedule},
			events.Config{Link: events.Link{Loss: float64(loss)}})
		nextSet(a, w)
		if !slices.Equal(estimates(a), want) {
			t.Errorf("loss %d: x = %v, want %v", loss, estimates(a), want)
		}
	}
}

func TestAV4NodeStepsAsAlgorithm310Says(t *testing.T) {
	for _, c := range []struct {
		curvature, anchor float64
		want              [3]float64 // x, z and the model at 0
	}{
		// The model 6x − 9 and the cut −6x − 9 meet at x⁺.
		{2, 3, [3]float64{0, 3, -9}},
		// The cut ¾x − 9/8 lies above the model x − 2 at x⁺, where line 4 as printed is wrong.
		{0.25, 4, [3]float64{3.25, 0.75, -1.125}},
	} {
		f := must(convex.Quadratic([][]float64{{c.curvature}}, nil, 0))
		p := &problem.Problem{Dim: 1, Anchors: []float64{c.anchor},
			Terms: [][]problem.Term{{{Function: f, BySubgradient: true}}}}
		for _, protocol := range []Protocol{Scheduled, Rendezvous, Courier} {
			a, w := start(p, graph("path", 1, 0), Options{Protocol: protocol}, events.Config{})
			w.Step(engine.Never)
			model := a.state.terms[0].dual
			if got := [3]float64{a.Estimate(0)[0], model.Slope[0], model.Offset}; got != c.want {
				t.Errorf("%v: got %v, want %v", protocol, got, c.want)
			}
		}
	}
}

func TestTheDeprecatedLedgerAndMeasureAgreeWithTheirSuccessors(t *testing.T) {
	p := &problem.Problem{Dim: 1, Anchors: []float64{0, 2}, Terms: make([][]problem.Term, 2)}
	a, w := start(p, graph("path", 2, 0), Options{Protocol: Scheduled}, events.Config{})
	ledger := a.Ledger()
	w.Step(engine.Never)
	seen := *ledger
	ascent := a.TakeAscent()
	set, applied := a.TakeSet()
	if seen.Rise != 1 || ascent.Rise != 1 || ascent.Moved != 2 || !applied || !slices.Equal(set.Edges, seen.Set.Edges) {
		t.Errorf("the ledger held %+v, and gave %+v and %+v", seen, ascent, set)
	}
	if *ledger != (Step{}) || a.Measure(nil).F != 1 {
		t.Errorf("the ledger is left at %+v, and F is %v", *ledger, a.Measure(nil).F)
	}
}

func TestCouriersStartAtTheMeanOfTheirAnchors(t *testing.T) {
	// On a star of three, μ = ½: the hub keeps the weight ½ and each leaf ¾. The
	// couriers are at 2 and 4, so F = ½·80 − ½(¾·16 + ¾·64) − ½(½·4 + ½·16) = 5.
	p := &problem.Problem{Dim: 1, Anchors: []float64{0, 4, 8}, Terms: make([][]problem.Term, 3)}
	a, _ := start(p, graph("star", 3, 0), Options{Protocol: Courier}, events.Config{})
	if m := a.MeasureDual(nil); m.F != 5 || m.Drift != 0 {
		t.Errorf("F = %v and the drift is %v, want 5 and 0", m.F, m.Drift)
	}
}

func TestBadSchedulesAreRefused(t *testing.T) {
	p := &problem.Problem{Dim: 1, Anchors: make([]float64, 2), Terms: make([][]problem.Term, 2)}
	for _, s := range []Schedule{
		{Sets: []Set{{}}}, {Sets: []Set{{Nodes: []int{0, 0}}}}, {Sets: []Set{{Edges: []int{1}}}},
		{Sets: []Set{{Edges: []int{0}, Coords: []int{1}}}}, {Generator: 9}, {Generator: Blocks, BlockSize: 1},
	} {
		if _, err := New(p, graph("path", 2, 0), Options{Protocol: Scheduled, Schedule: s}); err == nil {
			t.Errorf("%+v was accepted", s)
		}
	}
}

func TestSpanningTreesChangeFromRoundToRound(t *testing.T) {
	g, random := graph("complete", 6, 0), engine.Seed{}.Stream("test", 0)
	plan := planner{Schedule: Schedule{Generator: SpanningTree}, graph: g, nodes: make([]node, 6)}
	trees := map[string]bool{}
	for range 20 {
		var edges []int
		for _, set := range plan.nextRound(&random) {
			edges = append(edges, set.Edges...)
		}
		if slices.Sort(edges); len(edges) != 5 {
			t.Fatalf("the edges %v are no spanning tree", edges)
		}
		trees[fmt.Sprint(edges)] = true
	}
	if len(trees) < 18 {
		t.Errorf("only %d different trees in 20 rounds", len(trees))
	}
}
