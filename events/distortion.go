package events

import (
	"errors"
	"math"
)

// Distortion returns the sum of the absolute changes that rounding and noise have made to values so far. It is 0
// until a value has been changed.
func (w *World) Distortion() float64 { return w.distortion }

// distort returns what becomes of a value on an edge, and adds the change to the total. It applies either the
// distortions that act on each copy of a message, or those that act once at the sender.
func (w *World) distort(value float64, edge int32, perCopy bool) float64 {
	c := w.links[edge].channel
	for _, d := range c.distortions {
		if d.perCopy == perCopy {
			before := value
			value = d.distort(&c.Link, value, &d.random[edge])
			if change := math.Abs(value - before); change > 0 { // This is false for NaN, which would spoil the total.
				w.distortion += change
			}
		}
	}
	return value
}

// distortEntries distorts, in place, every entry that is not a control value.
func (w *World) distortEntries(entries []Entry, edge int32, perCopy bool) {
	for i, e := range entries {
		if !e.isControl() {
			entries[i].Value = w.distort(e.Value, edge, perCopy)
		}
	}
}

// Exact reports whether this end receives the far end's values unchanged.
func (e End) Exact() bool {
	return e.world.exact || e.world.links[e.Ports()[e.Port].Edge].channel.distortions == nil
}

// Receive returns a value of the far end as it arrives at this end, after rounding and noise. Unless the link is
// exact, [Exchanger.Exchanged] must call Receive at both ends for each coordinate that got through. If it does not,
// [World.TryStep] returns [ErrUnreceived], and [World.Step] panics with it.
func (e End) Receive(value float64) float64 {
	w, to := e.world, e.Ports()[e.Port]
	w.receiveCalls[side(e.id, to.Peer)]++
	return w.distort(w.distort(value, to.Edge, false), to.Edge, true)
}

// ErrUnreceived reports that a handler exchanged values over an inexact link without calling [End.Receive]. The run
// cannot go on, because its results would be exact and yet be taken for those under rounding or noise.
var ErrUnreceived = errors.New("a link rounds values or adds noise, but Exchanged used the values unchanged: " +
	"pass each value that an end gets through that end's Receive")
