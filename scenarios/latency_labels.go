package scenarios

import (
	"slices"
	"strconv"
)

// labelledRows returns each node's row in a matrix whose labels name all the
// nodes of the graph, or else nil.
func labelledRows(nodes, labels []string) []int {
	rowOf := map[string]int{}
	for row, label := range labels {
		rowOf[label] = row
	}
	if len(rowOf) < len(labels) {
		return nil
	}
	var rows []int
	for _, name := range nodes {
		row, found := rowOf[name]
		if !found {
			return nil
		}
		delete(rowOf, name) // two nodes may have one name
		rows = append(rows, row)
	}
	return rows
}

// matchRows returns each node's row in a matrix, or nil after an error. Rows are matched by label only if the labels
// are names, because a number could be either the graph file's or the scenario's.
func (s *section) matchRows(name string, size int, labels []string) []int {
	byLabel := labelledRows(s.graph.Labels, labels)
	isWord := func(label string) bool { _, err := strconv.Atoi(label); return err != nil }
	if byLabel != nil && slices.ContainsFunc(labels, isWord) {
		s.note("latency_by_labels", "%s: the rows were matched to the graph's nodes by their labels", name)
		return byLabel
	}
	rows := s.matrixRows(name, size)
	if byLabel != nil && rows != nil && !slices.Equal(rows, byLabel) {
		s.warn("latency_order", s.at("file"), "%s labels its rows with the node numbers of the graph file, "+
			"but in another order, and row i is used for the graph's i-th node: if equal numbers mean the same node, "+
			"put the rows and columns in the order in which the graph file first names them", name)
	}
	return rows
}
