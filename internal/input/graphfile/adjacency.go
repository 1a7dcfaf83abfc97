package graphfile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/input/table"
)

var (
	// networkXStamp is the comment above an adjacency list that NetworkX wrote.
	networkXStamp  = regexp.MustCompile(`^#.*\n# GMT `)
	colonAfterNode = regexp.MustCompile(`(?m)^([^\s:#",;]+)[ \t]*:([ \t]+|$)`)
)

// hasColons reports whether the rows have the form "0: 1, 2".
func hasColons(text string) bool {
	rows := 0
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if line == "" || line[0] == '#' {
			continue
		}
		if !colonAfterNode.MatchString(line) || strings.Count(line, ":") > 1 {
			return false
		}
		rows++
	}
	return rows > 1
}

// adjacencyList is a file with a node and its neighbours on each line.
type adjacencyList struct {
	*builder
	rows              int
	narrowest, widest int
	lastListedBy      map[int32]int32
	mergedArcs        bool // every edge is listed from both its ends
}

func readAdjacencyList(text string, o Options) (*candidate, error) {
	stamped, declared := networkXStamp.MatchString(text), hasColons(text)
	if declared {
		text = strings.ReplaceAll(colonAfterNode.ReplaceAllString(text, "$1 "), ", ", " ")
	}
	return trySeparators(text, o, func(start table.Scanner, separator byte) (*candidate, error) {
		l := &adjacencyList{builder: newBuilder(AdjacencyList), lastListedBy: map[int32]int32{}}
		if o.Header != nil && *o.Header {
			start.Next(new(table.Record))
		}
		// A first pass numbers the nodes by their rows.
		if err := eachRow(start, 0, l.addHead); err != nil {
			return nil, err
		}
		if err := eachRow(start, 0, l.addNeighbors); err != nil {
			return nil, err
		}
		if len(l.edges) == 0 {
			return nil, errors.New("the file holds no edges: write a node and its neighbours on each line")
		}
		if err := l.checkNames(); err != nil {
			return nil, err
		}
		if stamped && l.rows < len(l.nodes) {
			return nil, fmt.Errorf("%.40q has no line of its own, so it %w", l.nodes[l.rows].id, errSplitName)
		}
		l.doubtMarkers(start, 0, func(int) bool { return true })
		l.mergedArcs = l.mergeArcs()
		return &candidate{builder: l.builder, separator: separator, likelihood: l.judge(stamped || declared)}, nil
	})
}

func (l *adjacencyList) addHead(r row) error {
	if r.Cells[0] == "" {
		return fmt.Errorf("line %d does not start with a node: add the node's name", r.Line)
	}
	number, err := l.node(r.Cells[0], 0)
	if int(number) < l.rows {
		return fmt.Errorf("line %d is the second to start with the node %.40q: "+
			"merge the two lines, or remove graph.format if the file is not an adjacency list", r.Line, r.Cells[0])
	}
	if l.rows == 0 || len(r.Cells) < l.narrowest {
		l.narrowest = len(r.Cells)
	}
	l.widest = max(l.widest, len(r.Cells))
	l.rows++
	return err
}

func (l *adjacencyList) addNeighbors(r row) error {
	for _, cell := range r.Cells[1:] {
		if cell == "" {
			continue
		}
		if err := checkName(cell, r.Line); err != nil {
			return err
		}
		if err := l.link(r.Cells[0], cell, 0); err != nil {
			return err
		}
		l.followArrow(r.arrow)
		e := l.edges[len(l.edges)-1]
		if lister, listed := l.lastListedBy[e.B]; isLoop(e) || listed && lister == e.A {
			l.cellsLeft++
		}
		l.lastListedBy[e.B] = e.A
	}
	return nil
}

// judge says how likely the file is to be an adjacency list rather than an edge list with weights. In an adjacency list
// each node has a row, names neither itself nor a neighbour twice, and lists
// its edges as the others do: from both ends, or from one.
func (l *adjacencyList) judge(declared bool) likelihood {
	complete, ragged := l.rows == len(l.nodes), l.narrowest < l.widest
	switch {
	case declared:
		return certain
	case l.cellsLeft > 0:
		return unlikely
	case complete && l.widest > 2 && (l.mergedArcs || l.narrowest == 1 && len(l.simpleEdges()) == len(l.edges)):
		return likely
	case ragged && (complete || l.isNumberedThrough()), complete && l.laterColumnsNameNodes():
		return possible
	}
	return unlikely
}

// laterColumnsNameNodes reports whether the neighbours after each node's first
// would be odd as weights: words, or numbers that cover most of the nodes and
// include 0 or are many.
func (l *adjacencyList) laterColumnsNameNodes() bool {
	const manyWeights = 10
	named := map[string]bool{}
	for k := 1; k < len(l.edges); k++ {
		if l.edges[k].A == l.edges[k-1].A {
			named[l.nodes[l.edges[k].B].id] = true
		}
	}
	hasWords := slices.ContainsFunc(l.nodes, func(n fileNode) bool { return named[n.id] && !isNumeral(n.id) })
	return hasWords || 2*len(named) > len(l.nodes) && (named["0"] || len(named) > manyWeights)
}
