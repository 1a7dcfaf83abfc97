package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
)

var (
	// labelTitle matches what pandas and R put above row labels.
	labelTitle = regexp.MustCompile(`^(|#|Unnamed: 0(\.\d+)?|\.\.\.1|(?i:row[._ ]?names?))$`)
	// serialTitle matches what people put above a running number.
	serialTitle = regexp.MustCompile(`^(?i:(\pL+[._ ])?(id|index|idx)|row|obs|n[or]\.?)$`)
)

// IsLabelTitle reports whether a column of this name holds row labels.
func IsLabelTitle(name string) bool { return labelTitle.MatchString(name) }

// IsSerialTitle reports whether a column of this name may hold a running number.
func IsSerialTitle(name string) bool { return serialTitle.MatchString(name) }

// ColumnKind says how well a column would serve to label the rows.
type ColumnKind int

// The kinds of column, from the least like labels to the most.
const (
	Values      ColumnKind = iota // some cell is repeated, negative or a fraction
	DistinctIDs                   // whole numbers, all different
	RowNumbers                    // 0, 1, 2, … or 1, 2, 3, …
	Words
)

// KindOf classifies a column by its cells.
func KindOf(cells []string) ColumnKind {
	switch {
	case areWords(cells):
		return Words
	case len(cells) > 1 && (countsFrom(0, cells) || countsFrom(1, cells)):
		return RowNumbers
	case slices.ContainsFunc(cells, isNotWhole), len(slices.Compact(slices.Sorted(slices.Values(cells)))) < len(cells):
		return Values
	}
	return DistinctIDs
}

func isNotWhole(cell string) bool {
	_, err := strconv.ParseUint(cell, 10, 64)
	return err != nil
}

func areWords(cells []string) bool {
	return slices.ContainsFunc(cells, isText) && !slices.ContainsFunc(cells, isNumber)
}

// countsFrom reports whether the cells are first, first+1, and so on.
func countsFrom(first int, cells []string) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(first+i) {
			return false
		}
	}
	return len(cells) > 0
}

// sampleColumn returns a column's cells in the sample, from a line on.
func (s *sheet) sampleColumn(column, fromLine int) (cells []string) {
	for _, r := range s.sample {
		if row := s.cells(r); row != nil && r.Line >= fromLine {
			cells = append(cells, row[column])
		}
	}
	return cells
}

func (s *sheet) kindOf(column int) ColumnKind { return KindOf(s.sampleColumn(column, s.firstRow)) }

// dropRowLabels adds the leading columns of row labels to those dropped. A
// running number is kept if the reader would be left short of columns.
func (s *sheet) dropRowLabels(dropped []bool) {
	left := 0
	for _, isDropped := range dropped {
		if !isDropped {
			left++
		}
	}
	for column := 0; column < len(s.names)-1; column++ {
		name, kind := s.names[column], s.kindOf(column)
		switch {
		case dropped[column]:
			continue
		case name != "" && name == s.options.Target, name == "" && column > 0:
			return
		case IsLabelTitle(name), IsSerialTitle(name) && kind == RowNumbers && left > s.columnsNeeded:
			dropped[column] = true
			left--
			if kind != Words && (name != "" || s.bareShortHeader) {
				s.guessedLabels = append(s.guessedLabels, column)
			}
			s.Note("%s was read as row labels and left out: list it in `columns` to use it", s.titles(column))
		default:
			return
		}
	}
}

// withRowLabels returns the columns left out as row labels and then the
// features, or nil. The blank title of pandas and R's quoted row names leave no doubt.
func (s *sheet) withRowLabels(features []int) (columns []string) {
	if len(s.guessedLabels) == 0 {
		return nil
	}
	for _, column := range slices.Concat(s.guessedLabels, features) {
		columns = append(columns, s.key(column))
	}
	return columns
}

// warnOfRowNumbers warns about a first feature that only counts the rows.
func (s *sheet) warnOfRowNumbers(features []int) {
	const tooManyForChance = 4
	first := features[0]
	if len(s.options.Columns) == 0 && len(features) > 1 && s.kindOf(first) == RowNumbers &&
		len(s.sampleColumn(first, s.firstRow)) >= tooManyForChance {
		s.Doubt(RowNumbersUsed, "%s counts the rows, and is used as a feature: leave it out with %s, or list the "+
			"features in `columns`",
			s.titles(first), s.dropAdvice(first))
	}
}

// dropAdvice returns the key drop_columns with some columns added to it.
func (s *sheet) dropAdvice(columns ...int) string {
	list := ""
	for _, given := range s.options.Drop {
		list += fmt.Sprintf("%q, ", given)
	}
	for _, column := range columns {
		list += fmt.Sprintf("%q, ", s.key(column))
	}
	return "drop_columns = [" + list[:len(list)-len(", ")] + "]"
}
