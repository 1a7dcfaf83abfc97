package scenarios

import (
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/input/limits"
	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/internal/wording"
)

// index reads the number of a node or a coordinate, or the name of a node. A count of 0 means that their number is
// unknown.
func (d *decoder) index(v *tomltree.Value, at func() place, noun string, count int) (i int, ok bool) {
	n, whole := v.Whole()
	switch {
	case noun == "node" && v.Is(tomltree.String) && d.graphPlan.isFromFile():
		return d.nodeNamed(v.Text, at)
	case !whole:
		d.expected(at(), v, "a "+noun+"'s number, counted from 0")
	case count > 0 && (n < 0 || n >= int64(count)):
		d.fail(at(), "there is no %s %d: numbering starts at 0, so give 0 to %d", noun, n, count-1)
	case n < 0:
		d.fail(at(), "there is no %s %d: numbering starts at 0", noun, n)
	default:
		return int(n), true
	}
	return 0, false
}

// indices reads a list of nodes or coordinates, and leaves out the invalid ones.
func (d *decoder) indices(v *tomltree.Value, at place, noun string, count int) []int {
	if !d.isList(v, at, "a list of "+noun+"s, such as [0, 2]") {
		return nil
	}
	list := make([]int, 0, len(v.Items))
	for k, item := range v.Items {
		if i, ok := d.index(item, func() place { return at.index(k, item.Line) }, noun, count); ok {
			list = append(list, i)
		}
	}
	sorted := slices.Sorted(slices.Values(list))
	for k := 1; k < len(sorted); k++ {
		if sorted[k] == sorted[k-1] {
			d.fail(at, "the list names %s %d twice: remove one", noun, sorted[k])
			break
		}
	}
	return list
}

func upTo(n int) []int {
	list := make([]int, n)
	for i := range list {
		list[i] = i
	}
	return list
}

var (
	nodesKey = valueKey("nodes").orWord("all")
	edgesKey = valueKey("edges").orWord("all").required("[[0, 1]]")
)

// nodeList reads a list of nodes, or "all", which is the default.
func (s *section) nodeList(name string) []int {
	if !s.isDefault(name) {
		return s.indices(s.take(name), s.at(name), "node", s.nodes)
	}
	if s.everyNode == nil {
		s.everyNode = upTo(s.nodes)
	}
	return s.expandAll(name, s.everyNode)
}

// expandAll returns the list that "all" stands for. Every use takes time in proportion to its length, however short the
// file is, so the total is limited. Above the limit it returns nil.
func (s *section) expandAll(name string, all []int) []int {
	s.listed += float64(len(all))
	if s.listed > limits.NodesTimesDim {
		if !s.oversize {
			s.exceeds(s.at(name), `the total number of nodes and edges in the lists given as "all"`,
				s.listed, limits.NodesTimesDim, "use fewer entries")
		}
		return nil
	}
	return all
}

// pairs reads a list of pairs of nodes, and calls each for every valid pair.
func (d *decoder) pairs(v *tomltree.Value, at place, each func(a, b int, at func() place)) {
	for k, item := range v.Items {
		where := func() place { return at.index(k, item.Line) }
		if !item.Is(tomltree.Array) || len(item.Items) != 2 {
			d.expected(where(), item, "a pair of nodes, as in edges = [[0, 1], [1, 2]]")
			return
		}
		a, okA := d.index(item.Items[0], where, "node", d.nodes)
		b, okB := d.index(item.Items[1], where, "node", d.nodes)
		if okA && okB {
			each(a, b, where)
		}
	}
}

// edgeList reads a required list of the graph's edges, or "all". An edge may be
// named from either end, or from both, unless the graph is directed.
func (s *section) edgeList(name string) []int {
	if s.isDefault(name) {
		if s.everyEdge == nil && s.graph != nil {
			s.everyEdge = upTo(len(s.graph.Edges()))
		}
		return s.expandAll(name, s.everyEdge)
	}
	v := s.take(name)
	if !s.isList(v, s.at(name), `a list of edges, such as [[0, 1], [1, 2]], or "all"`) {
		return nil
	}
	var edges []int
	seen := map[int]bool{}
	s.pairs(v, s.at(name), func(a, b int, at func() place) {
		if s.graph == nil {
			return
		}
		switch edge, ok := s.graph.Find(a, b); {
		case !ok && s.graph.Directed():
			s.fail(at(), "the graph has no edge from %s to %s: name the sender first; node %[1]s sends to %[3]s",
				s.numberAndName(a), s.numberAndName(b), s.neighbours(a))
		case !ok:
			s.fail(at(), "the graph has no edge between %s and %s: the neighbours of %[1]s are %[3]s",
				s.numberAndName(a), s.numberAndName(b), s.neighbours(a))
		case !seen[edge]:
			seen[edge], edges = true, append(edges, edge)
		}
	})
	return edges
}

func (d *decoder) neighbours(node int) string {
	var peers []int
	for _, port := range d.graph.OutPorts(node) {
		peers = append(peers, int(port.Peer))
	}
	if len(peers) == 0 {
		return "none"
	}
	const mostNamed = 8
	if d.nodesByName == nil || len(peers) > mostNamed {
		return wording.Some(peers)
	}
	var names []string
	for _, peer := range peers {
		names = append(names, d.numberAndName(peer))
	}
	return strings.Join(names, ", ")
}
