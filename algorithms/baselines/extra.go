package baselines

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/algorithms/rounds"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/internal/numeric/mixing"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// Extra returns PG-EXTRA, the proximal form of EXTRA by Shi, Ling, Wu and Yin,
// with W̃ = (I + W)/2. Summed over k, its recurrence reads
//
//	xᵏ⁺¹ = prox_{αg}(Wxᵏ − α∇s(xᵏ) − uᵏ)
//	uᵏ⁺¹ = uᵏ + ½(I − W)xᵏ,   u⁰ = 0
//
// On node i, g is the one term that is not smooth. If all are smooth, it is the one with the greatest curvature among
// those whose prox may be used. s is the sum of the other terms and (r/2)‖x − x̄_i‖². If every term is accessed by
// subgradient, there is no g, and this is plain EXTRA.
//
// The default α is the lesser of two steps. At √(δ/2)/h, the mean and the slowest mode of disagreement converge equally
// fast. The other is 0.8 times the stability limit, (5 + 3ω)/(4L).
func Extra(p *problem.Problem, g *topology.Graph, o Options) (*Algorithm, error) {
	if err := checkUndirected(p, g, o); err != nil {
		return nil, err
	}
	f, err := newObjective(p, splitWithOneProx("extra"), &o)
	if err != nil {
		return nil, err
	}
	w := mixing.SpectrumOf(g)
	limit := (5 + 3*w.Least) / (4 * f.smoothness)
	note := applyDefault(&o.Step, "step", min(math.Sqrt(w.Gap/2)/f.curvature, 0.8*limit)) + "."
	it := &extra{objective: f, step: o.Step, u: linalg.NewVectors(p.Nodes(), p.Dim), slope: make([]float64, p.Dim)}
	iteration := rounds.Iteration{Graph: g, First: p.Anchors, Dim: p.Dim, Advance: it.advance}
	if p.Dim >= linalg.Wide {
		wide := &wideExtra{it, g, g.MetropolisWeights(), slices.Equal(p.Anchors[p.Dim:], p.Anchors[:len(p.Anchors)-p.Dim])}
		iteration.Advance, iteration.SkipPull = wide.advance, true
	}
	return newSynchronous(iteration, o, note)
}

// extra holds what a node does not send. The shared vector is x. The u of one iterate sum to 0 over the nodes.
type extra struct {
	*objective
	step  float64
	u     linalg.Vectors
	slope []float64 // scratch for ∇s(x)
}

func (e *extra) advance(s *rounds.Step) {
	node, x := s.Node, s.V
	e.gradient(e.slope, node, x)
	pull, slope, u, step := s.Pull[:len(x)], e.slope[:len(x)], e.u.At(node)[:len(x)], e.step
	for c, p := range pull {
		x[c] -= p + step*slope[c] + u[c]
		u[c] += p / 2
	}
	for _, g := range e.nodes[node].byProx {
		prox(g, x, e.step)
	}
}

// wideExtra takes the same step as extra in one pass over the vectors. Wide vectors come from main memory, and a loop
// that reads them all at once waits for it only once.
type wideExtra struct {
	*extra
	graph   *topology.Graph
	weights []float64 // by edge
	// oneAnchor says that all anchors are equal, as in most problems on data. The first then serves from the cache.
	oneAnchor bool
}

func (e *wideExtra) advance(s *rounds.Step) {
	node, x := s.Node, s.V
	slope := e.slope[:len(x)]
	e.termsGradient(slope, node, x)
	anchor := e.problem.Anchor(node)
	if e.oneAnchor {
		anchor = e.problem.Anchor(0)
	}
	u, anchor, r, step := e.u.At(node)[:len(x)], anchor[:len(x)], e.anchorWeight, e.step
	// The pass covers the first two neighbours, and a missing one has the weight 0. Half of the pull of any further
	// neighbour goes to u beforehand, and the other half to the slope.
	neighbors, weights := [2][]float64{x, x}, [2]float64{}
	for p, port := range e.graph.Ports(node) {
		theirs, weight := s.Neighbor(p)[:len(x)], e.weights[port.Edge]
		if p < len(neighbors) {
			neighbors[p], weights[p] = theirs, weight
			continue
		}
		perStep := 1 / step
		for c, own := range x {
			half := weight / 2 * (own - theirs[c])
			u[c] += half
			slope[c] += half * perStep
		}
	}
	first, second, w1, w2 := neighbors[0][:len(x)], neighbors[1][:len(x)], weights[0], weights[1]
	for c, own := range x {
		pull := w1*(own-first[c]) + w2*(own-second[c])
		x[c] = own - (pull + step*(slope[c]+r*(own-anchor[c])) + u[c])
		u[c] += pull / 2
	}
	for _, g := range e.nodes[node].byProx {
		prox(g, x, e.step)
	}
}
