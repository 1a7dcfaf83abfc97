package events

import (
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/topology"
)

// A channel is what every message and every exchange passes through: a link's settings, with the effects that they
// enable. A run thus pays only for the effects that it uses. Links with the same settings share one channel, which
// never changes after [NewWorld]. The state of an effect is kept by edge, in the link or in the world.
type channel struct {
	Link
	stages      []*effect // the effects that have apply, in order
	distortions []distortion
}

// A distortion is an effect that changes values, with its random streams by edge.
type distortion struct {
	*effect
	random []engine.Stream
}

// newChannel returns the channel for some settings, which must have been validated.
func (w *World) newChannel(settings Link) *channel {
	c := &channel{Link: settings}
	for i := range effects {
		e := &effects[i]
		if found, _ := e.assess(&settings); found == absent {
			continue
		}
		if e.apply != nil {
			c.stages = append(c.stages, e)
		}
		if e.distort != nil {
			c.distortions = append(c.distortions, distortion{e, w.streamsFor(e.stream, len(w.links))})
		}
	}
	return c
}

// A transit is a message or an exchange as it passes through a channel. The effects decide its size, timing and fate
// here, all at the instant of sending. The world has a single transit, which each call of transmit overwrites.
type transit struct {
	transfer
	exchange, lost, duplicated bool
	// side is the side of the link that sends. An exchange counts as sent from side 0, whichever end began it.
	side int
	// The values that are sent are transfer.values of those offered, taken cyclically from the index start.
	start int
	// dropped is empty, or says for each value that is sent whether it is lost.
	dropped []bool
	// departure is when the last value leaves the sender. arrival is set even for a transit that is lost.
	departure, arrival engine.Time
}

// transmit passes a number of values through the channel of a port, counts them as sent, and returns the outcome.
func (w *World) transmit(from int32, port topology.Port, values int, exchange bool) (*link, *transit) {
	l, t := &w.links[port.Edge], &w.transit
	t.from, t.port, t.values, t.sent, t.departure = from, port, int32(values), w.Now(), w.Now()
	t.exchange, t.lost, t.duplicated = exchange, l.downCauses > 0, false
	t.side, t.start, t.dropped = side(from, port.Peer), 0, t.dropped[:0]
	if exchange {
		t.side = 0
	}
	for _, e := range l.channel.stages {
		e.apply(w, l, t)
	}
	w.countSent(&l.sent[t.side], t.values)
	if l.sent[t.side].full() {
		w.emptyTallies(port.Edge)
	}
	if !t.lost {
		l.flightTime, l.transits = l.flightTime+float64(t.arrival-t.sent), l.transits+1
	}
	l.markBusy(t.sent, t.arrival)
	return l, t
}

// transmitDuplicate turns the latest transit into that of its duplicate, which is not counted as sent.
func (w *World) transmitDuplicate(l *link, t *transit) {
	for _, e := range l.channel.stages {
		if e.perCopy {
			e.apply(w, l, t)
		}
	}
	l.markBusy(t.sent, t.arrival)
}

// appendDelivered appends those of the offered items that a transit carries and does not lose.
func appendDelivered[T Entry | int32](dst, offered []T, t *transit) []T {
	if len(t.dropped) == 0 && int(t.values) == len(offered) {
		return append(dst, offered...)
	}
	for i := range int(t.values) {
		if len(t.dropped) == 0 || !t.dropped[i] {
			dst = append(dst, offered[(t.start+i)%len(offered)])
		}
	}
	return dst
}
