// Package contactfile reads contact traces, which say when each pair of nodes was able to communicate.
package contactfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dyksim/dyksim/internal/input/table"
	"github.com/dyksim/dyksim/internal/wording"
)

// Format is a file format for contact traces.
type Format string

// These are the formats. Each ignores any further columns.
const (
	Auto      Format = "auto"      // detected from the first line of data
	TIJ       Format = "tij"       // SocioPatterns: two nodes met during the time slot that ends at t
	Intervals Format = "intervals" // two nodes, and the start and end of their contact
	ONE       Format = "one"       // the connectivity report of the ONE simulator
)

// Formats lists every format.
var Formats = []Format{Auto, TIJ, Intervals, ONE}

// columns names the cells with which a line of each format begins.
var columns = map[Format][]string{
	TIJ: {"t", "i", "j"}, Intervals: {"a", "b", "from", "to"}, ONE: {"time", "CONN", "a", "b", "up|down"},
}

// Contact says that the nodes A < B could communicate from the time From until the later time To.
type Contact struct {
	A, B     int32
	From, To float64
}

// Trace is the content of a file. It has at least one contact. Contacts may overlap, and are in no particular order.
type Trace struct {
	Format   Format // never Auto
	Contacts []Contact
	// Labels holds the nodes' names. Whole numbers come first, in their order, and then other names alphabetically, so
	// that the order of the lines does not matter. Lines holds the line on which each node first appears.
	Labels []string
	Lines  []int

	Notes, Warnings []string
}

// reader collects a trace. Until renumber is called, nodes are numbered in order of appearance.
type reader struct {
	Trace
	resolution float64
	numbers    map[string]int32
	sides      []uint8 // by node: a bit for each of the two columns in which it has appeared
	changes    []change
}

// change is one line of the format ONE.
type change struct {
	Contact
	line int
	step int // +1 for up, and −1 for down
}

// Read reads a trace from text with \n line ends. The resolution is the length of a time slot in the format TIJ.
func Read(text string, format Format, resolution float64) (*Trace, error) {
	scanner, first := findData(text)
	if first.Line == 0 {
		return nil, errors.New(`no line is a contact: write one on each line, as "t i j" or "a b from to"`)
	}
	r := &reader{Trace: Trace{Format: format}, resolution: resolution, numbers: map[string]int32{}}
	if format == Auto {
		r.Format = detect(first.Cells)
	}
	for record := (table.Record{}); scanner.Next(&record); {
		isHeading := record.Line < first.Line && !slices.ContainsFunc(record.Cells, isNumber)
		if isHeading || strings.HasPrefix(record.Cells[0], "%") {
			continue
		}
		if err := r.add(record); err != nil {
			return nil, fmt.Errorf("line %d %w: write it as %q, start it with # to skip it, or set format if the file is "+
				"not in the format %s", record.Line, err, strings.Join(columns[r.Format], " "), r.Format)
		}
	}
	if err := cmp.Or(scanner.Err(), r.pairChanges(), r.dropEmpty()); err != nil {
		return nil, err
	}
	// In a real trace most nodes appear in both columns. Times that are mistaken for nodes do not.
	if both := slices.DeleteFunc(r.sides, func(s uint8) bool { return s != 3 }); format == Auto && r.Format != ONE &&
		len(r.Labels) > 4*len(both)+4 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the lines were read as %q, but the two columns of nodes have few "+
			"names in common: put the columns in that order, or set format to confirm it",
			strings.Join(columns[r.Format], " ")))
	}
	r.renumber()
	return &r.Trace, nil
}

// findData chooses the separator with which a line first looks like a contact. It returns a scanner at the start of the
// text, and that line. Its number is 0 if there is none.
func findData(text string) (chosen table.Scanner, first table.Record) {
	const mostHeadings = 100
	text, _ = table.CutSeparatorHint(text)
	for _, separator := range []byte{'\t', ';', '|', ',', table.Spaces} {
		scanner, record := table.NewScanner(text, separator), table.Record{}
		for k := 0; k < mostHeadings && scanner.Next(&record); k++ {
			if len(record.Cells) < 3 || strings.HasPrefix(record.Cells[0], "%") ||
				!slices.ContainsFunc(record.Cells, isNumber) {
				continue
			}
			if first.Line == 0 || record.Line < first.Line {
				chosen, first = table.NewScanner(text, separator), record
			}
			break
		}
	}
	return chosen, first
}

// detect guesses the format from one line. The files of SocioPatterns have three cells, or five with two groups' names.
func detect(cells []string) Format {
	switch {
	case strings.EqualFold(cells[1], "CONN"):
		return ONE
	case len(cells) == 4, len(cells) > 4 && isNumber(cells[2]) && isNumber(cells[3]):
		return Intervals
	}
	return TIJ
}

func parseNumber(cell string) (float64, bool) {
	x, err := strconv.ParseFloat(cell, 64)
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}

func isNumber(cell string) bool {
	_, ok := parseNumber(cell)
	return ok
}

