package dykstra_test

import (
	"testing"

	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// runOnOneContact runs a star for two passes of 1,000, in which only its first link is ever up, from 100 to 200.
func runOnOneContact(t *testing.T, protocol dykstra.Protocol, nodes int) (*dykstra.Algorithm, *events.World) {
	t.Helper()
	g, _ := topology.Generate(topology.Spec{Kind: topology.Star, Nodes: nodes}, engine.Stream{})
	p := &problem.Problem{Dim: 1, Anchors: make([]float64, nodes), Terms: make([][]problem.Term, nodes)}
	a, err := dykstra.New(p, g, dykstra.Options{Protocol: protocol})
	if err != nil {
		t.Fatal(err)
	}
	unit, _ := events.Fixed(1)
	contact := []events.Contact{{From: 100 * engine.Unit, To: 200 * engine.Unit}}
	contacts, _ := events.NewContacts(nodes-1, contact, 1000*engine.Unit, true)
	c := events.Config{Compute: unit, Link: events.Link{Latency: unit}, Contacts: contacts, Sensing: true}
	w, _ := events.NewWorld(g, 1, c)
	for w.Start(a); w.Step(1999*engine.Unit) != nil; {
	}
	return a, w
}

func TestNodesWorkOnlyDuringTheirContacts(t *testing.T) {
	for _, protocol := range dykstra.Protocols() {
		if protocol.Traits().OnSchedule {
			continue
		}
		a, w := runOnOneContact(t, protocol, 2)
		if steps := w.NodeUsage(0).Steps; steps < 100 || steps > 205 || len(a.Stranded(w)) > 0 {
			t.Errorf("%v took %d steps in contacts that last 200, and is stranded on %v", protocol, steps, a.Stranded(w))
		}
	}
}

func TestRendezvousNeverWaitsForALinkThatIsDown(t *testing.T) {
	_, pair := runOnOneContact(t, dykstra.Rendezvous, 2)
	_, star := runOnOneContact(t, dykstra.Rendezvous, 6)
	if got, want := star.Totals().Messages, pair.Totals().Messages; got != want {
		t.Errorf("the hub sent %d messages, and %d without its other links", got, want)
	}
}
