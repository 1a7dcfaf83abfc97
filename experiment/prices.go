package experiment

import (
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/experiment/internal/meter"
	"github.com/dyksim/dyksim/internal/calls"
	"github.com/dyksim/dyksim/scenarios"
)

// stepCalls foretells what a step will call, since its delay comes before its
// work: the same as the node's step before it, and at first as in a rehearsal.
type stepCalls struct {
	meter *meter.Meter
	first []events.Called
	steps []uint8 // those that each node has started, up to 2
	// unknown counts the nodes whose first step a rehearsal has yet to see.
	unknown int
}

func (c *stepCalls) follow(w *events.World, m *meter.Meter) {
	c.meter, c.steps = m, make([]uint8, len(c.first))
	m.ByNode = make([]calls.Kinds, len(c.first))
	w.PriceSteps(c)
}

func (c *stepCalls) Usual(node int) events.Called { return c.first[node] }

func (c *stepCalls) Next(node int) events.Called {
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

// rehearse finds what each node's first step calls, from another instance of the
// algorithm in a world without faults.
func rehearse(given *scenarios.Setup, o Options) (*stepCalls, error) {
	s := &simulation{options: o, meter: &meter.Meter{}}
	if err := s.setUp(given); err != nil {
		return nil, err
	}
	g := s.setup.Graph
	unit, _ := events.Fixed(1) // it is a valid delay
	world, err := events.NewWorld(g, s.setup.Problem.Dim, events.Config{Seed: given.World.Seed, Compute: unit, Link: events.Link{Latency: unit}})
	if err != nil {
		return nil, err
	}
	c := &stepCalls{first: make([]events.Called, g.Nodes()), unknown: g.Nodes()}
	c.follow(world, s.meter)
	world.Start(s.algorithm)
	// A schedule may leave a node out, so there is a bound.
	for left := 100 * (100 + g.Nodes() + len(g.Edges())); left > 0 && c.unknown > 0 && world.Step(engine.Never) != nil; left-- {
	}
	for node, started := range c.steps {
		if started < 2 {
			c.first[node] = s.meter.Take(node)
		}
	}
	return &stepCalls{first: c.first}, nil
}
