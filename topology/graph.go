package topology

// Edge joins two different nodes.
type Edge struct{ A, B int32 }

// Port is one end of an edge, seen from the node that owns it.
type Port struct {
	Peer int32 // the node at the far end
	Edge int32 // index into Graph.Edges
}

// Position is a point in the plane, or a longitude X and latitude Y in degrees.
// Both are NaN for a node whose file gives it no position.
type Position struct{ X, Y float64 }

// Graph is a simple undirected graph on the nodes 0 to Nodes()-1.
// It is not changed once built, and may be shared between goroutines.
type Graph struct {
	// Labels and Positions are nil, or hold one entry per node.
	Labels    []string
	Positions []Position
	// Geographic says that Positions are longitudes and latitudes.
	Geographic bool

	edges []Edge
	first []int32 // node i owns ports[first[i]:first[i+1]]
	ports []Port
}

// build indexes edges that are known to be in range, distinct and no loops.
func build(nodes int, edges []Edge) *Graph {
	g := &Graph{edges: edges, first: make([]int32, nodes+1), ports: make([]Port, 2*len(edges))}
	for _, e := range edges {
		g.first[e.A+1]++
		g.first[e.B+1]++
	}
	for i := range nodes {
		g.first[i+1] += g.first[i]
	}
	filled := make([]int32, nodes)
	attach := func(node, peer int32, edge int) {
		g.ports[g.first[node]+filled[node]] = Port{Peer: peer, Edge: int32(edge)}
		filled[node]++
	}
	for k, e := range edges {
		attach(e.A, e.B, k)
		attach(e.B, e.A, k)
	}
	return g
}

// Nodes returns the number of nodes.
func (g *Graph) Nodes() int { return len(g.first) - 1 }

// Edges returns the edges. The caller must not change them.
func (g *Graph) Edges() []Edge { return g.edges }

// Ports returns a node's ends of its edges, in the order of Edges.
// The caller must not change them.
func (g *Graph) Ports(node int) []Port { return g.ports[g.first[node]:g.first[node+1]] }

// FirstPort returns the number of ports that the nodes before this one own, so
// that FirstPort(node)+p indexes a flat array with one entry per port.
func (g *Graph) FirstPort(node int) int { return int(g.first[node]) }

// Find returns the index of the edge between nodes a and b, if there is one.
func (g *Graph) Find(a, b int) (edge int, ok bool) {
	if len(g.Ports(a)) > len(g.Ports(b)) {
		a, b = b, a
	}
	for _, p := range g.Ports(a) {
		if int(p.Peer) == b {
			return int(p.Edge), true
		}
	}
	return 0, false
}
