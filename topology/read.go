package topology

import (
	"fmt"
	"strconv"

	"github.com/dyksim/dyksim/internal/input/graphfile"
	"github.com/dyksim/dyksim/internal/remark"
)

// Format is a file format for graphs.
type Format string

// The formats that [Read] accepts.
const (
	Auto          Format = "auto" // detected from the file
	GraphML       Format = "graphml"
	GML           Format = "gml"
	DOT           Format = "dot"
	EdgeList      Format = "edges"          // two nodes on each line
	AdjacencyList Format = "adjacency_list" // a node and its neighbours on each line
	Matrix        Format = "matrix"         // a square matrix of weights, with 0 or an empty cell for no edge
	MatrixMarket  Format = "matrix_market"
)

// Formats lists every format.
func Formats() []Format {
	return convert(graphfile.Formats, func(f graphfile.Format) Format { return Format(f) })
}

// Description returns the format's name for use in a sentence, such as "an edge list".
func (f Format) Description() string { return graphfile.Format(f).Description() }

// Options says how to read a file. Each field corresponds to the scenario key of the same name under [graph]. A field
// with the zero value is detected from the text. Separator, Header and Columns apply only to edge lists, adjacency
// lists and matrices.
type Options struct {
	Format Format
	// Directed keeps the edges' directions if it is true, and drops them if it is false. If it is nil they are dropped
	// too, with a warning if the file has one-way edges.
	Directed *bool
	// Separator is the character between cells: a comma, semicolon, bar or tab, or a space for any run of white space.
	Separator byte
	// Header says whether the first row is a header rather than data.
	Header *bool
	// Columns holds the two columns of an edge list that contain the ends of each edge. Each is given by its name in
	// the header, or by its number counting from 0.
	Columns []string
}

// Reading is a graph, and a report of how its file was read. Each note and warning starts with the file's name.
type Reading struct {
	Graph  *Graph
	Format Format // never Auto
	// FirstEdges holds the file's first few edges, with the names that the file gives their ends.
	FirstEdges [][2]string
	// Notes say what was changed or left out.
	Notes []string
	// Warnings describe another way to read the file, and name the key that chooses between the two.
	Warnings []string
	// WarningKinds holds a name for each warning that does not depend on its wording, such as "header_guessed".
	WarningKinds []string
}

// Read reads a graph from a file's text, which must be UTF-8 with \n line ends. The format is detected from the text
// or, failing that, from the extension of name. Every message starts with name.
//
// Nodes are numbered in order of first appearance, or by their rows in a matrix or an adjacency list, and keep their
// labels and positions. Edges are sorted by their ends, and their weights are ignored. With Options.Directed, an edge
// leads from its source to its target, or from a matrix's row to its column, and an edge that the file gives as
// undirected becomes two.
func Read(name, text string, o Options) (*Reading, error) {
	f, err := graphfile.Read(name, text, graphfile.Options{
		Format: graphfile.Format(o.Format), Directed: o.Directed, Separator: o.Separator, Header: o.Header,
		Columns: o.Columns,
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	edges := convert(f.Edges, func(e graphfile.Edge) Edge { return Edge(e) })
	g, notes := simplify(len(f.Labels), edges, f.Directed, func(i int32) string { return strconv.Quote(f.Labels[i]) })
	g.Labels, g.Geographic = f.Labels, f.Geographic
	g.Positions = convert(f.Positions, func(p graphfile.Position) Position { return Position(p) })
	withName := func(message string) string { return name + ": " + message }
	return &Reading{
		Graph: g, Format: Format(f.Format), FirstEdges: f.FirstEdges,
		Notes: convert(append(f.Notes, notes...), withName), Warnings: convert(f.Warnings(), withName),
		WarningKinds: convert(f.Doubts, func(doubt remark.Remark) string { return string(doubt.Kind) }),
	}, nil
}

// Parse is [Read] with no options. Its notes include the warnings.
func Parse(name, text string) (g *Graph, notes []string, err error) {
	r, err := Read(name, text, Options{})
	if err != nil {
		return nil, nil, err
	}
	return r.Graph, append(r.Notes, r.Warnings...), nil
}

// convert applies a function to each element of a slice. A nil slice stays nil.
func convert[From, To any](all []From, to func(From) To) []To {
	if all == nil {
		return nil
	}
	converted := make([]To, len(all))
	for i, element := range all {
		converted[i] = to(element)
	}
	return converted
}
