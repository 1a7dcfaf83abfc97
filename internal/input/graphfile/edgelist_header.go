package graphfile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/input/table"
)

var (
	sourceTitle = regexp.MustCompile(`(?i)^((source|src|from|start|origin|tail)[ _]?(node)?[ _]?(id|name)?` +
		`|(node|vertex|id)[ _]?(1|a|from))$`)
	targetTitle = regexp.MustCompile(`(?i)^((target|tgt|dst|dest|destination|to|end|head)[ _]?(node)?[ _]?(id|name)?` +
		`|(node|vertex|id)[ _]?(2|b|to))$`)
)

// withoutEmptyColumns returns the sample without the columns that are empty in every row but the titles, as an indent
// leaves them, and the columns that remain. It keeps all of them if fewer than two would.
func (l *edgeList) withoutEmptyColumns() (sample []table.Record, kept []int) {
	for _, r := range l.sample {
		for column, cell := range r.Cells {
			if i, found := slices.BinarySearch(kept, column); cell != "" && len(r.Cells) > 1 && !found {
				kept = slices.Insert(kept, i, column)
			}
		}
	}
	if len(kept) < 2 {
		return l.sample, nil
	}
	sample = slices.Clone(l.sample)
	for i, r := range l.sample {
		if len(r.Cells) > 1 {
			within, _ := slices.BinarySearch(kept, len(r.Cells))
			sample[i].Cells = make([]string, within)
			for j, column := range kept[:within] {
				sample[i].Cells[j] = r.Cells[column]
			}
		}
	}
	return sample, kept
}

// findHeader skips titles, which have one cell, and a header. It also makes a first choice of the ends.
func (l *edgeList) findHeader() {
	filled := *l
	var kept []int
	if filled.sample, kept = l.withoutEmptyColumns(); kept != nil {
		l.margin, filled.margin = kept[0], kept[0]
	}
	top := 0
	for top < len(l.sample) && (len(filled.sample[top].Cells) < 2 || filled.sample[top].Cells[1] == "") {
		top++
	}
	if l.options.Header == nil || *l.options.Header {
		if header := filled.headerRow(top); header >= 0 {
			l.header, top = &l.sample[header], header+1
		}
	}
	if kept != nil {
		l.ends, l.titled = [2]int{kept[filled.ends[0]], kept[filled.ends[1]]}, filled.titled
	}
	l.skipped = l.sample[:top]
	if top > 0 {
		l.firstRow = l.sample[top-1].Line + 1
	}
}

// headerRow returns the header's index in the sample, or −1. A header is known
// by its words, or by differing from the rows below it.
func (l *edgeList) headerRow(top int) int {
	const mostTitles = 5
	for i := top; i < min(len(l.sample), top+mostTitles); i++ {
		if l.takeTitledEnds(l.sample[i]) {
			return i
		}
	}
	if first := slices.IndexFunc(l.sample, joinsNumbers); first > top && l.areTitles(top, first) {
		return first - 1
	}
	if top+1 >= len(l.sample) {
		return -1
	}
	r := l.sample[top]
	if l.options.Header != nil && (top == 0 || !l.namesANode(r)) || l.differsFromRows(r, l.sample[top+1:]) {
		return top
	}
	return -1
}

// takeTitledEnds reports whether a row has titles such as source and target, and takes their columns.
func (l *edgeList) takeTitledEnds(r table.Record) bool {
	source := slices.IndexFunc(r.Cells, sourceTitle.MatchString)
	target := slices.IndexFunc(r.Cells, targetTitle.MatchString)
	if source < 0 || target < 0 || l.recurs(r, source) || l.recurs(r, target) {
		return false
	}
	l.ends, l.titled = [2]int{source, target}, true
	return true
}

// differsFromRows recognises a header whose words are not known ones. The signs are a first cell that is empty, u or
// R's V1, words above a column of numbers, or a missing cell above the row labels.
func (l *edgeList) differsFromRows(r table.Record, rows []table.Record) bool {
	allRows := func(test func(table.Record) bool) bool {
		return !slices.ContainsFunc(rows, func(row table.Record) bool { return !test(row) })
	}
	// An edge that alone is indented also starts with an empty cell, but it is longer than the other rows.
	isIndented := (r.Cells[0] == "" || slices.ContainsFunc(r.Cells, isNumeral)) &&
		allRows(func(row table.Record) bool { return len(row.Cells) < len(r.Cells) })
	if len(r.Cells) > 2 && table.IsLabelTitle(r.Cells[0]) && !isIndented {
		return true
	}
	if slices.ContainsFunc(r.Cells, isNumeral) {
		return false
	}
	differs := l.margin > 0 || r.Cells[0] == "V1" && r.Cells[1] == "V2" || r.Cells[0] == "u" && r.Cells[1] == "v" ||
		allRows(func(row table.Record) bool { return len(row.Cells) == len(r.Cells)+1 && isNumeral(row.Cells[0]) })
	for column := range r.Cells {
		differs = differs ||
			allRows(func(row table.Record) bool { return len(row.Cells) == len(r.Cells) && isNumeral(row.Cells[column]) })
	}
	return differs && !l.namesANode(r)
}

