package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// find returns the column that a scenario key gives by name or by number.
// An exact name comes before one in another letter case, and that before a number.
func (s *sheet) find(key, given string) (int, error) {
	wanted := norm.NFC.String(strings.TrimSpace(given))
	exact := func(a, b string) bool { return a == b }
	for _, same := range []func(a, b string) bool{exact, strings.EqualFold} {
		matches := func(name string) bool { return same(norm.NFC.String(name), wanted) }
		if column := slices.IndexFunc(s.names, matches); column >= 0 {
			if slices.ContainsFunc(s.names[column+1:], matches) {
				return 0, fmt.Errorf("%s: several columns are named %q: give the column's number instead, counting from 0",
					key, given)
			}
			return column, nil
		}
	}
	if column, err := strconv.Atoi(wanted); err == nil && column >= 0 && column < s.width {
		return column, nil
	}
	known := ""
	if s.names != nil {
		known = fmt.Sprintf(", or a name such as %.40q", s.names[:min(len(s.names), 20)])
	}
	return 0, fmt.Errorf("%s: there is no column %q: give a number from 0 to %d%s", key, given, s.width-1, known)
}

// pick returns the columns in `columns`, or else all but row labels, without
// those in `drop_columns`.
func (s *sheet) pick() (columns []int, err error) {
	dropped, err := s.dropped()
	if err != nil {
		return nil, err
	}
	picked := make([]bool, s.width)
	for _, given := range s.options.Columns {
		column, err := s.find("columns", given)
		if err != nil {
			return nil, err
		}
		if picked[column] {
			return nil, fmt.Errorf("columns: %q is given twice: remove one", given)
		}
		picked[column] = true
		columns = append(columns, column)
	}
	if len(columns) == 0 {
		s.dropRowLabels(dropped)
		for column := range s.width {
			columns = append(columns, column)
		}
	}
	columns = slices.DeleteFunc(columns, func(column int) bool { return dropped[column] })
	if len(columns) == 0 {
		return nil, errors.New("drop_columns leaves no column to read: remove some columns from that list")
	}
	return columns, nil
}

func (s *sheet) dropped() ([]bool, error) {
	dropped := make([]bool, s.width)
	for _, given := range s.options.Drop {
		column, err := s.find("drop_columns", given)
		if err != nil {
			return nil, err
		}
		dropped[column] = true
	}
	return dropped, nil
}

// key returns a column as a scenario would give it.
func (s *sheet) key(column int) string {
	if s.names != nil && s.names[column] != "" {
		if found, err := s.find("", s.names[column]); err == nil && found == column {
			return s.names[column]
		}
	}
	number := strconv.Itoa(column)
	for slices.Contains(s.names, number) { // a name comes before a number
		number = "0" + number
	}
	return number
}

// place names a cell for a message.
func (s *sheet) place(line, column int) string {
	if s.names != nil && s.names[column] != "" {
		return fmt.Sprintf("line %d, column %.40q", line, s.names[column])
	}
	return fmt.Sprintf("line %d, column %d (from 0)", line, column)
}

// skips reports whether drop_incomplete leaves a row out.
func (s *sheet) skips(cells []string, columns []int) bool {
	return s.options.DropIncomplete &&
		slices.ContainsFunc(columns, func(column int) bool { return isMissing(cells[column]) })
}
