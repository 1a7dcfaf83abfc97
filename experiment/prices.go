package experiment

import (
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/experiment/internal/meter"
	"github.com/dyksim/dyksim/internal/calls"
	"github.com/dyksim/dyksim/scenarios"
)

// callPredictor predicts whether a step will call a gradient or a prox, so that compute.cost can be applied. A
// prediction is needed because a step's delay is drawn before its work is done. Each step is expected to call what the
// node's previous step called, and the first step what it called in a trial run.
//
// The trial run uses a predictor too, which fills in first as it goes. In the real run, first is complete and unknown
// is 0.
type callPredictor struct {
	meter *meter.Meter
	first []events.Called // what each node's first step calls
	steps []uint8         // the number of steps that each node has started, counted up to 2
	// unknown counts the nodes that have not yet finished their first step in the trial run.
	unknown int
}

// attach makes the world price its steps by c's predictions. Call it before the world starts.
func (c *callPredictor) attach(w *events.World, m *meter.Meter) {
	c.meter, c.steps = m, make([]uint8, len(c.first))
	m.ByNode = make([]calls.Kinds, len(c.first))
	w.PriceSteps(c)
}

func (c *callPredictor) Usual(node int) events.Called { return c.first[node] }

func (c *callPredictor) Next(node int) events.Called {
	called, started := c.meter.Take(node), c.steps[node]
	c.steps[node] = min(started+1, 2)
	switch {
	case started == 0:
		return c.first[node]
	case started == 1 && c.unknown > 0:
		c.first[node] = called
		c.unknown--
	}
	return called
}

// predictCalls finds out what each node's first step calls, by a trial run of a second instance of the algorithm in a
// world with unit delays and no faults.
func predictCalls(given *scenarios.Setup, o Options) (*callPredictor, error) {
	s := &simulation{options: o, meter: &meter.Meter{}}
	if err := s.createAlgorithm(given); err != nil {
		return nil, err
	}
	g := s.setup.Graph
	unit, _ := events.Fixed(1) // This cannot fail, since 1 is a valid delay.
	config := events.Config{Seed: given.World.Seed, Compute: unit, Link: events.Link{Latency: unit}}
	world, err := events.NewWorld(g, s.setup.Problem.Dim, config)
	if err != nil {
		return nil, err
	}
	c := &callPredictor{first: make([]events.Called, g.Nodes()), unknown: g.Nodes()}
	c.attach(world, s.meter)
	world.Start(s.algorithm)
	// A schedule may never give some node a step, so the number of events is bounded.
	left := 100 * (100 + g.Nodes() + len(g.Edges()))
	for left > 0 && c.unknown > 0 && world.Step(engine.Never) != nil {
		left--
	}
	for node, started := range c.steps {
		if started < 2 {
			c.first[node] = s.meter.Take(node)
		}
	}
	return &callPredictor{first: c.first}, nil
}
