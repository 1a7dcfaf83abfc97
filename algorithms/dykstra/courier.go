package dykstra

import (
	"slices"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
)

// courier runs the algorithm with one-way messages. Each edge gets a virtual node with f = 0, called its
// courier, to which both ends lend some of their weight. Each coordinate of the courier is a token that
// only one end holds at a time, so an edge step between the holder and the token is local.
//
// An end stores the net mass that it has put into each token, and that is what it sends. The token's value
// is the sum of both ends' masses divided by the courier's weight. These invariants hold after every event,
// whatever happens to the messages:
//
//   - On each node by itself, weight·x_i + Σ z + Σ (mass put into tokens) = r·x̄_i + τ·y_i. So an end can
//     take its loan back without the other end's help.
//   - A node's weight and its outstanding loans add up to r + τ.
//   - At most one end holds a token. While it is in transit, neither does.
type courier struct {
	*state
	retireAfter engine.Time
	// loanOf returns the fraction of its weight that a node lends to a link, given the degrees of both ends.
	loanOf      func(degree, farDegree int) float64
	copies      engine.Time  // the most times that a token is sent in a typical round trip
	ends        []courierEnd // by port
	tokens      []token      // by port, then coordinate
	watches     []linkWatch  // by port, if links may be given up
	coder       *coder       // nil if values are exact
	inPlace     bool         // see expressInPlace
	outgoing    []events.Entry
	lowerPort   []int32 // by edge: its port at the lower node, for eachLink
	latestTerms *loanTerms
	retirements int
	retiredAt   engine.Time // the time of the latest retirement
}

// courierEnd is one node's view of one link. It is kept small, since there may be millions.
type courierEnd struct {
	*loanTerms
	tokenAt engine.Time // when a token last arrived
	cursor  int32       // the first coordinate of the next message, if messages are capped
	// epoch numbers the successive couriers of the link. It stays below 128, because an end that starts a new
	// epoch waits at least twice as long before it starts another, and because it starts over after a crash.
	epoch int16
	lent  bool // false while the link is given up
}

// loanTerms holds the constants of one end. To save memory, consecutive ends with equal values share one.
type loanTerms struct {
	loan, weight float64 // this end's loan, and the courier's weight μ, which is the sum of both loans
	resendAfter  engine.Time
}

func newCourier(s *state, o Options) handler {
	ports := 2 * len(s.graph.Edges())
	c := &courier{
		state: s, retireAfter: o.RetireAfter, copies: 1,
		loanOf: func(degree, farDegree int) float64 { return 0.5 / float64(max(degree, farDegree)) },
		ends:   make([]courierEnd, ports),
		tokens: make([]token, ports*s.dim),
	}
	if o.RetireAfter > 0 || o.Proximal > 0 {
		c.watches = make([]linkWatch, ports)
	}
	if o.compresses() {
		c.coder = newCoder(c, o.Bits)
	}
	return c
}

func (c *courier) withCentres() handler { return c.centresAround(c) }

// centresAround makes each node's centre wait for a link for as long as weight is lent to it.
//
// Weight μ that is lent to a silent link stays at an old value v. If the centres moved on, their fixed point
// would minimise Σf_i − (μ/2)‖x − v‖², which need not be convex, and the run would explode.
func (c *courier) centresAround(h handler) *nodeCentres {
	centres := newNodeCentres(h, c.state)
	centres.waitsFor = func(i, port int) bool { return c.ends[c.graph.FirstPort(i)+port].lent }
	return centres
}

func (c *courier) port(node, port int) (*courierEnd, []token) {
	k := c.graph.FirstPort(node) + port
	return &c.ends[k], c.tokens[k*c.dim:][:c.dim]
}

func (c *courier) Start(n events.Node) {
	i, ports := n.ID(), n.Ports()
	turn := n.TypicalCompute()
	if c.stepsPerTurn(i) == 2 {
		turn = turn.Add(turn)
	}
	for p, port := range ports {
		degree, farDegree := len(ports), len(c.graph.Ports(int(port.Peer)))
		// The conversions forbid a fused multiply-add, which would give the two ends different weights.
		terms := loanTerms{loan: float64(c.fullWeight * c.loanOf(degree, farDegree))}
		terms.weight = terms.loan + float64(c.fullWeight*c.loanOf(farDegree, degree))
		// A token should be back after a round trip and the far end's turn.
		latency := n.TypicalLatency(p)
		if c.coder != nil {
			latency = n.TypicalLatencyOf(p, c.dim, c.coder.bits)
		}
		terms.resendAfter = max(latency.Add(latency).Add(turn)/c.copies, 1)
		if c.retireAfter > 0 {
			terms.resendAfter = min(terms.resendAfter, max(c.retireAfter/4, 1))
			c.watch(n, p).patience = c.retireAfter
		}
		if c.latestTerms == nil || *c.latestTerms != terms {
			c.latestTerms = new(terms)
		}
		end, _ := c.port(i, p)
		end.loanTerms = c.latestTerms
		c.lend(n, p)
	}
	c.startModels(i)
	c.Woken(n)
}

