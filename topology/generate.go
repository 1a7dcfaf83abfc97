package topology

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/dyksim/dyksim/engine"
)

// Generate returns a connected graph. A random kind is drawn again until it is
// connected, so it follows its usual law given that it is; if many draws fail,
// so does Generate.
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
		if _, sizes := components(d.nodes, d.edges); len(sizes) == 1 {
			g := build(d.nodes, d.edges)
			g.Positions = d.positions
			return g, nil
		}
	}
	return nil, fmt.Errorf("none of %d %s graphs of %d nodes was connected: %s", draws, spec.Kind, spec.Nodes, spec.advice())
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

func (d *draft) draw(s Spec) {
	d.edges = d.edges[:0]
	switch s.Kind {
	case Path:
		d.grid(d.nodes)
	case Ring:
		d.ring()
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
	case Geometric:
		d.geometric(s.Radius)
	case SmallWorld:
		d.smallWorld(s.Neighbors/2, *s.Probability)
	case ScaleFree:
		d.scaleFree(min(s.Attach, d.nodes-1))
	}
}

func (d *draft) join(a, b int) { d.edges = append(d.edges, Edge{int32(a), int32(b)}) }

func (d *draft) place(where func(node int) Position) {
	d.positions = make([]Position, d.nodes)
	for node := range d.positions {
		d.positions[node] = where(node)
	}
}
