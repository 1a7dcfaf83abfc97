package baselines

// This file holds what the asynchronous methods, ADMM and SONATA, have in common.

import (
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/remark"
	"github.com/dyksim/dyksim/topology"
)

// stepAgain starts a node's next step. If its steps take no time, the node sleeps first, and must start the step in
// Woken. Otherwise it would step for ever without the clock advancing. An isolated node sleeps too.
func stepAgain(n events.Node) {
	switch {
	case n.SleepIfIsolated():
	case n.TypicalCompute() > 0:
		n.Compute()
	default:
		n.SetTimer(idleInterval(n))
	}
}

// idleInterval returns how long a node sleeps between steps that take no time. That is the shortest positive latency of
// its links, or one time unit if there is none.
func idleInterval(n events.Node) engine.Time {
	interval := engine.Never
	for p := range n.Ports() {
		if latency := n.TypicalLatency(p); latency > 0 {
			interval = min(interval, latency)
		}
	}
	if interval == engine.Never {
		return engine.Unit
	}
	return interval
}

// warnOfDeadLink returns a warning about the first link that is down for good, if there is one.
func warnOfDeadLink(method string, g *topology.Graph, w *events.World) (list remark.List) {
	fix := "use dykstra"
	if g.Directed() { // On a directed graph, dykstra needs every link too.
		fix = "leave the link out of the graph"
	}
	for edge, ends := range g.Edges() {
		if w.LinkUsage(edge).Dead {
			list.Warn("dead_link", "the link between nodes %d and %d is down for good, so %s does not converge "+
				"to the optimum: end the outage, or %s", ends.A, ends.B, method, fix)
			break
		}
	}
	return list
}
