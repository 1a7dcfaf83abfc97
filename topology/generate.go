package topology

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/dyksim/dyksim/engine"
)

// Generate returns a connected graph, or a strongly connected one if it is directed. A random graph is drawn again
// until it is connected, so it has its usual distribution conditioned on being connected. Generate returns an error if
// many draws fail.
func Generate(spec Spec, stream engine.Stream) (*Graph, error) {
	spec = spec.Resolved()
	if err := spec.check(); err != nil {
		return nil, err
	}
	expected := spec.expectedEdges()
	d := &draft{nodes: spec.Nodes, random: rand.New(&stream), edges: make([]Edge, 0, int(expected+5*math.Sqrt(expected)))}
	// Small graphs get many draws, since theirs are cheap.
	draws := min(max(int(1e7/(float64(spec.Nodes)+expected)), 8), 1000)
	for range draws {
		d.draw(spec)
		if g := d.connectedGraph(spec.Directed); g != nil {
			return g, nil
		}
	}
	connected := "connected"
	if spec.Directed {
		connected = "strongly connected"
	}
	return nil, fmt.Errorf("none of %d %s graphs of %d nodes was %s: %s",
		draws, spec.Kind, spec.Nodes, connected, spec.advice())
}

// advice says how to make a random kind connected.
func (s Spec) advice() string {
	defaults := Spec{Kind: s.Kind, Nodes: s.Nodes}.Resolved()
	switch s.Kind {
	case ErdosRenyi:
		return fmt.Sprintf("raise probability from %v to about %.2g", *s.Probability, *defaults.Probability)
	case Geometric:
		return fmt.Sprintf("raise radius from %v to about %.2g", s.Radius, defaults.Radius)
	}
	return "raise neighbors or lower probability"
}

// draft is one draw of a graph, not yet indexed.
type draft struct {
	nodes     int
	random    *rand.Rand
	edges     []Edge
	positions []Position
}

// connectedGraph returns nil if the draft is not connected.
func (d *draft) connectedGraph(directed bool) *Graph {
	if _, sizes := components(d.nodes, d.edges); len(sizes) > 1 {
		return nil
	}
	g := build(d.nodes, d.edges, directed)
	if directed && len(g.Components()) > 1 {
		return nil
	}
	g.Positions = d.positions
	return g
}

func (d *draft) draw(s Spec) {
	d.edges = d.edges[:0]
	switch s.Kind {
	case Path:
		d.grid(d.nodes)
	case Ring:
		d.ring(s.Directed)
	case Star:
		d.star()
	case Complete:
		d.clique(d.nodes)
	case Grid:
		d.grid(s.Columns)
	case Tree:
		d.tree(min(s.Branching, d.nodes))
	case ErdosRenyi:
		d.erdosRenyi(*s.Probability)
		if s.Directed { // a second draw gives the edges that lead down
			up := len(d.edges)
			d.erdosRenyi(*s.Probability)
			reverseAll(d.edges[up:])
		}
	case Geometric:
		d.geometric(s.Radius)
	case SmallWorld:
		d.smallWorld(s.Neighbors/2, *s.Probability)
	case ScaleFree:
		d.scaleFree(min(s.Attach, d.nodes-1))
	case Exponential:
		d.exponential(s.Directed)
	}
	if s.Directed && !s.Kind.OneWay() {
		d.edges = append(d.edges, d.edges...)
		reverseAll(d.edges[len(d.edges)/2:])
	}
}

func reverseAll(edges []Edge) {
	for k, e := range edges {
		edges[k] = Edge{e.B, e.A}
	}
}

func (d *draft) join(a, b int) { d.edges = append(d.edges, Edge{int32(a), int32(b)}) }

func (d *draft) place(where func(node int) Position) {
	d.positions = make([]Position, d.nodes)
	for node := range d.positions {
		d.positions[node] = where(node)
	}
}
