package rounds_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/algorithms/rounds"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/topology"
)

func fixed(units float64) events.Delay       { return must(events.Fixed(units)) }
func exponential(units float64) events.Delay { return must(events.Exponential(units)) }

func graph(kind topology.Kind, nodes int) *topology.Graph {
	return must(topology.Generate(topology.Spec{Kind: kind, Nodes: nodes}, engine.Stream{}))
}

func clean() events.Config {
	return events.Config{Compute: fixed(1), Link: events.Link{Latency: fixed(1)}}
}

// stamped starts an iteration whose every value tells its node, iterate and place,
// and that fails the test if a step sees any but the right ones.
func stamped(t *testing.T, g *topology.Graph, c events.Config, width int, lossless bool) *events.World {
	stamp := func(node int, k int64) []float64 {
		v := make([]float64, width)
		for place := range v {
			v[place] = float64(k*1e6) + float64(node*1e3+place)
		}
		return v
	}
	it := rounds.Iteration{Graph: g, Dim: width, Lossless: lossless, Advance: func(s *rounds.Step) {
		for p, port := range g.Ports(s.Node) {
			if want := stamp(int(port.Peer), s.K); !slices.Equal(s.Neighbor(p), want) {
				t.Fatalf("node %d has %v from port %d, want %v, in %+v", s.Node, s.Neighbor(p), p, want, c)
			}
		}
		copy(s.V, stamp(s.Node, s.K+1))
	}}
	for i := range g.Nodes() {
		it.First = append(it.First, stamp(i, 0)...)
	}
	w := must(events.NewWorld(g, width, c))
	w.Start(must(rounds.New(it)))
	return w
}

// iterate runs until every node has taken some steps.
func iterate(t *testing.T, w *events.World, g *topology.Graph, steps int64) {
	t.Helper()
	for i := range g.Nodes() {
		for w.NodeUsage(i).Steps < steps {
			if w.Step(engine.Never) == nil || w.Totals().Events > 1_000_000 {
				t.Fatalf("node %d is stuck at step %d, at time %v", i, w.NodeUsage(i).Steps, w.Now().Units())
			}
		}
	}
}

func traffic(w *events.World, g *topology.Graph) (sum events.Traffic) {
	for e := range g.Edges() {
		sent := w.LinkUsage(e).Sent
		sum.Messages += sent.Messages
		sum.Values += sent.Values
		sum.ValuesLost += sent.ValuesLost
		sum.ValuesStale += sent.ValuesStale
	}
	return sum
}

// needed returns how many vectors the steps so far had to send.
func needed(w *events.World, g *topology.Graph) (vectors int64) {
	for i := range g.Nodes() {
		vectors += (w.NodeUsage(i).Steps + 1) * int64(len(g.Ports(i)))
	}
	return vectors
}

func TestACleanNetworkCarriesEachValueOnce(t *testing.T) {
	g := graph("grid", 9)
	straggler := []events.ComputeOverride{{Nodes: []int{0}, Delay: fixed(50)}}
	for _, c := range []struct {
		name     string
		world    events.Config
		lossless bool
		messages int64 // for each vector, or 0 if there may be requests
	}{
		{"equal delays", clean(), false, 1},
		{"no delays", events.Config{}, false, 1},
		{"a cap", events.Config{Link: events.Link{Latency: fixed(1), CoordinatesPerMessage: 30}}, false, 3},
		{"a straggler", events.Config{ComputeOverrides: straggler, Link: clean().Link}, false, 0},
		{"little bandwidth", events.Config{Compute: fixed(1), Link: events.Link{Bandwidth: 1}}, false, 0},
		{"random delays", events.Config{Compute: exponential(1), ComputeOverrides: straggler,
			Link: events.Link{Latency: exponential(1), CoordinatesPerMessage: 30, Bandwidth: 100}}, true, 3},
		{"one narrow link",
			events.Config{Compute: fixed(1), Link: events.Link{Latency: fixed(500), CoordinatesPerMessage: 1},
				LinkOverrides: []events.LinkOverride{{Edges: []int{0},
					Link: events.Link{CoordinatesPerMessage: 1, Bandwidth: 1}}}}, true, 80},
		{"more messages than a queue holds", events.Config{Compute: fixed(1),
			Link: events.Link{Latency: exponential(1), CoordinatesPerMessage: 1, Bandwidth: 10}}, true, 80},
	} {
		w := stamped(t, g, c.world, 80, c.lossless)
		iterate(t, w, g, 10)
		sent, vectors := traffic(w, g), needed(w, g)
		if sent.Values > 80*vectors || sent.ValuesStale+sent.ValuesLost > 0 ||
			c.messages > 0 && sent.Messages > c.messages*vectors {
			t.Errorf("%s: %+v for %d vectors of 80", c.name, sent, vectors)
		}
	}
}

func TestAnIterationTakesTheSlowestStepAndWaitingCountsAsBlocked(t *testing.T) {
	g, c := graph("path", 2), clean()
	c.ComputeOverrides = []events.ComputeOverride{{Nodes: []int{0}, Delay: fixed(10)}}
	w := stamped(t, g, c, 2, false)
	for w.Step(101*engine.Unit) != nil {
	}
	// Node 0 waits once, for the first message, and ends its steps at 11, 21, …
	slow, fast := w.NodeUsage(0), w.NodeUsage(1)
	if slow.Steps != 10 || slow.Blocked != engine.Unit || fast.Steps != 10 || fast.Blocked != 91*engine.Unit {
		t.Errorf("the nodes spent the run as %+v and %+v", slow, fast)
	}
}

