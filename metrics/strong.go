package metrics

import (
	"math/bits"

	"github.com/dyksim/dyksim/topology"
)

// strongConnectivity tracks, for each coordinate, whether the one-way links that have delivered it form a strongly
// connected graph. They do exactly when there is a path from node 0 to every node, and from every node to node 0.
// Call reset at the start of each window, and deliver for each message. Both keep the paths up to date.
//
// A set of coordinates is a bit set that takes the given number of 64-bit words.
type strongConnectivity struct {
	graph      *topology.Graph
	dim, words int
	delivered  []uint64 // for each edge, the coordinates that it has delivered
	from0, to0 []uint64 // for each node, the coordinates in which there is a path from node 0, and to node 0
	// missingPaths counts the bits that from0 and to0 still lack. It is 0 when every coordinate is connected.
	missingPaths int
	pending      []int32 // the queue of spread, kept to reuse its memory
}

func newStrongConnectivity(g *topology.Graph, dim int) *strongConnectivity {
	words := (dim + 63) / 64
	return &strongConnectivity{
		graph: g, dim: dim, words: words, delivered: make([]uint64, len(g.Edges())*words),
		from0: make([]uint64, g.Nodes()*words), to0: make([]uint64, g.Nodes()*words),
	}
}

// reset takes the number of live nodes, and the first of them, which stands in for node 0.
func (s *strongConnectivity) reset(root, live int) {
	clear(s.delivered)
	clear(s.from0)
	clear(s.to0)
	for word := range s.words {
		s.from0[root*s.words+word], s.to0[root*s.words+word] = ^uint64(0), ^uint64(0)
	}
	s.missingPaths = 2 * (live - 1) * s.dim
}

func (s *strongConnectivity) deliver(from, to int, coords []int32) {
	edge, _ := s.graph.Find(from, to)
	delivered := s.delivered[edge*s.words:][:s.words]
	for _, k := range coords {
		delivered[k/64] |= 1 << (k % 64)
	}
	for word := range delivered {
		if s.extend(s.from0, from, to, edge, word) {
			s.spread(s.from0, to, word, true)
		}
		if s.extend(s.to0, to, from, edge, word) {
			s.spread(s.to0, from, word, false)
		}
	}
}

// extend continues the paths that reach node a over an edge to b, and reports whether b gained any.
func (s *strongConnectivity) extend(paths []uint64, a, b, edge, word int) bool {
	gained := paths[a*s.words+word] & s.delivered[edge*s.words+word] &^ paths[b*s.words+word]
	paths[b*s.words+word] |= gained
	s.missingPaths -= bits.OnesCount64(gained)
	return gained != 0
}

// spread extends the paths from start by breadth-first search. It follows the links forwards if along is true, and
// otherwise backwards.
func (s *strongConnectivity) spread(paths []uint64, start, word int, along bool) {
	s.pending = append(s.pending[:0], int32(start))
	for k := 0; k < len(s.pending); k++ {
		node := int(s.pending[k])
		ports, out := s.graph.Ports(node), s.graph.OutDegree(node)
		next := ports[out:]
		if along {
			next = ports[:out]
		}
		for _, p := range next {
			if s.extend(paths, node, int(p.Peer), int(p.Edge), word) {
				s.pending = append(s.pending, p.Peer)
			}
		}
	}
}

func (s *strongConnectivity) unconnected(coord int) bool {
	for k := coord / 64; k < len(s.from0); k += s.words {
		if s.from0[k]&s.to0[k]&(1<<(coord%64)) == 0 {
			return true
		}
	}
	return false
}
