package topology

import (
	"slices"

	"github.com/dyksim/dyksim/internal/numeric/disjoint"
)

// Components returns the sizes of the connected components, largest first. In a directed graph, this method,
// ComponentRoots and LargestComponent use the strongly connected components.
func (g *Graph) Components() []int {
	_, sizes := g.components()
	slices.Sort(sizes)
	slices.Reverse(sizes)
	return sizes
}

// ComponentRoots returns the lowest node of each connected component, in the
// order of Components. Of two components of equal size, the one with the lower root comes first.
func (g *Graph) ComponentRoots() []int {
	component, sizes := g.components()
	var roots []int
	for node, c := range component {
		if int(c) == len(roots) {
			roots = append(roots, node)
		}
	}
	slices.SortStableFunc(roots, func(a, b int) int { return sizes[component[b]] - sizes[component[a]] })
	return roots
}

// LargestComponent returns the largest connected component, or the earliest of
// several. Its node i is g's node original[i]; nodes and edges keep their order.
func (g *Graph) LargestComponent() (sub *Graph, original []int) {
	component, sizes := g.components()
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
		if component[e.A] == largest && component[e.B] == largest {
			edges = append(edges, Edge{renumbered[e.A], renumbered[e.B]})
		}
	}
	sub = build(len(original), edges, g.Directed())
	sub.Labels, sub.Positions = subset(g.Labels, original), subset(g.Positions, original)
	sub.Geographic = g.Geographic
	return sub, original
}

func subset[T any](all []T, indices []int) []T {
	if all == nil {
		return nil
	}
	return convert(indices, func(i int) T { return all[i] })
}

func (g *Graph) components() (component []int32, sizes []int) {
	if g.Directed() {
		return g.strongComponents()
	}
	return components(g.Nodes(), g.edges)
}

// components numbers the components in order of their lowest nodes.
func components(nodes int, edges []Edge) (component []int32, sizes []int) {
	var sets disjoint.Sets
	sets.Reset(nodes)
	for _, e := range edges {
		sets.Join(int(e.A), int(e.B))
	}
	component = slices.Repeat([]int32{-1}, nodes)
	for node := range component {
		root := sets.Find(node)
		if component[root] < 0 {
			component[root] = int32(len(sizes))
			sizes = append(sizes, sets.Size(root))
		}
		component[node] = component[root]
	}
	return component, sizes
}
