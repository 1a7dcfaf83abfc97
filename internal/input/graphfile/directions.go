package graphfile

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/input/table"
	"github.com/dyksim/dyksim/internal/wording"
)

// These are the comments with which SNAP and KONECT say what kind an edge list is.
var (
	directedStamp   = regexp.MustCompile(`(?i)^\s*[#%]\s*(directed|asym)\b`)
	undirectedStamp = regexp.MustCompile(`(?i)^\s*[#%]\s*(undirected|sym)\b`)
)

// way is how an edge runs between its ends A and B.
type way uint8

const (
	forward way = iota
	backward
	bothWays
)

// isArrow reports whether a cell is an arrow such as ->, <-> or --, which may stand between two nodes.
func isArrow(cell string) bool { return cell != "" && strings.Trim(cell, "-<>–→←↔") == "" }

// followArrow gives the latest edge the direction of an arrow, unless that is empty.
func (f *builder) followArrow(arrow string) {
	switch back, forth := strings.ContainsAny(arrow, "<←"), strings.ContainsAny(arrow, ">→"); {
	case arrow == "":
	case back == forth:
		f.markLatest(bothWays)
	case back:
		f.markLatest(backward)
		f.directed = true
	default:
		f.directed = true
	}
}

func (f *builder) markLatest(w way) {
	f.ways = append(append(f.ways, make([]way, len(f.edges)-1-len(f.ways))...), w)
}

func isLoop(e Edge) bool { return e.A == e.B }

func (e Edge) reversed() Edge { return Edge{e.B, e.A} }

func compareEdges(e, f Edge) int { return cmp.Or(int(e.A-f.A), int(e.B-f.B)) }

// markTwoWay records that every edge so far serves both ways.
func (f *builder) markTwoWay() { f.ways = slices.Repeat([]way{bothWays}, len(f.edges)) }

// arcs returns the edges in order, with an edge that serves both ways as two.
func (f *builder) arcs() []Edge {
	arcs := slices.Clone(f.edges)
	for k, w := range f.ways {
		switch e := f.edges[k]; {
		case w == backward:
			arcs[k] = e.reversed()
		case w == bothWays && !isLoop(e):
			arcs = append(arcs, e.reversed())
		}
	}
	slices.SortFunc(arcs, compareEdges)
	return arcs
}

// simpleArcs is arcs without loops and repeats.
func (f *builder) simpleArcs() []Edge {
	return slices.Compact(slices.DeleteFunc(f.arcs(), isLoop))
}

// warnOfOneWayEdges is for a file that is read as undirected by default. Rows that
// give each edge once are how an undirected graph is written too, so they get no warning.
func (f *builder) warnOfOneWayEdges() {
	if !f.directed && f.format != EdgeList {
		return
	}
	arcs := f.simpleArcs()
	var oneWay []Edge
	for _, e := range arcs {
		if _, back := slices.BinarySearchFunc(arcs, e.reversed(), compareEdges); !back {
			oneWay = append(oneWay, e)
		}
	}
	if len(oneWay) > 0 && (f.directed || len(oneWay) < len(arcs)) {
		f.Doubt(table.DirectionsDropped, "the file has %s, such as from %.40q to %.40q, but the directions were dropped: "+
			"set graph.directed = true to keep them, or graph.directed = false if every link works both ways",
			wording.Counted(len(oneWay), "one-way edge"), f.nodes[oneWay[0].A].label, f.nodes[oneWay[0].B].label)
	}
}
