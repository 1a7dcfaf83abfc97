package scenarios

import (
	"fmt"
	"strings"

	"github.com/dyksim/dyksim/internal/input/table"
	"github.com/dyksim/dyksim/internal/input/textfile"
	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/internal/remark"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/topology"
)

// readGraphOptions reads the keys that say how to parse a graph file.
func (s *section) readGraphOptions() topology.Options {
	o := topology.Options{Format: topology.Format(s.choice("format")), Header: s.readHeader()}
	if s.in.Get("columns").Is(tomltree.Array) { // a single number is the width of a grid
		o.Columns = s.columns("columns")
	}
	o.Separator = s.readSeparator()
	return o
}

// parseGraphFile returns nil after an error.
func (s *section) parseGraphFile(f *file, o topology.Options, plan *graphPlan) *topology.Graph {
	text, err := textfile.Decode(f.name, f.raw, f.encoding)
	if !s.accept(s.at("file"), err) {
		return nil
	}
	r, err := topology.Read(f.name, text, o)
	if !s.accept(s.at("file"), err) {
		return nil
	}
	summary := fmt.Sprintf("%s: %s; %s, %s", f.name, r.Format.Description(),
		wording.Counted(r.Graph.Nodes(), "node"), wording.Counted(len(r.Graph.Edges()), "edge"))
	for i, e := range r.FirstEdges {
		summary += fmt.Sprintf("%s %.40q to %.40q", []string{"; first:", ","}[min(i, 1)], e[0], e[1])
	}
	plan.format = r.Format
	plan.account = table.Account{Summary: summary, Notes: r.Notes}
	for i, warning := range r.Warnings {
		plan.account.Doubt(remark.Kind(r.WarningKinds[i]), "%s", warning)
	}
	return r.Graph
}

// smallComponents names a node of each component but the largest.
func smallComponents(g *topology.Graph) string {
	const few = 8
	roots := g.ComponentRoots()[1:]
	var names []string
	for _, node := range roots[:min(len(roots), few)] {
		names = append(names, nodeName(g, node))
	}
	switch list := strings.Join(names, ", "); {
	case len(roots) == 1:
		return "the smaller one contains node " + list
	case len(roots) > few:
		return fmt.Sprintf("the next %d after the largest contain the nodes %s", few, list)
	default:
		return "the smaller ones contain the nodes " + list
	}
}
