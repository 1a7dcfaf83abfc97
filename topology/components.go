package topology

import "slices"

// Components returns the sizes of the connected components, largest first.
func (g *Graph) Components() []int {
	_, sizes := components(g.Nodes(), g.edges)
	slices.Sort(sizes)
	slices.Reverse(sizes)
	return sizes
}

// LargestComponent returns the largest connected component, or the earliest of
// several. Its node i is g's node original[i]; nodes and edges keep their order.
func (g *Graph) LargestComponent() (sub *Graph, original []int) {
	component, sizes := components(g.Nodes(), g.edges)
	largest := int32(slices.Index(sizes, slices.Max(sizes)))
	renumbered := make([]int32, g.Nodes())
	for node, c := range component {
		if c == largest {
			renumbered[node] = int32(len(original))
			original = append(original, node)
		}
	}
	var edges []Edge
	for _, e := range g.edges {
		if component[e.A] == largest {
			edges = append(edges, Edge{renumbered[e.A], renumbered[e.B]})
		}
	}
	sub = build(len(original), edges)
	sub.Labels, sub.Positions, sub.Geographic = subset(g.Labels, original), subset(g.Positions, original), g.Geographic
	return sub, original
}

func subset[T any](all []T, indices []int) []T {
	if all == nil {
		return nil
	}
	some := make([]T, len(indices))
	for i, index := range indices {
		some[i] = all[index]
	}
	return some
}

// components numbers the components in order of their lowest nodes.
func components(nodes int, edges []Edge) (component []int32, sizes []int) {
	// Union-find, in which a parent is always lower than its child.
	parent := make([]int32, nodes)
	for node := range parent {
		parent[node] = int32(node)
	}
	root := func(node int32) int32 {
		for parent[node] != node {
			parent[node] = parent[parent[node]]
			node = parent[node]
		}
		return node
	}
	for _, e := range edges {
		a, b := root(e.A), root(e.B)
		parent[max(a, b)] = min(a, b)
	}
	component = make([]int32, nodes)
	for node, p := range parent {
		if int(p) == node {
			component[node] = int32(len(sizes))
			sizes = append(sizes, 0)
		} else {
			component[node] = component[p]
		}
		sizes[component[node]]++
	}
	return component, sizes
}
