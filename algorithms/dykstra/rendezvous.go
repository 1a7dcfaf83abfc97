package dykstra

import (
	"math"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// rendezvous is the paper's atomic exchange without a global clock. In each turn a node computes, and then
// looks for a partner. It knows nothing about its neighbours except their offers to exchange, which are
// visible across every link that is up. It picks a link at random, preferring links that it has not used
// for long, and exchanges if that neighbour is offering. If partnerDraws picks all fail, it makes an offer
// itself and waits.
//
// The node picks among all its links, and not only among those with an offer. Under constant delays, two
// nodes that have just exchanged become free at the same time and see only each other's offer, so they
// would pair again and again. Always taking the oldest link is no better: a hub would serve its neighbours
// in a fixed cycle, which mixes far more slowly.
//
// Random picks alone would starve a link between two slow nodes, because their fast neighbours take their
// offers. So when a link is overdue, the node makes an offer to that neighbour only. Every offer expires
// after a random time of about two of the node's own turns. That breaks any cycle of waiting, and frees the
// node from a slow neighbour or a dead link. Links that the node senses to be down are left out of all this.
//
// A node is always in exactly one of three states: computing, offering (with its timer set), or exchanging.
type rendezvous struct {
	*state
	offers []int32 // by node: the neighbour it waits for, anyone, or nobody
	turns  []turn
	ports  []portHistory
	// minPatience is the smallest nonzero patience of any node. Nodes whose turns take no time use it;
	// otherwise they would exchange endlessly while the clock hardly advanced.
	minPatience float64
	// These are empty unless there are crashes. flows holds, by port, the sum of what the node's x has lost in the
	// link's edge steps. unmixed is scratch space for the two estimates before such a step.
	flows, unmixed linalg.Vectors
}

const (
	nobody int32 = -1 - iota
	anyone
)

// A link is overdue after overdueTurns × degree turns without an exchange. If a wait for it has expired, it
// is next overdue after retryTurns × degree turns.
const (
	overdueTurns = 2
	retryTurns   = 8
)

// A link last used k turns ago is picked with the weight k − recentDiscount. So the previous partner is
// rarely picked again, unless it is the only neighbour. A link whose last wait expired is left out unless
// it has an offer; otherwise a dead link would eventually win every pick.
const (
	recentDiscount = 0.99
	partnerDraws   = 6
)

type turn struct {
	count    int64
	patience float64 // the mean lifetime of an offer, in ticks
	awaited  int32   // the port that the offer is for, if it is for one neighbour only
}

// portHistory holds the turn of a link's last exchange and the turn at which it is overdue, in the node's
// own turns.
type portHistory struct{ met, due int64 }

// metAt returns the history of a link that has just had an exchange.
func metAt(turn int64, degree int) portHistory {
	return portHistory{met: turn, due: turn + overdueTurns*int64(degree) + 1}
}

// waitExpired reports whether a wait for the link has expired since its last exchange.
func (h portHistory) waitExpired(degree int) bool { return h.due > metAt(h.met, degree).due }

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
	if r.minPatience == 0 || patience > 0 && patience < r.minPatience {
		r.minPatience = patience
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
	switch {
	case len(n.Ports()) == 0:
		r.beginTurn(n)
	case n.SleepIfIsolated():
		r.offers[n.ID()] = anyone
	default:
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
	chosen, mostOverdue, firstDue := -1, -1, int64(math.MaxInt64)
	var offeredWeight, busyWeight float64
	for p := range history {
		if !n.LinkUp(p) {
			continue
		}
		if history[p].due < firstDue {
			mostOverdue, firstDue = p, history[p].due
		}
		weight := float64(t.count-history[p].met) - recentDiscount
		if offered(p) {
			offeredWeight += weight
			if chosen < 0 || n.Random().Chance(weight/offeredWeight) {
				chosen = p
			}
		} else if !history[p].waitExpired(len(ports)) {
			busyWeight += weight
		}
	}
	// The loop picked chosen by weight among the links with an offer. That is the distribution of the first
	// successful pick, so it only remains to decide whether all picks fail.
	if chosen >= 0 && n.Random().Chance(allDrawsMiss(busyWeight/(busyWeight+offeredWeight))) {
		chosen = -1
	}
	offer := anyone
	if firstDue <= t.count {
		chosen = mostOverdue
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
	n.SetTimer(1 + engine.Time(max(t.patience, r.minPatience)*(0.5+n.Random().Float64())))
}

// allDrawsMiss returns miss^partnerDraws. math.Pow is too slow for this hot path.
func allDrawsMiss(miss float64) float64 {
	chance := 1.0
	for range partnerDraws {
		chance *= miss
	}
	return chance
}

// Woken is called when a node's offer expires, or when a link of an isolated node comes up.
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
	if r.crashing != nil {
		r.exchangedAmidCrashes(a, b, coords)
		return
	}
	r.edgeStep(a, b, coords)
	r.finishExchange(a)
	r.finishExchange(b)
}

func (r *rendezvous) edgeStep(a, b events.End, coords []int32) {
	if a.Exact() {
		r.average(a.ID(), b.ID(), coords)
	} else {
		r.exchange(a, b, coords)
		r.average(a.ID(), b.ID(), coords)
		r.applyReceptionErrors(func(int, int) int { return 2 })
	}
}

// finishExchange records an exchange at one of its ends, and begins that node's next turn.
func (r *rendezvous) finishExchange(end events.End) {
	i := end.ID()
	first := r.graph.FirstPort(i)
	r.ports[first+end.Port] = metAt(r.turns[i].count, r.graph.FirstPort(i+1)-first)
	r.beginTurn(end.Node)
}
