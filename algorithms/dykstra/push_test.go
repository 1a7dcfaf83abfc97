package dykstra

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

func digraph(kind topology.Kind, nodes int, seed uint64) *topology.Graph {
	return must(topology.Generate(topology.Spec{Kind: kind, Nodes: nodes, Directed: true},
		engine.Seed{Base: seed}.Stream("graph", 0)))
}

// worstError is the greatest distance of a node from a point.
func worstError(a *Algorithm, point ...float64) (worst float64) {
	for i := range a.state.nodes {
		worst = max(worst, floats.Distance(a.Estimate(i), point, 2))
	}
	return worst
}

func TestPushWithoutFunctionsIsPushSum(t *testing.T) {
	g := digraph("erdos_renyi", 6, 3)
	mass, weight := []float64{3, -1, 4, 1, -5, 9}, slices.Repeat([]float64{1}, 6)
	a, w := start(consensusOn(slices.Clone(mass)...), g, Options{Protocol: Push}, constantDelays(1, 0.5))
	for turn := 1.0; turn < 20; turn++ {
		advance(w, turn+0.75)
		nextMass, nextWeight := slices.Clone(mass), slices.Clone(weight)
		for i := range g.Nodes() {
			x, d := mass[i]/weight[i], float64(g.OutDegree(i))
			if got := a.Estimate(i)[0]; !near(got, x) {
				t.Fatalf("turn %v: node %d is at %v, want %v", turn, i, got, x)
			}
			share := math.Floor(min(weight[i]/(d+1), (weight[i]-0.15)/d)*(1<<20)) / (1 << 20)
			for _, port := range g.OutPorts(i) {
				nextMass[i], nextWeight[i] = nextMass[i]-share*x, nextWeight[i]-share
				nextMass[port.Peer], nextWeight[port.Peer] = nextMass[port.Peer]+share*x, nextWeight[port.Peer]+share
			}
		}
		mass, weight = nextMass, nextWeight
	}
}

func TestPushAscendsAndConservesAtEveryEvent(t *testing.T) {
	for seed := range uint64(12) {
		r := rand.New(rand.NewPCG(seed, 9))
		g := []func(topology.Kind, int, uint64) *topology.Graph{digraph, graph}[seed%2]("erdos_renyi", 2+r.IntN(4), seed)
		p := randomProblem(r, g.Nodes(), 3)
		p.Lambda = new(0.5 + 8*r.Float64())
		best := must(problem.Solve(context.Background(), p))
		a, w := start(p, g, Options{Protocol: Push}, lossyWorld(seed))
		before, steps := a.MeasureDual(best.X), make([]int, g.Nodes())
		for range 3000 {
			e := w.Step(engine.Never)
			now, step := a.MeasureDual(best.X), a.TakeAscent()
			known := !math.IsNaN(before.F)
			if known && (!near(step.Rise, now.F-before.F) || step.Rise < step.Moved/2-1e-11) || !(now.Drift < 1e-12) ||
				best.Value-now.F < now.Bound-1e-7 {
				t.Fatalf("seed %d: from %+v to %+v by %+v, with the optimal value %v", seed, before, now, step, best.Value)
			}
			if e.Kind == events.Computed {
				steps[e.Node]++
			}
			if step.Mixed {
				if a.InV4(e.Node) && steps[e.Node] < 2 {
					t.Fatalf("seed %d: node %d of V4 merged after one step", seed, e.Node)
				}
				steps[e.Node] = 0
			}
			before = now
		}
		// Far from all, Bound tells the total weight.
		if far := []float64{1e9, 0, 0}; math.Abs(a.MeasureDual(far).Bound/0.5e18-*p.Lambda) > 1e-6 {
			t.Errorf("seed %d: the weights do not add up to λ", seed)
		}
		advance(w, 10_000) // through several bases
		if worst, m := worstError(a, best.X...), a.MeasureDual(nil); worst > 0.05 || !(m.Drift < 1e-11) {
			t.Errorf("seed %d: the error is %g, and the drift %g", seed, worst, m.Drift)
		}
	}
}

func TestPushSendsTheWeightAndEachCoordinate(t *testing.T) {
	p := &problem.Problem{Dim: 3, Anchors: make([]float64, 6), Terms: make([][]problem.Term, 2)}
	_, w := start(p, digraph("ring", 2, 0), Options{Protocol: Push}, constantDelays(1, 0.5))
	advance(w, 1000)
	if sent := w.Totals(); sent.Messages != 2000 || sent.Values != 4*sent.Messages {
		t.Errorf("got %+v", sent)
	}
}

