package metrics

import (
	"fmt"
	"math"

	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// Algorithm is all that a method must offer to be simulated and measured.
type Algorithm interface {
	events.Handler
	// Estimate returns a node's current guess of x*. A handler call may change
	// only the estimates of the nodes it is given.
	Estimate(node int) []float64
}

// Subject is the run that a Collector watches.
type Subject struct {
	World     *events.World
	Algorithm Algorithm
	Graph     *topology.Graph
	Problem   *problem.Problem
	// Optimum is nil if there is none; the errors are then unknown.
	Optimum *problem.Optimum
	// Tolerance, if not 0, is the error at which Arrived turns true.
	Tolerance float64
	// Calls is kept up to date by whoever counts them, and is nil if nobody does.
	Calls *Calls
	// Stepwise promises that only Computed changes an estimate, which spares a look after other events.
	Stepwise bool
}

// Collector follows a run event by event, at a cost that does not grow with the
// size of the network.
type Collector struct {
	run      Subject
	best     []float64  // x*, or nil
	dual     DualAscent // nil for other algorithms
	schedule Scheduler  // nil unless the run is on one

	n, w, steps int64
	roundOver   bool // the latest step closed round n
	overflowed  bool

	outside nodeSet // the nodes whose error is above the tolerance, if there is one

	connectivity connectivity
	order        stepOrder
	conclusions  conclusions
	rest         rest

	nearest *objectiveRow // the row with the least objective gap so far
}

// NewCollector returns a collector for a world that has just been started.
func NewCollector(run Subject) *Collector {
	c := &Collector{run: run, n: 1}
	if run.Optimum != nil {
		c.best = run.Optimum.X
	}
	if s, ok := run.Algorithm.(Scheduler); ok && s.OnSchedule() {
		c.schedule = s
	}
	if dual, ok := run.Algorithm.(DualAscent); ok {
		c.dual = dual
		c.order = newStepOrder(run.Problem.Nodes(), c.dual.InV4)
		c.conclusions = newConclusions(run, dual)
	}
	c.connectivity = newConnectivity(run.Problem, run.Graph, run.World, c.schedule != nil)
	if run.Tolerance > 0 && c.best != nil {
		c.outside.has = make([]bool, run.Problem.Nodes())
	}
	for i := range run.Problem.Nodes() {
		c.inspect(i)
	}
	return c
}

// Observe must be given every event. It reports whether the event was a step:
// a node step, an exchange or message that brought something new, or, on a
// schedule, a whole set.
func (c *Collector) Observe(e *events.Event) bool {
	switch {
	case e.Kind == events.Fault:
		return false
	case e.Kind == events.Computed:
		c.connectivity.step(e.Node)
	case len(e.Coords) > 0:
		c.connectivity.join(e.Node, e.Peer, e.Coords)
	}
	var ascent Ascent
	if c.dual != nil {
		ascent = c.dual.TakeAscent()
		c.overflowed = c.overflowed || !(ascent.Scale+ascent.Moved <= math.MaxFloat64)
		c.conclusions.observe(ascent)
	}
	if c.schedule != nil {
		return c.observeScheduled(e)
	}
	if (c.outside.has != nil || c.dual == nil) && (e.Kind == events.Computed || !c.run.Stepwise) {
		c.inspect(e.Node)
		if e.Kind == events.Exchanged {
			c.inspect(e.Peer)
		}
	}
	if c.order.members > 0 {
		c.order.observeAsync(e, ascent.Mixed)
	}
	if e.Kind != events.Computed && len(e.Coords) == 0 {
		return false
	}
	c.count()
	c.roundOver = c.connectivity.close(c.steps)
	return true
}

func (c *Collector) observeScheduled(e *events.Event) bool {
	if len(e.Coords) > 0 {
		c.order.touch(e.Node, e.Peer)
	}
	set, applied := c.schedule.TakeSet()
	if !applied {
		return false
	}
	c.count()
	c.order.observeSet(&set, c.n)
	c.roundOver = set.EndsRound
	if c.roundOver {
		c.connectivity.close(c.n)
	}
	if c.outside.has != nil {
		for _, i := range set.Nodes {
			c.inspect(i)
		}
		for _, edge := range set.Edges {
			ends := c.run.Graph.Edges()[edge]
			c.inspect(int(ends.A))
			c.inspect(int(ends.B))
		}
	}
	return true
}

func (c *Collector) count() {
	if c.roundOver {
		c.n, c.w = c.n+1, 0
	}
	c.w++
	c.steps++
}

// inspect looks at an estimate that may have changed.
func (c *Collector) inspect(node int) {
	x := c.run.Algorithm.Estimate(node)
	if len(x) != c.run.Problem.Dim { // a short one would pass for near the optimum
		panic(fmt.Sprintf("metrics: the estimate of node %d has length %d, and problem.dim is %d", node, len(x), c.run.Problem.Dim))
	}
	squared := squaredDistance(x, c.best)
	c.overflowed = c.overflowed || !(squared <= math.MaxFloat64)
	if c.outside.has != nil {
		c.outside.put(node, !(math.Sqrt(squared) <= c.run.Tolerance))
	}
}

// Rounds returns the number of rounds completed.
func (c *Collector) Rounds() int64 {
	if c.roundOver {
		return c.n
	}
	return c.n - 1
}

// Arrived reports that every node is within the tolerance of x*.
func (c *Collector) Arrived() bool { return c.outside.has != nil && c.outside.size == 0 }

// Overflowed reports that some number has stopped being finite.
func (c *Collector) Overflowed() bool { return c.overflowed }
