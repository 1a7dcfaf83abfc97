package dykstra

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
)

// rendezvous has each node take turns: it computes, then offers to exchange.
// An offer is seen across every link that is up, and is all that a node knows of
// its neighbours. A node that comes free draws one of its links, the likelier the
// longer ago they met, and exchanges if that neighbour is offering. After a few
// draws in vain it makes its own offer.
//
// The draw is among all links, and not only those with an offer: under constant
// delays two nodes that exchanged come free together, see no offer but each
// other's, and would pair again and again. (Always taking the oldest link would
// serve a hub's neighbours in a fixed cycle, which mixes far more slowly.)
//
// That alone starves a link between two slow nodes, whose offers their fast
// neighbours take. So when a link is overdue, the node's offer is for it alone.
// Every offer lapses after a random patience of about two of the node's own
// turns, which breaks any cycle of waiting and frees it from a slow neighbour
// or a dead link.
type rendezvous struct {
	*state
	offers []int32 // by node: the neighbour it waits for, anyone, or nobody
	turns  []turn
	ports  []portHistory
	// leastPatience is the least that is not 0. It serves nodes whose turns take no
	// time, which would otherwise exchange without end while the clock crept.
	leastPatience float64
}

const (
	nobody int32 = -1 - iota
	anyone
)

// A link is overdue after this many turns per port without an exchange, or
// after the longer spell if the last wait for it was in vain.
const (
	overdueTurns = 2
	retryTurns   = 8
)

// A link's weight in the draw is the turns since its last exchange, less
// recentDiscount: the last partner gets next to none, but is taken if it is the only
// one. A link that was awaited in vain is left out unless it has an offer, or a dead
// link would come to win every draw.
const (
	recentDiscount = 0.99
	partnerDraws   = 6
)

type turn struct {
	count    int64
	patience float64 // the mean, in ticks
	awaited  int32   // the port that the offer is for, if only one
}

// portHistory counts in the node's own turns.
type portHistory struct{ met, due int64 }

// metAt returns the history of a link that has just had an exchange.
func metAt(turn int64, degree int) portHistory {
	return portHistory{met: turn, due: turn + overdueTurns*int64(degree) + 1}
}

// awaitedInVain reports whether the link has been put off since its last exchange.
func (h portHistory) awaitedInVain(degree int) bool { return h.due > metAt(h.met, degree).due }

func newRendezvous(s *state, _ Options) handler {
	g := s.graph
	r := &rendezvous{
		state:  s,
		offers: make([]int32, g.Nodes()),
		turns:  make([]turn, g.Nodes()),
		ports:  make([]portHistory, 2*len(g.Edges())),
	}
	for i := range r.offers {
		r.offers[i] = nobody
	}
	return r
}

func (r *rendezvous) Start(n events.Node) {
	i, degree := n.ID(), len(n.Ports())
	r.startModels(i)
	length := float64(r.stepsPerTurn(i)) * float64(n.TypicalCompute())
	for p := range degree {
		length += float64(n.TypicalLatency(p)) / float64(degree)
		r.ports[r.graph.FirstPort(i)+p].due = overdueTurns * int64(degree)
	}
	patience := min(2*length, float64(engine.Never/2))
	r.turns[i].patience = patience
	if r.leastPatience == 0 || patience > 0 && patience < r.leastPatience {
		r.leastPatience = patience
	}
	r.beginTurn(n)
}

func (r *rendezvous) beginTurn(n events.Node) {
	r.turns[n.ID()].count++
	r.computeTurn(n)
}

func (r *rendezvous) Computed(n events.Node) {
	if !r.finishStep(n) {
		return
	}
	if len(n.Ports()) == 0 {
		r.beginTurn(n)
	} else {
		r.seekPartner(n, &r.turns[n.ID()])
	}
}

func (r *rendezvous) seekPartner(n events.Node, t *turn) {
	self, ports := int32(n.ID()), n.Ports()
	history := r.ports[r.graph.FirstPort(n.ID()):][:len(ports)]
	offered := func(p int) bool {
		offer := r.offers[ports[p].Peer]
		return (offer == anyone || offer == self) && n.Reachable(p)
	}
	chosen, firstDue := -1, int64(math.MaxInt64)
	var offeredWeight, busyWeight float64
	for p := range history {
		firstDue = min(firstDue, history[p].due)
		weight := float64(t.count-history[p].met) - recentDiscount
		if offered(p) {
			offeredWeight += weight
			if chosen < 0 || n.Random().Chance(weight/offeredWeight) {
				chosen = p
			}
		} else if !history[p].awaitedInVain(len(ports)) {
			busyWeight += weight
		}
	}
	// chosen is distributed as the first draw that finds an offer, if any does.
	if chosen >= 0 && n.Random().Chance(allDrawsMiss(busyWeight/(busyWeight+offeredWeight))) {
		chosen = -1
	}
	offer := anyone
	if firstDue <= t.count {
		chosen = slices.IndexFunc(history, func(h portHistory) bool { return h.due == firstDue })
		if !offered(chosen) {
			chosen, offer, t.awaited = -1, ports[chosen].Peer, int32(chosen)
		}
	}
	if chosen >= 0 {
		r.offers[ports[chosen].Peer] = nobody
		n.Exchange(chosen, nil)
		return
	}
	r.offers[self] = offer
	n.SetBlocked(true)
	n.SetTimer(1 + engine.Time(max(t.patience, r.leastPatience)*(0.5+n.Random().Float64())))
}

// allDrawsMiss returns miss^partnerDraws. It is too often called for math.Pow.
func allDrawsMiss(miss float64) float64 {
	chance := 1.0
	for range partnerDraws {
		chance *= miss
	}
	return chance
}

// Woken is the end of a node's patience.
func (r *rendezvous) Woken(n events.Node) {
	i := n.ID()
	if r.offers[i] != anyone {
		t := &r.turns[i]
		r.ports[r.graph.FirstPort(i)+int(t.awaited)].due = t.count + retryTurns*int64(len(n.Ports()))
	}
	r.offers[i] = nobody
	r.beginTurn(n)
}

func (r *rendezvous) Exchanged(a, b events.End, coords []int32) {
	if a.Exact() {
		r.average(a.ID(), b.ID(), coords)
	} else {
		r.exchange(a, b, coords)
		r.average(a.ID(), b.ID(), coords)
		r.applyMisreadings(func(int, int) int { return 2 })
	}
	r.part(a)
	r.part(b)
}

// part notes a meeting at one of its ends, and begins that node's next turn.
func (r *rendezvous) part(end events.End) {
	i := end.ID()
	first := r.graph.FirstPort(i)
	r.ports[first+end.Port] = metAt(r.turns[i].count, r.graph.FirstPort(i+1)-first)
	r.beginTurn(end.Node)
}
