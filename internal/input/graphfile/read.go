package graphfile

import "github.com/dyksim/dyksim/internal/input/table"

// Options says how to read a file. The fields are documented at topology.Options.
type Options struct {
	Format    Format
	Directed  *bool
	Separator byte
	Header    *bool
	Columns   []string
}

func (o Options) directed() bool { return o.Directed != nil && *o.Directed }

// Edge joins the nodes A and B, which are indices into File.Labels.
type Edge struct{ A, B int32 }

// Position is a point in the plane, or a longitude X and a latitude Y. Both are NaN for a node that has none.
type Position struct{ X, Y float64 }

// File is the contents of a graph file, and a report of how it was read.
type File struct {
	Format Format   // never Auto
	Labels []string // one for each node
	// Edges is sorted, and still holds the file's self-loops and repeated edges. If Directed is true, each edge leads
	// from A to B. Otherwise A ≤ B.
	Edges    []Edge
	Directed bool
	// Positions is nil, or has one entry for each node. Geographic says that they are longitudes and latitudes.
	Positions  []Position
	Geographic bool
	// FirstEdges holds the labels of the ends of the first few edges, in the file's order.
	FirstEdges [][2]string
	// Account holds the notes, and the doubts that are only warnings. Its Summary is not used.
	table.Account
}

// Read reads the text of a graph file. The extension of name decides the format if the text does not.
func Read(name, text string, o Options) (*File, error) {
	f, err := readFile(name, text, o)
	if err != nil {
		return nil, err
	}
	if err := f.Judge(); err != nil {
		return nil, err
	}
	if o.Directed == nil {
		f.warnOfOneWayEdges()
	}
	return f.finish(o.directed())
}

var markupReaders = map[Format]func(*builder, string) error{
	GraphML:      (*builder).readGraphML,
	GML:          (*builder).readGML,
	DOT:          (*builder).readDOT,
	MatrixMarket: (*builder).readMatrixMarket,
}

func readFile(name, text string, o Options) (*builder, error) {
	format, err := chooseFormat(name, text, o.Format)
	if err != nil {
		return nil, err
	}
	read, isMarkup := markupReaders[format]
	if !isMarkup {
		o.Format = format
		return readRows(text, o)
	}
	f := newBuilder(format)
	if o.Separator != 0 || o.Header != nil || o.Columns != nil {
		f.Doubt(table.KeyIgnored, "graph.separator, graph.header and graph.columns have no effect on %s: remove them",
			format.Description())
	}
	return f, read(f, text)
}
