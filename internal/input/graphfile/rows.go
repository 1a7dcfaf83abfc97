package graphfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/input/table"
	"github.com/dyksim/dyksim/internal/numeric/disjoint"
	"github.com/dyksim/dyksim/internal/wording"
)

// likelihood grades a reading that accounts for every line and cell.
type likelihood int

const (
	unlikely likelihood = iota // used only if graph.format asks for it
	possible                   // not used by default, but makes any other reading ambiguous
	likely                     // used if no other reading is possible
	certain                    // used even if other readings fit
)

// candidate is one way to read a file of plain rows.
type candidate struct {
	*builder
	separator  byte
	likelihood likelihood
	hasHeader  bool
}

// readRows reads an edge list, an adjacency list or a matrix.
func readRows(text string, o Options) (*builder, error) {
	if o.Columns != nil && o.Format != Auto && o.Format != EdgeList {
		return nil, fmt.Errorf("graph.columns applies only to an edge list, not to %s: remove it", o.Format.Description())
	}
	if konectRows.MatchString(text) && o.Columns == nil && (o.Format == Auto || o.Format == EdgeList) {
		// The comment leaves no doubt about the layout, and the checks would take equal numbers for equal nodes.
		o.Columns, o.Header = []string{"0", "1"}, cmp.Or(o.Header, new(false))
	}
	var c *candidate
	var err error
	switch {
	case o.Format == Matrix:
		c, err = readMatrix(text, o)
	case o.Format == AdjacencyList:
		c, err = readAdjacencyList(text, o)
	case o.Format == EdgeList, o.Columns != nil:
		c, err = readEdgeList(text, o)
	default:
		c, err = readAnyRows(text, o)
	}
	if err == nil && c.isNumberedApart(text) {
		err = c.separateSides()
	}
	if err != nil {
		return nil, blameFormat(text, err)
	}
	c.directed = c.directed || directedStamp.MatchString(text)
	if undirectedStamp.MatchString(text) {
		c.markTwoWay()
	}
	return c.builder, nil
}

// readAnyRows weighs an edge list, the commonest format, against the other two.
func readAnyRows(text string, o Options) (*candidate, error) {
	if err := refuseForeignShape(text); err != nil {
		return nil, err
	}
	var matrix *candidate
	var matrixErr error
	if mayBeSquare(text) {
		matrix, matrixErr = readMatrix(text, o)
	}
	edges, err := readEdgeList(text, o)
	var list *candidate
	var listErr error
	// Two plain cells to a row mean the same in both.
	if err != nil || edges.cellsLeft > 0 || hasColons(text) {
		list, listErr = readAdjacencyList(text, o)
	}
	others := slices.DeleteFunc([]*candidate{matrix, list}, func(c *candidate) bool { return c == nil })
	if i := slices.IndexFunc(others, func(c *candidate) bool { return c.likelihood == certain }); i >= 0 {
		return others[i], nil
	}
	switch {
	case err == nil:
		return edges, weighRivals(edges, others, o.directed())
	case errors.Is(listErr, errSplitName):
		err = listErr
	case errors.Is(err, errMatrixShape) && matrixErr != nil:
		err = fmt.Errorf("%w (%w)", matrixErr, err)
	}
	return withoutEdgeList(others, err)
}

// weighRivals refuses an edge list that may well be something else, and warns of one that just might.
func weighRivals(edges *candidate, others []*candidate, directed bool) error {
	rivals := []*candidate{edges}
	for _, other := range others {
		switch {
		case other.sameGraph(edges.builder, directed):
			// as when a title is taken for a node
		case other.format == AdjacencyList && !other.isConnected() && edges.isConnected():
		case other.likelihood >= possible,
			other.format == AdjacencyList && other.cellsLeft == 0 && other.isWhole() && !edges.isWhole():
			rivals = append(rivals, other)
		case other.format == AdjacencyList && len(other.nodes) == len(edges.nodes) && other.cellsLeft == 0:
			edges.Doubt(table.FormatGuessed, `the columns after the second were read as weights, `+
				`though they hold only names of nodes: `+
				`set graph.format = "edges" if they are weights, or graph.format = "adjacency_list" if they are neighbours`)
		}
	}
	if len(rivals) > 1 {
		return errors.New("the file can be read in more than one way: set " + offerFormats(rivals))
	}
	return nil
}

// withoutEdgeList takes the one likely reading, or else adds the possible ones to the edge list's error.
func withoutEdgeList(others []*candidate, edgeErr error) (*candidate, error) {
	others = slices.DeleteFunc(others, func(c *candidate) bool { return c.likelihood == unlikely })
	switch {
	case len(others) == 0:
		return nil, edgeErr
	case len(others) == 1 && others[0].likelihood == likely:
		return others[0], nil
	}
	return nil, fmt.Errorf("%w; or set %s", edgeErr, offerFormats(others))
}

func offerFormats(readings []*candidate) string {
	var offers []string
	for _, c := range readings {
		offers = append(offers, fmt.Sprintf("graph.format = %q if it is %s (%s)", c.format, c.format.Description(), c.size()))
	}
	return strings.Join(offers, ", or ")
}

// size counts the nodes and edges of the graph that the file would give.
func (f *builder) size() string {
	return wording.Counted(len(f.nodes), "node") + ", " + wording.Counted(len(f.simpleEdges()), "edge")
}

// simpleEdges returns the edges in order, without directions, loops and repeats.
func (f *builder) simpleEdges() []Edge {
	edges := slices.DeleteFunc(slices.Clone(f.edges), isLoop)
	sortEdges(edges)
	return slices.Compact(edges)
}

// sameGraph reports whether two readings give the same run, or else the same edges between the same names.
func (f *builder) sameGraph(other *builder, directed bool) bool {
	if len(f.nodes) != len(other.nodes) {
		return false
	}
	edges, renamed := f.simpleEdges(), other.simpleEdges()
	if directed {
		edges, renamed = f.simpleArcs(), other.simpleArcs()
	}
	if slices.Equal(edges, renamed) {
		return true
	}
	for k, e := range renamed {
		a, knowsA := f.numbers[other.nodes[e.A].id]
		b, knowsB := f.numbers[other.nodes[e.B].id]
		if !knowsA || !knowsB {
			return false
		}
		renamed[k] = Edge{a, b}
	}
	if directed {
		slices.SortFunc(renamed, compareEdges)
	} else {
		sortEdges(renamed)
	}
	return slices.Equal(edges, renamed)
}

func (f *builder) isConnected() bool { return countComponents(len(f.nodes), f.edges) == 1 }

func countComponents(nodes int, edges []Edge) int {
	var sets disjoint.Sets
	sets.Reset(nodes)
	for _, e := range edges {
		sets.Join(int(e.A), int(e.B))
	}
	return sets.Count()
}

// isNumberedThrough reports whether the nodes are 0 to n − 1, or 1 to n, in some order.
func (f *builder) isNumberedThrough() bool {
	_, hasZero := f.numbers["0"]
	for _, n := range f.nodes {
		id, ok := wholeNumbers([]string{n.id})
		if !ok || id[0] > len(f.nodes) || hasZero && id[0] == len(f.nodes) {
			return false
		}
	}
	return true
}

// isWhole reports whether a reading gives a connected graph with no gap in its
// numbers, as one that takes weights for nodes, or nodes for weights, seldom does.
func (f *builder) isWhole() bool { return f.isNumberedThrough() && f.isConnected() }
