package scenarios

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dyksim/dyksim/internal/wording"
)

// isFromFile reports whether the graph comes from a file, and so has names for its nodes. It is also true if the file
// could not be read.
func (p *graphPlan) isFromFile() bool {
	return p != nil && (p.table.Get("file") != nil || p.table.Get("contacts") != nil ||
		p.graph != nil && p.graph.Labels != nil)
}

// nodeNamed returns the one node that has the given name in the graph's file.
func (d *decoder) nodeNamed(name string, at func() place) (node int, ok bool) {
	g := d.graphPlan.graph
	if g == nil { // The error in the graph has been reported.
		return 0, false
	}
	if d.nodesByName == nil {
		d.nodesByName = make(map[string][]int, len(g.Labels))
		for i, label := range g.Labels {
			d.nodesByName[label] = append(d.nodesByName[label], i)
		}
	}
	switch nodes := d.nodesByName[name]; {
	case len(nodes) == 1:
		return nodes[0], true
	case len(nodes) > 1:
		d.fail(at(), "the name %.40q belongs to %s: give a number instead", name, wording.Named("node", nodes))
	case d.errorCount >= maxListed: // The error will only be counted, so do not search for a similar name.
		d.errorCount++
	case d.graphPlan.original != nil:
		d.fail(at(), "the largest component of the graph has no node named %.40q: %s", name, suggestNode(name, g.Labels))
	default:
		d.fail(at(), "the graph has no node named %.40q: %s", name, suggestNode(name, g.Labels))
	}
	return 0, false
}

func suggestNode(name string, labels []string) string {
	const mostCompared = 10_000
	similar := slices.IndexFunc(labels, func(label string) bool { return strings.EqualFold(label, name) })
	if similar >= 0 {
		return fmt.Sprintf("did you mean %.40q?", labels[similar])
	}
	if best, near := nearest(name, labels[:min(len(labels), mostCompared)]); near && !looseNumber.MatchString(name) {
		return fmt.Sprintf("did you mean %.40q?", best)
	}
	return fmt.Sprintf("give a name from the graph's file, such as %.40q, or a number from 0 to %d without quotes",
		labels[0], len(labels)-1)
}

// numberAndName writes a node for a message. It adds the node's name if the scenario uses names.
func (d *decoder) numberAndName(node int) string {
	if d.nodesByName == nil {
		return strconv.Itoa(node)
	}
	return fmt.Sprintf("%d (%s)", node, nodeName(d.graph, node))
}
