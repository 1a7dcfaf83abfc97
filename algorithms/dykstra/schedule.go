package dykstra

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/internal/numeric/disjoint"
	"github.com/dyksim/dyksim/topology"
)

const defaultBlockSize = 4

func (s Schedule) validate(g *topology.Graph, dim int) error {
	if len(s.Sets) == 0 && (s.Generator < EdgeByEdge || s.Generator > Blocks) {
		return fmt.Errorf("there is no schedule generator %d", s.Generator)
	}
	if s.BlockSize < 0 || s.BlockSize == 1 {
		return fmt.Errorf("the block size is %d: a block needs 2 nodes or more", s.BlockSize)
	}
	for w, set := range s.Sets {
		switch {
		case len(set.Nodes)+len(set.Edges) == 0, set.Coords != nil && len(set.Coords) == 0:
			return fmt.Errorf("set %d of the schedule is empty: give it nodes, or edges and coordinates", w+1)
		case !distinctBelow(set.Nodes, g.Nodes()), !distinctBelow(set.Edges, len(g.Edges())), !distinctBelow(set.Coords, dim):
			return fmt.Errorf("set %d of the schedule names a node, edge or coordinate twice, or one that does not exist", w+1)
		}
	}
	return nil
}

func distinctBelow(ids []int, limit int) bool {
	sorted := slices.Compact(slices.Sorted(slices.Values(ids)))
	return len(ids) == 0 || len(sorted) == len(ids) && sorted[0] >= 0 && sorted[len(sorted)-1] < limit
}

// planner makes the rounds of a schedule.
type planner struct {
	Schedule
	graph *topology.Graph
	nodes []node
}

// nextRound returns a round's sets. A generated round opens with V4, and
// follows every exchange with a step of the V4 nodes it touched, as Assumption
// 3.11 asks.
func (p *planner) nextRound(random *engine.Stream) []Set {
	if len(p.Sets) > 0 {
		return p.Sets
	}
	all := make([]int, len(p.nodes))
	for i := range all {
		all[i] = i
	}
	sets := p.appendSteps(nil, all, true)
	if len(p.graph.Edges()) == 0 {
		sets = p.appendSteps(sets, all, false)
	}
	for _, group := range p.groups(random) {
		if p.Generator == Blocks {
			sets = append(sets, group)
		} else {
			sets = p.appendSteps(append(sets, Set{Edges: group.Edges}), group.Nodes, false)
		}
		sets = p.appendSteps(sets, group.Nodes, true)
	}
	if p.Generator != SpanningTree {
		p.Sets = sets
	}
	return sets
}

// appendSteps adds one set with those of the nodes that are in V4, or with those that are not. The two
// kinds must step separately, because only a set that lies within V4 improves its models.
func (p *planner) appendSteps(sets []Set, nodes []int, inV4 bool) []Set {
	nodes = slices.DeleteFunc(slices.Clone(nodes), func(i int) bool { return p.nodes[i].inV4 != inV4 })
	if len(nodes) == 0 {
		return sets
	}
	return append(sets, Set{Nodes: nodes})
}

// groups returns the edges that exchange together, each group with its ends.
func (p *planner) groups(random *engine.Stream) []Set {
	switch p.Generator {
	case EdgeByEdge:
		return p.singleEdges(p.listedOrder())
	case Matchings:
		return p.packTightly(p.singleEdges)
	case SpanningTree:
		return packDisjoint(p.spanningTree(random))
	case Blocks:
		return p.packTightly(p.blocks)
	}
	panic(fmt.Sprintf("dykstra: schedule generator %d has no groups", p.Generator))
}

// packTightly packs into sets the parts that result from taking the edges in some order. Greedy packing
// does badly if the order jumps about the graph, as that of a file may: an even ring can then need three
// matchings instead of two. So it also tries breadth-first order, and keeps the better result.
func (p *planner) packTightly(parts func(order []int) []Set) []Set {
	listed, walked := packDisjoint(parts(p.listedOrder())), packDisjoint(parts(p.breadthFirstOrder()))
	if len(walked) < len(listed) {
		return walked
	}
	return listed
}

