package metrics

import (
	"fmt"
	"math"
	"slices"

	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// Algorithm is the interface that a method must implement to be simulated and measured.
type Algorithm interface {
	events.Handler
	// Estimate returns a node's current estimate of the minimiser x*. A call of a handler method may change only the
	// estimates of the nodes that are passed to it.
	Estimate(node int) []float64
}

// Subject is the run that a Collector watches.
type Subject struct {
	World     *events.World
	Algorithm Algorithm
	Graph     *topology.Graph
	Problem   *problem.Problem
	// Optimum is the reference solution. If it is nil, the errors are unknown.
	Optimum *problem.Optimum
	// Tolerance, if not 0, is the error that every node must reach for Arrived to return true.
	Tolerance float64
	// Calls points to counts that the caller keeps up to date. It is nil if calls are not counted.
	Calls *Calls
	// Stepwise promises that estimates change only in Computed, so that they need not be read after other events.
	Stepwise bool
	// Crashes must be set if the world has crashes. Optimum then belongs to Problem.Without(Crashes.Absent).
	Crashes *Crashes
}

// Collector follows a run event by event, at a cost per event that does not grow with the size of the network.
//
// Create it after World.Start and before the first World.Step, and then pass every event to Observe, in order. The
// other methods may be called between any two events. Of these, Row adds tests to the checks, and AtRest keeps a
// snapshot for its next call; the rest change nothing.
type Collector struct {
	run       Subject
	problem   *problem.Problem // that of the nodes that are there in the end
	members   *membership      // nil unless there are crashes
	minimizer []float64        // x*, or nil if it is unknown or not unique
	dual      DualAscent       // the algorithm, if it is a DualAscent
	schedule  Scheduler        // the algorithm, if it follows a schedule

	// The latest step was step w of round n, as in the paper's F_{n,w}, and steps counts those of all rounds. If
	// that step ended the round, roundOver is set, and n advances only with the next step.
	n, w, steps int64
	roundOver   bool
	overflowed  bool

	// outside holds the nodes whose error is above the tolerance. It is allocated only if there are both a tolerance
	// and an x*, and is updated after each step for the nodes that took part.
	outside nodeSet
	// squaredErrors saves measuring a wide estimate again before it has changed. It is nil for narrow ones, and
	// wherever an event might change the estimates of other nodes: under a schedule, with crashes, or in a
	// plain Algorithm.
	squaredErrors []float64

	connectivity connectivity
	order        stepOrder
	conclusions  conclusions
	rest         snapshot

	nearest *objectiveRow // the row with the smallest objective gap so far
}

// outdated marks an entry of squaredErrors whose estimate may have changed.
const outdated = -1

// NewCollector returns a collector for a world that has just been started.
func NewCollector(run Subject) *Collector {
	c := &Collector{run: run, problem: run.Problem, n: 1}
	if run.Crashes != nil {
		c.problem, c.members = run.Problem.Without(run.Crashes.Absent), newMembership(run)
	}
	if run.Optimum != nil {
		c.minimizer = run.Optimum.X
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
	if run.Tolerance > 0 && c.minimizer != nil {
		c.outside.has = make([]bool, run.Problem.Nodes())
	}
	local := (run.Stepwise || c.dual != nil) && c.schedule == nil && c.members == nil
	if run.Problem.Dim >= linalg.Wide && local {
		c.squaredErrors = slices.Repeat([]float64{outdated}, run.Problem.Nodes())
	}
	for i := range run.Problem.Nodes() {
		c.checkEstimate(i)
	}
	return c
}

// Observe must be called with every event. It reports whether the event was a step. A step is a computation of a node,
// or an exchange or message that delivered new values. On a schedule, it is a whole set S_{n,w}.
func (c *Collector) Observe(e *events.Event) bool {
	switch {
	case e.Kind == events.Fault, c.members != nil && c.observeMembers(e):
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
	mayHaveMoved := e.Kind == events.Computed || !c.run.Stepwise
	if c.squaredErrors != nil && mayHaveMoved {
		c.squaredErrors[e.Node] = outdated
		if e.Kind == events.Exchanged {
			c.squaredErrors[e.Peer] = outdated
		}
	}
	if (c.outside.has != nil || c.dual == nil || c.members != nil) && mayHaveMoved {
		c.checkEstimate(e.Node)
		if e.Kind == events.Exchanged {
			c.checkEstimate(e.Peer)
		}
	}
	if c.order.v4Size > 0 {
		c.order.observeAsync(e, ascent.Mixed)
	}
	if e.Kind != events.Computed && len(e.Coords) == 0 {
		return false
	}
	c.countStep()
	c.roundOver = c.connectivity.closeWindow(c.steps)
	return true
}

func (c *Collector) observeScheduled(e *events.Event) bool {
	if len(e.Coords) > 0 {
		c.order.observeSetExchange(e.Node, e.Peer)
	}
	set, applied := c.schedule.TakeSet()
	if !applied {
		return false
	}
	c.countStep()
	c.order.observeSet(&set, c.n)
	c.roundOver = set.EndsRound
	if c.roundOver {
		c.connectivity.closeWindow(c.n)
	}
	if c.outside.has != nil || c.members != nil {
		for _, i := range set.Nodes {
			c.checkEstimate(i)
		}
		for _, edge := range set.Edges {
			ends := c.run.Graph.Edges()[edge]
			c.checkEstimate(int(ends.A))
			c.checkEstimate(int(ends.B))
		}
	}
	return true
}

func (c *Collector) countStep() {
	if c.roundOver {
		c.n, c.w = c.n+1, 0
	}
	c.w++
	c.steps++
}

// checkEstimate tests an estimate that may have changed for overflow, and against the tolerance.
func (c *Collector) checkEstimate(node int) {
	x := c.run.Algorithm.Estimate(node)
	if len(x) != c.run.Problem.Dim { // a short estimate would seem closer to the optimum than it is
		panic(fmt.Sprintf("metrics: the estimate of node %d has length %d, but problem.dim is %d",
			node, len(x), c.run.Problem.Dim))
	}
	squared := c.squaredError(node, x)
	c.overflowed = c.overflowed || !(squared <= math.MaxFloat64)
	if m := c.members; m != nil {
		if m.absent.has[node] {
			squared = 0
		}
		m.follow(node, math.Sqrt(squared), c.run.World.Now())
	}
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

// Arrived reports whether every live node is within the tolerance of x*, and no crash or return is still to come.
func (c *Collector) Arrived() bool { return c.outside.has != nil && c.outside.size == 0 && c.Settled() }

// Overflowed reports whether an estimate or the dual objective has ever been infinite or NaN.
func (c *Collector) Overflowed() bool { return c.overflowed }