// Woken begins a turn.
func (c *courier) Woken(n events.Node) { c.computeTurn(n) }

func (c *courier) Computed(n events.Node) {
	if !c.finishStep(n) {
		return
	}
	for p := range n.Ports() {
		if c.watches != nil {
			c.retireOrRejoin(n, p)
		}
		switch end, tokens := c.port(n.ID(), p); {
		case !end.lent:
		case c.coder != nil:
			c.coder.mix(n.ID(), c.graph.FirstPort(n.ID())+p)
		default:
			c.mix(n.ID(), end, tokens)
		}
	}
	c.endTurn(n)
}

// endTurn sends what is due, and begins the next turn.
func (c *courier) endTurn(n events.Node) {
	if n.SleepIfIsolated() {
		return
	}
	soonest := engine.Never
	for p := range n.Ports() {
		end, tokens := c.port(n.ID(), p)
		if !n.Sending(p) {
			c.send(n, p, end, tokens)
		}
		soonest = min(soonest, end.resendAfter)
	}
	if n.TypicalCompute() == 0 && soonest != engine.Never {
		// If turns take no time, starting the next one at once would stop the clock. So the node waits until a
		// message arrives or a token is due to be resent.
		n.SetTimer(soonest)
		return
	}
	c.Woken(n)
}

// mix takes an edge step between a node and each token that it holds on one link.
func (c *courier) mix(i int, end *courierEnd, tokens []token) {
	x, weight, mu := c.x(i), c.nodes[i].weight, end.weight
	perWeight, perMu := 1/(weight+mu), 1/mu
	var own, carried move
	for k := range tokens {
		t := &tokens[k]
		if !t.held {
			continue
		}
		u, v := x[k], t.mass()*perMu
		mean := u + mu*perWeight*(v-u)
		x[k] = mean
		own, carried = own.with(u, mean), carried.with(v, t.release(weight*(u-mean))*perMu)
		c.step.Mixed = true
	}
	c.step.addMove(own, weight)
	c.step.addMove(carried, mu)
}

// send sends the tokens that are new or overdue, as many as fit, or else a heartbeat if one is due.
func (c *courier) send(n events.Node, port int, end *courierEnd, tokens []token) {
	if c.inPlace {
		c.sendInPlace(n, port, end, &tokens[0])
		return
	}
	now, room := n.Now(), n.MessageSize(port, c.dim)
	c.outgoing = slices.Grow(c.outgoing[:0], room)
	out := c.outgoing
	if end.lent {
		out, end.cursor = takeDue(out[:room], tokens, int(end.cursor), now, now.Add(end.resendAfter))
	}
	if len(out) == 0 && !c.heartbeatDue(n, port, end) {
		return
	}
	if c.watches != nil {
		c.watch(n, port).sentAt = now
	}
	if tag := int64(end.epoch); c.coder != nil {
		c.coder.send(n, port, tag, out)
	} else {
		n.Send(port, tag, out)
	}
}

// takeDue fills out with the tokens that are due, looking once round from the coordinate k, and makes them due again
// at next. It returns the part of out that it has filled, and the coordinate at which it stopped.
func takeDue(out []events.Entry, tokens []token, k int, now, next engine.Time) ([]events.Entry, int32) {
	count := 0
	for left := len(tokens); left > 0 && count < len(out); left-- {
		if t := &tokens[k]; t.resendAt() <= now {
			t.setResendAt(next)
			e := &out[count]
			e.Coord, e.Version, e.Value = int32(k), t.version, t.ownMass
			count++
		}
		if k++; k == len(tokens) {
			k = 0
		}
	}
	return out[:count], int32(k)
}

// Received only stores the tokens that have arrived. The estimate changes at the end of the turn.
func (c *courier) Received(n events.Node, m *events.Message) {
	end, tokens := c.port(n.ID(), m.Port)
	epoch := int16(m.Tag)
	if epoch < end.epoch {
		m.Discard()
		return
	}
	if c.watches != nil {
		w := c.watch(n, m.Port)
		w.heardAt, w.heardEpoch = n.Now(), max(w.heardEpoch, epoch)
	}
	current, taken := epoch == end.epoch && end.lent, false
	for j, e := range m.Entries {
		t := &tokens[e.Coord]
		if !current || t.held || e.Version != t.version+1 {
			m.MarkStale(j)
			continue
		}
		if c.coder != nil {
			c.coder.receive(c.graph.FirstPort(n.ID())+m.Port, e, m.Scales)
		} else {
			t.take(e.Value, e.Version)
		}
		taken = true
	}
	if taken {
		end.tokenAt = n.Now()
	}
	c.resumeIfWaiting(n)
}

// resumeIfWaiting begins a turn if the node was waiting for a message.
func (c *courier) resumeIfWaiting(n events.Node) {
	if !n.Computing() {
		n.StopTimer()
		c.Woken(n)
	}
}
