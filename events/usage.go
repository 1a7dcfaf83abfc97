package events

import "github.com/dyksim/dyksim/engine"

// Activity is what a node is doing. If several activities apply at once, the one that is listed last counts.
type Activity uint8

// These are the activities. A node is Blocked after it has called [Node.SetBlocked].
const (
	Idle Activity = iota
	Blocked
	Exchanging
	Computing
	Paused
	activities
)

// NodeUsage describes how a node has spent the run so far.
type NodeUsage struct {
	TypicalCompute engine.Time
	Steps          int64
	// These add up to the simulated time.
	Computing, Exchanging, Idle, Blocked, Paused engine.Time
	Sent                                         Traffic
}

// LinkUsage describes how a link has spent the run so far.
type LinkUsage struct {
	// These add up to the simulated time. A link is busy while something is in
	// flight on it, and blocked while it is down.
	Busy, Idle, Blocked engine.Time
	Sent                Traffic // summed over both directions
	// Down says that the link is down now, and Dead that it will never come back up.
	Down, Dead bool
}

// updateActivity derives a node's activity from its state. If the activity has changed, it adds the time spent on the
// previous one to the node's account.
func (w *World) updateActivity(id int32, s *node) {
	next := Idle
	switch {
	case s.pauses > 0:
		next = Paused
	case s.computing:
		next = Computing
	case s.exchanges > 0:
		next = Exchanging
	case s.blocked:
		next = Blocked
	}
	if now := w.Now(); next != s.activity && now > s.since {
		if w.Hooks.Span != nil && s.activity != Idle {
			w.Hooks.Span(w.OpenSpan(int(id)))
		}
		s.spent[s.activity] += now - s.since
		s.since = now
	}
	s.activity = next
}

// NodeUsage returns the time and traffic of a node so far.
func (w *World) NodeUsage(node int) NodeUsage {
	s := &w.nodes[node]
	spent := s.spent
	spent[s.activity] += w.Now() - s.since
	u := NodeUsage{
		TypicalCompute: w.typicalCompute(node), Steps: s.steps,
		Computing: spent[Computing], Exchanging: spent[Exchanging],
		Idle: spent[Idle], Blocked: spent[Blocked], Paused: spent[Paused],
	}
	for _, p := range w.graph.Ports(node) {
		u.Sent.add(w.traffic(int(p.Edge), side(int32(node), p.Peer)))
	}
	return u
}

// LinkUsage returns the time and traffic of a link so far.
func (w *World) LinkUsage(edge int) LinkUsage {
	l := &w.links[edge]
	u := LinkUsage{Busy: l.busy - max(l.busyUntil-w.Now(), 0), Down: l.downCauses > 0, Dead: l.dead}
	if w.histories != nil {
		u.Blocked = w.histories[edge].downtime
	}
	if u.Down {
		u.Blocked += w.Now() - w.histories[edge].changedAt
	}
	u.Idle = w.Now() - u.Busy - u.Blocked
	u.Sent.add(w.traffic(edge, 0))
	u.Sent.add(w.traffic(edge, 1))
	return u
}
