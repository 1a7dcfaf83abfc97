package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/input/limits"
	"github.com/dyksim/dyksim/internal/wording"
)

// Options holds the scenario keys that say how to read a table. A column is
// given by its name, or by its number from 0.
type Options struct {
	Target         string   // target: the column to predict; default the last
	Columns, Drop  []string // columns, drop_columns
	DropIncomplete bool     // drop_incomplete: leave out rows with a missing cell
	Header         *bool    // header: nil to detect it from the file
	Decimal        string   // decimal: "." or ","; "" to detect it from the file
	Separator      byte     // separator: 0 to detect it from the file
	Classes        []string // classes: nil, or one or two
	IndexBase      *int     // index_base: nil to detect it from the file
	// Like, if set, is the main data set, of which this file holds more rows, such as test rows.
	Like *Dataset
}

func (o Options) mentions(name string) bool {
	return name != "" && (name == o.Target || slices.Contains(o.Columns, name) || slices.Contains(o.Drop, name))
}

// sheet is a table whose layout has been worked out from its first records.
type sheet struct {
	Account
	options  Options
	start    Scanner
	sample   []Record
	margin   int      // empty columns left of the table
	width    int      // columns in the table
	firstRow int      // the line at which the data starts
	names    []string // nil without a header
	notation notation
	features []int // of a data set
	// guessedLabels are the columns of numbers that were taken for row labels.
	guessedLabels   []int
	bareShortHeader bool // the header is one cell short, and has no quotes
	// columnsNeeded is the fewest columns that the reader can do with.
	columnsNeeded int
	square        bool // the reader wants as many columns as rows
	weights       bool // the table is a graph's adjacency matrix, so advice must not name keys that graphs lack
}

// The layout is judged from this many records, or from as many cells if fewer.
const sampleRecords, sampleCells = 200, 200_000

func openSheet(text string, o Options) (*sheet, error) {
	given, _, err := givenNotation(o.Decimal)
	if err != nil {
		return nil, err
	}
	s := &sheet{options: o, columnsNeeded: 1}
	if text, err = plainRows(text); err != nil {
		return nil, err
	}
	text, hint := CutSeparatorHint(text)
	separator := cmp.Or(o.Separator, hint)
	if separator == 0 {
		separator = s.chooseSeparator(text, given.comma)
	}
	s.start = NewScanner(text, separator)
	s.sample, err = takeSample(s.start)
	if err != nil {
		return nil, err
	}
	if len(s.sample) == 0 {
		return nil, errors.New("the file holds no rows of data")
	}
	s.findExtent()
	if cells := strings.Count(text, "\n") * s.width; cells > limits.TableCells {
		return nil, fmt.Errorf("the file has about %d cells, past the limit of %d: "+
			"use fewer rows, or the LIBSVM format if most cells are 0", cells, limits.TableCells)
	}
	return s, nil
}

func takeSample(scanner Scanner) (sample []Record, err error) {
	for cells := 0; len(sample) < sampleRecords && (cells < sampleCells || len(sample) < 8); {
		var r Record
		if !scanner.Next(&r) {
			break
		}
		sample = append(sample, r)
		cells += len(r.Cells)
	}
	return sample, scanner.Err()
}

// findExtent leaves out the empty columns on either side of the table.
func (s *sheet) findExtent() {
	end := usualWidth(s.sample)
	empty := func(column int) bool {
		return !slices.ContainsFunc(s.sample, func(r Record) bool { return len(r.Cells) >= end && r.Cells[column] != "" })
	}
	for end > 1 && empty(end-1) {
		end--
	}
	for s.margin < end-1 && empty(s.margin) {
		s.margin++
	}
	s.width = end - s.margin
}

// cells returns a record's part within the table, or nil if it does not fit.
func (s *sheet) cells(r Record) []string {
	end := s.margin + s.width
	if len(r.Cells) < end || slices.ContainsFunc(r.Cells[:s.margin], isFilled) ||
		slices.ContainsFunc(r.Cells[end:], isFilled) {
		return nil
	}
	return r.Cells[s.margin:end]
}

// eachRow visits the rows of data.
func (s *sheet) eachRow(visit func(line int, cells []string) error) error {
	scanner := s.start
	for r := new(Record); scanner.Next(r); {
		if r.Line < s.firstRow {
			continue
		}
		cells := s.cells(*r)
		if cells == nil {
			return s.misfit(*r)
		}
		if err := visit(r.Line, cells); err != nil {
			return err
		}
	}
	return scanner.Err()
}

func (s *sheet) misfit(r Record) error {
	fix := "fix or remove the line"
	if s.start.separator == ',' && !s.weights {
		fix += `, or set decimal = "," if its commas are decimal marks`
	}
	return fmt.Errorf("line %d has %s, but the other rows have %d: %s",
		r.Line, wording.Counted(len(r.Cells), "cell"), s.margin+s.width, fix)
}

// findNotation settles the decimal mark from the columns in use.
func (s *sheet) findNotation(columns []int) (err error) {
	if named, given, _ := givenNotation(s.options.Decimal); given {
		s.notation = named
		return nil
	}
	s.notation = withPoint
	// Most files cannot hold a decimal comma, and are spared the extra pass.
	text, separator := s.start.rest, s.start.separator
	if separator == ',' && !strings.Contains(text, `"`) || separator != ';' && !strings.Contains(text, ",") {
		return nil
	}
	var seen evidence
	if err := s.eachRow(func(line int, cells []string) error {
		for _, column := range columns {
			seen.add(line, cells[column])
		}
		return nil
	}); err != nil {
		return err
	}
	s.notation, err = seen.verdict(separator)
	return err
}

// number reads a cell that must hold one.
func (s *sheet) number(line, column int, cell string) (float64, error) {
	if x, ok := s.notation.parse(cell); ok {
		return x, nil
	}
	switch {
	case isMissing(cell):
		return 0, fmt.Errorf("%s has no value: fill it in, or set drop_incomplete = true to leave out such rows",
			s.place(line, column))
	case !slices.Contains(s.features, column) && unitOf(cell) != "":
		return 0, unitError(s.place(line, column), cell)
	case unitOf(cell) != "":
		return 0, fmt.Errorf("%w, or leave the column out with %s",
			unitError(s.place(line, column), cell), s.dropAdvice(s.textColumns(column)...))
	case !slices.Contains(s.features, column) && !isNumber(cell):
		return 0, fmt.Errorf("%s: %.40q is not a finite number: fix it", s.place(line, column), cell)
	case isNumber(cell):
		return 0, fmt.Errorf("%s: %.40q does not match decimal = %q: fix the number or the key",
			s.place(line, column), cell, s.options.Decimal)
	}
	return 0, fmt.Errorf("%s: %.40q is not a finite number: fix it, leave the column out with %s, "+
		"or list the columns to use in `columns`",
		s.place(line, column), cell, s.dropAdvice(s.textColumns(column)...))
}

// textColumns returns a column with a cell that is not a number, and the later
// ones in use that hold only words, so that one fix deals with them all.
func (s *sheet) textColumns(first int) []int {
	columns := []int{first}
	for _, column := range s.features {
		if column > first && s.kindOf(column) == Words && !isTruthValue(s.sampleColumn(column, s.firstRow)[0]) {
			columns = append(columns, column)
		}
	}
	return columns
}
