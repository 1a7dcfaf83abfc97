package graphfile

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dyksim/dyksim/internal/input/table"
)

// manyColumns is as many as an edge list is expected to have.
const manyColumns = 20

// mayBeSquare is a quick test that avoids reading a long edge list as a matrix. The lines of a matrix have at least as
// many characters as it has rows.
func mayBeSquare(text string) bool {
	const titles = 10
	rows, longest := 0, 0
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if line != "" && line[0] != '#' && line[0] != '%' {
			rows, longest = rows+1, max(longest, len(line))
		}
	}
	return rows <= longest+titles
}

// readMatrix takes each cell off the diagonal for an edge, unless it is 0 or missing.
func readMatrix(text string, o Options) (*candidate, error) {
	m, err := table.ReadWeights(stripComments(text), table.Options{Header: o.Header, Separator: o.Separator})
	if err != nil {
		return nil, err
	}
	f := newBuilder(Matrix)
	f.Account = m.Account
	labels := m.Labels()
	for node := range m.Cells {
		if labels == nil {
			f.addNode(strconv.Itoa(node))
		} else {
			f.addNode(labels[node])
		}
	}
	var positive, negative bool
	for i, row := range m.Cells {
		for j, x := range row {
			if i == j || x == 0 || math.IsNaN(x) {
				continue
			}
			positive, negative = positive || x > 0, negative || x < 0
			if err := f.join([]int32{int32(i)}, []int32{int32(j)}); err != nil {
				return nil, err
			}
		}
	}
	if positive && negative {
		f.Doubt(table.MarkerAsData, "the negative cells of the matrix were read as edges, like the positive ones: "+
			"write 0 where there is no edge")
	}
	if len(f.edges) == 0 && len(f.nodes) > 1 {
		return nil, errors.New("the matrix holds no edges: every cell off the diagonal is 0")
	}
	symmetric := f.mergeArcs()
	if len(f.nodes) > 3 && len(f.edges) == len(f.nodes)*(len(f.nodes)-1)/2 {
		f.Note("no cell off the diagonal is 0, so the graph is complete")
	}
	return &candidate{builder: f, likelihood: judgeMatrix(m, symmetric)}, nil
}

// judgeMatrix distinguishes a matrix from an edge list that happens to have as many
// columns as edges, which is usual only for three weighted edges.
func judgeMatrix(m *table.Matrix, symmetricPattern bool) likelihood {
	n := len(m.Cells)
	binary, symmetric, hollow := true, symmetricPattern, true
	var fractionalEnds, hasZeros bool
	for i, row := range m.Cells {
		for j, x := range row {
			binary = binary && (x == 0 || x == 1)
			symmetric = symmetric && (x == m.Cells[j][i] || math.IsNaN(x))
			hollow = hollow && (i != j || x == 0 || math.IsNaN(x))
			hasZeros = hasZeros || x == 0
			fractionalEnds = fractionalEnds || j < 2 && m.RowLabels == nil && (x < 0 || x > math.Floor(x))
		}
	}
	labelled := m.RowLabels != nil && slices.Equal(m.RowLabels, m.ColumnLabels)
	switch {
	case labelled && (!isNumeral(m.RowLabels[0]) || n > 3 || symmetric && hollow):
		return certain
	case n < 3 && !(fractionalEnds && hasZeros):
		return unlikely
	case binary, n > manyColumns, symmetric && fractionalEnds, symmetricPattern && hollow && n > 3:
		return certain
	case fractionalEnds && hasZeros, symmetric && hollow:
		return likely
	case hollow && symmetricPattern, labelled, n > 3 && (hollow || symmetric), n > 5:
		return possible
	}
	return unlikely
}
