package topology

import (
	"iter"
	"slices"
)

// Directed reports whether each edge carries messages from its A to its B only.
// Two nodes that can send to each other then have two edges.
func (g *Graph) Directed() bool { return g.outDegrees != nil }

// OutDegree returns the number of ports on which a node can send. They come first in Ports.
func (g *Graph) OutDegree(node int) int {
	if g.Directed() {
		return int(g.outDegrees[node])
	}
	return len(g.Ports(node))
}

// InDegree returns the number of ports on which a node can receive. They come last in Ports.
func (g *Graph) InDegree(node int) int {
	if g.Directed() {
		return len(g.Ports(node)) - int(g.outDegrees[node])
	}
	return len(g.Ports(node))
}

// OutPorts yields the ports on which a node can send, with their numbers in Ports.
// In an undirected graph that is all of them.
func (g *Graph) OutPorts(node int) iter.Seq2[int, Port] {
	// All the work is inside the function, so that this is inlined and a loop allocates nothing.
	return func(yield func(int, Port) bool) {
		for p, port := range g.outward(node) {
			if !yield(p, port) {
				return
			}
		}
	}
}

// InPorts is like OutPorts, for the ports on which a node can receive.
func (g *Graph) InPorts(node int) iter.Seq2[int, Port] {
	return func(yield func(int, Port) bool) {
		ports := g.Ports(node)
		for p := len(ports) - g.InDegree(node); p < len(ports); p++ {
			if !yield(p, ports[p]) {
				return
			}
		}
	}
}

// outward and inward are OutPorts and InPorts without the numbers.
func (g *Graph) outward(node int) []Port { return g.Ports(node)[:g.OutDegree(node)] }
func (g *Graph) inward(node int) []Port {
	return g.Ports(node)[len(g.Ports(node))-g.InDegree(node):]
}

// Unreachable returns two nodes such that no path leads from the one to the other,
// if there are any. Paths follow the directions, and avoid each edge for which out returns true. If out is nil, they
// may use every edge.
func (g *Graph) Unreachable(out func(edge int) bool) (from, to int, found bool) {
	return g.UnreachableWithout(make([]bool, g.Nodes()), out)
}

// UnreachableWithout is like [Graph.Unreachable], for the graph without the nodes that absent marks.
func (g *Graph) UnreachableWithout(absent []bool, out func(edge int) bool) (from, to int, found bool) {
	root := slices.Index(absent, false)
	if root < 0 {
		return 0, 0, false
	}
	firstUnreached := func(next func(node int) []Port) int {
		reached := slices.Clone(absent)
		flood(root, next, reached, out)
		return slices.Index(reached, false)
	}
	if node := firstUnreached(g.outward); node >= 0 {
		return root, node, true
	}
	if node := firstUnreached(g.inward); node >= 0 {
		return node, root, true
	}
	return 0, 0, false
}

// flood marks and returns the nodes that start leads to through nodes not yet reached.
func flood(start int, next func(node int) []Port, reached []bool, out func(edge int) bool) []int32 {
	reached[start] = true
	found := []int32{int32(start)}
	for k := 0; k < len(found); k++ {
		for _, p := range next(int(found[k])) {
			if !reached[p.Peer] && (out == nil || !out(int(p.Edge))) {
				reached[p.Peer], found = true, append(found, p.Peer)
			}
		}
	}
	return found
}

// strongComponents is components for a directed graph, by Kosaraju's method: of the
// nodes that are left, the last to finish is reached only from its own component.
func (g *Graph) strongComponents() (component []int32, sizes []int) {
	// Joining each component's nodes numbers the components as in an undirected graph.
	var joins []Edge
	reached := make([]bool, g.Nodes())
	for _, root := range slices.Backward(g.finishingOrder()) {
		if !reached[root] {
			for _, node := range flood(int(root), g.inward, reached, nil) {
				joins = append(joins, Edge{root, node})
			}
		}
	}
	return components(g.Nodes(), joins)
}

// finishingOrder lists the nodes as a depth-first search leaves them. It keeps a
// stack of its own, since a ring may be a million nodes deep.
func (g *Graph) finishingOrder() (order []int32) {
	entered, tried := make([]bool, g.Nodes()), make([]int, g.Nodes())
	var path []int32
	enter := func(node int32) {
		if !entered[node] {
			entered[node], path = true, append(path, node)
		}
	}
	for root := range int32(g.Nodes()) {
		enter(root)
		for len(path) > 0 {
			node := path[len(path)-1]
			if ports := g.outward(int(node)); tried[node] < len(ports) {
				enter(ports[tried[node]].Peer)
				tried[node]++
			} else {
				order, path = append(order, node), path[:len(path)-1]
			}
		}
	}
	return order
}
