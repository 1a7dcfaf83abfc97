package dykstra

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// consensusTime returns the mean time, over some seeds, that rendezvous with
// f = 0 takes to bring all nodes within 1e-6 of each other.
func consensusTime(t *testing.T, g *topology.Graph, c events.Config) float64 {
	t.Helper()
	const seeds, limit = 12, 100_000 * engine.Unit
	total := 0.0
	for seed := range uint64(seeds) {
		c.Seed = engine.Seed{Base: seed}
		anchors := normals(rand.New(rand.NewPCG(seed, 0)), g.Nodes())
		a, w := start(&problem.Problem{Dim: 1, Anchors: anchors, Terms: make([][]problem.Term, g.Nodes())}, g,
			Options{Protocol: Rendezvous}, c)
		for x := anchors; slices.Max(x)-slices.Min(x) > 1e-6; x = estimates(a) {
			if w.Now() > limit {
				t.Fatalf("seed %d: no consensus by time %v", seed, limit.Units())
			}
			for until := w.Now() + 2*engine.Unit; w.Step(until) != nil; {
			}
		}
		total += w.Now().Units()
	}
	return total / seeds
}

func unitDelays() events.Config {
	return events.Config{Compute: must(events.Fixed(1)), Link: events.Link{Latency: must(events.Fixed(1))}}
}

func TestConstantDelaysCostLittleMoreThanExponentialOnes(t *testing.T) {
	for _, c := range []struct {
		kind  topology.Kind
		nodes int
	}{{topology.Complete, 12}, {topology.Complete, 51}, {topology.Complete, 200}, {topology.Ring, 20},
		{topology.Ring, 21}, {topology.Grid, 16}, {topology.Grid, 25}, {topology.SmallWorld, 30}} {
		g, random, jittered := graph(c.kind, c.nodes, 1), unitDelays(), unitDelays()
		random.Compute, jittered.Compute = must(events.Exponential(1)), must(events.Uniform(0.99, 1.01))
		exponential := consensusTime(t, g, random)
		for name, delays := range map[string]events.Config{"constant": unitDelays(), "nearly constant": jittered} {
			if got := consensusTime(t, g, delays); got > 1.3*exponential {
				t.Errorf("%s of %d: %s delays take %.0f, and exponential ones %.0f", c.kind, c.nodes, name, got, exponential)
			}
		}
	}
}

// A star goes at its hub's pace, so a hub must lose nothing by declining offers. The
// model is a hub that never waits: every 2 time units it averages with a leaf, drawn
// by the turns since they met.
func TestAStarIsAsFastAsAHubThatNeverWaits(t *testing.T) {
	const nodes, seeds = 16, 50
	ideal := 0.0
	for seed := range uint64(seeds) {
		r, ages := rand.New(rand.NewPCG(seed, 0)), make([]float64, nodes)
		for x := normals(r, nodes); slices.Max(x)-slices.Min(x) > 1e-6; ideal += 2.0 / seeds {
			floats.AddConst(1, ages[1:])
			leaf := int(distuv.NewCategorical(ages, r).Rand())
			ages[leaf] = 0
			x[0] = (x[0] + x[leaf]) / 2
			x[leaf] = x[0]
		}
	}
	if got := consensusTime(t, graph(topology.Star, nodes, 1), unitDelays()); got > 1.03*ideal {
		t.Errorf("the star takes %.0f, and the model %.0f", got, ideal)
	}
}

func TestLossCostsAtLeastTheExchangesThatItTakes(t *testing.T) {
	for _, g := range []*topology.Graph{graph(topology.Ring, 20, 1), graph(topology.Complete, 50, 1)} {
		lossy := unitDelays()
		lossy.Link.Loss = 0.3
		without, with := consensusTime(t, g, unitDelays()), consensusTime(t, g, lossy)
		if want := 0.95 * without / (1 - lossy.Link.Loss); with < want {
			t.Errorf("%d nodes take %.0f without loss and %.0f with, want at least %.0f", g.Nodes(), without, with, want)
		}
	}
}

func linked(nodes int, edges [][2]int) *topology.Graph {
	g, _, err := topology.New(nodes, edges)
	return must(g, err)
}

func TestADeadLinkDoesNotCrowdOutTheLiveOnes(t *testing.T) {
	// A ring of 8, whose opposite nodes are joined by links that never work.
	ring, chords := [][2]int{}, [][2]int{{0, 4}, {1, 5}, {2, 6}, {3, 7}}
	for i := range 8 {
		ring = append(ring, [2]int{i, (i + 1) % 8})
	}
	g, dead := linked(8, append(chords, ring...)), unitDelays()
	for edge, e := range g.Edges() {
		if e.B-e.A == 4 {
			dead.Outages = append(dead.Outages, events.Outage{Edges: []int{edge}, To: engine.Never})
		}
	}
	if with, without := consensusTime(t, g, dead), consensusTime(t, linked(8, ring), unitDelays()); with > 2.5*without {
		t.Errorf("the ring takes %.0f alone, and %.0f with the dead links", without, with)
	}
}

func TestFastNeighboursDoNotStarveASlowBridge(t *testing.T) {
	const size, slowdown = 6, 5
	edges := [][2]int{{0, size}}
	for i := range size {
		for j := range i {
			edges = append(edges, [2]int{j, i}, [2]int{size + j, size + i})
		}
	}
	g, slow := linked(2*size, edges), unitDelays()
	slow.ComputeOverrides = []events.ComputeOverride{{Nodes: []int{0, size}, Delay: must(events.Fixed(slowdown))}}
	if got, even := consensusTime(t, g, slow), consensusTime(t, g, unitDelays()); got > slowdown*even {
		t.Errorf("slow ends of the bridge take %.0f, more than slowing every node and link as much: %.0f", got, slowdown*even)
	}
}
