package events_test

import (
	"testing"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/topology"
)

// foreseen is a handler that keeps the nodes that it was last asked to fetch.
type foreseen struct {
	script
	fetched, stepping map[int]bool
}

func (f foreseen) Prefetch(nodes, stepping []int32) {
	clear(f.fetched)
	clear(f.stepping)
	for _, i := range nodes {
		f.fetched[int(i)] = true
	}
	for _, i := range stepping {
		f.stepping[int(i)] = true
	}
}

func TestALargeWorldTellsItsHandlerWhichNodesComeNext(t *testing.T) {
	const nodes, steps = 20_000, 3000
	g, err := topology.Generate(topology.Spec{Kind: "ring", Nodes: nodes}, engine.Stream{})
	if err != nil {
		t.Fatal(err)
	}
	random := must(events.Exponential(1))
	w, _ := events.NewWorld(g, 1, events.Config{Compute: random, Link: events.Link{Latency: random}})
	h := foreseen{fetched: map[int]bool{}, stepping: map[int]bool{}, script: script{
		start: func(n events.Node) {
			n.Compute()
			n.Send(0, 0, nil)
			n.Exchange(1, nil)
		},
		exchanged: func(_, _ events.End, _ []int32) {},
	}}
	w.Start(h)
	hits := 0
	for range steps {
		e := w.Step(engine.Never)
		if h.fetched[e.Node] && (e.Kind != events.Exchanged || h.fetched[e.Peer]) &&
			(e.Kind != events.Computed || h.stepping[e.Node]) {
			hits++
		}
	}
	if hits < steps*9/10 {
		t.Errorf("only %d of %d events were foreseen", hits, steps)
	}
}