func TestResendingCostsLittleMoreThanWhatWasLost(t *testing.T) {
	g := graph("ring", 6)
	for _, link := range []events.Link{
		{Latency: fixed(1), Loss: 0.3},
		{Latency: fixed(1), CoordinateLoss: 0.3},
		{Latency: fixed(1), CoordinateLoss: 0.3, CoordinatesPerMessage: 4},
	} {
		w := stamped(t, g, events.Config{Compute: fixed(1), Link: link}, 100, false)
		iterate(t, w, g, 200)
		sent := traffic(w, g)
		if ratio := float64(sent.Values) / (100 * float64(needed(w, g)) / 0.7); ratio < 0.95 || ratio > 1.1 {
			t.Errorf("%+v: %.2f times the values that the loss calls for", link, ratio)
		}
	}
}

// A request and its answer both arrive once in 25 tries, which take 2.25 each.
// An iteration of two nodes waits for two such successes at most.
func TestHeavyLossCostsTimeInProportionToTheTriesItNeeds(t *testing.T) {
	g, c := graph("path", 2), clean()
	c.Link.Loss = 0.8
	w := stamped(t, g, c, 1, false)
	iterate(t, w, g, 500)
	if each := w.Now().Units() / 500; each < 25 || each > 2*25*2.25 {
		t.Errorf("an iteration takes %g", each)
	}
}

func TestRepeatsAndRequestsBringNothingNew(t *testing.T) {
	g := graph("ring", 4)
	c := events.Config{
		Compute: fixed(1), Link: events.Link{Latency: exponential(1), Duplication: 0.5, CoordinateLoss: 0.3},
	}
	w, fresh := stamped(t, g, c, 70, false), int64(0)
	for w.Totals().NodeSteps < 800 {
		fresh += int64(len(w.Step(engine.Never).Coords))
	}
	// Each step used two vectors, and each node may hold up to two more of each neighbour.
	if used := int64(800 * 2 * 70); fresh < used || fresh > used+4*4*70 {
		t.Errorf("%d values counted as new, for %d used", fresh, used)
	}
}

// One request a round trip would make some 400,000 or more.
func TestRequestsThinOutInALongWait(t *testing.T) {
	g := graph("ring", 4)
	straggler := []events.ComputeOverride{{Nodes: []int{0}, Delay: fixed(1e5)}}
	for name, c := range map[string]events.Config{
		"no other delay": {ComputeOverrides: straggler},
		"a tiny latency": {ComputeOverrides: straggler, Link: events.Link{Latency: fixed(1e-3)}},
		"an outage": {
			Outages: []events.Outage{{Edges: []int{0}, To: 1e5 * engine.Unit}}, ComputeOverrides: straggler,
		},
		"a dead link": {Outages: []events.Outage{{Edges: []int{0}, To: engine.Never}}, Link: clean().Link},
		"empty twins": {Link: events.Link{Latency: fixed(1), CoordinateLoss: 1, Duplication: 1}},
	} {
		w := stamped(t, g, c, 2, false)
		for w.Totals().Messages < 40_000 && w.Step(1e5*engine.Unit) != nil {
		}
		if w.Totals().Messages >= 40_000 {
			t.Errorf("%s: 40,000 messages by time %v", name, w.Now().Units())
		}
	}
}

// Twenty steps take the count in a request, which has four bits, past its end.
func TestNoMixOfFaultsStopsAnIterationOrChangesAValue(t *testing.T) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 0))
		maybe := func(v float64) float64 { return v * float64(r.IntN(2)) }
		delays := []events.Delay{{}, fixed(1), exponential(1), must(events.Pareto(0.3, 1.2))}
		failures := []*events.Failures{nil, {Up: exponential(50), Down: exponential(5)}}
		g := graph([]topology.Kind{"path", "star", "complete"}[seed%3], 1+r.IntN(4))
		iterate(t, stamped(t, g, events.Config{
			Seed: engine.Seed{Base: seed}, Compute: delays[r.IntN(4)], NodeFailures: failures[r.IntN(2)],
			Link: events.Link{
				Latency: delays[r.IntN(4)], Loss: maybe(0.4), CoordinateLoss: maybe(0.4), Duplication: maybe(0.4),
				Bandwidth: maybe(20), CoordinatesPerMessage: r.IntN(4), Failures: failures[r.IntN(2)],
			},
		}, []int{1, 5, 32, 100}[r.IntN(4)], false), g, 20)
	}
}

func TestALinkThatIsDownForGoodIsNamed(t *testing.T) {
	g := path(3)
	a := must(rounds.New(rounds.Iteration{Graph: g, First: make([]float64, 3), Dim: 1, Advance: func(*rounds.Step) {}}))
	w := must(events.NewWorld(g, 1, events.Config{Outages: []events.Outage{{Edges: []int{1}, To: engine.Never}}}))
	w.Start(a)
	if warnings, _ := a.Remarks(w); len(warnings) != 1 || !strings.Contains(warnings[0], "nodes 1 and 2") {
		t.Errorf("the warnings are %q", warnings)
	}
}