func (l *edgeList) namesANode(r table.Record) bool { return l.recurs(r, 0) || l.recurs(r, 1) }

// recurs reports whether a cell's text is found in another row, as a node's is.
func (l *edgeList) recurs(r table.Record, column int) bool {
	scanner := l.start
	for other := new(table.Record); scanner.Next(other); {
		if other.Line != r.Line && slices.Contains(other.Cells, r.Cells[column]) &&
			!slices.Equal(trimRow(*other).Cells, r.Cells) {
			return true
		}
	}
	return false
}

// areTitles reports whether sample[from:to] is words, and all below it numbers.
func (l *edgeList) areTitles(from, to int) bool {
	for _, r := range l.sample[from:to] {
		if len(r.Cells) > 1 && (isNumeral(r.Cells[0]) || isNumeral(r.Cells[1]) || l.recurs(r, 0) && r.Cells[0] != "") {
			return false
		}
	}
	return !slices.ContainsFunc(l.sample[to:], func(r table.Record) bool { return !joinsNumbers(r) })
}

func joinsNumbers(r table.Record) bool {
	return len(r.Cells) > 1 && isNumeral(r.Cells[0]) && isNumeral(r.Cells[1])
}

// mayHaveNumberedHeader reports whether the first edge is 0,1,… as the header of a
// frame of pandas is, and the rest alone would make another graph, in no more parts.
func (l *edgeList) mayHaveNumberedHeader() bool {
	top := l.sample[0]
	numbered := top.Line >= l.firstRow && top.Cells[0] == "0" && table.KindOf(top.Cells) == table.RowNumbers
	if !numbered || l.options.Header != nil || l.separator != ',' || len(l.edges) < 2 || l.narrowest < l.widest {
		return false
	}
	first, rest := l.edges[0], l.edges[1:]
	if slices.Contains(rest, first) || slices.Contains(rest, Edge{first.B, first.A}) {
		return false
	}
	leftOut := len(l.nodes) - linkedNodes(len(l.nodes), rest)
	return countComponents(len(l.nodes), rest)-leftOut <= countComponents(len(l.nodes), l.edges)
}

func (l *edgeList) headerCells() []string {
	if l.header == nil {
		return nil
	}
	return l.header.Cells
}

// hasShortHeader reports whether each row has one cell more than the header.
func (l *edgeList) hasShortHeader() bool {
	return l.header != nil &&
		!slices.ContainsFunc(l.sampleEdges(), func(r table.Record) bool { return len(r.Cells) != len(l.header.Cells)+1 })
}

// shiftedEnds are the columns of the ends if the first column only labels the rows.
type shiftedEnds struct {
	ends       [2]int
	likelihood likelihood
}

// rowLabels judges whether the first column labels the rows, as it does in what
// pandas and R write by default.
func (l *edgeList) rowLabels() shiftedEnds {
	rows := l.sampleEdges()
	if len(rows) == 0 || len(rows[0].Cells) < l.margin+3 {
		return shiftedEnds{}
	}
	kind, short := table.KindOf(l.sampleColumn(l.margin)), l.hasShortHeader()
	shift := shiftedEnds{ends: [2]int{l.ends[0] + 1, l.ends[1] + 1}}
	switch {
	case short && l.header.Quoted && rows[0].Quoted && (kind == table.RowNumbers || kind == table.DistinctIDs):
		shift.likelihood = certain
	case short && kind == table.RowNumbers:
		shift.likelihood = likely
	case short && kind == table.DistinctIDs:
		shift.likelihood = possible
	case l.titled:
	case len(l.headerCells()) > l.margin && table.IsLabelTitle(l.header.Cells[l.margin]):
		shift.likelihood = certain
	case kind != table.RowNumbers:
	case len(l.headerCells()) > l.margin && table.IsSerialTitle(l.header.Cells[l.margin]) &&
		!isWeightTitle(l.header.Cells[l.margin:]):
		shift.likelihood = likely
	default:
		shift.likelihood = possible
	}
	return shift
}

// isWeightTitle reports whether a header's third title says that its column holds no nodes.
func isWeightTitle(titles []string) bool {
	return len(titles) > 2 &&
		slices.Contains([]string{"weight", "w", "cost", "length", "distance", "capacity"}, strings.ToLower(titles[2]))
}
