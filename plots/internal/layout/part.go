package layout

import "slices"

// Part is a subgraph.
type Part struct {
	// Nodes holds the numbers that its nodes have in the whole graph.
	Nodes []int
	Edges []Edge
}

// Edge joins Nodes[A] to Nodes[B], and is edge Index of the whole graph.
type Edge struct{ A, B, Index int }

// Around returns the maxNodes nodes nearest to centre, in a graph of n nodes.
// It keeps the edges by which they were reached, so that the part is connected
// if the graph is, and an even sample of the others, up to maxEdges in all.
// Edges with an end out of range are ignored.
func Around(n int, edges [][2]int, centre, maxNodes, maxEdges int) Part {
	g := newGraph(n, edges)
	var p Part
	place := make([]int, n) // in p.Nodes, from 1
	inTree := make([]bool, len(edges))
	visit := func(node int) {
		p.Nodes = append(p.Nodes, node)
		place[node] = len(p.Nodes)
	}
	keep := func(e int) { p.Edges = append(p.Edges, Edge{place[edges[e][0]] - 1, place[edges[e][1]] - 1, e}) }

	visit(centre)
	for next, unseen := 0, 0; len(p.Nodes) < min(n, maxNodes); next++ {
		if next == len(p.Nodes) { // go on to another component
			for place[unseen] != 0 {
				unseen++
			}
			visit(unseen)
		}
		for _, a := range g.at(p.Nodes[next]) {
			if place[a.to] == 0 && len(p.Nodes) < maxNodes {
				visit(int(a.to))
				keep(int(a.edge))
				inTree[a.edge] = true
			}
		}
	}

	var others []int
	for e, ends := range edges {
		if !inTree[e] && inRange(ends, n) && place[ends[0]] != 0 && place[ends[1]] != 0 {
			others = append(others, e)
		}
	}
	room := min(maxEdges-len(p.Edges), len(others))
	for i := range room {
		keep(others[i*len(others)/room])
	}
	return p
}

// graph holds all adjacency lists in one slice.
type graph struct {
	starts []int32
	arcs   []arc
}

type arc struct{ to, edge int32 }

func inRange(ends [2]int, n int) bool { return min(ends[0], ends[1]) >= 0 && max(ends[0], ends[1]) < n }

func newGraph(n int, edges [][2]int) graph {
	// starts[i+1] is where node i's next arc goes, and ends up where its list ends.
	starts := make([]int32, n+2)
	for _, ends := range edges {
		if inRange(ends, n) {
			starts[ends[0]+2]++
			starts[ends[1]+2]++
		}
	}
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	arcs := make([]arc, starts[n+1])
	for e, ends := range edges {
		for side := 0; side < 2 && inRange(ends, n); side++ {
			arcs[starts[ends[side]+1]] = arc{int32(ends[1-side]), int32(e)}
			starts[ends[side]+1]++
		}
	}
	return graph{starts, arcs}
}

func (g graph) at(node int) []arc { return g.arcs[g.starts[node]:g.starts[node+1]] }

// hops returns each node's distance from source. One that cannot be reached
// counts as just beyond the farthest that can.
func (g graph) hops(source int) []float32 {
	d := slices.Repeat([]float32{-1}, len(g.starts)-2)
	d[source] = 0
	queue := append(make([]int32, 0, len(d)), int32(source))
	for next := 0; next < len(queue); next++ {
		for _, a := range g.at(int(queue[next])) {
			if d[a.to] < 0 {
				d[a.to] = d[queue[next]] + 1
				queue = append(queue, a.to)
			}
		}
	}
	for i := range d {
		if d[i] < 0 {
			d[i] = d[queue[len(queue)-1]] + 1
		}
	}
	return d
}
