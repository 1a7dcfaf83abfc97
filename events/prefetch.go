package events

import "github.com/dyksim/dyksim/internal/prefetch"

// lookahead fetches what the next batch of events will need.
type lookahead struct {
	handler         prefetch.Handler // nil if the handler is none
	left            int              // events of the batch that are still to come
	batch           []pending
	nodes, stepping []int32
}

const (
	lookaheadNodes  = 20_000
	lookaheadEvents = 96
)

func newLookahead(nodes int, h Handler) *lookahead {
	if nodes < lookaheadNodes {
		return nil
	}
	a := &lookahead{batch: make([]pending, 0, lookaheadEvents)}
	a.handler, _ = h.(prefetch.Handler)
	return a
}

// lookAhead makes one short pass for each link in a chain of pointers, so that
// the loads of a pass overlap.
func (w *World) lookAhead() {
	a := w.ahead
	a.left--
	if a.left > 0 {
		return
	}
	a.batch = w.clock.Peek(a.batch[:0])
	a.left, a.nodes, a.stepping = len(a.batch), a.nodes[:0], a.stepping[:0]
	for _, e := range a.batch {
		switch e.action {
		case arrive:
			prefetch.Value(w.parcels.at(e.id))
		case finishExchange:
			prefetch.Value(w.swaps.at(e.id))
		}
	}
	for _, e := range a.batch {
		switch e.action {
		case finishCompute:
			a.nodes, a.stepping = append(a.nodes, e.id), append(a.stepping, e.id)
		case wake:
			a.nodes = append(a.nodes, e.id)
		case arrive:
			p := w.parcels.at(e.id)
			a.nodes = append(a.nodes, p.port.Peer)
			prefetch.Value(&w.links[p.port.Edge])
			prefetch.Slice(p.entries)
		case finishExchange:
			p := w.swaps.at(e.id)
			a.nodes = append(a.nodes, p.port.Peer, p.from)
			prefetch.Value(&w.links[p.port.Edge])
			prefetch.Slice(p.coords)
		}
	}
	for _, i := range a.nodes {
		prefetch.Value(&w.nodes[i])
		prefetch.Slice(w.graph.Ports(int(i)))
	}
	if a.handler != nil {
		a.handler.Prefetch(a.nodes, a.stepping)
	}
}
