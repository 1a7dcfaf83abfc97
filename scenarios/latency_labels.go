package scenarios

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/dyksim/dyksim/internal/input/table"
)

// looseLabel ignores letter case, spaces and punctuation, which programs change: R writes New York as New.York.
// Digits that were apart stay apart, because 10.0.1.11 and 10.0.11.1 are different hosts.
func looseLabel(label string) string {
	var loose []rune
	apart := false
	for _, c := range strings.ToLower(norm.NFC.String(label)) {
		if !unicode.IsLetter(c) && !unicode.IsNumber(c) {
			apart = true
			continue
		}
		if apart && unicode.IsNumber(c) && len(loose) > 0 && unicode.IsNumber(loose[len(loose)-1]) {
			loose = append(loose, '.')
		}
		loose, apart = append(loose, c), false
	}
	return string(loose)
}

func looseLabels(labels []string) (loose []string) {
	for _, label := range labels {
		loose = append(loose, looseLabel(label))
	}
	return loose
}

func isName(label string) bool { _, err := strconv.Atoi(label); return err != nil }

// serialLabel matches a label that only numbers a row, such as 3 or R's V3.
var serialLabel = regexp.MustCompile(`^[VX]?\d+$`)

func areSerial(labels []string) bool {
	return !slices.ContainsFunc(labels, func(label string) bool { return !serialLabel.MatchString(label) })
}

// findLabels returns the position of each node's name among the labels, or nil unless every node has its own.
func findLabels(nodes, labels []string) []int {
	position := map[string]int{}
	for i, label := range labels {
		position[label] = i
	}
	if len(position) < len(labels) {
		return nil
	}
	var found []int
	for _, name := range nodes {
		i, ok := position[name]
		if !ok {
			return nil
		}
		delete(position, name) // two nodes may have one name
		found = append(found, i)
	}
	return found
}

// findNames is findLabels for labels that are names. Numbers are not matched, because a number could be either the
// graph file's or the scenario's.
func findNames(nodes, labels []string) []int {
	if !slices.ContainsFunc(labels, isName) {
		return nil
	}
	if found := findLabels(nodes, labels); found != nil {
		return found
	}
	return findLabels(looseLabels(nodes), looseLabels(labels))
}

// misplaced returns the first name that the labels have, but not at the position given for it, or else −1. It also
// reports whether they have any of the names.
func misplaced(names, labels []string, positions []int) (first int, shared bool) {
	loose, isLabel := looseLabels(labels), map[string]bool{}
	for _, label := range loose {
		isLabel[label] = true
	}
	for i, name := range looseLabels(names) {
		if isLabel[name] && loose[positions[i]] != name {
			return i, true
		}
		shared = shared || isLabel[name]
	}
	return -1, shared
}

// matchMatrix returns each node's row and column in a matrix, or nil after an error.
func (s *section) matchMatrix(name string, m *table.Matrix) (rows, columns []int) {
	var account table.Account
	rows, columns = findNames(s.graph.Labels, m.RowLabels), findNames(s.graph.Labels, m.ColumnLabels)
	if rows == nil || columns == nil {
		doubtSides(&account, m)
	}
	if rows == nil {
		rows = columns
	}
	if rows != nil {
		s.note("latency_by_labels", "%s: the rows were matched to the graph's nodes by their labels", name)
	} else if rows = s.matrixRows(name, len(m.Cells)); rows != nil && s.graph.Labels != nil {
		s.doubtPositions(&account, m, rows)
	}
	if columns == nil {
		columns = rows
	}
	account.Prefix(name)
	if !s.accept(s.at("file"), account.Judge()) {
		return nil, nil
	}
	s.addAccount(s.at("file"), account)
	return rows, columns
}

