package topology

// MetropolisWeights returns, by edge, the entries 1/(1 + max(deg i, deg j)) of a
// mixing matrix W. A node's own entry is 1 minus the sum of its edges' entries, which makes W
// symmetric and doubly stochastic. They are of no use on a directed graph.
func (g *Graph) MetropolisWeights() []float64 {
	weights := make([]float64, len(g.Edges()))
	for e, ends := range g.Edges() {
		weights[e] = 1 / float64(1+max(len(g.Ports(int(ends.A))), len(g.Ports(int(ends.B)))))
	}
	return weights
}
