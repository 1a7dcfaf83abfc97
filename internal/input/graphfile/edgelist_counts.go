package graphfile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/input/table"
)

// Many textbook and generator formats start with the numbers of nodes and edges,
// and some go on with a line for each node. This file accounts for such lines.

// readEdges reads the rows below the header, of which the first may give counts.
func (l *edgeList) readEdges() error {
	if counts, _ := wholeNumbers(l.headerCells()); len(counts) == 2 {
		if found, err := l.readNodeBlock(*l.header, counts[0], counts[1]); found {
			return err
		}
	}
	first, counts := l.countsRow()
	if counts != nil {
		if found, err := l.readNodeBlock(first, counts[0], counts[1]); found {
			return err
		}
	}
	l.builder = newBuilder(EdgeList)
	if err := l.readFrom(l.firstRow); err != nil || counts == nil {
		return err
	}
	nodes, edges := linkedNodes(len(l.nodes), l.edges[1:]), len(l.edges)-1
	edgesAgree := counts[1] == edges || 2*counts[1] == edges && len(l.simpleEdges()) <= counts[1]+1
	agree := counts[0] == nodes && edgesAgree
	// The count of nodes may include some without edges.
	mayAgree := counts[0] >= nodes && edgesAgree || counts[0] == nodes && l.standsOut(first)
	const advice = "line %d may give the numbers of nodes and edges: set graph.header = true if it does, " +
		"or graph.header = false if it is an edge"
	switch {
	case agree && l.standsOut(first) && edges > 2, mayAgree && l.options.Header != nil:
		l.builder = newBuilder(EdgeList)
		l.Note("line %d was read as the numbers of nodes and edges", first.Line)
		return l.readFrom(first.Line + 1)
	case agree && edges > 1:
		return fmt.Errorf(advice, first.Line)
	case mayAgree && edges > 2:
		l.Doubt(table.HeaderGuessed, advice, first.Line)
	}
	return nil
}

// standsOut reports whether no row below the first has its width.
func (l *edgeList) standsOut(first table.Record) bool {
	return !slices.ContainsFunc(l.sample, func(r table.Record) bool {
		return r.Line > first.Line && len(r.Cells) == len(first.Cells)
	})
}

// countsRow returns the first row and its numbers if it has the form "n m", or "n n m" as for a matrix.
func (l *edgeList) countsRow() (first table.Record, counts []int) {
	rows := l.sampleEdges()
	if len(rows) < 2 || l.header != nil || l.options.Header != nil && !*l.options.Header {
		return first, nil
	}
	counts, _ = wholeNumbers(rows[0].Cells)
	if len(counts) == 3 && counts[0] == counts[1] {
		counts = counts[1:]
	}
	if len(counts) != 2 {
		return first, nil
	}
	return rows[0], counts
}

func linkedNodes(nodes int, edges []Edge) (count int) {
	linked := make([]bool, nodes)
	for _, e := range edges {
		for _, end := range []int32{e.A, e.B} {
			if !linked[end] {
				linked[end] = true
				count++
			}
		}
	}
	return count
}

// readNodeBlock reads counts that are followed by a row for each node, in order,
// and then the edges between them, as the generator Inet writes.
func (l *edgeList) readNodeBlock(counts table.Record, nodes, edges int) (found bool, err error) {
	ids, firstEdge := l.leadingIDs(counts.Line+1, nodes)
	if firstEdge == 0 || table.KindOf(ids) < table.RowNumbers {
		return false, nil
	}
	block := *l
	block.builder = newBuilder(EdgeList)
	for _, id := range ids {
		if _, err := block.node(id, 0); err != nil {
			return true, err
		}
	}
	if block.readFrom(firstEdge) == nil && len(block.nodes) == nodes && len(block.edges) == edges {
		block.Note("line %d was read as the numbers of nodes and edges, and the next %d lines as the nodes",
			counts.Line, nodes)
		*l = block
		return true, nil
	}
	if nodes > 2 && len(block.nodes) == nodes && l.standsOut(counts) {
		return true, fmt.Errorf("line %d announces %d nodes and %d edges, but the nodes are followed by %d edges: "+
			"fix the counts, or set graph.header = false if it is an edge",
			counts.Line, nodes, edges, len(block.edges))
	}
	return false, nil
}

// leadingIDs returns the first cells of some rows from a line on, and the line of the next row or 0.
func (l *edgeList) leadingIDs(fromLine, rows int) (ids []string, nextLine int) {
	scanner := l.start
	for r := new(table.Record); scanner.Next(r); {
		switch {
		case r.Line < fromLine:
		case len(ids) == rows:
			return ids, r.Line
		default:
			ids = append(ids, r.Cells[0])
		}
	}
	return nil, 0
}

// checkSkippedRows accepts only titles, and numbers that count the nodes or the edges.
func (l *edgeList) checkSkippedRows() error {
	for _, r := range l.skipped {
		words := strings.FieldsFunc(strings.Join(r.Cells, " "), func(c rune) bool {
			return strings.ContainsRune(" \t,;|", c)
		})
		isHeader := l.header != nil && r.Line == l.header.Line
		if !isHeader && l.options.Header == nil && l.mayBeData(words) {
			return fmt.Errorf("line %d is neither an edge like the others nor a count of them: "+
				"fix it, or set graph.header = true to skip it", r.Line)
		}
		if !isHeader && l.options.Header != nil && !*l.options.Header {
			return incompleteEdge(r.Line)
		}
		l.Note("line %d was read as a title or a header", r.Line)
	}
	return nil
}

// mayBeData reports whether the words of a skipped row could be a broken edge, or a node that is lost.
func (l *edgeList) mayBeData(words []string) bool {
	const mostCountRows = 2
	isNode := func(word string) bool { _, ok := l.numbers[word]; return ok }
	isCount := func(n int) bool { return n == len(l.nodes) || n == len(l.edges) || 2*n == len(l.edges) }
	numbers, numeric := wholeNumbers(words)
	switch {
	case len(words) == 1 && isNode(words[0]) && (!numeric || len(l.skipped) > mostCountRows):
		return false // a list of the nodes
	case numeric:
		return slices.ContainsFunc(numbers, func(n int) bool { return !isCount(n) })
	}
	return len(words) == 2 && slices.ContainsFunc(words, isNode) || len(words) > 2 && isNode(words[0]) && isNode(words[1])
}
