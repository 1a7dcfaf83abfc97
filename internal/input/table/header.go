package table

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
)

// findHeader determines the column names and the line at which the data starts.
func (s *sheet) findHeader(header *bool) error {
	top, err := s.countTopRows(header)
	if err != nil {
		return err
	}
	if top == len(s.sample) {
		return cmp.Or(s.sampleUnit(), errors.New("the file holds no rows of numbers"))
	}
	s.firstRow = s.sample[top].Line
	var headerLine int
	if header == nil || *header {
		headerLine = s.takeNames(s.sample[:top], s.sample[top])
	}
	for _, r := range s.sample[:top] {
		if r.Line != headerLine {
			s.Note("line %d, above the data, was skipped", r.Line)
		}
	}
	if header == nil && s.isShortHeader(top-1) && s.mayBeProse(s.sample[top-1]) && s.kindOf(0) == RowNumbers {
		s.Doubt(HeaderGuessed, "line %d was read as a header above row numbers, as R writes it: "+
			"set header = true if it is, or header = false if it is a title", headerLine)
	}
	if header == nil && s.names == nil && countsFrom(0, s.cells(s.sample[top])) && top+1 < len(s.sample) {
		s.Doubt(HeaderGuessed, "line %d was read as data, but it looks like the header that pandas writes for unnamed "+
			"columns: "+
			"set header = true if it is a header, or header = false if it is data", s.firstRow)
	}
	return nil
}

// countTopRows returns how many records are titles or the header.
func (s *sheet) countTopRows(header *bool) (int, error) {
	numeric := s.numericColumns()
	for i, r := range s.sample {
		words, numbers := s.classify(r, numeric)
		switch {
		case words && s.isTitle(r):
		case header != nil && !*header:
			return i, nil
		case s.isShortHeader(i):
		case words && (!numbers || s.isHeader(i+1, numeric)):
		case s.isHeader(i-1, numeric), s.isShortHeader(i - 1):
			return i, nil
		case s.isNumberedHeader(r):
			return i + 1, nil
		default:
			return s.judgeFirstRow(i, header != nil, words)
		}
	}
	return len(s.sample), nil
}

// judgeFirstRow is countTopRows for record i, the first with numbers, when no
// header stands above it.
func (s *sheet) judgeFirstRow(i int, hasHeader, hasWords bool) (int, error) {
	r := s.sample[i]
	mayBeHeader := hasWords || countsFrom(0, s.cells(r))
	switch {
	case hasHeader && mayBeHeader:
		return i + 1, nil
	case hasWords, mayBeHeader && s.width > 2:
		return 0, ambiguousHeader(r.Line)
	case !s.weights && s.mayLackLabelTitle(i-1) && s.sample[i-1].Line == r.Line-1 &&
		KindOf(s.sampleColumn(0, r.Line)) == DistinctIDs:
		return i, s.doubtShortLine(i - 1)
	case !hasHeader, s.commentedNames(r) != nil:
		return i, nil
	case i > 0 && s.sample[i-1].Line == r.Line-1 && len(s.sample[i-1].Cells) > 1 && s.cells(s.sample[i-1]) == nil:
		return 0, fmt.Errorf("line %d has %d cells, but the rows below it have %d: "+
			"if it is the header, set header = false to skip it; if the header is line %d, remove line %[1]d",
			r.Line-1, len(s.sample[i-1].Cells), s.width, r.Line)
	}
	return i + 1, nil
}

// isNumberedHeader recognises ",0,1,2", which pandas writes above a frame or a series without names.
func (s *sheet) isNumberedHeader(r Record) bool {
	cells := s.cells(r)
	return cells != nil && cells[0] == "" && countsFrom(0, cells[1:]) &&
		(s.width > 2 || KindOf(s.sampleColumn(0, r.Line+1)) != Values)
}

func ambiguousHeader(line int) error {
	return fmt.Errorf("line %d may be a header or a row of data: set header = true or header = false", line)
}

// numericColumns marks the columns that hold a number below the first record.
func (s *sheet) numericColumns() []bool {
	numeric := make([]bool, s.width)
	for _, r := range s.sample[min(1, len(s.sample)-1):] {
		for column, cell := range s.cells(r) {
			numeric[column] = numeric[column] || isNumber(cell)
		}
	}
	return numeric
}

// classify reports whether a record has words, and numbers, where numbers belong.
func (s *sheet) classify(r Record, numeric []bool) (words, numbers bool) {
	cells := s.cells(r)
	if cells == nil {
		return slices.ContainsFunc(r.Cells, isText), slices.ContainsFunc(r.Cells, isNumber)
	}
	first := slices.Index(numeric, true)
	if first < 0 || s.width > 1 && !slices.ContainsFunc(cells[1:], isFilled) {
		return slices.ContainsFunc(cells, isText), slices.ContainsFunc(cells, isNumber)
	}
	alone := !slices.Contains(numeric[first+1:], true)
	for column, cell := range cells {
		switch {
		case !numeric[column] || isMissing(cell):
		case isNumber(cell) || failedNumber.MatchString(cell):
			numbers = true
		default:
			// With no other number to go by, "12 ms" may be a mistyped number and not a name.
			words, numbers = true, numbers || alone && looseNumber.MatchString(cell)
		}
	}
	return words, numbers
}

