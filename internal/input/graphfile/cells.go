package graphfile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dyksim/dyksim/internal/input/table"
)

const sampleSize = 100

func sampleRows(scanner table.Scanner) (sample []table.Record) {
	for r := (table.Record{}); len(sample) < sampleSize && scanner.Next(&r); r = (table.Record{}) {
		sample = append(sample, r)
	}
	return sample
}

// row is a line's cells, without an arrow after the first and empty ones at the end.
type row struct {
	table.Record
	arrow string
}

// eachRow visits the rows from a line on.
func eachRow(scanner table.Scanner, fromLine int, visit func(row) error) error {
	for r := new(table.Record); scanner.Next(r); {
		if r.Line < fromLine {
			continue
		}
		if err := visit(trimRow(*r)); err != nil {
			return err
		}
	}
	return scanner.Err()
}

func trimRow(record table.Record) row {
	r := row{Record: record}
	for r.Cells[len(r.Cells)-1] == "" {
		r.Cells = r.Cells[:len(r.Cells)-1]
	}
	if len(r.Cells) > 2 && isArrow(r.Cells[1]) {
		r.arrow = r.Cells[1]
		r.Cells = slices.Delete(r.Cells, 1, 2)
	}
	return r
}

// stripComments removes the % and // comment lines, comments at the ends of
// lines, and the attributes that NetworkX writes in braces.
func stripComments(text string) string {
	if !strings.ContainsAny(text, "#%/{") {
		return text
	}
	var kept strings.Builder
	kept.Grow(len(text) + 1)
	for line := range strings.Lines(text) {
		line = strings.TrimSuffix(line, "\n")
		if start := strings.TrimSpace(line); strings.HasPrefix(start, "%") || strings.HasPrefix(start, "//") {
			line = ""
		} else if strings.ContainsAny(line, "#/{") {
			line = trailingComment.ReplaceAllString(line, "$1$2$3")
		}
		kept.WriteString(line)
		kept.WriteByte('\n')
	}
	return kept.String()
}

// trailingComment matches a line with a comment outside quotes, and captures what comes
// before it. A # within a name, as in "Room #3", starts none.
var trailingComment = regexp.MustCompile(`^(?:((?:[^"]|"[^"]*")*?\S)[\s,;]+(?:(?:#|//)(?:\s.*)?|\{.*\}\s*)` +
	`|([\d\s.,;]+)#.*|([^\s",;|]+ +[^\s",;|]+) +#[^,;|\t]*)$`)

const tuplePattern = `\([^()"\n]*, [^()"\n]*\)`

var (
	tuple     = regexp.MustCompile(tuplePattern)
	tuplePair = regexp.MustCompile(`^(\s|#.*\n)*` + tuplePattern + `[ \t,;]` + tuplePattern)
)

// quoteTuples makes one cell of each name such as (0, 1), which NetworkX gives the nodes of a lattice.
func quoteTuples(text string) string {
	if !tuplePair.MatchString(text) {
		return text
	}
	return tuple.ReplaceAllString(text, `"$0"`)
}

func isNumeral(cell string) bool {
	if cell == "" || cell[0] > '9' {
		return false
	}
	_, err := strconv.ParseFloat(cell, 64)
	return err == nil && strings.ContainsFunc(cell, isDigit)
}
