package dykstra

import (
	"math"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/topology"
)

// relaxation chooses the overshoot β of each node of express: the relaxation less 1.
//
// Unless it is fixed, a node compares the way d that each token has to go with the
// way it had on its last visit. While they point alike, mass keeps flowing through,
// and more overshoot speeds it up. Once they do not, the network rings.
type relaxation struct {
	fixed float64
	graph *topology.Graph
	// These are empty if it is fixed.
	betas []float64      // by node
	flows linalg.Vectors // by port: the latest d
}

// The constants of the rule, from a scan that docs/protocols.md describes.
const (
	firstBeta, leastBeta, mostBeta = 0.4, 0.2, 0.94
	// balance is the cosine at which β stays, and adaptation its rate of change.
	balance, adaptation = 0.45, 0.3
)

// newRelaxation takes 0 for a relaxation that adapts.
func newRelaxation(given float64, g *topology.Graph, dim int) *relaxation {
	if given != 0 {
		return &relaxation{fixed: given - 1}
	}
	r := &relaxation{graph: g, betas: make([]float64, g.Nodes()), flows: linalg.NewVectors(2*len(g.Edges()), dim)}
	for i := range r.betas {
		r.betas[i] = firstBeta
	}
	return r
}

func (r *relaxation) adapts() bool { return r.betas != nil }

// flowTrend compares the ways of some tokens with their last: ⟨d, d⁻⟩, ‖d‖² and ‖d⁻‖².
type flowTrend struct {
	inner, now, last float64
	tokens           int
}

func (r *relaxation) observe(t *flowTrend, port, coord int, d float64) {
	if !r.adapts() {
		return
	}
	last := &r.flows.Values[port*r.flows.Length+coord]
	t.inner, t.now, t.last, t.tokens = t.inner+d**last, t.now+d*d, t.last+*last**last, t.tokens+1
	*last = d
}

// next returns a node's β. One visit of all its tokens multiplies 1 − β by
// exp(−adaptation·(cosine − balance)).
func (r *relaxation) next(node int, t flowTrend) float64 {
	if !r.adapts() {
		return r.fixed
	}
	beta := &r.betas[node]
	if size := math.Sqrt(t.now) * math.Sqrt(t.last); size > 0 && linalg.Finite(size) {
		visited := float64(t.tokens) / float64(len(r.graph.Ports(node))*r.flows.Length)
		*beta = linalg.Clamp(1-(1-*beta)*math.Exp(-adaptation*visited*(t.inner/size-balance)), leastBeta, mostBeta)
	}
	return *beta
}
