package metrics

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
)

// Crashes tells a Collector how the set of nodes will change. The run's optimum is that of the nodes that are there in
// the end.
type Crashes struct {
	// Last is the time of the last crash or return, and Absent says for each node whether it is away from then on.
	Last   engine.Time
	Absent []bool
	// Initial is the minimiser for the nodes that are there at the start, or nil if it is unknown.
	Initial []float64
}

// membership follows which nodes are there, and how the error recovers. Only a run with crashes has one.
type membership struct {
	Crashes
	absent nodeSet
	// changed says that nodes have come or gone since the current round began, and settled that no more will.
	changed, settled bool
	windows          int64 // the number of complete windows at the latest change

	// earlier is the error just before the first crash or return, or NaN until then. above holds the live nodes whose
	// error is greater, and recoveredAt is when that set last became empty.
	earlier     float64
	above       nodeSet
	recoveredAt engine.Time
}

func newMembership(run Subject) *membership {
	nodes := run.Problem.Nodes()
	m := &membership{Crashes: *run.Crashes, earlier: math.NaN()}
	m.absent.has, m.above.has = make([]bool, nodes), make([]bool, nodes)
	for i := range nodes {
		m.absent.put(i, !run.World.Live(i))
	}
	return m
}

// Settled reports whether the last crash or return is over. It is always true in a run without crashes.
func (c *Collector) Settled() bool { return c.members == nil || c.members.settled }

// observeMembers is called first for every event but a Fault, and reports whether the event was one of a crash. The
// round starts over only at the next ordinary event, so that the crash of many nodes at once costs one pass over all.
func (c *Collector) observeMembers(e *events.Event) bool {
	m := c.members
	if e.Kind != events.Changed {
		if m.changed {
			c.connectivity.reset()
			m.windows = c.connectivity.closed
		}
		m.changed, m.settled = false, c.run.World.Now() >= m.Last
		return false
	}
	if absent := !c.run.World.Live(e.Node); absent != m.absent.has[e.Node] {
		if math.IsNaN(m.earlier) && m.Initial != nil && c.minimizer != nil {
			c.measureEarlierError()
		}
		m.absent.put(e.Node, absent)
		m.changed = true
	}
	c.checkEstimate(e.Node)
	return true
}

// measureEarlierError is called at the first crash or return, before it is recorded. It measures against the
// optimum that the nodes were then approaching. An error within the tolerance or within rounding counts as recovered,
// since the run need not get any closer.
func (c *Collector) measureEarlierError() {
	m := c.members
	m.earlier = max(c.run.Tolerance, c.roundingRadius(c.minimizer)+c.run.Optimum.Accuracy)
	for i, absent := range m.absent.has {
		if !absent {
			m.earlier = max(m.earlier, math.Sqrt(squaredDistance(c.run.Algorithm.Estimate(i), m.Initial)))
		}
	}
	for i := range m.absent.has {
		c.checkEstimate(i)
	}
}

// follow records a node's error, which is 0 for one that is absent.
func (m *membership) follow(node int, distance float64, now engine.Time) {
	if m.above.size > 0 {
		m.recoveredAt = now
	}
	m.above.put(node, distance > m.earlier)
}

// RecoveryTime returns the time from the last crash or return until the error was, and stayed, as small as it had been
// before the first. It is +Inf if that has not happened, and NaN if no node came or went or the errors are unknown.
func (c *Collector) RecoveryTime() float64 {
	switch m := c.members; {
	case m == nil || math.IsNaN(m.earlier):
		return math.NaN()
	case m.above.size > 0 || !m.settled || c.overflowed:
		return math.Inf(1)
	case c.connectivity.closed == m.windows && !c.Arrived(): // A run that stands still has not recovered.
		return math.Inf(1)
	default:
		return max(m.recoveredAt-m.Last, 0).Units()
	}
}

// hasFinalNodes reports whether the nodes that are there now are those to which the optimum belongs.
func (c *Collector) hasFinalNodes() bool {
	return c.members == nil || slices.Equal(c.members.absent.has, c.members.Absent)
}

// excuseCrashes allows F to jump when a node comes or goes, and when a neighbour takes its mass back.
func excuseCrashes(k *conclusions, e *excuses) {
	if k.world.Changes() != k.changes {
		e.incomparable = true
	}
}
