package graphfile

import (
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/input/table"
)

// isMarker reports whether a name is a usual way to say "no node", and stands out from the other names. NA does not
// among the codes of countries, nor does -1 among negative numbers.
func (f *builder) isMarker(name string) bool {
	count := func(test func(id string) bool) (n int) {
		for _, node := range f.nodes {
			if test(node.id) {
				n++
			}
		}
		return n
	}
	switch name {
	case "-1":
		return count(func(id string) bool { return strings.HasPrefix(id, "-") }) == 1
	case "Na", "Nan": // Programs write NA, NaN or nan, while these are sodium and a given name.
		return false
	case "NA":
		return count(func(id string) bool { return len(id) != 2 || id != strings.ToUpper(id) || isDigit(rune(id[1])) }) > 0
	}
	return name == "-" || table.IsMissing(name)
}

// doubtMarkers reports the first such name that is not in quotes. If the file quotes the other names, as R does, it is
// surely no node. holdsNodes says which columns to look at.
func (f *builder) doubtMarkers(start table.Scanner, fromLine int, holdsNodes func(column int) bool) {
	var markers []string
	for _, n := range f.nodes {
		if f.isMarker(n.id) {
			markers = append(markers, n.id)
		}
	}
	if markers == nil {
		return
	}
	var line, bare, quoted int
	var marker string
	for r := new(table.Record); start.Next(r); {
		for column, cell := range r.Cells {
			switch {
			case r.Line < fromLine || cell == "" || !holdsNodes(column) || isArrow(cell) && cell != "-":
			case r.IsQuoted(column):
				quoted++
			case !slices.Contains(markers, cell) || cell == "-" && column == 1 && len(r.Cells) > 2:
				bare++
			case line == 0:
				line, marker = r.Line, cell
			}
		}
	}
	kind := table.MarkerAsData
	if quoted > 0 && bare == 0 {
		kind = table.MissingNode
	}
	if line > 0 {
		f.Doubt(kind, "line %d has %s in place of a node, and as a node it joins all that have it: "+
			"remove it and its edges if it means no node, or put it in quotes if it is a name", line, marker)
	}
}
