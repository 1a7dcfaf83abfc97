package events

import "slices"

// Exchange starts an atomic exchange of values with the far end of a port. This is an idealisation: whatever is lost
// is lost to both ends. It stops the timers of both ends. [Exchanger.Exchanged] is called after the link's delay,
// whether or not the exchange was lost. If the nodes sense that the link is down, nothing is sent or counted, and the
// call comes after the link's typical latency.
//
// coords lists the coordinates to exchange, and nil means all of them. If the link caps the coordinates per message,
// successive exchanges take successive stretches of the list. A list that is longer than the dimension holds further
// vectors, numbered as in [Entry]. Exchange panics unless the handler is an [Exchanger] and the graph is undirected.
func (n Node) Exchange(port int, coords []int32) {
	w, to := n.world, n.Ports()[port]
	if w.exchanger == nil {
		panic("events: Node.Exchange needs a handler that is an Exchanger")
	}
	if w.graph.Directed() {
		panic("events: Node.Exchange needs a link that works both ways, but the graph is directed: use Node.Send")
	}
	if coords == nil {
		coords = w.allCoords
	}
	id := w.exchanges.take()
	x := w.exchanges.at(id)
	x.unsent, x.severalVectors = !n.LinkUp(port), len(coords) > len(w.allCoords)
	if x.unsent {
		x.transfer, x.coords = transfer{from: n.id, port: to}, x.coords[:0]
		w.clock.After(n.TypicalLatency(port), pending{finishExchange, id})
	} else {
		l, t := w.transmit(n.id, to, len(coords), true)
		w.countSent(&l.sent[1], t.values) // transmit has counted side 0.
		x.transfer, x.lost, x.coords = t.transfer, t.lost, appendDelivered(x.coords[:0], coords, t)
		w.clock.At(t.arrival, pending{finishExchange, id})
	}
	if w.crashes != nil {
		w.crashes.beginExchange(id, n.id, to.Peer)
	}
	w.joinExchange(n.id)
	w.joinExchange(to.Peer)
}

func (w *World) joinExchange(id int32) {
	Node{w, id}.StopTimer()
	s := &w.nodes[id]
	s.exchanges++
	s.blocked = false
	w.updateActivity(id, s)
}

// leaveExchange ends a node's part in an exchange, and reports whether the node is paused.
func (w *World) leaveExchange(id int32) (paused bool) {
	s := &w.nodes[id]
	s.exchanges--
	w.updateActivity(id, s)
	return s.pauses > 0
}

// finishExchange settles the fate of an exchange and calls the handler. It reports whether the handler called
// [End.Receive] as often as the link requires.
func (w *World) finishExchange(id int32) (received bool) {
	x := w.exchanges.at(id)
	l, a, b := &w.links[x.port.Edge], x.from, x.port.Peer
	pausedA, pausedB := w.leaveExchange(a), w.leaveExchange(b)
	crashed := w.crashes != nil && w.crashes.endExchange(id, a, b)
	fate := Delivered
	if !x.unsent && (x.lost || crashed || pausedA || pausedB || !w.upSince(x.port.Edge, x.sent)) {
		fate, x.coords = Lost, x.coords[:0]
		l.sent[0].countLost(x.values)
		l.sent[1].countLost(x.values)
	} else if lost := int(x.values) - len(x.coords); lost > 0 {
		l.sent[0].valuesLost += uint32(lost)
		l.sent[1].valuesLost += uint32(lost)
	}
	if w.crashes != nil && fate == Delivered && !x.unsent {
		w.meet(x.port.Edge, a, b)
	}
	if w.Hooks.Flight != nil && !x.unsent {
		back := x.transfer
		back.from, back.port.Peer = b, a
		w.reportFlight(&x.transfer, w.Now(), fate)
		w.reportFlight(&back, w.Now(), fate)
	}
	e := &w.event
	e.Kind, e.Node, e.Peer, e.Coords = Exchanged, int(a), int(b), x.coords
	if x.severalVectors { // Only the first counts towards completing a round.
		isLater := func(k int32) bool { return int(k) >= len(w.allCoords) }
		w.fresh = slices.DeleteFunc(append(w.fresh[:0], x.coords...), isLater)
		e.Coords = w.fresh
	}
	portA, portB := l.ports[side(a, b)], l.ports[side(b, a)]
	if len(x.coords) > 0 {
		w.inform(l, a, portA, w.Now(), w.staleness.steps[b])
		w.inform(l, b, portB, w.Now(), w.staleness.steps[a])
	}
	w.receiveCalls = [2]int{}
	w.exchanger.Exchanged(End{Node{w, a}, int(portA)}, End{Node{w, b}, int(portB)}, x.coords)
	w.exchanges.release(id)
	return l.channel.distortions == nil || min(w.receiveCalls[0], w.receiveCalls[1]) >= len(x.coords)
}
