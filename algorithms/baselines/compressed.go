package baselines

import (
	"slices"

	"github.com/dyksim/dyksim/algorithms/rounds"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// compressed is the state that CHOCO and LEAD share. Each node has a vector that its neighbours know: x̂ or h. What it
// sends is q, the compressed difference from that vector. The node and its neighbours add the same multiple of each q,
// so the copies stay equal to the last bit, unless the network changes values.
type compressed struct {
	*objective
	*compressor
	graph    *topology.Graph
	weights  []float64      // by edge
	x, known linalg.Vectors // by node
	copies   linalg.Vectors // by port: the neighbour's known vector
}

func newCompressed(p *problem.Problem, g *topology.Graph, o *Options, rule splitRule) (*compressed, error) {
	if err := checkUndirected(p, g, *o); err != nil {
		return nil, err
	}
	f, err := newObjective(p, rule, o)
	if err != nil {
		return nil, err
	}
	q, err := newCompressor(*o, p.Nodes(), p.Dim)
	return &compressed{
		objective: f, compressor: q, graph: g, weights: g.MetropolisWeights(),
		x:     linalg.Vectors{Values: slices.Clone(p.Anchors), Length: p.Dim},
		known: linalg.NewVectors(p.Nodes(), p.Dim), copies: linalg.NewVectors(2*len(g.Edges()), p.Dim),
	}, err
}

// start runs an iteration whose first q is 0, and is not sent.
func (c *compressed) start(advance func(*rounds.Step), o Options, note string) (*Algorithm, error) {
	return newSynchronous(rounds.Iteration{
		Graph: c.graph, First: make([]float64, len(c.x.Values)), Dim: c.x.Length, Advance: advance, Estimate: c.x.At,
		LocalFirstStep: true, Compression: c.format,
	}, o, note)
}

// learn returns the node's row of (I − W)(known + q), and then adds α·q to each known vector that the node has.
func (c *compressed) learn(s *rounds.Step, alpha float64) (pull []float64) {
	known := c.known.At(s.Node)
	for p, port := range c.graph.Ports(s.Node) {
		theirs := c.copies.At(c.graph.FirstPort(s.Node) + p)
		for k, own := range known {
			s.Pull[k] += c.weights[port.Edge] * (own - theirs[k])
		}
		linalg.AddScaled(theirs, alpha, s.Neighbor(p))
	}
	linalg.AddScaled(known, alpha, s.V)
	return s.Pull
}
