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

// checkGraph returns an error if the graph is directed and the algorithm needs both directions. The error names the
// algorithms that do not.
func (kind AlgorithmKind) checkGraph(g *topology.Graph, a Algorithm) error {
	if g == nil || !g.Directed() || kind.Accepts.OneWay && (kind.oneWayVariant == nil || kind.oneWayVariant.is(a)) {
		return nil
	}
	var fixes []string
	for _, other := range algorithmKinds {
		switch {
		case other.oneWayVariant != nil:
			fixes = append(fixes, "use "+other.Name+" with "+other.oneWayVariant.keys)
		case other.Accepts.OneWay:
			fixes = append(fixes, "use "+other.Name)
		}
	}
	fixes = slices.Concat(fixes, []string{"set graph.directed = false"})
	return fmt.Errorf("%s needs links that work both ways, and the graph is directed: %s",
		a.Label(), strings.Join(fixes, ", or "))
}

// variantChoice identifies some variants of an algorithm, and gives the keys that select one of them.
type variantChoice struct {
	is   func(Algorithm) bool
	keys string
}
