package events

import "github.com/dyksim/dyksim/internal/prefetch"

// A prefetcher loads into the processor's cache the memory that the next batch of events will need. It affects only
// the speed of a run, never its results.
type prefetcher struct {
	handler prefetch.Handler // nil if the handler does not prefetch
	left    int              // the number of steps until the next batch is fetched
	batch   []pending
	// nodes lists the nodes that the batch involves, and stepping those whose step ends in it.
	nodes, stepping []int32
}

const (
	// A network with fewer nodes fits in the cache, and gains nothing from prefetching.
	prefetchMinNodes  = 20_000
	prefetchBatchSize = 96
)

func newPrefetcher(nodes int, h Handler) *prefetcher {
	if nodes < prefetchMinNodes {
		return nil
	}
	f := &prefetcher{batch: make([]pending, 0, prefetchBatchSize)}
	f.handler, _ = h.(prefetch.Handler)
	return f
}

// prefetchBatch is called before every step, and fetches a new batch when the previous one is used up. An event
// reaches its data through a chain of pointers. Each pass over the batch follows one pointer of every chain, so that
// the loads of a pass are independent and can overlap.
func (w *World) prefetchBatch() {
	f := w.prefetcher
	f.left--
	if f.left > 0 {
		return
	}
	f.batch = w.clock.Peek(f.batch[:0])
	f.left, f.nodes, f.stepping = len(f.batch), f.nodes[:0], f.stepping[:0]
	for _, e := range f.batch {
		switch e.action {
		case arrive:
			prefetch.Value(w.packets.at(e.id))
		case finishExchange:
			prefetch.Value(w.exchanges.at(e.id))
		}
	}
	for _, e := range f.batch {
		switch e.action {
		case finishCompute:
			f.nodes, f.stepping = append(f.nodes, e.id), append(f.stepping, e.id)
		case wake:
			f.nodes = append(f.nodes, e.id)
		case arrive:
			p := w.packets.at(e.id)
			f.nodes = append(f.nodes, p.port.Peer)
			prefetch.Value(&w.links[p.port.Edge])
			prefetch.Slice(p.entries)
		case finishExchange:
			p := w.exchanges.at(e.id)
			f.nodes = append(f.nodes, p.port.Peer, p.from)
			prefetch.Value(&w.links[p.port.Edge])
			prefetch.Slice(p.coords)
		}
	}
	for _, i := range f.nodes {
		prefetch.Value(&w.nodes[i])
		prefetch.Slice(w.graph.Ports(int(i)))
		from, to := w.inPorts(int(i))
		prefetch.Slice(w.staleness.sentAt[from:to])
		prefetch.Slice(w.staleness.sentStep[from:to])
	}
	if f.handler != nil {
		f.handler.Prefetch(f.nodes, f.stepping)
	}
}
