package dykstra

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/problem"
)

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-9*(1+math.Abs(want)) }

// consensusOn is the problem with f = 0 and one number on each node.
func consensusOn(anchors ...float64) *problem.Problem {
	return &problem.Problem{Dim: 1, Anchors: anchors, Terms: make([][]problem.Term, len(anchors))}
}

func constantDelays(compute, latency float64) events.Config {
	return events.Config{Compute: must(events.Fixed(compute)), Link: events.Link{Latency: must(events.Fixed(latency))}}
}

// lossyWorld has random delays, and loses, repeats and caps messages.
func lossyWorld(seed uint64) events.Config {
	delay := must(events.Exponential(1))
	return events.Config{Seed: engine.Seed{Base: seed}, Compute: delay, Link: events.Link{
		Latency: delay, Loss: 0.2, CoordinateLoss: 0.2, Duplication: 0.2, CoordinatesPerMessage: int(seed % 3),
	}}
}

func advance(w *events.World, until float64) {
	for end := must(engine.FromUnits(until)); w.Step(end) != nil; {
	}
}

func TestTheLedgerHoldsEachStepsChangeInFAndInX(t *testing.T) {
	for seed := range uint64(24) {
		r := rand.New(rand.NewPCG(seed, 4))
		g := graph("erdos_renyi", 2+r.IntN(4), seed)
		options := Options{Protocol: []Protocol{Rendezvous, Naive, Scheduled}[seed%3],
			Schedule: Schedule{Generator: Generator(seed % 4)}}
		p := randomProblem(r, g.Nodes(), 3)
		p.Lambda = new(2.5 * float64(g.Nodes()))
		a, w := start(p, g, options, lossyWorld(seed/3))
		for range 200 {
			before, x := a.MeasureDual(nil).F, estimates(a)
			w.Step(engine.Never)
			rise, moved := a.MeasureDual(nil).F-before, 2.5*math.Pow(floats.Distance(x, estimates(a), 2), 2)
			if got := a.TakeAscent(); !near(got.Moved, moved) || !math.IsNaN(rise) && !near(got.Rise, rise) || got.Scale < 0 {
				t.Fatalf("seed %d: the ledger has %+v, want a rise of %v and ‖Δv_A‖² = %v", seed, got, rise, moved)
			}
		}
	}
}

// With f = x² by subgradient and x̄ = 3, the first step leaves x = 0 and the model
// 3x − 9, so f*(z) = 9/4. The other node, with f = x² too and x̄ = 6, has x = 2, z = 4.
func TestAMeasurementOfTwoNodesIsTheOneWorkedOutByHand(t *testing.T) {
	square, p := must(convex.Quadratic([][]float64{{2}}, nil, 0)), consensusOn(3, 6)
	p.Terms = [][]problem.Term{{{Function: square, BySubgradient: true}}, {{Function: square}}}
	schedule := Schedule{Sets: []Set{{Nodes: []int{0}}, {Nodes: []int{1}}}}
	a, w := start(p, graph("path", 2, 0), Options{Protocol: Scheduled, Schedule: schedule}, events.Config{})
	if m := a.MeasureDual(nil); !math.IsNaN(m.F) || !math.IsNaN(m.E) || !math.IsNaN(m.D) || !math.IsNaN(m.Bound) ||
		math.IsNaN(m.Scale) {
		t.Errorf("before any step, %+v is known", m)
	}
	nextSet(a, w)
	nextSet(a, w)
	got := a.MeasureDual([]float64{1.5})
	want := metrics.Measurement{F: 22.5 - 2 - 9 - 4, Scale: 22.5 + 2 + 9 + 4, E: 9, D: 9 - 2.25, ZNorm: 3 + 4,
		Bound: (2.25 + 0.25) / 2, Largest: 6}
	if !floats.EqualApprox(numbersOf(got), numbersOf(want), 1e-12) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if warnings, notes := a.Remarks(w); len(warnings)+len(notes) > 0 || !a.InV4(0) || a.InV4(1) || !a.OnSchedule() {
		t.Errorf("the remarks are %q and %q; V4 or the schedule is wrong", warnings, notes)
	}
}

func numbersOf(m metrics.Measurement) []float64 {
	return []float64{m.F, m.Scale, m.E, m.D, m.ZNorm, m.Bound, m.Drift, m.Largest}
}

// composedProblem gives nodes two terms each, of which some have a map or are in V4.
func composedProblem(r *rand.Rand, nodes int) *problem.Problem {
	p := &problem.Problem{Dim: 2, Anchors: normals(r, 2*nodes), Lambda: new(0.6 * float64(nodes)),
		Terms: make([][]problem.Term, nodes)}
	for i := range p.Terms {
		for range 2 {
			term := problem.Term{Function: must(convex.Quadratic([][]float64{{1, 0}, {0, 2}}, normals(r, 2), 0)),
				BySubgradient: r.IntN(4) == 0}
			if r.IntN(2) == 0 {
				term.Function = must(convex.Quadratic([][]float64{{1, 0, 0}, {0, 2, 0}, {0, 0, 1}}, normals(r, 3), 0))
				term.Map = must(convex.NewLinearMap([][]float64{{1, r.Float64()}, {r.Float64(), -1}, {0.5, 0}}))
			}
			p.Terms[i] = append(p.Terms[i], term)
		}
	}
	return p
}

func TestEveryProtocolAscendsToTheOptimumOfComposedTerms(t *testing.T) {
	for seed := range uint64(12) {
		r, g := rand.New(rand.NewPCG(seed, 5)), graph("ring", 3, 0)
		p := composedProblem(r, 3)
		best := must(problem.Solve(context.Background(), p))
		options := Options{Protocol: []Protocol{Rendezvous, Courier, Scheduled}[seed%3],
			Schedule: Schedule{Generator: Generator(seed % 4)}}
		a, w := start(p, g, options, lossyWorld(seed/3))
		for m := a.MeasureDual(best.X); !(best.Value-m.F < 1e-7); {
			before := m.F
			w.Step(engine.Never)
			m = a.MeasureDual(best.X)
			step := a.TakeAscent()
			if m.Drift > 1e-11 || best.Value-m.F < m.Bound-1e-9 || m.E < -1e-9 || m.D < -1e-9 || w.Totals().Events > 30_000 ||
				!math.IsNaN(before) && (!near(step.Rise, m.F-before) || step.Rise < step.Moved/2-1e-9) {
				t.Fatalf("seed %d, event %d: %+v after %+v, from F = %v towards %v", seed, w.Totals().Events, m, step, before,
					best.Value)
			}
		}
		if sum, whole := a.ZNorm(0)+a.ZNorm(1)+a.ZNorm(2), a.MeasureDual(nil).ZNorm; !near(sum, whole) {
			t.Errorf("seed %d: the nodes' parts of z_norm add up to %v, and it is %v", seed, sum, whole)
		}
	}
}
