package baselines

import (
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
)

// iteration is a synchronous method, which knows nothing of the network. A node
// shares one vector v with its neighbours, and v starts with its estimate.
type iteration interface {
	// advance turns v from iterate k into iterate k + 1. pull is the node's row
	// of (I − W)v at iterate k.
	advance(node int, k int64, v, pull []float64)
}

// barrier runs an iteration in lockstep. A node sends iterate k to its
// neighbours, waits until it has all of theirs, and computes iterate k + 1. So
// neighbours are never more than one iterate apart, and it is enough to keep two
// in each direction of a link, told apart by parity.
type barrier struct {
	iteration
	*mixing
	lossless bool
	width    int // of a shared vector

	nodes  []barrierNode
	shared vectors // by node: the latest iterate
	older  vectors // by node: the one before

	// These are by slot, which is a port and a parity.
	slots   []slot
	inbox   vectors
	missing bitsets // of the neighbour's iterate
	owed    bitsets // of the node's own: still to be sent

	links   []linkEnd // by port
	pull    []float64
	entries []events.Entry
}

type barrierNode struct {
	k       int64
	since   engine.Time // when it reached iterate k
	waitFor int         // neighbours whose iterate k is incomplete
	timer   engine.Time
}

type linkEnd struct {
	askAt  engine.Time // when to ask for what is missing
	queued int         // messages sent since the link was last seen free
}

type slot struct {
	missing, owed int32 // the sizes of those sets
	sentAt        engine.Time
	batched       bool // what is owed is part of a batch of several messages
}

// newSynchronous runs an iteration whose shared vectors start as first.
func newSynchronous(p *problem.Problem, w *mixing, it iteration, first vectors, o Options, note string) *Algorithm {
	nodes, ports, width := p.Nodes(), 2*len(w.weights), first.length
	b := &barrier{
		iteration: it, mixing: w, lossless: o.Lossless, width: width,
		nodes: make([]barrierNode, nodes), shared: first, older: newVectors(nodes, width),
		slots: make([]slot, 2*ports), inbox: newVectors(2*ports, width),
		missing: newBitsets(2*ports, width), owed: newBitsets(2*ports, width),
		links: make([]linkEnd, ports), pull: make([]float64, width),
	}
	for s := range b.slots {
		b.expect(s)
	}
	return &Algorithm{handler: b, x: first, dim: p.Dim, options: o, note: note,
		edges: w.graph.Edges(), deadLink: "and a synchronous method waits for every link"}
}

// port numbers the ports of all nodes in one sequence.
func (b *barrier) port(n events.Node, port int) int { return b.graph.FirstPort(n.ID()) + port }

func (b *barrier) slot(n events.Node, port int, k int64) int { return 2*b.port(n, port) + int(k&1) }

// expect empties a slot's inbox.
func (b *barrier) expect(s int) {
	b.missing.fill(s)
	b.slots[s].missing = int32(b.width)
}

// owe has all of a slot's iterate sent.
func (b *barrier) owe(s int) {
	b.owed.fill(s)
	b.slots[s].owed = int32(b.width)
}

// Start also begins each later iterate.
func (b *barrier) Start(n events.Node) {
	node := &b.nodes[n.ID()]
	node.since, node.timer = n.Now(), engine.Never
	n.StopTimer()
	for p := range n.Ports() {
		s := b.slot(n, p, node.k)
		b.owe(s)
		b.flush(n, p)
		if b.slots[s].missing > 0 {
			node.waitFor++
			b.askLater(n, p, 1)
		}
	}
	if node.waitFor == 0 {
		n.Compute()
	} else {
		n.SetBlocked(true)
	}
}

func (b *barrier) Computed(n events.Node) {
	i := n.ID()
	node, v := &b.nodes[i], b.shared.at(i)
	clear(b.pull)
	for p, port := range n.Ports() {
		s, weight := b.slot(n, p, node.k), b.weights[port.Edge]
		for c, theirs := range b.inbox.at(s) {
			b.pull[c] += weight * (v[c] - theirs)
		}
		b.expect(s)
	}
	copy(b.older.at(i), v)
	b.advance(i, node.k, v, b.pull)
	node.k++
	b.Start(n)
}

func (b *barrier) Received(n events.Node, m *events.Message) {
	if m.Tag < 0 {
		b.answer(n, m)
		return
	}
	node, k := &b.nodes[n.ID()], m.Tag>>1
	s := b.slot(n, m.Port, k)
	if k < node.k {
		m.Discard()
		return
	}
	if !b.file(s, m) {
		return
	}
	switch {
	case b.slots[s].missing > 0 && m.Tag&alone != 0:
		b.ask(n, m.Port, k) // nothing else is on its way
	case k > node.k: // the neighbour is ahead
	case b.slots[s].missing > 0:
		b.askLater(n, m.Port, 1)
	default:
		if node.waitFor--; node.waitFor == 0 {
			n.Compute()
		}
	}
}

// file stores what is new in a message, and reports whether anything was.
func (b *barrier) file(s int, m *events.Message) bool {
	values, before := b.inbox.at(s), b.slots[s].missing
	for j, e := range m.Entries {
		if b.missing.remove(s, int(e.Coord)) {
			values[e.Coord] = e.Value
			b.slots[s].missing--
		} else {
			m.MarkStale(j)
		}
	}
	return b.slots[s].missing < before
}

func (b *barrier) Woken(n events.Node) {
	node := &b.nodes[n.ID()]
	node.timer = engine.Never
	for p := range n.Ports() {
		b.flush(n, p)
		if b.lossless || b.slots[b.slot(n, p, node.k)].missing == 0 {
			continue
		}
		switch at := b.links[b.port(n, p)].askAt; {
		case at > n.Now():
			b.wakeBy(n, at)
		case n.Sending(p): // a request would be out of date when it left
			b.askLater(n, p, 1)
		default:
			b.ask(n, p, node.k)
		}
	}
}

// wakeBy brings the node's one timer forward to an instant, if it is later.
func (b *barrier) wakeBy(n events.Node, at engine.Time) {
	if node := &b.nodes[n.ID()]; at < node.timer {
		node.timer = at
		n.SetTimer(at - n.Now())
	}
}
