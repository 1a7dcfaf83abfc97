package topology

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/input/limits"
)

// Kind names a family of graphs.
type Kind string

// The kinds that [Generate] makes.
const (
	Path        Kind = "path"
	Ring        Kind = "ring"
	Star        Kind = "star" // node 0 is the hub
	Complete    Kind = "complete"
	Grid        Kind = "grid"        // filled row by row; the last row may be short
	Tree        Kind = "tree"        // filled level by level from node 0
	ErdosRenyi  Kind = "erdos_renyi" // each pair is joined by chance
	Geometric   Kind = "geometric"   // random points in the unit square, joined when near
	SmallWorld  Kind = "small_world" // Watts and Strogatz: a ring lattice, partly rewired
	ScaleFree   Kind = "scale_free"  // Barabási and Albert: preferential attachment
	Exponential Kind = "exponential" // node i is joined to i + 1, i + 2, i + 4, … modulo the nodes
)

// Kinds lists every kind.
func Kinds() []Kind {
	return []Kind{Path, Ring, Star, Complete, Grid, Tree, ErdosRenyi, Geometric, SmallWorld, ScaleFree, Exponential}
}

// OneWay reports whether the kind has directions of its own. A directed graph of any
// other kind has two edges, one each way, for each edge of the undirected one.
func (k Kind) OneWay() bool { return k == Ring || k == ErdosRenyi || k == Exponential }

// Spec describes a graph to generate. A field that is zero or nil takes its
// default, and one that belongs to another kind is ignored.
type Spec struct {
	Kind  Kind
	Nodes int
	// Directed asks for one-way edges: see [Kind.OneWay].
	Directed bool

	Columns   int // Grid: nodes per row; default ⌈√Nodes⌉
	Branching int // Tree: children per node; default 2
	Neighbors int // SmallWorld: each node's degree before rewiring, even; default 4
	Attach    int // ScaleFree: edges that each new node brings; default 2

	// Probability is the chance of each edge for ErdosRenyi, by default a little
	// above the threshold of connectivity, and the chance that an edge is rewired
	// for SmallWorld, by default 0.1. It is a pointer because 0 is a valid probability.
	Probability *float64
	// Radius is the distance within which Geometric joins two points, by default
	// a little above the threshold of connectivity.
	Radius float64
}

// Resolved returns s with the defaults of its kind filled in.
func (s Spec) Resolved() Spec {
	n := float64(max(s.Nodes, 1))
	switch s.Kind {
	case Grid:
		s.Columns = cmp.Or(s.Columns, int(math.Ceil(math.Sqrt(n))))
	case Tree:
		s.Branching = cmp.Or(s.Branching, 2)
	case ErdosRenyi:
		// At mean degree ln n + c, a large graph is connected with chance exp(−e^−c).
		s.Probability = cmp.Or(s.Probability, new(min(2*math.Log(n), math.Log(n)+3)/n))
	case Geometric:
		s.Radius = cmp.Or(s.Radius, math.Sqrt((math.Log(n)+4)/(math.Pi*n)))
	case SmallWorld:
		s.Neighbors = cmp.Or(s.Neighbors, 4)
		s.Probability = cmp.Or(s.Probability, new(0.1))
	case ScaleFree:
		s.Attach = cmp.Or(s.Attach, 2)
	}
	return s
}

// check validates a resolved spec.
func (s Spec) check() error {
	switch {
	case !slices.Contains(Kinds(), s.Kind):
		return fmt.Errorf("unknown kind of graph %q: use one of %v", s.Kind, Kinds())
	case s.Kind == Grid && s.Columns < 1:
		return fmt.Errorf("columns = %d: it must be 1 or more", s.Columns)
	case s.Kind == Tree && s.Branching < 1:
		return fmt.Errorf("branching = %d: it must be 1 or more", s.Branching)
	case s.Kind == ScaleFree && s.Attach < 1:
		return fmt.Errorf("attach = %d: it must be 1 or more", s.Attach)
	case s.Kind == SmallWorld && (s.Neighbors < 2 || s.Neighbors%2 != 0):
		return fmt.Errorf("neighbors = %d: it must be even and 2 or more, since half of a node's neighbours lie on each "+
			"side of it", s.Neighbors)
	case s.Kind == Geometric && !(s.Radius > 0):
		return fmt.Errorf("radius = %v: it must be above 0", s.Radius)
	case (s.Kind == ErdosRenyi || s.Kind == SmallWorld) && !(*s.Probability >= 0 && *s.Probability <= 1):
		return fmt.Errorf("probability = %v: it must be from 0 to 1", *s.Probability)
	}
	return limits.CheckGraph(s.Nodes, s.expectedEdges())
}

// expectedEdges is the mean number of edges, or a little more.
func (s Spec) expectedEdges() float64 {
	if s.Directed && s.Kind != Ring && s.Kind != Exponential {
		s.Directed = false
		return 2 * s.expectedEdges()
	}
	n := float64(s.Nodes)
	pairs := n * (n - 1) / 2
	switch s.Kind {
	case Complete:
		return pairs
	case Grid:
		return 2 * n
	case ErdosRenyi:
		return pairs * *s.Probability
	case Geometric:
		r := min(s.Radius, 1) // the chance that two points of the square lie within r ≤ 1:
		return pairs * min(1, r*r*(math.Pi-8*r/3+r*r/2)+s.Radius-r)
	case SmallWorld:
		return min(pairs, n*float64(s.Neighbors)/2)
	case ScaleFree:
		return min(pairs, n*float64(s.Attach))
	case Exponential:
		return n * math.Ceil(math.Log2(max(n, 1)))
	}
	return n
}
