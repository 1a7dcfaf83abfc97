package baselines

// This file is what the methods do when nodes crash.

import (
	"slices"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/internal/remark"
)

// Recovery implements [events.Recoverer]. A synchronous method cannot restart a node, since the node has lost its place
// in the sequence of iterates.
func (a *Algorithm) Recovery(w *events.World) events.Recovery {
	if r, ok := a.handler.(events.Recoverer); ok {
		return r.Recovery(w)
	}
	return events.Recovery{}
}

// Recovery has ADMM leave a disconnected neighbour out of its steps. It converges from any z, so nothing else is
// needed.
func (a *admm) Recovery(*events.World) events.Recovery {
	a.disconnected = make([]bool, len(a.received))
	disconnect := func(n events.Node, port int) {
		port += a.graph.FirstPort(n.ID())
		a.disconnected[port], a.received[port] = true, receivedTags{}
		clear(a.newest[port*a.x.Length:][:a.x.Length])
	}
	restart := func(n events.Node) {
		i := n.ID()
		copy(a.x.At(i), a.problem.Anchor(i))
		a.steps[i], a.inner[i] = 0, nil
		for port := range n.Ports() {
			clear(a.z.At(a.graph.FirstPort(i) + port))
			disconnect(n, port)
		}
		a.Start(n)
	}
	return events.Recovery{Restart: restart, Disconnect: disconnect, GiveUp: true}
}

// setDisconnected sets z = factor·x_i on a node's disconnected ports, and returns their number.
func (a *admm) setDisconnected(i int, factor float64) (count int) {
	for port := a.graph.FirstPort(i); port < a.graph.FirstPort(i+1); port++ {
		if a.disconnected[port] {
			clear(a.z.At(port))
			linalg.AddScaled(a.z.At(port), factor, a.x.At(i))
			count++
		}
	}
	return count
}

// Recovery restarts a node of SONATA with its total at 0. Its neighbours then take back all that it had sent, and it
// consumes their totals again, so the tracking invariant holds. Its tags go on rising, as a restart count would make
// them. Nothing makes up for a node that stays away.
func (s *sonata) Recovery(*events.World) events.Recovery {
	return events.Recovery{Restart: func(n events.Node) {
		i := n.ID()
		copy(s.x.At(i), s.problem.Anchor(i))
		s.gradient(s.gradients.At(i), i, s.x.At(i))
		copy(s.z.At(i), s.gradients.At(i))
		clear(s.totals.At(i))
		for port := range n.Ports() {
			clear(s.receivedOn(i, port))
		}
		s.Start(n)
	}}
}

func (s *sonata) remarkOnCrashes(w *events.World) (list remark.List) {
	for i := range s.graph.Nodes() {
		if !w.Live(i) {
			list.Warn(remark.NoRecovery.About("sonata"), "sonata goes on using the last values of a node that "+
				"has left, so it misses the optimum of the others: let node %d come back, or use admm or dykstra", i)
			break
		}
	}
	return list
}

// withCrashesAsPauses returns the network for a rehearsal. To its neighbours, a node that will come back looks paused.
// One that stays away is left in, since no step gives the right answer without it.
func withCrashesAsPauses(c events.Config) *events.Config {
	for _, crash := range c.Crashes {
		if crash.Back != engine.Never {
			c.Pauses = append(slices.Clip(c.Pauses), events.Pause{Nodes: crash.Nodes, From: crash.At, To: crash.Back})
		}
	}
	c.Crashes = nil
	return &c
}