func TestRunningTotalsKeepTheirDigitsAsVersionsWrapRound(t *testing.T) {
	random := engine.Seed{}.Stream("test", 0)
	s, r := newSender(1), newReceiver(1)
	version := uint32(math.MaxUint32 - 50*sharesPerBase + 1)
	heard := receivedTotal{total{1e9, 0}, version, version}
	s.version, s.totals[0].base, s.totals[1].base = version, 1e9, 1e9
	r.weight, r.coords[0] = heard, receivedCoord{heard, heard.total, heard.total, version}

	var owed linalg.Sum
	taken := 0
	for range 100 * sharesPerBase {
		share := random.Float64()
		s.add(share, []float64{math.Pi})
		owed.Add(share * math.Pi)
		for _, e := range s.next(nil, 4, &random) {
			switch {
			case random.Chance(0.5):
			case e.Coord < 0:
				r.hearAuxiliary(e)
			default:
				r.coords[0].heard.hearRest(e)
			}
		}
		var weight, mass float64
		if r.weight.whole() && r.coords[0].matches(r.weight) {
			r.coords[0].take(r.weight.total, &weight, &mass)
			owed.Add(-mass)
			taken++
			if r.coords[0].version == s.version && math.Abs(owed.Value()) > 1e-11 || math.Abs(mass-math.Pi*weight) > 1e-11 {
				t.Fatalf("version %d: %g is still owed, after a mass of %v for a weight of %v", s.version, owed.Value(), mass,
					weight)
			}
		}
	}
	if taken < 20*sharesPerBase {
		t.Errorf("only %d totals were taken, where about a quarter arrive whole", taken)
	}
}

func TestPushKeepsItsDigitsOverAMillionStepsANode(t *testing.T) {
	p := consensusOn(101, 102, 106)
	p.Terms[0] = []problem.Term{{Function: must(convex.Quadratic([][]float64{{1}}, []float64{-3}, 0))}}
	a, w := start(p, digraph("ring", 3, 0), Options{Protocol: Push}, lossyWorld(0))
	for end := 1e4; end <= 1.01e6; end += 1e3 {
		advance(w, end)
		if worst := worstError(a, 78); !(worst < 1e-9) {
			t.Fatalf("the error is %g at time %v", worst, end)
		}
	}
}

func TestPushOutlastsAnOutageAndNamesALinkThatStaysSilent(t *testing.T) {
	g := digraph("exponential", 4, 0)
	edge, _ := g.Find(2, 0)
	outage := func(to engine.Time) events.Config {
		c := lossyWorld(0)
		c.Outages = []events.Outage{{Edges: []int{edge}, From: 3 * engine.Unit, To: to}}
		return c
	}
	silent := lossyWorld(0)
	silent.LinkOverrides = []events.LinkOverride{{Edges: []int{edge}, Link: events.Link{CoordinateLoss: 1}}}
	for name, c := range map[string]events.Config{"passing": outage(2000 * engine.Unit), "dead": outage(engine.Never),
		"silent": silent} {
		a, w := start(consensusOn(0, 1, 2, 9), g, Options{Protocol: Push}, c)
		advance(w, 3000)
		warnings, _ := a.Remarks(w)
		if name == "passing" && (worstError(a, 3) > 1e-10 || len(warnings) > 0) ||
			name != "passing" && (len(warnings) != 1 || !strings.Contains(warnings[0], "link ([2, 0])") ||
				len(a.Stranded(w)) != 1) {
			t.Errorf("%s: the error is %g, with the warnings %q", name, worstError(a, 3), warnings)
		}
	}
}

func TestAllThatPushSendsIsRounded(t *testing.T) {
	c := constantDelays(1, 0.5)
	c.Link.Quantize.Step = 0.4
	// The share (0.5, 0.5·3) arrives as (0.4, 1.6), at a node that has kept 0.5 at 0.
	a, w := start(consensusOn(3, 0), digraph("ring", 2, 0), Options{Protocol: Push}, c)
	advance(w, 2.25)
	if got := a.Estimate(1)[0]; !near(got, 1.6/0.9) {
		t.Errorf("got %v", got)
	}
}

func TestPushTellsOfWeightsThatAreRoundedAway(t *testing.T) {
	c := constantDelays(1, 0.5)
	c.Link.Quantize.Step = 4
	a, w := start(consensusOn(3, 0), digraph("ring", 2, 0), Options{Protocol: Push}, c)
	advance(w, 500)
	if warnings, _ := a.Remarks(w); len(warnings) != 1 ||
		!strings.Contains(warnings[0], "far below a node's weight, which is 1") {
		t.Errorf("the warnings are %q", warnings)
	}
}

func TestNoiseDoesNotAddUpUnderPush(t *testing.T) {
	c := lossyWorld(0)
	c.Link.Noise = 1e-4
	a, w := start(consensusOn(0, 1, 2, 9), digraph("exponential", 4, 0), Options{Protocol: Push}, c)
	advance(w, 20_000)
	if worst := worstError(a, 3); !(1e-6 < worst && worst < 5e-3) {
		t.Errorf("the error is %g", worst)
	}
}

