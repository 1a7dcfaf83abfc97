package dykstra

import (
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

func randomDelays(seed uint64, loss, coordinateLoss float64) events.Config {
	delay := must(events.Exponential(1))
	return events.Config{Seed: engine.Seed{Base: seed}, Compute: delay,
		Link: events.Link{Latency: delay, Loss: loss, CoordinateLoss: coordinateLoss}}
}

// A node with f = (a/2)x² on a star, in one dimension, is followed by the textbook formulas.
func TestAnExpressTurnIsTheJointStepAndThenTheSafeguardedOvershoot(t *testing.T) {
	const a, relaxation, own = 3, 1.95, 1 - 3/4.5
	const mu = 1/4.5 + 1/2.5 // each end lends 1/(its degree + 1.5)
	g := graph("star", 4, 1)
	p := &problem.Problem{Dim: 1, Anchors: []float64{5, -1, 2, 7}, Terms: make([][]problem.Term, 4)}
	p.Terms[0] = []problem.Term{{Function: must(convex.Quadratic([][]float64{{a}}, []float64{0}, 0))}}
	alg, w := start(p, g, Options{Protocol: Express, Relaxation: relaxation}, randomDelays(1, 0, 0))
	hub, limited, free := couriersOf(alg).tokens[:3], 0, 0
	for range 400 {
		x, z, before := alg.state.x(0)[0], alg.state.terms[0].dual.Slope[0], slices.Clone(hub)
		if e := w.Step(engine.Never); e.Kind != events.Computed || e.Node != 0 {
			continue
		}
		var values []float64
		var ports []int
		for port, token := range before {
			if token.held {
				values, ports = append(values, token.mass()/mu), append(ports, port)
			}
		}
		weight := own + mu*float64(len(values))
		mean := (own*x + mu*floats.Sum(values)) / weight
		joint := (weight*mean + z) / (weight + a)
		gain, cost, pull := own*(x-mean)*(x-mean)+weight*(joint-mean)*(joint-mean), 0.0, 0.0
		for _, v := range values {
			gain, cost, pull = gain+mu*(v-mean)*(v-mean), cost+mu*(joint-v)*(joint-v), pull+mu*(joint-v)
		}
		beta := relaxation - 1
		if most := math.Sqrt(0.99 * gain / (cost + pull*pull/own)); most < beta {
			beta, limited = most, limited+1
		} else if len(values) > 0 {
			free++
		}
		got, want := []float64{alg.Estimate(0)[0], alg.state.x(0)[0]}, []float64{joint, joint - beta*pull/own}
		for k, port := range ports {
			got, want = append(got, (hub[port].ownMass-before[port].ownMass+before[port].mass())/mu),
				append(want, joint+beta*(joint-values[k]))
		}
		if !floats.EqualApprox(got, want, 1e-11) {
			t.Fatalf("x⁺, x and the tokens are %v, want %v", got, want)
		}
	}
	if limited == 0 || free == 0 {
		t.Errorf("the safeguard acted in %d turns and not in %d: both must be tested", limited, free)
	}
}

func TestExpressConservesTheSumAndKeepsAHundredthOfEachGain(t *testing.T) {
	for seed := range uint64(60) {
		r, kinds := rand.New(rand.NewPCG(seed, 0)), topology.Kinds()
		g := graph(kinds[r.IntN(len(kinds))], 1+r.IntN(7), seed)
		p := randomProblem(r, g.Nodes(), 1+r.IntN(4))
		o := Options{Protocol: Express, Cuts: 1 + r.IntN(3), Relaxation: []float64{0, 1, 1.999}[seed%3]}
		a, w := start(p, g, o, randomDelays(seed, r.Float64()/2, r.Float64()/2))
		before := a.MeasureDual(nil)
		for range 500 {
			w.Step(engine.Never)
			after, step := a.MeasureDual(nil), a.TakeAscent()
			rise := after.F - before.F
			if after.Drift > 1e-11 || rise < a.AscentShare()*step.Moved/2-1e-11 || math.Abs(rise-step.Rise) > 1e-10 {
				t.Fatalf("seed %d: the drift is %v, and F rose by %v in %+v", seed, after.Drift, rise, step)
			}
			before = after
		}
		if math.IsNaN(before.F) || a.AscentShare() != 0.01 {
			t.Fatalf("seed %d: F is %v and the share %v, so nothing was tested", seed, before.F, a.AscentShare())
		}
	}
}

// timeToOptimum returns the simulated time, to 1%, at which every node is within 1e-6.
func timeToOptimum(t *testing.T, p *problem.Problem, g *topology.Graph, o Options, c events.Config) float64 {
	t.Helper()
	best := must(problem.Solve(t.Context(), p)).X
	a, w := start(p, g, o, c)
	for until := 10.0; until < 1e5; until *= 1.01 {
		for w.Step(must(engine.FromUnits(until))) != nil {
		}
		if floats.Distance(estimates(a), slices.Repeat(best, g.Nodes()), math.Inf(1)) < 1e-6 {
			return until
		}
	}
	t.Fatalf("%+v does not converge", o)
	return 0
}

func quadratics(nodes int, bySubgradient bool) *problem.Problem {
	const dim = 3
	p := &problem.Problem{Dim: dim, Anchors: normals(rand.New(rand.NewPCG(7, 7)), nodes*dim)}
	for i := range nodes {
		f := convex.RandomQuadratic(dim, engine.Seed{Base: 7}.Stream("f", i))
		p.Terms = append(p.Terms, []problem.Term{{Function: f, BySubgradient: bySubgradient}})
	}
	return p
}

func TestExpressIsSixTimesAsFastAsTheCourier(t *testing.T) {
	for _, kind := range []topology.Kind{"grid", "ring", "tree", "geometric"} {
		for _, bySubgradient := range []bool{false, true} {
			for _, loss := range []float64{0, 0.3} {
				g, c := graph(kind, 20, 1), randomDelays(1, loss, 0)
				slow := timeToOptimum(t, quadratics(20, bySubgradient), g, Options{Protocol: Courier}, c)
				if fast := timeToOptimum(t, quadratics(20, bySubgradient), g, Options{Protocol: Express}, c); slow < 6*fast {
					t.Errorf("%s, by subgradient %v, loss %v: %.0f against %.0f", kind, bySubgradient, loss, fast, slow)
				}
			}
		}
	}
}

func TestTheAdaptiveRelaxationIsNearTheBestFixedOneOnUnlikeProblems(t *testing.T) {
	averaging := quadratics(12, false)
	clear(averaging.Terms)
	for kind, p := range map[topology.Kind]*problem.Problem{"complete": averaging, "path": quadratics(12, false)} {
		time := func(relaxation float64) float64 {
			return timeToOptimum(t, p, graph(kind, 12, 1), Options{Protocol: Express, Relaxation: relaxation},
				randomDelays(1, 0, 0))
		}
		low, high, adaptive := time(1.3), time(1.93), time(0)
		if max(low, high) < 2*min(low, high) || adaptive > 1.3*min(low, high) {
			t.Errorf("%s: the times are %.0f at 1.3, %.0f at 1.93 and %.0f when it adapts", kind, low, high, adaptive)
		}
	}
}

func TestARelaxationOutsideItsRangeIsRefused(t *testing.T) {
	for _, relaxation := range []float64{0.9, 2, math.NaN()} {
		if _, err := New(quadratics(2, false), graph("path", 2, 1),
			Options{Protocol: Express, Relaxation: relaxation}); err == nil {
			t.Errorf("%v is accepted", relaxation)
		}
	}
}
