package events_test

import (
	"fmt"
	"log"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/topology"
)

// relay passes one message along a path. Each node computes before it sends.
type relay struct{}

func (relay) Start(n events.Node) {
	if n.ID() == 0 {
		n.Compute()
	}
}

func (relay) Computed(n events.Node) {
	for port, p := range n.Ports() {
		if int(p.Peer) > n.ID() {
			n.SendVector(port, 0, []float64{42})
		}
	}
}

func (relay) Received(n events.Node, m *events.Message) {
	fmt.Printf("node %d has %v at time %v\n", n.ID(), m.Entries[0].Value, n.Now().Units())
	n.Compute()
}

func (relay) Woken(events.Node) {}

func Example() {
	path, _, _ := topology.New(3, [][2]int{{0, 1}, {1, 2}})
	compute, _ := events.Fixed(1)
	latency, _ := events.Fixed(0.25)
	world, err := events.NewWorld(path, 1, events.Config{Compute: compute, Link: events.Link{Latency: latency}})
	if err != nil {
		log.Fatal(err)
	}
	world.Start(relay{})
	for world.Step(engine.Never) != nil {
	}
	// Output:
	// node 1 has 42 at time 1.25
	// node 2 has 42 at time 2.5
}
