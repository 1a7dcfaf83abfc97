package graphfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dyksim/dyksim/internal/input/table"
)

var errMatrixShape = errors.New("the file looks like a matrix")

// checkMatrixShape rejects a roughly square table that is very wide or has zeros where a matrix would, even if it is
// not a valid matrix.
func (l *edgeList) checkMatrixShape() error {
	rows := l.sampleEdges()
	if l.titled || l.options.Columns != nil || l.narrowest < 4 || len(l.edges) > l.widest+2 || len(rows) < 3 {
		return nil
	}
	// The diagonal starts in column 1 if there are row labels.
	hollowFrom := func(column int) bool {
		for i, r := range rows[:3] {
			if x, err := strconv.ParseFloat(r.Cells[column+i], 64); err != nil || x != 0 {
				return false
			}
		}
		return true
	}
	if l.widest > manyColumns || hollowFrom(0) || hollowFrom(1) || slices.ContainsFunc(l.edges, isLoop) {
		return fmt.Errorf("%w: if it is an edge list, set graph.columns = [%d, %d]", errMatrixShape, l.ends[0], l.ends[1])
	}
	return nil
}

// checkTransposed rejects two rows that may hold the sources and the targets, as
// the edge_index of PyTorch Geometric does: the columns then make one graph.
func (l *edgeList) checkTransposed() error {
	rows := l.sampleEdges()
	if l.titled || l.options.Columns != nil || len(l.edges) != 2 || len(rows) != 2 || l.narrowest < max(l.widest, 4) {
		return nil
	}
	byColumn := newBuilder(EdgeList)
	for column, source := range rows[0].Cells {
		if byColumn.link(source, rows[1].Cells[column], 0) != nil {
			return nil
		}
	}
	// Weights and times join nothing, but a large graph may have small parts too.
	if !byColumn.isConnected() && l.widest <= manyColumns {
		return nil
	}
	return fmt.Errorf("the file has two rows, and may have an edge in each column (%s): "+
		"transpose it, to one edge per line; %s", byColumn.size(), l.offerColumns())
}

// checkOtherColumns accepts only extra cells that cannot be further neighbours,
// or the rest of a name with a space in it.
func (l *edgeList) checkOtherColumns() error {
	if l.widest == 2 {
		return nil
	}
	explained := l.options.Columns != nil || len(l.headerCells()) >= l.widest
	ragged := l.narrowest < l.widest
	maySplitNames := l.separator == table.Spaces && !isNumeral(l.nodes[0].id)
	// Names cut at their spaces collapse into a few first words.
	collapses := maySplitNames && 2*len(l.simpleEdges()) < len(l.edges) || len(l.nodes) == 2 && len(l.edges) > 1
	return eachRow(l.start, l.firstRow, func(r row) error {
		for column, cell := range r.Cells {
			if column <= max(l.ends[0], l.ends[1]) || cell == "" {
				continue
			}
			l.cellsLeft++
			_, isNode := l.numbers[cell]
			isWord := !isNumeral(strings.Replace(cell, ",", ".", 1))
			l.wordsLeft = l.wordsLeft || isWord
			switch {
			case explained:
			case maySplitNames && isWord && (isNode || ragged || collapses && len(r.Cells) > 3):
				return fmt.Errorf("line %d: %.40q %w; %s", r.Line, cell, errSplitName, l.offerColumns())
			case isNode && (isWord || ragged && l.options.Format != EdgeList):
				return fmt.Errorf("line %d has more columns than an edge needs, and %.40q names a node: "+
					"write one edge per line; %s", r.Line, cell, l.offerColumns())
			}
		}
		return nil
	})
}

func (l *edgeList) offerColumns() string {
	first := l.edges[0]
	return fmt.Sprintf("or set graph.columns = [%d, %d] if the first edge does join %.40q and %.40q",
		l.ends[0], l.ends[1], l.nodes[first.A].id, l.nodes[first.B].id)
}

// checkNodeBlock rejects a table of nodes above the edges, whose coordinates
// would become nodes: rows that count up, and then edges between their numbers only.
func (l *edgeList) checkNodeBlock() error {
	const fewestNodes = 3
	heads := map[int32]bool{}
	for _, e := range l.edges {
		if heads[e.A] {
			break
		}
		heads[e.A] = true
	}
	block, rest := l.edges[:len(heads)], l.edges[len(heads):]
	leavesBlock := func(e Edge) bool { return !heads[e.A] || !heads[e.B] }
	if l.options.Columns != nil || len(block) < fewestNodes || len(rest) < len(block)-1 ||
		slices.ContainsFunc(rest, leavesBlock) ||
		2*(len(l.nodes)-len(block)) < len(block) || l.isNumberedThrough() {
		return nil
	}
	var ids []string
	for _, e := range block {
		ids = append(ids, l.nodes[e.A].id)
	}
	if table.KindOf(ids) != table.RowNumbers {
		return nil
	}
	return fmt.Errorf("the %d rows from line %d on look like a table of the nodes: remove them and keep the edges; %s",
		len(block), l.sampleEdges()[0].Line, l.offerColumns())
}

// checkWeightsAsNames rejects a column of fractions. Nodes may have such names,
// as in 1.2, but then some of them stand in both columns, or they are all the
// nodes of a connected graph, or a few among words.
func (l *edgeList) checkWeightsAsNames() error {
	isFraction := make([]bool, len(l.nodes))
	for i, n := range l.nodes {
		isFraction[i] = isWeight(n.id)
	}
	first := slices.Index(isFraction, true)
	if first < 0 || l.options.Columns != nil || l.titled && !l.hasShortHeader() {
		return nil
	}
	isSource, withFraction := l.sources(), 0
	for _, e := range l.edges {
		if isFraction[e.B] && isSource[e.B] && !isLoop(e) {
			return nil
		}
		if isFraction[e.A] || isFraction[e.B] {
			withFraction++
		}
	}
	if l.isConnected() &&
		(!slices.Contains(isFraction, false) || 2*withFraction < len(l.edges) && !isNumeral(l.nodes[0].id)) {
		return nil
	}
	return fmt.Errorf("the node %.40q looks like a weight: name the two columns of nodes with graph.columns, "+
		"counting from 0; %s", l.nodes[first].id, l.offerColumns())
}

func isWeight(name string) bool {
	if !isNumeral(name) {
		return false
	}
	x, _ := strconv.ParseFloat(name, 64)
	return x != math.Trunc(x)
}