func (p *planner) listedOrder() []int {
	order := make([]int, len(p.graph.Edges()))
	for e := range order {
		order[e] = e
	}
	return order
}

// breadthFirstOrder returns the edges in the order in which a breadth-first search of each component finds
// them.
func (p *planner) breadthFirstOrder() (order []int) {
	met, visited := make([]bool, len(p.graph.Edges())), make([]bool, len(p.nodes))
	for root := range p.nodes {
		for queue := []int{root}; len(queue) > 0; queue = queue[1:] {
			if visited[queue[0]] {
				continue
			}
			visited[queue[0]] = true
			for _, port := range p.graph.Ports(queue[0]) {
				if !met[port.Edge] {
					met[port.Edge] = true
					order, queue = append(order, int(port.Edge)), append(queue, int(port.Peer))
				}
			}
		}
	}
	return order
}

func (p *planner) singleEdges(order []int) (singles []Set) {
	for _, e := range order {
		edge := p.graph.Edges()[e]
		singles = append(singles, Set{Nodes: []int{int(edge.A), int(edge.B)}, Edges: []int{e}})
	}
	return singles
}

// spanningTree is Kruskal's algorithm on the edges in random order.
func (p *planner) spanningTree(random *engine.Stream) []Set {
	singles := p.singleEdges(p.listedOrder())
	rand.New(random).Shuffle(len(singles), func(i, j int) { singles[i], singles[j] = singles[j], singles[i] })
	var forest disjoint.Sets
	forest.Reset(len(p.nodes))
	return slices.DeleteFunc(singles, func(s Set) bool { return !forest.Join(s.Nodes[0], s.Nodes[1]) })
}

// blocks divides the edges into connected blocks, each grown breadth first.
func (p *planner) blocks(order []int) []Set {
	size := cmp.Or(p.BlockSize, defaultBlockSize)
	var blocks []Set
	assigned := make([]bool, len(p.graph.Edges()))
	blockOf := make([]int, len(p.nodes)) // the number, from 1, of the latest block that holds the node
	skip := make([]int, len(p.nodes))    // the node's ports before this one are assigned
	for _, first := range order {
		if assigned[first] {
			continue
		}
		edge := p.graph.Edges()[first]
		id, block := len(blocks)+1, Set{Nodes: []int{int(edge.A), int(edge.B)}}
		blockOf[edge.A], blockOf[edge.B] = id, id
		for next := 0; next < len(block.Nodes); next++ {
			i := block.Nodes[next]
			for ports := p.graph.Ports(i); skip[i] < len(ports); skip[i]++ {
				port := ports[skip[i]]
				if assigned[port.Edge] {
					continue
				}
				if blockOf[port.Peer] != id {
					if len(block.Nodes) == size {
						break
					}
					blockOf[port.Peer] = id
					block.Nodes = append(block.Nodes, int(port.Peer))
				}
				assigned[port.Edge] = true
				block.Edges = append(block.Edges, int(port.Edge))
			}
		}
		blocks = append(blocks, block)
	}
	return blocks
}

// packDisjoint merges parts that share no node, each into the first set it fits.
func packDisjoint(parts []Set) []Set {
	type place struct{ node, set int }
	var packed []Set
	taken := map[place]bool{}
	firstFree := map[int]int{}
	for _, part := range parts {
		set := 0
		for _, i := range part.Nodes {
			for taken[place{i, firstFree[i]}] {
				firstFree[i]++
			}
			set = max(set, firstFree[i])
		}
		for slices.ContainsFunc(part.Nodes, func(i int) bool { return taken[place{i, set}] }) {
			set++
		}
		if set == len(packed) {
			packed = append(packed, Set{})
		}
		packed[set].Nodes = append(packed[set].Nodes, part.Nodes...)
		packed[set].Edges = append(packed[set].Edges, part.Edges...)
		for _, i := range part.Nodes {
			taken[place{i, set}] = true
		}
	}
	return packed
}