// doubtSides questions the assumption that row i and column i are the same node. Sides that have no label in common,
// as when one is abbreviated, say nothing about that.
func doubtSides(a *table.Account, m *table.Matrix) {
	rows, columns := m.RowLabels, m.ColumnLabels
	if rows == nil || columns == nil || areSerial(rows) || areSerial(columns) {
		return
	}
	moved, shared := misplaced(rows, columns, upTo(len(rows)))
	for i := 0; shared && i < len(rows); i++ {
		if looseLabel(rows[i]) == looseLabel(columns[i]) {
			continue
		}
		if moved < 0 {
			a.Doubt(table.LabelsDiffer, "the row %.40q and the column %.40q were read as the same node: "+
				"give them the same label if they are", rows[i], columns[i])
		} else {
			a.Doubt(table.LabelsConflict, "the rows and columns list different nodes, starting with the row %.40q and "+
				"the column %.40q: give both the same labels in the same order, or use a graph file whose nodes are all "+
				"among both", rows[i], columns[i])
		}
		return
	}
}

// doubtPositions questions the assumption that the nodes have the given rows, whatever they are called.
func (s *section) doubtPositions(a *table.Account, m *table.Matrix, rows []int) {
	nodes, labels := s.graph.Labels, m.Labels()
	if !slices.ContainsFunc(nodes, isName) {
		s.doubtNumbers(a, m, rows)
		return
	}
	if areSerial(labels) && !areSerial(nodes) || labels == nil {
		return
	}
	moved, shared := misplaced(nodes, labels, rows)
	loose := looseLabels(labels)
	isAbsent := func(name string) bool { return !slices.Contains(loose, looseLabel(name)) }
	absent := slices.IndexFunc(nodes, isAbsent)
	switch {
	case moved >= 0 && absent >= 0:
		a.Doubt(table.LabelsConflict, "no row has the label %.40q, so the rows cannot be matched to the nodes by name, "+
			"and by position the node %.40q would get the row %.40q: label a row and a column with each node's name",
			nodes[absent], nodes[moved], labels[rows[moved]])
	case moved >= 0:
		a.Doubt(table.LabelsConflict, "a name is used twice, so the rows cannot be matched to the nodes by name, "+
			"and by position the node %.40q would get the row %.40q: give each node and each row a different name",
			nodes[moved], labels[rows[moved]])
	case !shared && !areSerial(labels):
		a.Doubt(table.LatencyByPosition, "no label names a node of the graph, so the rows were taken by position, and "+
			"the node %.40q has the row %.40q: label the rows and columns with the nodes' names", nodes[0], labels[rows[0]])
	case shared && absent >= 0 && (len(labels) > len(nodes) || slices.ContainsFunc(nodes[absent+1:], isAbsent)):
		// The other nodes have their own rows, but more than one row is left for this one.
		a.Doubt(table.LatencyByPosition, "no row has the label %.40q, so that node was given the row %.40q, by "+
			"position: label a row and a column with each node's name", nodes[absent], labels[rows[absent]])
	}
}

// doubtNumbers is doubtPositions for a graph file that numbers its nodes. If the matrix does not have those numbers as
// labels, but has a row for each node, they may count its rows from 0 or from 1.
func (s *section) doubtNumbers(a *table.Account, m *table.Matrix, rows []int) {
	nodes, size := s.graph.Labels, len(m.Cells)
	readings := [][]int{findLabels(nodes, m.Labels())}
	if readings[0] == nil && size == max(len(nodes), s.graphPlan.wholeNodes) {
		numbers := make([]string, size+1)
		for i := range numbers {
			numbers[i] = strconv.Itoa(i)
		}
		readings = [][]int{findLabels(nodes, numbers[:size]), findLabels(nodes, numbers[1:])}
	}
	readings = slices.DeleteFunc(readings, func(reading []int) bool { return reading == nil })
	if len(readings) > 0 && !slices.ContainsFunc(readings, func(r []int) bool { return slices.Equal(r, rows) }) {
		const few = 6
		a.Doubt(table.LatencyOrder, "row i is used for the graph's i-th node, but the graph file numbers its nodes in "+
			"another order, which starts with %s: put the rows and columns in that order, and label them with those numbers",
			strings.Join(nodes[:min(len(nodes), few)], ", "))
	}
}
