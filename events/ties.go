package events

import "github.com/dyksim/dyksim/engine"

// With constant delays many events fall on the same instant, and the nodes stay in lockstep for the whole run. The
// rules in this file keep the numbering of the nodes from deciding how such ties are broken.

// tiesWithStep reports whether a message is due at the very instant at which its receiver's step ends. The step is
// then handled first, whichever of the two was scheduled first.
func (w *World) tiesWithStep(packet int32) bool {
	s := &w.nodes[w.packets.at(packet).port.Peer]
	return s.compute.at == w.Now() && s.computing && s.pauses == 0 && s.delay.typical > 0
}

// A close call is a message that arrives within 1/closeCallDivisor of a typical step from the start or the end of its
// receiver's step. A slightly different delay would have changed the order of the two events.
const closeCallDivisor = 100

// countArrival counts a message that reaches a handler, and counts it as a close call if it is one. A message that
// spent almost no time in flight is not a close call, since it could not have arrived any sooner.
func (w *World) countArrival(id int32, sent engine.Time) {
	s := &w.nodes[id]
	w.arrivals++
	if !s.computing {
		return
	}
	step, left := w.typicalCompute(int(id)), s.compute.at-w.Now()
	margin := step / closeCallDivisor
	// The unsigned comparison also tests left ≤ step, without a branch that would be hard to predict.
	justBegun := uint64(step-left) <= uint64(margin)
	if w.Now()-sent > margin && (left <= margin || justBegun) {
		w.closeCalls++
	}
}

// CloseCalls returns the number of messages that reached a computing node within 1% of a step from that step's start
// or end, and the total number of messages that reached a handler.
func (w *World) CloseCalls() (count, arrivals int64) { return w.closeCalls, w.arrivals }

// Leads reports whether this end of a port's link should act first. It is true at exactly one end. If the steps of
// both nodes take constant times, the choice shapes the whole run, so it is drawn at random for each link. Otherwise
// the node with the higher number leads.
func (n Node) Leads(port int) bool {
	w, p := n.world, n.Ports()[port]
	higher := n.id > p.Peer
	if n.state().delay.kind != fixedDelay || w.nodes[p.Peer].delay.kind != fixedDelay {
		return higher
	}
	coin := w.config.Seed.Stream("lead", int(p.Edge))
	return higher == coin.Chance(0.5)
}
