package dykstra

import (
	"errors"
	"fmt"

	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/internal/prefetch"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// Algorithm is one run's worth of the algorithm. It is an [events.Exchanger]: pass
// it to [events.World.Start].
type Algorithm struct {
	handler
	state    *state
	graph    *topology.Graph
	protocol Protocol
	couriers *courier // nil unless the protocol has them
	express  *express
	push     *push
	proximal *proximal // nil if τ = 0
	// weaklyAnchored is the problem if r < 1, for advice on τ, and else nil.
	weaklyAnchored *problem.Problem
}

var _ metrics.Scheduler = (*Algorithm)(nil)

// handler is a protocol's part of the algorithm.
type handler interface {
	events.Exchanger
	prefetch.Handler
}

// New sets the algorithm up for a problem with one node for each of the graph's.
func New(p *problem.Problem, g *topology.Graph, o Options) (*Algorithm, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if p.Nodes() != g.Nodes() {
		return nil, fmt.Errorf("the problem has %d nodes and the graph %d: they must agree", p.Nodes(), g.Nodes())
	}
	if g.Directed() && !o.Protocol.OneWay() {
		return nil, fmt.Errorf("%v needs links that work both ways, and the graph is directed: use push", o.Protocol)
	}
	if o.Proximal == 0 && (o.SuggestedProximal || p.AnchorWeight() == 0) {
		o.Proximal = suggestedProximal(p, g, o.Protocol)
	}
	if o.Proximal < 0 || !linalg.Finite(o.Proximal) {
		return nil, fmt.Errorf("the proximal weight is %v: give a finite number, 0 or more", o.Proximal)
	}
	s := newState(p, o.Cuts, o.Proximal)
	a := &Algorithm{state: s, graph: g, protocol: o.Protocol}
	if p.AnchorWeight() < 1 {
		a.weaklyAnchored = p
	}
	switch o.Protocol {
	case Rendezvous:
		a.handler = newRendezvous(s, g)
	case Courier:
		a.couriers = newCourier(s, g, o.RetireAfter)
		a.handler = a.couriers
	case Express:
		if o.Relaxation != 0 && !(1 <= o.Relaxation && o.Relaxation < 2) {
			return nil, fmt.Errorf("the relaxation is %v: it must be at least 1 and below 2, or 0 to adapt", o.Relaxation)
		}
		a.express = newExpress(s, g, o)
		a.handler, a.couriers = a.express, a.express.courier
	case Push:
		a.push = newPush(s, g)
		a.handler = a.push
	case Naive:
		a.handler = &naive{state: s}
	case Scheduled:
		if err := o.Schedule.validate(g, p.Dim); err != nil {
			return nil, err
		}
		a.handler = newScheduled(s, g, o)
	default:
		return nil, fmt.Errorf("there is no protocol %d", o.Protocol)
	}
	if o.Proximal > 0 {
		a.proximal = newProximal(a, o.Proximal)
		switch {
		case a.push != nil:
			a.push.centres = newPushCentres(a.proximal)
		case a.express != nil && o.Relaxation == 0:
			a.express.centres = newLinkCentres(a.proximal)
		default:
			a.handler = a.proximal
		}
	}
	return a, nil
}

// NewBundle sets up Algorithm 2.1, which is this algorithm on a single node in
// V4, with one step a round. Its E is ᾱ_w, from w = 0 on.
func NewBundle(p *problem.Problem, g *topology.Graph, cuts int) (*Algorithm, error) {
	if p.Nodes() != 1 || len(p.Terms[0]) != 1 || !p.Terms[0][0].BySubgradient || p.Terms[0][0].Map != nil {
		return nil, errors.New("the bundle algorithm needs one node with one term, by subgradient and without a map")
	}
	if p.AnchorWeight() == 0 {
		return nil, errors.New("the bundle algorithm needs a problem.lambda above 0")
	}
	a, err := New(p, g, Options{Protocol: Scheduled, Cuts: cuts, Schedule: Schedule{Sets: []Set{{Nodes: []int{0}}}}})
	if err == nil {
		a.state.errorsFromStart = true
	}
	return a, err
}

// Estimate returns x_i. The caller must not change it.
func (a *Algorithm) Estimate(node int) []float64 {
	if a.express != nil {
		return a.express.estimates.At(node)
	}
	return a.state.x(node)
}

// AscentShare returns the part of ½‖Δv_A‖² by which each step is sure to raise F.
func (a *Algorithm) AscentShare() float64 {
	if a.express != nil {
		return expressShare
	}
	return 1
}

// Protocol returns the protocol in use.
func (a *Algorithm) Protocol() Protocol { return a.protocol }

// OnSchedule reports whether the protocol is [Scheduled].
func (a *Algorithm) OnSchedule() bool { return a.protocol == Scheduled }

// InV4 reports whether a node has a term that is accessed by subgradient.
func (a *Algorithm) InV4(node int) bool { return a.state.nodes[node].inV4 }

// ignoreEvents gives a protocol empty handler methods for the events it does not use.
type ignoreEvents struct{}

func (ignoreEvents) Received(events.Node, *events.Message) {}
func (ignoreEvents) Woken(events.Node)                     {}
func (ignoreEvents) Exchanged(_, _ events.End, _ []int32)  {}