// add reads one line. Its error completes a sentence that begins with the line.
func (r *reader) add(record table.Record) (err error) {
	cells, width := record.Cells, len(columns[r.Format])
	if len(cells) < width || slices.Contains(cells[:width], "") {
		return fmt.Errorf("has fewer than %d values", width)
	}
	time := func(cell string) float64 {
		t, ok := parseNumber(cell)
		if !ok && err == nil {
			err = fmt.Errorf("has the time %.40q, which is not a plain number", cell)
		}
		return t
	}
	contact := func(a, b string, from, to float64) Contact {
		i, j := r.node(a, 1, record.Line), r.node(b, 2, record.Line)
		return Contact{min(i, j), max(i, j), from, to}
	}
	switch r.Format {
	case TIJ:
		t := time(cells[0])
		r.Contacts = append(r.Contacts, contact(cells[1], cells[2], t-r.resolution, t))
	case Intervals:
		from, to := time(cells[2]), time(cells[3])
		if err == nil && to < from {
			return fmt.Errorf("has a contact that ends at %.40s, before it begins at %.40s", cells[3], cells[2])
		}
		r.Contacts = append(r.Contacts, contact(cells[0], cells[1], from, to))
	case ONE:
		t, step := time(cells[0]), map[string]int{"up": 1, "down": -1}[strings.ToLower(cells[4])]
		if !strings.EqualFold(cells[1], "CONN") || step == 0 {
			return errors.New("does not bring a connection up or down")
		}
		r.changes = append(r.changes, change{contact(cells[2], cells[3], t, t), record.Line, step})
	}
	return err
}

// wholeNumber returns the value of a name such as 7, 07 or 7.0, all of which are one node.
func wholeNumber(name string) (int64, bool) {
	n, err := strconv.ParseInt(strings.TrimSuffix(name, ".0"), 10, 64)
	return n, err == nil
}

// node returns the number of a node, which is new if its name is.
func (r *reader) node(name string, side uint8, line int) int32 {
	i, known := r.numbers[name]
	if !known {
		label := name
		if n, whole := wholeNumber(name); whole {
			label = strconv.FormatInt(n, 10)
		}
		if i, known = r.numbers[label]; !known {
			i = int32(len(r.Labels))
			r.Labels, r.Lines, r.sides = append(r.Labels, strings.Clone(label)), append(r.Lines, line), append(r.sides, 0)
		}
		r.numbers[name], r.numbers[label] = i, i
	}
	r.sides[i] |= side
	return i
}

// pairChanges turns the lines of the format ONE into contacts. A connection that is still up at the end lasts until the
// latest time in the file. Nodes with several interfaces can have several connections at once.
func (r *reader) pairChanges() error {
	slices.SortFunc(r.changes, func(a, b change) int {
		return cmp.Or(cmp.Compare(a.From, b.From), b.step-a.step, a.line-b.line)
	})
	open := map[[2]int32][]int{} // indices into r.Contacts
	for _, c := range r.changes {
		pair := [2]int32{c.A, c.B}
		switch {
		case c.step > 0:
			c.To = r.changes[len(r.changes)-1].From
			open[pair], r.Contacts = append(open[pair], len(r.Contacts)), append(r.Contacts, c.Contact)
		case len(open[pair]) == 0:
			return fmt.Errorf("line %d ends a contact of %.40q and %.40q before it begins: add a line that brings it up "+
				"at an earlier time, or remove this one", c.line, r.Labels[c.A], r.Labels[c.B])
		default:
			r.Contacts[open[pair][0]].To, open[pair] = c.To, open[pair][1:]
		}
	}
	return nil
}

// dropEmpty removes the contacts over which nothing could be sent.
func (r *reader) dropEmpty() error {
	listed := len(r.Contacts)
	r.Contacts = slices.DeleteFunc(r.Contacts, func(c Contact) bool { return c.A == c.B || c.From == c.To })
	if len(r.Contacts) == 0 {
		return errors.New("every contact takes no time or joins a node to itself: " +
			"give each two different nodes, and an end that is later than its start")
	}
	if dropped := listed - len(r.Contacts); dropped > 0 {
		r.Notes = append(r.Notes, "dropped "+wording.Counted(dropped, "contact")+" of no length or of a node with itself")
	}
	return nil
}

// renumber puts the nodes in the order of their names.
func (r *reader) renumber() {
	rank := func(label string) int64 {
		if n, whole := wholeNumber(label); whole {
			return n
		}
		return math.MaxInt64
	}
	slices.SortFunc(r.Labels, func(a, b string) int { return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a, b)) })
	renumbered, lines := make([]int32, len(r.Labels)), slices.Clone(r.Lines)
	for i, label := range r.Labels {
		renumbered[r.numbers[label]], r.Lines[i] = int32(i), lines[r.numbers[label]]
	}
	for k, c := range r.Contacts {
		a, b := renumbered[c.A], renumbered[c.B]
		r.Contacts[k].A, r.Contacts[k].B = min(a, b), max(a, b)
	}
}
