package csvfile

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/input/textfile"
)

// Layout gives the fields to read, given a file's header in lower case.
// Its first field must not depend on the header.
type Layout func(header []string) []Field

// Fixed is the layout that always has the same fields.
func Fixed(fields []Field) Layout { return func([]string) []Field { return fields } }

// ReadAll sets the fields' variables from each line of a file in turn, and calls
// keep after each. Columns are found by name, and others are ignored.
func ReadAll(path string, layout Layout, keep func()) error {
	text, err := textfile.ReadText(path)
	if err != nil {
		return err
	}
	return inFile(path, parse(text, layout, keep))
}

// ReadList is like [ReadAll], and returns what item makes of each line.
func ReadList[T any](path string, fields []Field, item func() T) ([]T, error) {
	text, err := textfile.ReadText(path)
	if err != nil {
		return nil, err
	}
	// The second bound is for a file of blank lines.
	lines := min(strings.Count(text, "\n")-1, len(text)/len(fields))
	list := slices.Grow([]T(nil), max(lines, 0))
	err = parse(text, Fixed(fields), func() { list = append(list, item()) })
	return list, inFile(path, err)
}

func inFile(path string, err error) error {
	if err != nil {
		return fmt.Errorf("%s: %w: restore the file, or run the folder's scenario.toml again", path, err)
	}
	return nil
}

func parse(text string, layout Layout, keep func()) error {
	first := layout(nil)[0].name
	body, skipped, separator := findHeader(text, first)
	if body == "" {
		return fmt.Errorf("the file has no header line with the column %q", first)
	}
	next := newLineReader(body, separator)
	header, _, _ := next() // findHeader has read it once
	header = normalised(header)
	position := make(map[string]int, len(header))
	for i, name := range slices.Backward(header) {
		position[name] = i
	}
	fields := layout(header)
	columns := make([]int, len(fields))
	for i, f := range fields {
		column, found := position[strings.ToLower(f.name)]
		switch {
		case found:
			columns[i] = column
		case f.optional:
			columns[i] = absent
		default:
			return fmt.Errorf("line %d: the header has no column %q", skipped+1, f.name)
		}
	}
	for {
		cells, line, err := next()
		if err == io.EOF {
			return nil
		}
		if err != nil {
			return err
		}
		if !slices.ContainsFunc(cells, func(c string) bool { return strings.TrimSpace(c) != "" }) {
			continue
		}
		if err := parseLine(cells, len(header), fields, columns, separator != ','); err != nil {
			return fmt.Errorf("line %d: %w", skipped+line, err)
		}
		keep()
	}
}

const absent = -1

func parseLine(cells []string, width int, fields []Field, columns []int, decimalComma bool) error {
	if len(cells) != width {
		return fmt.Errorf("the row has %d cells, but the header has %d", len(cells), width)
	}
	for i := range fields {
		f, cell := &fields[i], ""
		if columns[i] != absent {
			cell = cells[columns[i]]
		}
		if f.parse(cell) == nil {
			continue
		}
		if wanted := f.parse(tidy(cell, decimalComma)); wanted != nil {
			return fmt.Errorf("column %q holds %.40q, which is not %w", f.name, cell, wanted)
		}
	}
	return nil
}

// tidy undoes what an editor or a spreadsheet may have done to a number.
func tidy(cell string, decimalComma bool) string {
	if decimalComma {
		cell = strings.Replace(cell, ",", ".", 1)
	}
	return strings.TrimSpace(cell)
}

// findHeader returns the text from the first line on that names a given column
// among others, the number of lines before it, and its separator.
func findHeader(text, column string) (body string, skipped int, separator byte) {
	const mostTitleLines = 20
	for body = text; body != "" && skipped < mostTitleLines; skipped++ {
		line, rest, _ := strings.Cut(body, "\n")
		for _, separator := range []byte(",;\t") {
			cells, _, err := newLineReader(line, separator)()
			if err == nil && len(cells) > 1 && slices.Contains(normalised(cells), strings.ToLower(column)) {
				return body, skipped, separator
			}
		}
		body = rest
	}
	return "", 0, 0
}

func normalised(cells []string) []string {
	names := make([]string, len(cells))
	for i, c := range cells {
		names[i] = strings.ToLower(strings.TrimSpace(c))
	}
	return names
}
