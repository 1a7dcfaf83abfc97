package limits

import "fmt"

const (
	// Nodes bounds the nodes of a graph.
	Nodes = 4_000_000
	// Edges bounds the edges of a graph; a complete graph of 6,000 nodes fits.
	Edges = 20_000_000
	// Dim bounds the dimension m, and so the features of a data file.
	Dim = 5_000_000
	// NodesTimesDim bounds the numbers in one vector per node: 800 MB of them.
	NodesTimesDim = 100_000_000
	// FileBytes bounds an input file, both as stored and after gunzip.
	FileBytes = 1 << 30
	// TableCells bounds the cells of a table of data or delays.
	TableCells = 200_000_000
	// DOTBytes and DOTEdges bound a DOT file, whose syntax tree is far larger than its text.
	DOTBytes, DOTEdges = 64 << 20, 2_000_000
	// Nesting bounds the depth of brackets or elements in a file.
	Nesting = 64
	// IntervalRows bounds the rows that a run takes at a fixed interval of time.
	IntervalRows = 2_500_000
	// MotionWork bounds the pairs of straight stretches that are examined to find the contacts of moving nodes.
	MotionWork = 1_000_000_000
	// SweepRuns bounds the runs of one sweep: its cells times its replicates.
	SweepRuns = 1_000_000
)

// CheckGraph returns an error if a graph has no nodes or is too large. The number of edges is a float, so that callers
// can pass a product without overflow.
func CheckGraph(nodes int, edges float64) error {
	switch {
	case nodes < 1:
		return fmt.Errorf("a graph needs at least 1 node, not %d", nodes)
	case nodes > Nodes:
		return fmt.Errorf("%d nodes are past the limit of %d: use fewer", nodes, Nodes)
	case edges > Edges:
		return fmt.Errorf("%.0f edges are past the limit of %d: use fewer nodes or a sparser graph", edges, Edges)
	}
	return nil
}
