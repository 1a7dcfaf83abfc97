package scenarios

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dyksim/dyksim/topology"
)

// describeUnreachable names two nodes that keep a directed graph from being strongly connected.
func describeUnreachable(g *topology.Graph) string {
	from, to, _ := g.Unreachable(nil)
	return fmt.Sprintf("node %s cannot be reached from node %s", nodeName(g, to), nodeName(g, from))
}

func nodeName(g *topology.Graph, node int) string {
	if g.Labels == nil {
		return strconv.Itoa(node)
	}
	return fmt.Sprintf("%.40q", g.Labels[node])
}

// checkGraph refuses one-way links to a method that needs both directions, and names
// those that do not.
func (kind AlgorithmKind) checkGraph(g *topology.Graph, a Algorithm) error {
	if g == nil || !g.Directed() || kind.Accepts.OneWay && (kind.oneWayVariant == nil || kind.oneWayVariant.is(a)) {
		return nil
	}
	var mends []string
	for _, other := range algorithmKinds {
		switch {
		case other.oneWayVariant != nil:
			mends = append(mends, "use "+other.Name+" with "+other.oneWayVariant.keys)
		case other.Accepts.OneWay:
			mends = append(mends, "use "+other.Name)
		}
	}
	mends = slices.Concat(mends, []string{"set graph.directed = false"})
	return fmt.Errorf("%s needs links that work both ways, and the graph is directed: %s", a.Label(), strings.Join(mends, ", or "))
}

// variantChoice is some of the ways to run an algorithm, with the keys that choose one.
type variantChoice struct {
	is   func(Algorithm) bool
	keys string
}
