package events

import (
	"math"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/topology"
)

// sessions keeps apart what two neighbours shared before and after a crash, as the numbering of connections does in a
// transport protocol.
//
// Each end of a link numbers its sessions. It begins a new one when its node crashes, or when it gives the link up.
// This number is the only state that survives a crash. A message carries the number of its sender, and that of its
// receiver as far as the sender knows it. It reaches the handler only if both are current. An end that hears a higher
// number than it knew disconnects first. So an end's state always belongs to one pair of numbers, and no pair recurs.
type sessions struct {
	ends    [][2]session // by edge and side
	stamps  [][2]uint32  // by the id of a packet: the numbers of its sender and its receiver
	notices []notice     // by the id of their events
}

// session is one end's view of a link. The zero value is connected, as all ends are at the start.
type session struct {
	own, far uint32
	// alive is the lowest number of the far end that has not been reported dead. It belongs to the failure detector,
	// which also informs a node that restarts.
	alive   uint32
	closed  bool // The end shares no state with any session of the far end.
	heardAt engine.Time
}

// notice is the failure detector's report to the far end of a port, that the sessions below a number are dead.
type notice struct {
	from  int32
	port  topology.Port
	alive uint32
}

// giveUpAfter is the least silence, in typical turns of a link, after which Recovery.GiveUp disconnects it.
const giveUpAfter = 32

func (c *crashes) end(edge, self, peer int32) *session { return &c.ends[edge][side(self, peer)] }

// endSessions follows a node's crash, and has its neighbours told in due time.
func (w *World) endSessions(id int32) {
	c := w.crashes
	if c.ends == nil {
		return
	}
	for _, p := range w.graph.Ports(int(id)) {
		s := c.end(p.Edge, id, p.Peer)
		*s = session{own: s.own + 1, far: s.alive, alive: s.alive, closed: true}
		w.clock.After(w.config.Detect, pending{tellNeighbor, int32(len(c.notices))})
		c.notices = append(c.notices, notice{id, p, s.own})
	}
}

// deliverNotice returns the node that was told. One that has already heard the restarted neighbour ignores it.
func (w *World) deliverNotice(id int32) (node int) {
	n := w.crashes.notices[id]
	s := w.crashes.end(n.port.Edge, n.port.Peer, n.from)
	s.alive = n.alive
	if s.far < s.alive {
		w.disconnect(n.port.Edge, n.port.Peer, n.from)
		s.far = s.alive
	}
	return int(n.port.Peer)
}

func (w *World) disconnect(edge, self, peer int32) {
	c := w.crashes
	if s := c.end(edge, self, peer); !s.closed {
		s.closed = true
		c.changes++
		c.Disconnect(Node{w, self}, int(w.links[edge].ports[side(self, peer)]))
	}
}

// hear tells an end the number of the far end, and reports whether that is current. If so, the end is then open.
func (w *World) hear(edge, self, peer int32, far uint32) bool {
	s := w.crashes.end(edge, self, peer)
	if far < s.far {
		return false
	}
	if far > s.far {
		w.disconnect(edge, self, peer)
	}
	s.far, s.closed, s.heardAt = far, false, w.Now()
	return true
}

// stamp numbers a packet. One from a closed end is for no session, and only announces its sender's number.
func (c *crashes) stamp(packet, from int32, port topology.Port) {
	if c.ends == nil {
		return
	}
	s := c.end(port.Edge, from, port.Peer)
	numbers := [2]uint32{s.own, s.far}
	if s.closed {
		numbers[1] = math.MaxUint32
	}
	c.stamps = put(c.stamps, packet, numbers)
}

// admit reports whether a packet that has arrived is for the handler.
func (w *World) admit(id int32, p *packet) bool {
	c, edge, to := w.crashes, p.port.Edge, p.port.Peer
	return c.ends == nil || w.hear(edge, to, p.from, c.stamps[id][0]) && c.stamps[id][1] == c.end(edge, to, p.from).own
}

// meet connects both ends of an exchange that has got through.
func (w *World) meet(edge, a, b int32) {
	if c := w.crashes; c.ends != nil {
		w.hear(edge, a, b, c.end(edge, b, a).own)
		w.hear(edge, b, a, c.end(edge, a, b).own)
	}
}

// giveUpSilentLinks applies Recovery.GiveUp at the end of a node's step. The silence that it allows at least doubles
// each time, so a link that works is given up only finitely often.
func (w *World) giveUpSilentLinks(id int32) {
	c, n := w.crashes, Node{w, id}
	if c.ends == nil || !c.GiveUp || w.config.Detect != engine.Never {
		return
	}
	for port, p := range n.Ports() {
		s := c.end(p.Edge, id, p.Peer)
		silence := w.Now() - s.heardAt
		if !s.closed && silence > s.heardAt && silence/giveUpAfter > n.TypicalLatency(port).Add(n.TypicalCompute()) {
			w.disconnect(p.Edge, id, p.Peer)
			s.own++
		}
	}
}

// Outdated reports whether a node still shares state over a port with a neighbour that has lost its part of it. It is
// meant for measurements, since a node could not know this.
func (w *World) Outdated(node, port int) bool {
	c := w.crashes
	if c == nil || c.ends == nil {
		return false
	}
	p := w.graph.Ports(node)[port]
	s := c.end(p.Edge, int32(node), p.Peer)
	return !s.closed && s.far != c.end(p.Edge, p.Peer, int32(node)).own
}
