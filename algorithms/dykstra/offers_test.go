package dykstra

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
)

// The hub's turns take 2 + 3 on average and node 1's take 3. Those of node 2 take
// no time, so it goes by the quickest of the others.
func TestAnOfferLapsesAfterOneToThreeTurns(t *testing.T) {
	p, c := consensusOn(0, 0, 0, 0), constantDelays(0, 3)
	p.Terms[0] = []problem.Term{{Function: must(convex.L1(1, []float64{0})), BySubgradient: true}}
	c.ComputeOverrides = []events.ComputeOverride{{Nodes: []int{0}, Delay: must(events.Fixed(1))}}
	c.LinkOverrides = []events.LinkOverride{{Edges: []int{1}},
		{Edges: []int{2}, Link: events.Link{Latency: must(events.Fixed(6))}}}
	c.Outages = []events.Outage{{Edges: []int{0, 1, 2}, To: engine.Never}}
	_, w := start(p, graph("star", 4, 0), Options{}, c)
	offeredAt, waits := make([]engine.Time, 4), make([][]float64, 4)
	for w.Now() < 5000*engine.Unit && w.Totals().Events < 10_000 {
		if e := w.Step(engine.Never); e.Kind == events.Woken {
			waits[e.Node] = append(waits[e.Node], (w.Now() - offeredAt[e.Node]).Units())
		} else {
			offeredAt[e.Node] = w.Now()
		}
	}
	for i, turn := range []float64{5, 3, 3, 6} {
		if least, most := slices.Min(waits[i])/turn, slices.Max(waits[i])/turn; least < 1 || least > 1.05 || most < 2.95 ||
			most > 3 {
			t.Errorf("node %d waits from %.3f to %.3f turns", i, least, most)
		}
	}
}

// A hub meets node 1 in its first turn, and then its links die. A
// link is overdue after 2 turns per port, and after 8 once it was awaited in vain.
func TestAnOfferIsForOneLinkAloneWhenThatIsOverdue(t *testing.T) {
	c := constantDelays(1, 1)
	c.Outages = []events.Outage{{Edges: []int{1}, To: engine.Never},
		{Edges: []int{0}, From: 3 * engine.Unit, To: engine.Never}}
	a, w := start(consensusOn(0, 0, 0), graph("star", 3, 0), Options{}, c)
	r, awaited := a.handler.(*rendezvous), map[int64]int32{}
	for w.NodeUsage(0).Steps < 25 {
		w.Step(engine.Never)
		if r.offers[0] >= 0 {
			awaited[w.NodeUsage(0).Steps] = r.offers[0]
		}
	}
	if want := map[int64]int32{4: 2, 6: 1, 20: 2, 22: 1}; !maps.Equal(awaited, want) {
		t.Errorf("by turn, the node awaited %v, want %v", awaited, want)
	}
}

// Of a hub's four leaves, the first two offer, and the last was awaited in vain.
func TestAPartnerIsTheFirstOfSixDrawsByAgeThatFindsAnOffer(t *testing.T) {
	const trials, turn = 3000, 20
	g, ages := graph("star", 5, 0), []int64{2, 3, 7, 19}
	c, met := constantDelays(1, 1), make([]float64, 2)
	for seed := range uint64(trials) {
		c.Seed.Base = seed
		a, w := start(consensusOn(0, 0, 0, 0, 0), g, Options{}, c)
		r := a.handler.(*rendezvous)
		r.turns[0].count, r.offers[1], r.offers[2] = turn, anyone, 0
		for p, age := range ages {
			r.ports[p] = metAt(turn-age, 4)
		}
		r.ports[3].due += 30
		w.Step(engine.Never)
		for p := range met {
			if r.offers[1+p] == nobody {
				met[p]++
			}
		}
	}
	weights := []float64{1.01, 2.01, 6.01}
	for p, count := range met {
		want := weights[p] / 3.02 * (1 - math.Pow(weights[2]/9.03, 6))
		if math.Abs(count/trials-want) > 4*math.Sqrt(want*(1-want)/trials) {
			t.Errorf("leaf %d was met in %.3f of the trials, want %.3f", p+1, count/trials, want)
		}
	}
}
