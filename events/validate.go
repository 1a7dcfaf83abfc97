package events

import (
	"errors"
	"fmt"
	"math"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/topology"
)

func (c *Config) validate(g *topology.Graph, dim int) error {
	nodes, edges := g.Nodes(), len(g.Edges())
	errs := []error{c.assessLinks().err, c.NodeFailures.validate(), c.validateCrashes(nodes)}
	if err := finite.check(c.Cost.Prox, c.Cost.Gradient, c.Cost.CheapProx); err != nil {
		errs = append(errs, fmt.Errorf("a cost factor is invalid: %w (0 stands for 1)", err))
	}
	if dim < 1 {
		errs = append(errs, fmt.Errorf("the dimension is %d: it must be 1 or more", dim))
	}
	for _, o := range c.ComputeOverrides {
		errs = append(errs, inRange("node", o.Nodes, nodes))
	}
	for _, p := range c.Pauses {
		errs = append(errs, inRange("node", p.Nodes, nodes), validInterval(p.From, p.To))
		if p.To == engine.Never {
			errs = append(errs, errors.New("a pause has no end: to remove a node, give it a crash"))
		}
	}
	for _, o := range c.LinkOverrides {
		errs = append(errs, inRange("edge", o.Edges, edges))
	}
	for _, o := range c.Outages {
		errs = append(errs, inRange("edge", o.Edges, edges), validInterval(o.From, o.To))
	}
	if c.Contacts != nil && c.Contacts.edges != edges {
		errs = append(errs, fmt.Errorf("the contacts are for %d edges, but the graph has %d: make them for this graph",
			c.Contacts.edges, edges))
	}
	if c.Propagation != nil && len(c.Propagation) != edges {
		errs = append(errs, fmt.Errorf("there are %d pairs of propagation times for %d edges: give one pair for each",
			len(c.Propagation), edges))
	}
	for edge, p := range c.Propagation {
		if min(p[0], p[1]) < 0 {
			errs = append(errs, fmt.Errorf("edge %d has a negative propagation time: it must be 0 or more", edge))
			break
		}
	}
	return errors.Join(errs...)
}

// bounds is the range of a numeric setting, which runs from 0 to limit, with its description for an error.
type bounds struct {
	limit       float64
	description string
}

var (
	probability = bounds{1, "a probability, between 0 and 1"}
	nonNegative = bounds{math.Inf(1), "0 or more"}
	finite      = bounds{math.MaxFloat64, "finite, and 0 or more"}
)

func (b bounds) check(values ...float64) error {
	for _, v := range values {
		if !(v >= 0 && v <= b.limit) {
			return fmt.Errorf("%v is out of range, and must be %s", v, b.description)
		}
	}
	return nil
}

func (f *Failures) validate() error {
	if f != nil && f.Up.Typical() == 0 && f.Down.Typical() == 0 {
		return errors.New("the times up and down between failures are both 0: make at least one of them positive")
	}
	return nil
}

func inRange(what string, ids []int, count int) error {
	for _, id := range ids {
		if id < 0 || id >= count {
			return fmt.Errorf("there is no %s %d: the graph has %d, numbered from 0", what, id, count)
		}
	}
	return nil
}

func validInterval(from, to engine.Time) error {
	if from < 0 || to < from {
		return fmt.Errorf("an interval runs from %v to %v: it must start at 0 or later, and not after it ends",
			from.Units(), to.Units())
	}
	return nil
}
