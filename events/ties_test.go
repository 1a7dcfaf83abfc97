package events_test

import (
	"testing"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
)

// chatter has both nodes compute without rest, and send after each step. It adds up
// for each node the steps that it had finished when its messages came.
func chatter(stepsAtArrivals *[2]int) script {
	var steps [2]int
	return script{
		start: events.Node.Compute,
		computed: func(n events.Node) {
			steps[n.ID()]++
			n.SendVector(0, 0, []float64{0})
			n.Compute()
		},
		received: func(n events.Node, _ *events.Message) { stepsAtArrivals[n.ID()] += steps[n.ID()] },
	}
}

func TestAMessageThatTiesWithAStepComesAfterItOnEveryNode(t *testing.T) {
	var steps [2]int
	w := pair(t, 1, events.Config{Compute: fixed(1), Link: events.Link{Latency: fixed(1)}})
	w.Start(chatter(&steps))
	for w.Step(4*unit) != nil {
	}
	if want := 2 + 3 + 4; steps != [2]int{want, want} || w.Totals().Events != 2*(4+3) {
		t.Errorf("the arrivals found %v steps done, want %d each, in %+v", steps, want, w.Totals())
	}
}

func TestCloseCallsAreArrivalsWithinAHundredthOfAStepsTurn(t *testing.T) {
	for latency, want := range map[float64]int64{
		0: 0, 0.005: 0, 0.5: 0, 0.98: 0, 0.995: 1, 1: 1, 1.005: 1, 1.02: 0, 3: 1,
	} {
		w := pair(t, 1, events.Config{Compute: fixed(1), Link: events.Link{Latency: fixed(latency)}})
		w.Start(chatter(new([2]int)))
		for w.Step(10*unit) != nil {
		}
		if got, arrivals := w.CloseCalls(); arrivals == 0 || got != want*arrivals {
			t.Errorf("at latency %v, %d of %d arrivals are close calls", latency, got, arrivals)
		}
	}
}

func TestOneEndLeadsAndUnderConstantDelaysEitherMay(t *testing.T) {
	timesLowerLeads := func(compute events.Delay) (count int) {
		for seed := range uint64(200) {
			var leads [2]bool
			w := pair(t, 1, events.Config{Seed: engine.Seed{Base: seed}, Compute: compute})
			w.Start(script{start: func(n events.Node) { leads[n.ID()] = n.Leads(0) }})
			if leads[0] == leads[1] {
				t.Fatalf("seed %d: the ends say %v", seed, leads)
			}
			if leads[0] {
				count++
			}
		}
		return count
	}
	constant, random := timesLowerLeads(fixed(1)), timesLowerLeads(must(events.Exponential(1)))
	if constant < 75 || constant > 125 || random != 0 {
		t.Errorf("the lower end leads at %d of 200 seeds with constant delays, and at %d with random ones",
			constant, random)
	}
}
