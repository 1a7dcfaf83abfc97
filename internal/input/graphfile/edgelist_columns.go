package graphfile

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dyksim/dyksim/internal/input/table"
	"github.com/dyksim/dyksim/internal/wording"
)

// This file reports what the columns that an edge list does not use say about those that it does.

var (
	timeTitle     = regexp.MustCompile(`(?i)^(t|ts|time|time_?stamp|date|date_?time|day|year|step|frame)$`)
	strengthTitle = regexp.MustCompile(`(?i)^(w|weight|value|strength|count|freq|adjacent|connected|linked)$`)

	errEnough = errors.New("enough rows were read")
)

// overlap is the share of the nodes that stand at both ends of edges. It is near 0 if one end is a time or an id.
func (f *builder) overlap() float64 {
	isSource, both := f.sources(), 0
	for _, e := range f.edges {
		if isSource[e.B] {
			isSource[e.B] = false
			both++
		}
	}
	return float64(both) / float64(len(f.nodes))
}

// isDenselyNumbered reports whether the nodes are most of the numbers up to the highest, and none is joined to itself.
func (f *builder) isDenselyNumbered() bool {
	return !slices.ContainsFunc(f.edges, isLoop) && !slices.ContainsFunc(f.nodes, func(n fileNode) bool {
		id, ok := wholeNumbers([]string{n.id})
		return !ok || 2*id[0] > 3*len(f.nodes)
	})
}

// doubtEnds reports ends that were guessed, if an empty column parts them or two later columns are much more like the
// ends of edges.
func (l *edgeList) doubtEnds() error {
	const mostColumns, leastOverlap, clearOverlap, lead = 6, 0.2, 0.5, 4
	if l.titled || l.options.Columns != nil {
		return nil
	}
	if l.ends[1] > l.ends[0]+1 {
		l.Doubt(table.EndsMisplaced, "column %d (counting from 0) is empty: fill it in, %s", l.ends[0]+1, l.offerColumns())
		return nil
	}
	if l.narrowest <= l.ends[1]+1 {
		return nil
	}
	isTime := len(l.headerCells()) > l.ends[0] && timeTitle.MatchString(l.header.Cells[l.ends[0]])
	own := l.overlap()
	if !isTime && (lead*own >= 1 || l.isDenselyNumbered()) {
		return nil
	}
	// If the graph holds together, two further columns that share their values are more likely a start and an end time.
	isPlausible, last := !isTime && l.isConnected(), min(l.narrowest, mostColumns)-2
	if isPlausible {
		last = l.ends[1]
	}
	for column := l.ends[1]; column <= last; column++ {
		rival := l.readRival(column)
		if rival == nil || rival.overlap() < leastOverlap ||
			!isTime && (rival.overlap() <= lead*own || len(rival.nodes) >= len(l.nodes)) {
			continue
		}
		kind := table.EndsMisplaced
		if isPlausible && rival.overlap() < clearOverlap {
			kind = table.EndsGuessed
		}
		l.Doubt(kind, "column %d (counting from 0) looks like a time or an id, not a node: "+
			"set graph.columns = [%d, %d] if the first edge joins %.40q and %.40q, %s",
			l.ends[0], column, column+1, rival.nodes[0].id, rival.nodes[rival.edges[0].B].id, l.offerColumns())
		break
	}
	return nil
}

// readRival reads the first edges from a column and the next. It returns nil if those are unlike nodes, because they
// hold fractions or are often equal.
func (l *edgeList) readRival(column int) *builder {
	const mostRows, rowsPerLoop = 200_000, 20
	rival, loops := newBuilder(EdgeList), 0
	err := eachRow(l.start, l.firstRow, func(r row) error {
		a, b := r.Cells[column], r.Cells[column+1]
		if isWeight(a) || isWeight(b) || len(rival.edges) == mostRows {
			return errEnough
		}
		if a == b {
			loops++
		}
		return rival.link(a, b, 0)
	})
	if err != nil && len(rival.edges) < mostRows || rowsPerLoop*loops > len(rival.edges) {
		return nil
	}
	return rival
}

// doubtZeroWeights reports edges whose weight is 0, which may mean that there is no edge. Times, keys and types are
// often 0 too, so the list must have every pair of nodes, as a matrix does, or the column must look like weights.
func (l *edgeList) doubtZeroWeights() error {
	column := max(l.ends[0], l.ends[1]) + 1
	if l.options.Columns != nil || l.narrowest <= column {
		return nil
	}
	var zeros []Edge
	var k, firstLine int
	var previous float64
	var fractions, falls bool
	err := eachRow(l.start, l.firstRow, func(r row) error {
		x, err := strconv.ParseFloat(strings.Replace(r.Cells[column], ",", ".", 1), 64)
		if err == nil && x == 0 && !isLoop(l.edges[k]) {
			if zeros = append(zeros, l.edges[k]); firstLine == 0 {
				firstLine = r.Line
			}
		}
		fractions, falls = fractions || x != float64(int64(x)), falls || x < previous
		k, previous = k+1, x
		return nil
	})
	if err != nil || len(zeros) == 0 {
		return err
	}
	sortEdges(zeros)
	pairs, all, n := len(slices.Compact(zeros)), len(l.simpleEdges()), len(l.nodes)
	areWeights := fractions && falls
	if len(l.headerCells()) > column {
		areWeights = strengthTitle.MatchString(l.header.Cells[column])
	}
	if pairs < all && (areWeights || falls && n > 3 && 2*all == n*(n-1)) {
		l.Doubt(table.MarkerAsData, "the weight 0, as on line %d, was read as an edge for %s of nodes: remove those "+
			"lines if 0 means no edge, or else set graph.columns = [%d, %d]",
			firstLine, wording.Counted(pairs, "pair"), l.ends[0], l.ends[1])
	}
	return nil
}
