package topology

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/dyksim/dyksim/internal/input/limits"
	"github.com/dyksim/dyksim/internal/wording"
)

// New returns the graph with the given edges, in order of first appearance.
// Repeated edges are merged and self-loops dropped; the notes say so.
func New(nodes int, edges [][2]int) (g *Graph, notes []string, err error) {
	return fromPairs(nodes, edges, false)
}

// NewDirected is [New] for edges that lead from their first node to their second.
func NewDirected(nodes int, edges [][2]int) (g *Graph, notes []string, err error) {
	return fromPairs(nodes, edges, true)
}

func fromPairs(nodes int, edges [][2]int, directed bool) (g *Graph, notes []string, err error) {
	if err := limits.CheckGraph(nodes, float64(len(edges))); err != nil {
		return nil, nil, err
	}
	listed := make([]Edge, len(edges))
	for k, e := range edges {
		if min(e[0], e[1]) < 0 || max(e[0], e[1]) >= nodes {
			return nil, nil, fmt.Errorf("edge [%d, %d] is out of range: the %d nodes are numbered from 0 to %d",
				e[0], e[1], nodes, nodes-1)
		}
		listed[k] = Edge{int32(e[0]), int32(e[1])}
	}
	g, notes = simplify(nodes, listed, directed, func(node int32) string { return strconv.Itoa(int(node)) })
	return g, notes, nil
}

func isLoop(e Edge) bool { return e.A == e.B }

// simplify builds a graph from edges that are in range, reusing their slice.
func simplify(nodes int, edges []Edge, directed bool, name func(node int32) string) (g *Graph, notes []string) {
	if k := slices.IndexFunc(edges, isLoop); k >= 0 {
		listed, node := len(edges), edges[k].A
		edges = slices.DeleteFunc(edges, isLoop)
		notes = append(notes,
			fmt.Sprintf("dropped %s, such as at node %s", wording.Counted(listed-len(edges), "self-loop"), name(node)))
	}
	g = build(nodes, edges, directed)
	repeated := g.repeatedEdges()
	first := slices.Index(repeated, true)
	if first < 0 {
		return g, notes
	}
	example, kept := edges[first], edges[:0]
	for k, e := range edges {
		if !repeated[k] {
			kept = append(kept, e)
		}
	}
	notes = append(notes, fmt.Sprintf("merged %s, such as between nodes %s and %s",
		wording.Counted(len(edges)-len(kept), "repeated edge"), name(example.A), name(example.B)))
	return build(nodes, kept, directed), notes
}

// repeatedEdges marks each edge that joins the same nodes as an earlier one.
func (g *Graph) repeatedEdges() []bool {
	repeated := make([]bool, len(g.edges))
	seenFrom := slices.Repeat([]int32{-1}, g.Nodes())
	for node := range int32(g.Nodes()) {
		for _, p := range g.outward(int(node)) {
			repeated[p.Edge] = seenFrom[p.Peer] == node
			seenFrom[p.Peer] = node
		}
	}
	return repeated
}
