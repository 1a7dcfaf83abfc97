package events_test

import (
	"slices"
	"testing"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/topology"
)

// inTurn steps for ever, and its steps call nothing, a prox, a gradient and both.
type inTurn struct {
	steps int
	ends  []float64
}

func (h *inTurn) Start(n events.Node)                   { n.Compute() }
func (h *inTurn) Computed(n events.Node)                { h.ends = append(h.ends, n.Now().Units()); n.Compute() }
func (h *inTurn) Received(events.Node, *events.Message) {}
func (h *inTurn) Woken(events.Node)                     {}
func (h *inTurn) Usual(int) events.Called               { return events.CalledProx }
func (h *inTurn) Next(int) events.Called                { h.steps++; return events.Called((h.steps - 1) % 4) }

func TestAStepTakesItsDelayTimesTheCostOfItsDearestCall(t *testing.T) {
	g, _, _ := topology.New(1, nil)
	delay, _ := events.Fixed(2)
	w, err := events.NewWorld(g, 1, events.Config{Compute: delay, Cost: events.Cost{Prox: 5, Gradient: 0.25}})
	if err != nil {
		t.Fatal(err)
	}
	h := &inTurn{}
	w.PriceSteps(h)
	w.Start(h)
	for range 4 {
		w.Step(engine.Never)
	}
	want := []float64{2, 12, 12.5, 22.5}
	if !slices.Equal(h.ends, want) || w.NodeUsage(0).TypicalCompute != 10*engine.Unit {
		t.Errorf("the steps end at %v, want %v; the usage is %+v", h.ends, want, w.NodeUsage(0))
	}
	if _, err := events.NewWorld(g, 1, events.Config{Cost: events.Cost{Prox: -1}}); err == nil {
		t.Error("a negative cost is accepted")
	}
}

func TestACheapProxTakesItsOwnFactorOrElseThatOfAProx(t *testing.T) {
	const cheap = events.CalledCheapProx
	for _, c := range []struct {
		cost   events.Cost
		called events.Called
		want   float64
	}{
		{events.Cost{Prox: 20}, cheap, 20},
		{events.Cost{Prox: 20, CheapProx: 0.1}, cheap, 0.1},
		{events.Cost{Prox: 20, CheapProx: 0.1}, cheap | events.CalledGradient, 1},
		{events.Cost{Prox: 20, CheapProx: 0.1}, cheap | events.CalledProx, 20},
		{events.Cost{CheapProx: 3}, cheap, 3},
	} {
		if got := c.cost.Factor(c.called); got != c.want || c.cost.Neutral() {
			t.Errorf("%+v: the factor is %v, and Neutral is %v", c, got, c.cost.Neutral())
		}
	}
}