var (
	failedNumber = regexp.MustCompile(`^(?i:[-+]?(inf|infinity|∞))$|` + spreadsheetError.String())
	looseNumber  = regexp.MustCompile(`(^|[^\pL\pN_])\pN`)
)

// isTitle reports whether a record that has words cannot be a row of the table.
func (s *sheet) isTitle(r Record) bool {
	cells := s.cells(r)
	if cells == nil {
		// A row with a cell too many or too few still has most of its numbers.
		numbers := countNumbers(r)
		return 2*numbers <= len(r.Cells) || 2*numbers < s.width
	}
	return s.width > 1 && !slices.ContainsFunc(cells[1:], isFilled)
}

// isHeader reports whether record i has the table's width, and only words.
func (s *sheet) isHeader(i int, numeric []bool) bool {
	if i < 0 || i >= len(s.sample) || s.isTitle(s.sample[i]) || s.cells(s.sample[i]) == nil {
		return false
	}
	words, numbers := s.classify(s.sample[i], numeric)
	return words && !numbers
}

// mayLackLabelTitle reports whether record i is one cell short of the row below
// it, and the table has enough columns for one of them to be row labels.
func (s *sheet) mayLackLabelTitle(i int) bool {
	return i >= 0 && i+1 < len(s.sample) && s.margin == 0 && s.width > s.columnsNeeded &&
		len(s.sample[i].Cells) == s.width-1 && s.cells(s.sample[i+1]) != nil && !(s.square && len(s.sample)-i-1 == s.width)
}

// mayBeProse reports whether a record could be a title that the separator happens to split.
func (s *sheet) mayBeProse(r Record) bool {
	return !r.Quoted && !s.square && len(r.Cells) > 1 && (s.start.separator == Spaces || s.start.separator == ',')
}

// doubtShortLine reports an error or a warning for record i, which is one cell shorter than the rows below it. Their
// first column holds distinct integers, as R's row names do after rows have been selected or shuffled.
func (s *sheet) doubtShortLine(i int) error {
	r := s.sample[i]
	labels := s.sampleColumn(0, r.Line+1)
	doubt := fmt.Errorf("line %d has one cell fewer than the rows below it, "+
		"like the header that R writes above row names: "+
		"if column 0 holds row names, set %s; if the line is a title, set header = false",
		r.Line, s.dropAdvice(0))
	isSparse := func(label string) bool { n, _ := strconv.Atoi(label); return n < 1 || n > 2*len(labels) }
	if s.options.Header == nil && s.mayBeProse(r) && slices.ContainsFunc(labels, isSparse) {
		s.Doubt(HeaderGuessed, "%v", doubt)
		return nil
	}
	return doubt
}

// isShortHeader recognises the header of R's write.table, which has no cell above the row labels.
func (s *sheet) isShortHeader(i int) bool {
	if !s.mayLackLabelTitle(i) || countNumbers(Record{Cells: s.sample[i+1].Cells[1:]}) == 0 && !s.sample[i+1].Quoted {
		return false
	}
	r, below := s.sample[i], s.sample[i+1]
	labels := s.sampleColumn(0, below.Line)
	kind := KindOf(labels)
	switch {
	case slices.Equal(r.Cells[:min(len(labels), len(r.Cells))], labels) && len(labels) > 1: // of a matrix
		return true
	case r.Quoted && below.Quoted:
		return kind != Values
	}
	return countNumbers(r) == 0 && below.Line == r.Line+1 &&
		(kind >= RowNumbers || kind == DistinctIDs && slices.Contains(s.options.Drop, "0"))
}

// takeNames picks the header from the records above the data, or else from a
// comment there, as NumPy writes it. It returns the line of a record it used.
func (s *sheet) takeNames(top []Record, first Record) (line int) {
	for i, r := range slices.Backward(top) {
		if i == len(top)-1 && s.isShortHeader(i) {
			s.names, s.bareShortHeader = append([]string{""}, r.Cells...), !r.Quoted
			return r.Line
		}
		if s.cells(r) != nil && !s.isTitle(r) {
			// The lowest may hold units, so go on to any that has a name the user gave.
			if line == 0 || slices.ContainsFunc(r.Cells, s.options.mentions) {
				s.names, line = s.cells(r), r.Line
			}
		}
	}
	if line > 0 {
		return line
	}
	s.names = s.commentedNames(first)
	return 0
}

// commentedNames returns the words of the comment above a record, if there is one for each column.
func (s *sheet) commentedNames(first Record) []string {
	scanner := s.start
	var r Record
	for scanner.Next(&r) && r.Line < first.Line {
	}
	comment := NewScanner(scanner.comment, scanner.separator)
	if !comment.Next(&r) || slices.ContainsFunc(r.Cells, isNumber) {
		return nil
	}
	return s.cells(r)
}
