package events

import "github.com/dyksim/dyksim/engine"

// LinkUp reports whether a port's link is up, as far as the node knows. Without Config.Sensing it cannot tell, and the
// answer is always true. It never says whether the node at the far end is paused.
func (n Node) LinkUp(port int) bool { return !n.world.config.Sensing || n.linkIsUp(port) }

// linkIsUp is a separate function so that LinkUp is small enough to be inlined.
func (n Node) linkIsUp(port int) bool { return n.world.links[n.Ports()[port].Edge].downCauses == 0 }

// AwaitLink makes the node's timer expire as soon as one of its links comes up, so that [Handler.Woken] is called. If
// the timer is set for some time, it still expires then at the latest. The wait ends when the timer expires or is
// stopped. Without Config.Sensing, no link is ever seen to come up.
func (n Node) AwaitLink() {
	s := n.state()
	if !s.timerSet {
		n.SetTimer(engine.Never)
	}
	s.awaitsLink = true
}

// SleepIfIsolated reports whether the node senses that all of its links are down. If so, it marks the node as blocked
// and calls [Node.AwaitLink]. A handler that would otherwise step for ever calls it before each step. On a contact
// trace this saves nearly all of the work.
//
// Nothing reaches a sleeping node, so it can prepare its next step meanwhile. That step is therefore shortened by the
// time slept, which lets the node use even a contact that is shorter than a step.
func (n Node) SleepIfIsolated() bool { return n.world.config.Sensing && n.sleepIfIsolated() }

func (n Node) sleepIfIsolated() bool {
	for port := range n.Ports() {
		if n.linkIsUp(port) {
			return false
		}
	}
	if len(n.Ports()) == 0 { // There is nothing to wait for.
		return false
	}
	n.SetBlocked(true)
	n.AwaitLink()
	n.state().slept = true
	return true
}

// creditSleep shortens the step that a node is starting by the time for which it has just slept.
func (w *World) creditSleep(s *node) {
	if s.activity == Blocked {
		s.compute.at = max(s.compute.at-(w.Now()-s.since), 0)
	}
	s.slept = false
}

// wakeEnds ends the wait of the nodes at both ends of a link that has come up. A timer that is already due is left
// alone, since its event may have been taken from the queue.
func (w *World) wakeEnds(edge int) {
	ends := w.graph.Edges()[edge]
	for _, id := range [...]int32{ends.A, ends.B} {
		if s := &w.nodes[id]; s.timerSet && s.awaitsLink && s.timer.at > w.Now() {
			Node{w, id}.SetTimer(0)
		}
	}
}
