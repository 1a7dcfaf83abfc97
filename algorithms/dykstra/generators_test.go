package dykstra

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// firstRound returns the sets of a schedule's first round. Node 0 is in V4, and the others have a prox.
func firstRound(g *topology.Graph, s Schedule) (sets []metrics.AppliedSet) {
	p := consensusOn(make([]float64, g.Nodes())...)
	for i := range p.Terms {
		p.Terms[i] = []problem.Term{{Function: must(convex.L1(1, []float64{0})), BySubgradient: i == 0}}
	}
	a, w := start(p, g, Options{Protocol: Scheduled, Schedule: s}, events.Config{})
	for len(sets) == 0 || !sets[len(sets)-1].EndsRound {
		w.Step(engine.Never)
		if set, applied := a.TakeSet(); applied {
			sets = append(sets, set)
		}
	}
	return sets
}

func TestGeneratorsMakeTheRoundsWorkedOutByHand(t *testing.T) {
	type set = metrics.AppliedSet
	nodes := func(i ...int) set { return set{Nodes: i} }
	edges := func(e ...int) set { return set{Edges: e} }
	block := func(nodes []int, e ...int) set { return set{Nodes: nodes, Edges: e, Coupled: true} }
	v4 := nodes(0)
	for name, c := range map[string]struct{ got, want []set }{
		"edge by edge": {firstRound(graph("path", 3, 0), Schedule{}),
			[]set{v4, edges(0), nodes(1), v4, edges(1), nodes(1, 2)}},
		"matchings": {firstRound(graph("path", 5, 0), Schedule{Generator: Matchings}),
			[]set{v4, edges(0, 2), nodes(1, 2, 3), v4, edges(1, 3), nodes(1, 2, 3, 4)}},
		"in the order listed": {firstRound(linked(4, [][2]int{{2, 3}, {1, 2}, {0, 1}}), Schedule{Generator: Matchings}),
			[]set{v4, edges(0, 2), nodes(2, 3, 1), v4, edges(1), nodes(1, 2)}},
		"blocks of four": {firstRound(graph("path", 8, 0), Schedule{Generator: Blocks}),
			[]set{v4, block([]int{0, 1, 2, 3, 6, 7}, 0, 1, 2, 6), v4, block([]int{3, 4, 5, 6}, 3, 4, 5)}},
		"blocks that couple nothing": {firstRound(graph("star", 3, 0), Schedule{Generator: Blocks, BlockSize: 2}),
			[]set{v4, {Nodes: []int{0, 1}, Edges: []int{0}}, v4, {Nodes: []int{0, 2}, Edges: []int{1}}, v4}},
	} {
		c.want[len(c.want)-1].EndsRound = true
		if diff := cmp.Diff(c.want, c.got); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestGeneratedSetsTakeEachEdgeOnceAndNoNodeTwice(t *testing.T) {
	for seed := range uint64(20) {
		g, taken := graph("erdos_renyi", 4+int(seed), seed), []int{}
		for _, set := range firstRound(g, Schedule{Generator: []Generator{Matchings, Blocks}[seed%2], BlockSize: 3}) {
			if len(slices.Compact(slices.Sorted(slices.Values(set.Nodes)))) < len(set.Nodes) {
				t.Fatalf("seed %d: %+v has a node twice", seed, set)
			}
			taken = append(taken, set.Edges...)
		}
		if slices.Sort(taken); len(taken) != len(g.Edges()) || len(slices.Compact(taken)) != len(taken) {
			t.Errorf("seed %d: a round takes the edges %v of %d", seed, taken, len(g.Edges()))
		}
	}
}

func TestACappedLinkTakesASetsCoordinatesInTurnRoundByRound(t *testing.T) {
	p := &problem.Problem{Dim: 7, Anchors: make([]float64, 14), Terms: make([][]problem.Term, 2)}
	schedule := Schedule{Sets: []Set{{Edges: []int{0}, Coords: []int{0, 2, 3, 5, 6}}, {Edges: []int{0}}}}
	_, w := start(p, graph("path", 2, 0), Options{Protocol: Scheduled, Schedule: schedule},
		events.Config{Link: events.Link{CoordinatesPerMessage: 3}})
	for _, want := range [][]int32{{0, 2, 3}, {0, 1, 2}, {5, 6, 0}, {3, 4, 5}, {2, 3, 5}, {6, 0, 1}} {
		if got := w.Step(engine.Never).Coords; !slices.Equal(got, want) {
			t.Errorf("got the coordinates %v, want %v", got, want)
		}
	}
}
