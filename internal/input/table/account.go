package table

import (
	"fmt"
	"strings"

	"github.com/dyksim/dyksim/internal/remark"
)

// Account reports how a file was read. The functions that take the file's name put it at the start of each message.
type Account struct {
	// Summary gives the format, the size and the columns in use.
	Summary string
	// Notes say what was decided or left out.
	Notes []string
	// Doubts describe another way to read the file, and name the key that chooses between the two.
	// [Account.Judge] decides whether they are warnings or a refusal.
	Doubts remark.List
}

// Note adds a note.
func (a *Account) Note(format string, args ...any) {
	a.Notes = append(a.Notes, fmt.Sprintf(format, args...))
}

// Prefix puts the file's name before each line.
func (a *Account) Prefix(name string) {
	if a.Summary != "" {
		a.Summary = name + ": " + a.Summary
	}
	for i := range a.Notes {
		a.Notes[i] = name + ": " + a.Notes[i]
	}
	for i := range a.Doubts {
		a.Doubts[i].Detail = name + ": " + a.Doubts[i].Detail
	}
}

// prefixName puts the file's name before an error.
func prefixName(name string, err *error) {
	if *err != nil {
		*err = fmt.Errorf("%s: %w", name, *err)
	}
}

// format describes a table's layout, as in "a table separated by commas, with a header".
func (s *sheet) format() string {
	text := "a table"
	if s.margin+s.width > 1 {
		text += " separated by " + SeparatorName(s.start.separator) + "s"
	}
	if s.names == nil {
		return text + ", without a header"
	}
	return text + ", with a header"
}

// titles lists the first few of some columns, by name or else by number.
func (s *sheet) titles(columns ...int) string {
	const few = 12
	var titles []string
	for _, column := range columns[:min(len(columns), few)] {
		if s.names != nil && s.names[column] != "" {
			titles = append(titles, fmt.Sprintf("%.40q", s.names[column]))
		} else {
			titles = append(titles, fmt.Sprintf("column %d", column))
		}
	}
	if len(columns) > few {
		return fmt.Sprintf("%s and %d more", strings.Join(titles, ", "), len(columns)-few)
	}
	return strings.Join(titles, ", ")
}
