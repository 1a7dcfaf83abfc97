package graphfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/dyksim/dyksim/internal/input/limits"
	"github.com/dyksim/dyksim/internal/input/table"
	"github.com/dyksim/dyksim/internal/wording"
)

// builder collects what a reader finds, whatever the format.
type builder struct {
	format  Format
	numbers map[string]int32 // by id
	nodes   []fileNode
	// Until finish is called, each edge has its ends in the file's order.
	edges []Edge
	// ways[k] is the direction of edges[k]. It may be shorter than edges, and the remaining edges lead from A to B.
	ways []way
	// directed says that the file means its edges to have directions. Plain rows seldom say.
	directed bool

	table.Account
	unreadPositions int
	cellsLeft       int  // cells that gave no node or edge
	wordsLeft       bool // some of those are not numbers
}

func newBuilder(format Format) *builder {
	return &builder{format: format, numbers: map[string]int32{}}
}

type fileNode struct {
	id, label    string
	globe, plane Position
	// undeclaredAt is the line of an edge that names a node not yet declared.
	undeclaredAt int
	// isGroup marks a box that a drawing puts around other nodes.
	isGroup bool
}

var nowhere = Position{math.NaN(), math.NaN()}

// addNode adds a node that no edge will name by its id.
func (f *builder) addNode(id string) {
	f.nodes = append(f.nodes, fileNode{id: id, label: id, globe: nowhere, plane: nowhere})
}

// node returns the number of the node with this id, adding it if it is new.
// line is 0 unless the format wants nodes declared.
func (f *builder) node(id string, line int) (int32, error) {
	id = norm.NFC.String(strings.TrimSpace(id))
	number, known := f.numbers[id]
	if known {
		return number, nil
	}
	number = int32(len(f.nodes))
	f.numbers[id] = number
	f.addNode(id)
	f.nodes[number].undeclaredAt = line
	return number, limits.CheckGraph(len(f.nodes), 0)
}

// declare is like node, for a node's declaration. Each id may be declared only once.
func (f *builder) declare(id string, line int) (int32, error) {
	if id == "" {
		return 0, fmt.Errorf("line %d: a node has no id: give it one", line)
	}
	number, err := f.node(id, line)
	if f.nodes[number].undeclaredAt == 0 {
		return 0, fmt.Errorf("line %d: a second node has the id %.40q: give each node a different id", line, id)
	}
	f.nodes[number].undeclaredAt = 0
	return number, err
}

// link adds an edge between two ids; line is as for node.
func (f *builder) link(source, target string, line int) error {
	if source == "" || target == "" {
		return fmt.Errorf("line %d: an edge lacks its source or its target: give both", line)
	}
	a, err := f.node(source, line)
	if err != nil {
		return err
	}
	b, err := f.node(target, line)
	if err != nil {
		return err
	}
	return f.join([]int32{a}, []int32{b})
}

// join adds an edge from each of some nodes to each of some others.
func (f *builder) join(from, to []int32) error {
	total := float64(len(f.edges)) + float64(len(from))*float64(len(to))
	if total > limits.Edges {
		return limits.CheckGraph(1, total)
	}
	for _, a := range from {
		for _, b := range to {
			f.edges = append(f.edges, Edge{a, b})
		}
	}
	return nil
}

// mergeArcs is for formats that list a node's edges under the node. If each edge
// is listed from both its ends it keeps one of the two, and reports true. If
// only some are, the graph is directed.
func (f *builder) mergeArcs() (symmetric bool) {
	var up, down []Edge
	for _, e := range f.edges {
		if e.A < e.B {
			up = append(up, e)
		} else if e.A > e.B {
			down = append(down, e)
		}
	}
	sortEdges(up)
	sortEdges(down)
	symmetric = slices.Equal(up, down)
	if symmetric {
		f.edges = slices.DeleteFunc(f.edges, func(e Edge) bool { return e.A > e.B })
		f.markTwoWay()
	}
	// An adjacency list often gives each undirected edge under its earlier node alone.
	f.directed = !symmetric && (f.format != AdjacencyList || len(up) > 0 && len(down) > 0)
	return symmetric
}

// dropGroups leaves out the boxes of a drawing, except those that have edges of their own.
func (f *builder) dropGroups() {
	for _, e := range f.edges {
		f.nodes[e.A].isGroup, f.nodes[e.B].isGroup = false, false
	}
	renumbered, kept := make([]int32, len(f.nodes)), f.nodes[:0]
	for i, n := range f.nodes {
		renumbered[i] = int32(len(kept))
		if !n.isGroup {
			kept = append(kept, n)
		}
	}
	if groups := len(f.nodes) - len(kept); groups > 0 {
		f.Note("left out %s, since a group is only a box drawn around other nodes", wording.Counted(groups, "group"))
	}
	f.nodes = kept
	for k, e := range f.edges {
		f.edges[k] = Edge{renumbered[e.A], renumbered[e.B]}
	}
}

// finish checks that the nodes and edges are complete, and puts them in the form that Read returns.
func (f *builder) finish(directed bool) (*File, error) {
	file := &File{Format: f.format, Directed: directed}
	const few = 3
	for _, e := range f.edges[:min(len(f.edges), few)] {
		file.FirstEdges = append(file.FirstEdges, [2]string{f.nodes[e.A].label, f.nodes[e.B].label})
	}
	f.dropGroups()
	if len(f.nodes) == 0 {
		return nil, errors.New("the file holds no nodes: check that it is the right file")
	}
	file.Labels = make([]string, len(f.nodes))
	for i, n := range f.nodes {
		if n.undeclaredAt > 0 {
			return nil, fmt.Errorf("line %d: an edge names the node %.40q, which is never declared: "+
				"add the node or fix the edge", n.undeclaredAt, n.id)
		}
		file.Labels[i] = n.label
	}
	f.noteRenumbering()
	if directed {
		if slices.Contains(f.ways, bothWays) {
			f.Note("each edge that works both ways became two one-way links")
		}
		f.edges = f.arcs()
	} else {
		sortEdges(f.edges)
	}
	file.Positions, file.Geographic = f.positions()
	file.Edges, file.Account = f.edges, f.Account
	return file, limits.CheckGraph(len(f.nodes), float64(len(f.edges)))
}

// sortEdges makes the graph, and so a run on it, the same whatever order and
// direction the program that wrote the file gave the edges.
func sortEdges(edges []Edge) {
	for k, e := range edges {
		edges[k] = Edge{min(e.A, e.B), max(e.A, e.B)}
	}
	slices.SortFunc(edges, compareEdges)
}

// noteRenumbering adds a note if the file's node numbers differ from the graph's.
func (f *builder) noteRenumbering() {
	for number, n := range f.nodes {
		if id, err := strconv.Atoi(n.id); err == nil && id != number {
			f.Note("nodes are numbered from 0 in the file's order, so the file's node %s is node %d", n.id, number)
			return
		}
	}
}

func tooDeep(line int) error {
	return fmt.Errorf("line %d is nested deeper than the limit of %d: flatten the file", line, limits.Nesting)
}

var errSeveralGraphs = errors.New("the file holds more than one graph: keep one graph per file")
