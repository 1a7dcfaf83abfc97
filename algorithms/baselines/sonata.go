package baselines

import (
	"fmt"
	"slices"

	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// SONATA returns ASY-SONATA, the asynchronous gradient tracking of Tian, Sun and
// Scutari. It runs on either kind of graph. At its own pace, a node with d links out takes
//
//	v = x − γz
//	x⁺ = the mean of v and of the newest v_j on each link in
//	z ← (z + ∇s(x⁺) − ∇s(x) + Σ_j (what ρ_j has grown by))/(d + 1),   z⁰ = ∇s(x̄_i)
//	ρ ← ρ + z
//
// and sends v and its running total ρ, so that a later message makes good any loss.
// Its own v stands in for a v_j not yet heard. s is as in [DIGing].
//
// The default γ is the lesser of δ(d + 1)/h for the mean d, and 2(d + 1)/L for the
// least. It is then lowered until twice as much is stable in a rehearsal on the network.
func SONATA(p *problem.Problem, g *topology.Graph, o Options) (*Algorithm, error) {
	if err := check(p, g, o); err != nil {
		return nil, err
	}
	f, err := newObjective(p, splitAllByGradient("sonata"))
	if err != nil {
		return nil, err
	}
	note := fmt.Sprintf("algorithm.step is %.6g.", o.Step)
	if o.Step == 0 { // a rehearsal costs too much to be held for the note alone
		step, why, err := defaultSONATAStep(f, g, o.Network)
		if err != nil {
			return nil, err
		}
		note = settle(&o.Step, "step", step) + "." + why
	}
	return &Algorithm{newSONATA(f, g, o.Step), o, note}, nil
}

func newSONATA(f *objective, g *topology.Graph, step float64) *sonata {
	p := f.problem
	s := &sonata{
		objective: f, graph: g, step: step,
		x: linalg.Vectors{Values: slices.Clone(p.Anchors), Length: p.Dim},
		z: linalg.NewVectors(p.Nodes(), p.Dim), slopes: linalg.NewVectors(p.Nodes(), p.Dim), totals: linalg.NewVectors(p.Nodes(), p.Dim),
		steps: make([]int64, p.Nodes()), heard: make([]heardCoordinate, 2*len(g.Edges())*p.Dim),
		message: make([]float64, 2*p.Dim), slope: make([]float64, p.Dim),
	}
	for i := range p.Nodes() {
		f.gradient(s.slopes.At(i), i, p.Anchor(i))
	}
	copy(s.z.Values, s.slopes.Values)
	return s
}

type sonata struct {
	*objective
	graph *topology.Graph
	step  float64

	x, z, slopes, totals linalg.Vectors
	steps                []int64           // by node; a message's tag is its sender's count
	heard                []heardCoordinate // by port, then coordinate
	message, slope       []float64         // scratch: v and then ρ, and ∇s(x⁺)
}

// heardCoordinate is what a node knows of one coordinate of a neighbour.
type heardCoordinate struct {
	v, total newest
	taken    float64 // the part of the total that is in z
}

// newest is a value and the tag that it came with, which is 0 until one has.
type newest struct {
	value float64
	tag   int64
}

func (s *sonata) heardOn(node, port int) []heardCoordinate {
	dim := s.x.Length
	return s.heard[(s.graph.FirstPort(node)+port)*dim:][:dim]
}

func (s *sonata) Estimate(node int) []float64 { return s.x.At(node) }
func (s *sonata) Start(n events.Node)         { n.Compute() }
func (s *sonata) Woken(n events.Node)         { n.Compute() }

func (s *sonata) Computed(n events.Node) {
	i := n.ID()
	s.descend(i)
	s.track(i)
	s.steps[i]++
	copy(s.message[s.x.Length:], s.totals.At(i))
	for p := range n.OutPorts() {
		if !n.Sending(p) { // or else the next step's values will be fresher
			n.SendVector(p, s.steps[i], s.message)
		}
	}
	stepAgain(n)
}

// descend sets v, and moves x to the mean.
func (s *sonata) descend(i int) {
	x, z, v := s.x.At(i), s.z.At(i), s.message
	for c := range x {
		v[c] = x[c] - s.step*z[c]
	}
	copy(x, v)
	weight := 1 / float64(1+s.graph.InDegree(i))
	for p := range s.graph.InPorts(i) {
		for c, heard := range s.heardOn(i, p) {
			if heard.v.tag > 0 {
				x[c] += weight * (heard.v.value - v[c])
			}
		}
	}
}

// track brings z up to date, and gives each link out its share.
func (s *sonata) track(i int) {
	z, slope, total := s.z.At(i), s.slopes.At(i), s.totals.At(i)
	s.gradient(s.slope, i, s.x.At(i))
	for c := range z {
		z[c] += s.slope[c] - slope[c]
	}
	copy(slope, s.slope)
	for p := range s.graph.InPorts(i) {
		heard := s.heardOn(i, p)
		for c := range heard {
			z[c] += heard[c].total.value - heard[c].taken
			heard[c].taken = heard[c].total.value
		}
	}
	links := float64(s.graph.OutDegree(i))
	for c, before := range total {
		// z gives up just what the total gains. A share is far smaller than the total, so
		// rounding takes part of it, and at every step that would be lost for good.
		total[c] += z[c] / (links + 1)
		z[c] -= links * (total[c] - before)
	}
}

func (s *sonata) Received(n events.Node, m *events.Message) {
	heard := s.heardOn(n.ID(), m.Port)
	for j, e := range m.Entries {
		if !s.store(heard, e, m.Tag) {
			m.MarkStale(j)
		}
	}
}

// store keeps an entry of v or of the total if it is the newest so far, and reports whether it was.
func (*sonata) store(heard []heardCoordinate, e events.Entry, tag int64) bool {
	coordinate := &heard[int(e.Coord)%len(heard)]
	known := &coordinate.v
	if int(e.Coord) >= len(heard) {
		known = &coordinate.total
	}
	if tag <= known.tag {
		return false
	}
	*known = newest{e.Value, tag}
	return true
}

func (s *sonata) Remarks(w *events.World) (warnings, notes []string) {
	return deadLinkBias("sonata", s.graph, w), nil
}