func TestPushSolvesAProblemWithoutARegulariser(t *testing.T) {
	for name, c := range map[string]events.Config{"lossy": lossyWorld(0),
		"a wave that keeps going round": constantDelays(1, 10)} {
		p := consensusOn(0, 1, 2, 9)
		f := must(convex.Quadratic([][]float64{{2}}, []float64{-14}, 0))
		p.Lambda, p.Terms[0] = new(0.0), []problem.Term{{Function: f}}
		a, w := start(p, digraph("ring", 4, 0), Options{Protocol: Push}, c)
		advance(w, 40_000)
		if worst, drift := worstError(a, 7), a.MeasureDual(nil).Drift; !(worst < 1e-6 && drift < 1e-9) {
			t.Errorf("%s: the error is %g, and the drift %g", name, worst, drift)
		}
	}
}

func BenchmarkAMessage(b *testing.B) {
	for _, dim := range []int{4, 100} {
		for _, protocol := range []Protocol{Courier, Push} {
			b.Run(fmt.Sprintf("%v/m=%d", protocol, dim), func(b *testing.B) {
				p := &problem.Problem{Dim: dim, Anchors: normals(rand.New(rand.NewPCG(1, 1)), 64*dim),
					Terms: make([][]problem.Term, 64)}
				delay := must(events.Exponential(1))
				_, w := start(p, graph("grid", 64, 0), Options{Protocol: protocol},
					events.Config{Compute: delay, Link: events.Link{Latency: delay}})
				for sent := int64(1); b.Loop(); sent++ {
					for w.Totals().Messages < sent {
						w.Step(engine.Never)
					}
				}
			})
		}
	}
}

func TestUnderPushAMassCountsOnlyWithItsWeight(t *testing.T) {
	for size, want := range map[int]bool{0: false, 1: true} {
		// A mass alone is isNew only where totals come in parts.
		c := constantDelays(1, 0.5)
		c.Link.CoordinatesPerMessage = size
		a, w := must(New(consensusOn(3, 0), digraph("ring", 2, 0), Options{Protocol: Push})),
			must(events.NewWorld(digraph("ring", 2, 0), 1, c))
		w.Start(scriptedSender{a, [][]events.Entry{{{Coord: 0, Version: 1, Value: 6}},
			{{Coord: weightRest, Version: 1, Value: 2}}}})
		if e := w.Step(engine.Never); e.Kind != events.Received || (len(e.Coords) > 0) != want ||
			a.handler.(*push).newWeight.At(1)[0] != 0 {
			t.Errorf("size %d: the mass alone gave %+v", size, e)
		}
		w.Step(engine.Never)
		if weight, mass := a.handler.(*push).newWeight.At(1)[0], a.handler.(*push).newMass.At(1)[0]; weight != 2 ||
			mass != 6 {
			t.Errorf("size %d: a weight of %v and a mass of %v were taken", size, weight, mass)
		}
	}
}

// scriptedSender has node 0 send some messages, and no node do anything else.
type scriptedSender struct {
	*Algorithm
	messages [][]events.Entry
}

func (s scriptedSender) Start(n events.Node) {
	if n.ID() == 0 {
		for _, entries := range s.messages {
			n.Send(0, 0, entries)
		}
	}
}

func TestThePaceFollowsTheLead(t *testing.T) {
	p := pace{now: 0.4, most: 0.4}
	for _, c := range [][2]float64{{1, 0.4}, {0.5, 0.4}, {1.1, 0.2}, {2.3, 0.1}, {0.3, 0.1}, {0.28, 0.2}, {0.03, 0.4},
		{0.001, 0.4}} {
		p.watch(paceWindow/2, c[0])
		p.watch(paceWindow/2, 0)
		if p.now != c[1] {
			t.Fatalf("after a peak of %v the pace is %v, want %v", c[0], p.now, c[1])
		}
	}
}

func TestPushInPartsIsPushInSlowMotion(t *testing.T) {
	run := func(size int, until float64) []float64 {
		c := constantDelays(1, 0.5)
		c.Link.CoordinatesPerMessage = size
		p := &problem.Problem{Dim: 1, Anchors: []float64{0, 1, 8}, Terms: make([][]problem.Term, 3)}
		a, w := start(p, digraph("ring", 3, 0), Options{Protocol: Push}, c)
		advance(w, until)
		return estimates(a)
	}
	// The weight and the mass take a turn each.
	if whole, inParts := run(0, 6.25), run(1, 11.25); !slices.Equal(whole, inParts) {
		t.Errorf("five exchanges gave %v whole, and %v in parts", whole, inParts)
	}
}
