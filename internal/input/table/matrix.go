package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"
)

// Matrix is a square of numbers, in which a missing cell is NaN.
type Matrix struct {
	Cells [][]float64
	// RowLabels and ColumnLabels are nil where the file has none.
	RowLabels, ColumnLabels []string
	Account
}

// Labels returns the names of the nodes, or nil. Where the two sets of labels
// differ, it prefers words to numbers, and then the rows' labels to the columns'.
func (m *Matrix) Labels() []string {
	if m.RowLabels == nil || !areWords(m.RowLabels) && areWords(m.ColumnLabels) {
		return m.ColumnLabels
	}
	return m.RowLabels
}

// ReadMatrix reads a square matrix of delays, which may have a row and a column
// of labels; name is for messages.
func ReadMatrix(name, text string, o Options) (m *Matrix, err error) {
	defer prefixName(name, &err)
	m, err = readSquare(text, o, false)
	if err != nil {
		return nil, blameTimeUnits(text, err)
	}
	if strings.ContainsRune(strings.Join(m.Labels(), ""), utf8.RuneError) {
		return nil, errors.New("a label has a character that is not valid UTF-8, so it cannot be matched to a node: " +
			"save the file as UTF-8")
	}
	m.Prefix(name)
	return m, nil
}

// ReadWeights is ReadMatrix for the weights of a graph, which may have any sign.
// Its messages do not name the file, nor any key but header and separator.
func ReadWeights(text string, o Options) (*Matrix, error) { return readSquare(text, o, true) }

// weight takes either decimal mark, since that cannot change whether a cell is 0.
func (s *sheet) weight(line, column int, cell string) (float64, error) {
	if x, ok := parseEither(cell); ok {
		return x, nil
	}
	return s.feature(line, column, cell)
}

func readSquare(text string, o Options, weights bool) (*Matrix, error) {
	s, err := openSheet(text, o)
	if err != nil {
		return nil, err
	}
	s.square, s.weights = true, weights
	labels, err := s.findMatrixHeader()
	if err != nil {
		return nil, err
	}
	columns, err := s.pickMatrixColumns(labels)
	if err != nil {
		return nil, err
	}
	read := (*sheet).weight
	if !weights {
		read = (*sheet).delay
		if err := s.findNotation(columns); err != nil {
			return nil, err
		}
	}
	m := &Matrix{Account: s.Account}
	m.Summary = fmt.Sprintf("%s; a matrix of %d by %[2]d", s.format(), len(columns))
	if columns[0] > 0 {
		m.RowLabels = labels
	}
	if s.names != nil {
		for _, column := range columns {
			m.ColumnLabels = append(m.ColumnLabels, s.names[column])
		}
	}
	err = s.eachRow(func(line int, cells []string) (err error) {
		row := slices.Repeat([]float64{math.NaN()}, len(columns))
		for j, column := range columns {
			if !isMissing(cells[column]) && err == nil {
				row[j], err = read(s, line, column, cells[column])
			}
		}
		m.Cells = append(m.Cells, row)
		return err
	})
	return m, err
}

// findMatrixHeader is findHeader helped by the matrix being square, which tells
// a header of node numbers from a row of delays. It returns the first column.
func (s *sheet) findMatrixHeader() (firstColumn []string, err error) {
	if s.options.Header == nil && s.findHeader(new(false)) == nil && !s.isShortHeader(s.rowsAbove()-1) {
		numbered, err := s.hasNumberedHeader()
		if err != nil {
			return nil, err
		}
		s.options.Header = numbered
	}
	s.Notes = nil
	if err := s.findHeader(s.options.Header); err != nil {
		return nil, err
	}
	err = s.eachRow(func(_ int, cells []string) error {
		firstColumn = append(firstColumn, cells[0])
		return nil
	})
	return firstColumn, err
}

// rowsAbove counts the records above the data.
func (s *sheet) rowsAbove() int {
	return slices.IndexFunc(s.sample, func(r Record) bool { return r.Line == s.firstRow })
}

// hasNumberedHeader judges a top row of numbers. It returns nil for one of words.
func (s *sheet) hasNumberedHeader() (*bool, error) {
	var top, left, diagonal []string
	zerosBelow := true // the diagonal is 0 if the top row is left out
	err := s.eachRow(func(_ int, cells []string) error {
		if top == nil {
			top = slices.Clone(cells)
			return nil
		}
		if len(left) < len(cells) {
			x, ok := parsePlain(cells[len(left)])
			zerosBelow = zerosBelow && ok && x == 0
		}
		left = append(left, cells[0])
		if len(left) < len(cells) {
			diagonal = append(diagonal, cells[len(left)])
		}
		return nil
	})
	counts := func(cells []string) bool { return countsFrom(0, cells) || countsFrom(1, cells) }
	switch {
	case err != nil || slices.ContainsFunc(top[min(1, len(top)-1):], isText):
		return nil, nil
	case isNumber(top[0]):
		return new(len(left) == s.width && (counts(top) || zerosBelow && KindOf(top) == DistinctIDs)), nil
	case areWords(left):
		return new(len(left) == s.width-1), nil
	case (isText(top[0]) || slices.ContainsFunc(diagonal, isNumber)) && slices.Equal(top[1:], left):
		return new(true), nil
	case counts(top[1:]) && counts(left): // or else delays of 1, 2, … with an empty diagonal
		return nil, ambiguousHeader(s.firstRow)
	}
	return new(false), nil
}

// pickMatrixColumns leaves out a column of labels and checks that a square is left.
func (s *sheet) pickMatrixColumns(labels []string) ([]int, error) {
	notes := s.Notes
	columns, err := s.pick()
	if err != nil {
		return nil, err
	}
	s.Notes = notes // a matrix is expected to have row labels
	var names []string
	if s.names != nil {
		names = s.names[1:]
	}
	sameNodes := slices.Equal(slices.Sorted(slices.Values(names)), slices.Sorted(slices.Values(labels)))
	if sameNodes && !slices.Equal(names, labels) {
		return nil, errors.New("the rows and columns list the nodes in different orders: put them in the same order")
	}
	if columns[0] == 0 && (areWords(labels) || sameNodes && len(columns) == len(labels)+1) {
		columns = columns[1:]
	}
	if len(columns) == len(labels) {
		return columns, nil
	}
	fix := "give a row and a column for each node"
	switch {
	case len(labels) == len(columns)+1 && s.names == nil:
		fix += fmt.Sprintf(", or set header = true if line %d names the nodes", s.firstRow)
	case len(columns) != len(labels)+1, columns[0] > 0, KindOf(labels) == Values:
	case s.weights:
		fix += ", or remove the first column if it names the nodes"
	default:
		fix += fmt.Sprintf(", or set %s if the first column names the nodes", s.dropAdvice(0))
	}
	return nil, fmt.Errorf("the matrix has %d rows and %d columns, but must be square: %s", len(labels), len(columns), fix)
}
