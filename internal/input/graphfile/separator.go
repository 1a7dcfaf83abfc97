package graphfile

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/input/table"
)

// rowReader reads a text with one separator.
type rowReader func(start table.Scanner, separator byte) (*candidate, error)

// trySeparators reads a text with each separator that splits most of its rows,
// and returns the best reading.
func trySeparators(text string, o Options, read rowReader) (*candidate, error) {
	text, hint := table.CutSeparatorHint(text)
	text = quoteTuples(stripComments(table.WithoutMarkdown(text)))
	separators := []byte{cmp.Or(o.Separator, hint)}
	if separators[0] == 0 {
		separators = separatorsIn(text)
	}
	var readings []*candidate
	var firstErr error
	for i, separator := range separators {
		c, err := read(table.NewScanner(text, separator), separator)
		switch {
		case err != nil && i == 0:
			firstErr = err
		case err != nil:
		// An error in a comma-separated file must not lead to a reading in which the commas are part of the names.
		case firstErr == nil, c.sharesNames(), !c.hasNameWith(separators[0]):
			readings = append(readings, c)
		}
	}
	if len(readings) == 0 {
		return nil, firstErr
	}
	return bestSeparated(readings)
}

// wholeEdge matches a first cell that was left uncut, as when "a b 0,5" is split at its decimal comma.
var wholeEdge = regexp.MustCompile(`^(\d+\s+\d+(\s|$)|\S+\s+\S+\s+-?\d+$)`)

// separatorsIn returns those that split half of the rows or more, lone words
// aside. The least likely to be part of a name comes first.
func separatorsIn(text string) (separators []byte) {
	for _, separator := range []byte("\t;|,") {
		sample, split := sampleRows(table.NewScanner(text, separator)), 0
		for _, r := range sample {
			// Two tabs in a row may only align the cells, while two commas enclose an empty one.
			isSplit := len(r.Cells) > 1 && (r.Cells[1] != "" || separator != '\t' && strings.Join(r.Cells[1:], "") != "")
			if isSplit && !(wholeEdge.MatchString(r.Cells[0]) && isNumeral(r.Cells[1])) {
				split++
			}
		}
		lone := func(r table.Record) bool { return len(r.Cells) == 1 && !strings.ContainsAny(r.Cells[0], " \t;|,") }
		if split > 0 && 2*split >= len(slices.DeleteFunc(sample, lone)) {
			separators = append(separators, separator)
		}
	}
	if len(separators) == 0 || strings.Contains(text, " ") || separators[0] != '\t' && strings.Contains(text, "\t") {
		separators = append(separators, table.Spaces)
	}
	return separators
}

// bestSeparated takes the reading with the most signs of a cut in the right place.
// Commas and spaces are both common in names, so only a tie between them is ambiguous.
func bestSeparated(readings []*candidate) (*candidate, error) {
	best := readings[0]
	var rival *candidate
	for _, c := range readings[1:] {
		switch lead := cmp.Or(int(c.likelihood-best.likelihood), c.signsOfRightCut()-best.signsOfRightCut()); {
		case lead > 0:
			best, rival = c, nil
		case lead == 0 && best.separator == ',' && !c.sameGraph(best.builder, false):
			rival = c
		}
	}
	if rival != nil {
		return nil, fmt.Errorf("the lines can be split in more than one way: set %s, or %s",
			best.offerSeparator(), rival.offerSeparator())
	}
	return best, nil
}

func (c *candidate) offerSeparator() string {
	first := c.edges[0]
	return fmt.Sprintf("graph.separator = %q if the first edge joins %.40q and %.40q (%s)",
		table.SeparatorName(c.separator), c.nodes[first.A].id, c.nodes[first.B].id, c.size())
}

// signsOfRightCut weighs what a wrong separator seldom gives. It cuts names into
// left and right pieces, which never match, so the graph falls apart, edges
// repeat and words are left over.
func (c *candidate) signsOfRightCut() (signs int) {
	lesser := []bool{c.isConnected(), !c.repeatsARow(), c.hasHeader, c.separator != table.Spaces || !c.wordsLeft}
	if c.sharesNames() {
		signs = len(lesser) + 1
	}
	for _, present := range lesser {
		if present {
			signs++
		}
	}
	return signs
}

// repeatsARow reports whether one of the first edges comes twice in the same direction.
func (f *builder) repeatsARow() bool {
	first := f.edges[:min(len(f.edges), sampleSize)]
	for k, e := range first {
		if slices.Contains(first[:k], e) {
			return true
		}
	}
	return false
}

// sharesNames reports whether some node is the source of one edge and the target of another.
func (f *builder) sharesNames() bool {
	isSource := f.sources()
	return slices.ContainsFunc(f.edges, func(e Edge) bool { return isSource[e.B] })
}

// sources marks the nodes that are the first end of some edge.
func (f *builder) sources() []bool {
	isSource := make([]bool, len(f.nodes))
	for _, e := range f.edges {
		isSource[e.A] = true
	}
	return isSource
}

func (f *builder) hasNameWith(separator byte) bool {
	return slices.ContainsFunc(f.nodes, func(n fileNode) bool { return strings.IndexByte(n.id, separator) >= 0 })
}
