package dykstra

import (
	"math"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// push runs the algorithm on one-way links. Weight travels with mass, as in push-sum.
// A turn ends with three moves, none of which lowers F:
//
//   - the node merges with the shares that have arrived, which is an edge step;
//   - it takes its own step, in the norm of the weight that it now has;
//   - it splits a share (w, w·x) off for each link that leads out.
//
// A share on its way is a virtual node with f = 0. Links carry running totals of
// their shares, so a later message makes good any loss.
type push struct {
	*state
	// weights differ by coordinate while some of a share's have yet to arrive.
	// A node's own field weight is the least of them.
	weights linalg.Vectors
	// What each node has received since it last merged.
	newWeight, newMass linalg.Vectors
	// A share's weight is a multiple of grain, a power of 2. Weights then add up
	// exactly, and no share is as small as the rounding of a total mass.
	grain float64
	links []pushLink
	paces []pace // by node, for the centres of a proximal term; nil if τ = 0

	outgoing  []events.Entry
	unstepped []float64
}

// pushLink is one direction of a link. Each end touches only its own part.
type pushLink struct {
	sender   sender
	receiver receiver
	underWay shares
}

// These are parts of a node's first weight.
const (
	// pushReserve is what a node never gives away, so that its steps stay of a sound
	// size when it is cut off.
	pushReserve = 0.15
	// leastPart is the least weight to step with. It must lie below the reserve.
	leastPart = 0.125
	// roughGrain is about the size of push.grain.
	roughGrain = 1e-6
)

func newPush(s *state, _ Options) handler {
	g := s.graph
	vectors := func() linalg.Vectors { return linalg.NewVectors(g.Nodes(), s.dim) }
	p := &push{state: s, weights: vectors(), newWeight: vectors(), newMass: vectors()}
	p.unstepped = make([]float64, s.dim)
	for k := range p.weights.Values {
		p.weights.Values[k] = s.fullWeight
	}
	p.grain = math.Ldexp(1, math.Ilogb(roughGrain*s.fullWeight))
	count := len(g.Edges())
	if !g.Directed() {
		count *= 2
	}
	p.links = make([]pushLink, count)
	for k := range p.links {
		p.links[k] = pushLink{newSender(s.dim), newReceiver(s.dim), newShares(s.dim)}
	}
	return p
}

// link returns the direction of an edge that leads from one of its ends to the other.
func (p *push) link(edge int32, from, to int) *pushLink {
	switch {
	case p.graph.Directed():
		return &p.links[edge]
	case from < to:
		return &p.links[2*edge]
	}
	return &p.links[2*edge+1]
}

func (p *push) Start(n events.Node) {
	i := n.ID()
	for k, port := range n.OutPorts() {
		size := n.MessageSize(k, p.dim+1)
		messages := float64((p.dim + size) / size)
		perMessage := n.TypicalLatency(k).Units() + 2*n.TypicalCompute().Units()
		p.link(port.Edge, i, int(port.Peer)).underWay.usual = messages * perMessage
	}
	p.startModels(i)
	p.Woken(n)
}

// Woken begins a turn.
func (p *push) Woken(n events.Node) { p.computeTurn(n) }

// Computed merges before a turn's last step. In V4 a step alone comes before that.
func (p *push) Computed(n events.Node) {
	i := n.ID()
	left := &p.nodes[i].stepsLeft
	*left--
	if *left > 0 {
		p.stepAcrossWeights(i)
		n.Compute()
		return
	}
	p.merge(i)
	p.stepAcrossWeights(i)
	if p.paces != nil {
		p.advanceCentre(i)
	}
	clear(p.newWeight.At(i))
	clear(p.newMass.At(i))
	p.split(n)
	if n.TypicalCompute() > 0 || len(n.Ports()) == 0 {
		p.Woken(n)
		return
	}
	// Turns that take no time would hold the clock still.
	pause := engine.Time(1)
	for port := range n.Ports() {
		pause = max(pause, n.TypicalLatency(port))
	}
	n.SetTimer(pause)
}

// merge is the edge step among a node and the shares that it has received.
func (p *push) merge(i int) {
	x := p.x(i)
	weights, newWeight, newMass := p.weights.At(i)[:len(x)], p.newWeight.At(i)[:len(x)], p.newMass.At(i)[:len(x)]
	var merged move
	least := math.Inf(1)
	for k, u := range x {
		if more := newWeight[k]; more > 0 {
			x[k] = u + (newMass[k]-more*u)/(weights[k]+more)
			merged = merged.weighted(u, x[k], weights[k])
			weights[k] += more
			p.step.Mixed = true
		}
		if weights[k] < least {
			least = weights[k]
		}
	}
	p.nodes[i].weight = least
	for _, port := range p.graph.InPorts(i) {
		if l := p.link(port.Edge, int(port.Peer), i); l.underWay.landed {
			merged = l.underWay.mergeInto(x, &l.receiver, merged)
		}
	}
	p.addTrustingMove(merged, 1)
}

// stepAcrossWeights is a node's own step. A prox knows only one weight, so the node
// steps with a part that every coordinate has, and then merges with the surplus.
// That part is leastPart times a power of 4, since a function may have to factor a
// matrix for each new weight, and remembers only a few.
func (p *push) stepAcrossWeights(i int) {
	if len(p.termsOf(i)) == 0 {
		return
	}
	x, least := p.x(i), p.nodes[i].weight
	part := leastPart * p.fullWeight
	for 4*part <= least {
		part *= 4
	}
	before := p.unstepped[:len(x)]
	copy(before, x)
	p.nodes[i].weight = part
	p.stepAlone(i)
	p.nodes[i].weight = least
	p.step.addMove(rejoin(x, before, p.weights.At(i), part), 1)
}

// rejoin is the edge step between x, which has stepped with a part of each
// coordinate's weight, and the surplus, which stayed where it was before.
func rejoin(x, before, weights []float64, part float64) (m move) {
	for k, weight := range weights {
		if weight > part {
			joint := before[k] + part/weight*(x[k]-before[k])
			m = m.weighted(x[k], joint, part).weighted(before[k], joint, weight-part)
			x[k] = joint
		}
	}
	return m
}

// split gives a share to each link that is ready for one, and sends on all that are free.
func (p *push) split(n events.Node) {
	i := n.ID()
	x, weight, degree := p.x(i), p.nodes[i].weight, float64(p.graph.OutDegree(i))
	share, given := min(weight/(degree+1), (weight-pushReserve*p.fullWeight)/degree), 0.0
	share = p.grain * math.Floor(share/p.grain)
	for k, port := range n.OutPorts() {
		if n.Sending(k) {
			continue
		}
		l := p.link(port.Edge, i, int(port.Peer))
		if l.sender.ready() && share > 0 {
			l.sender.add(share, x)
			l.underWay.add(share, x, n.Now())
			given += share
		}
		p.outgoing = l.sender.next(p.outgoing[:0], n.MessageSize(k, math.MaxInt), n.Random())
		n.Send(k, 0, p.outgoing)
	}
	p.nodes[i].weight -= given
	weights := p.weights.At(i)
	for k := range weights {
		weights[k] -= given
	}
}

// Received only stores what came. The estimate changes at the end of the turn.
func (p *push) Received(n events.Node, m *events.Message) {
	i, port := n.ID(), n.Ports()[m.Port]
	l := p.link(port.Edge, int(port.Peer), i)
	inParts := n.MessageSize(m.Port, p.dim+1) <= p.dim
	if l.receiver.receive(m, inParts, p.newWeight.At(i), p.newMass.At(i)) {
		l.underWay.landed = true
	}
}
