package dykstra

import (
	"fmt"
	"math"
	"slices"

	"github.com/dyksim/dyksim/algorithms/internal/curvature"
	"github.com/dyksim/dyksim/algorithms/internal/mixing"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// proximal is the proximal point method around any protocol. Node i adds
// (τ/2)‖x − y_i‖² to its part, and now and then moves the centre y_i towards x_i. At a
// fixed point y_i = x_i, so the added term has no slope and x_i solves the problem itself.
//
// The conserved sum becomes Σ((r + τ)x_i + z_i − τy_i), so x_i moves along with y_i.
// That acts as momentum, which only the neighbours brake: a node that moves twice
// without hearing from one of them may swing ever wider. So it waits for each link
// to bring a vector's worth of values. Under push, [pushCentres] moves them instead.
type proximal struct {
	handler
	estimate func(node int) []float64
	couriers *courier // nil unless the protocol lends weight
	damping  float64  // scales each move of a centre
	state    *state
	graph    *topology.Graph
	weight   float64 // τ
	centres  linalg.Vectors
	clocks   []int64    // by node: its steps and exchanges so far
	links    []listener // by port
}

// listener is what one end knows of a link, on its node's clock.
type listener struct {
	values  int // since the centre last moved
	heardAt int64
	// patience is the silence after which the link is not waited for. It doubles
	// whenever that proves hasty.
	patience int64
}

// firstPatience is per link of the node.
const firstPatience = 16

// suggestedProximal returns a τ that balances two costs. The nodes come to agree in a
// time that falls with τ and rises with their curvature and with 1/δ, and the centres
// travel in a time that rises with τ. The factors are from scans.
func suggestedProximal(p *problem.Problem, g *topology.Graph, protocol Protocol) float64 {
	if protocol == Push { // whose centres slow down with δ too
		return 0.3 * curvature.Typical(p)
	}
	return 0.07 * curvature.Typical(p) / math.Sqrt(mixing.SpectrumOf(g).Gap)
}

func newProximal(a *Algorithm, weight float64) *proximal {
	s, g := a.state, a.graph
	p := &proximal{
		handler: a.handler, estimate: a.Estimate, state: s, graph: g, weight: weight,
		centres: linalg.Vectors{Values: slices.Clone(s.anchors.Values), Length: s.dim},
		clocks:  make([]int64, g.Nodes()), links: make([]listener, 2*len(g.Edges())),
	}
	p.couriers, p.damping = a.couriers, 1
	if a.express != nil { // a fixed overshoot β rings on for 1/(1 − β) visits
		p.damping = min(1, 2*(1-a.express.relaxation.fixed))
	}
	for i := range g.Nodes() {
		links := p.linksOf(i)
		for k := range links {
			links[k].patience = firstPatience * int64(len(links))
		}
	}
	return p
}

func (p *proximal) linksOf(i int) []listener {
	return p.links[p.graph.FirstPort(i):][:len(p.graph.Ports(i))]
}

func (p *proximal) Computed(n events.Node) {
	p.tick(n.ID())
	p.handler.Computed(n)
}

func (p *proximal) Exchanged(a, b events.End, coords []int32) {
	for _, end := range [...]events.End{a, b} {
		p.tick(end.ID())
		p.hear(end.ID(), end.Port, len(coords))
	}
	p.handler.Exchanged(a, b, coords)
}

func (p *proximal) Received(n events.Node, m *events.Message) {
	p.handler.Received(n, m)
	p.hear(n.ID(), m.Port, m.Fresh())
}

func (p *proximal) hear(i, port, values int) {
	if values == 0 {
		return
	}
	link := &p.linksOf(i)[port]
	if p.clocks[i]-link.heardAt > link.patience {
		link.patience *= 2
	}
	link.values, link.heardAt = link.values+values, p.clocks[i]
}

// tick advances a node's clock, and moves its centre if that is due.
func (p *proximal) tick(i int) {
	p.clocks[i]++
	links := p.linksOf(i)
	due := len(links) == 0
	for port, link := range links {
		if link.values >= p.state.dim {
			due = true
		} else if p.waitsFor(i, port) {
			return
		}
	}
	if !due {
		return
	}
	for k := range links {
		links[k].values = 0
	}
	p.moveCentre(i)
}

// waitsFor reports whether a node's centre must wait for a link's values.
//
// Weight μ that is lent to a silent link stays at an old value v. If the centres moved on,
// their fixed point would minimise Σf_i − (μ/2)‖x − v‖², which need not be convex, and the
// run would explode. So a node waits for such a link until it has taken the loan back.
func (p *proximal) waitsFor(i, port int) bool {
	if p.couriers != nil {
		end, _ := p.couriers.port(i, port)
		return end.lent
	}
	link := &p.linksOf(i)[port]
	return p.clocks[i]-link.heardAt <= link.patience
}

// moveCentre moves y_i the less, the more of its weight the node has lent, so that
// x_i shifts by no more than x_i − y_i.
func (p *proximal) moveCentre(i int) {
	s := p.state
	x, y, weight := s.x(i), p.centres.At(i), s.nodes[i].weight
	share := min(weight/s.fullWeight, 1) * p.damping
	shift := share * p.weight / weight
	for k, target := range p.estimate(i) {
		lead := target - y[k]
		y[k] += share * lead
		x[k] += shift * lead
	}
}

// proximalNotes tells what the proximal term means for the results, or that one would help.
func (a *Algorithm) proximalNotes() []string {
	if a.proximal != nil {
		return []string{fmt.Sprintf("algorithm.proximal is %.6g. The paper's theorem does not cover it, and F is then no bound, so F and gap are empty.", a.proximal.weight)}
	}
	if p := a.weaklyAnchored; p != nil {
		if tau := suggestedProximal(p, a.graph, a.protocol); tau > 10*p.AnchorWeight() {
			return []string{fmt.Sprintf("Dykstra is slow where λ is this small. "+
				`algorithm.proximal = "suggested", which is %.2g here, may be far faster, `+
				"but the paper's theorem does not cover it.", tau)}
		}
	}
	return nil
}
