package scenarios

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/input/table"
	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/internal/wording"
)

var latencyKey = delayKey("latency", 1, "matrix", "geographic").and(
	numberKey("scale", positive, 1), flagKey("round_trip", false), numberKey("speed", positive, 200),
	numberKey("missing", nonNegative, 0).orWord("median"), delayKey("jitter", 0))

// readLatency reads either one delay for all links, or a propagation time for each link and a delay for the jitter.
func (s *section) readLatency() (events.Delay, [][2]engine.Time) {
	if !s.in.Get("latency").Is(tomltree.Table) {
		return s.delay("latency"), nil
	}
	t := s.table("latency")
	var times [][2]float64 // NaN where unknown
	kind := t.choice("kind")
	switch kind {
	case "matrix":
		times = t.measuredTimes()
	case "geographic":
		times = t.geographicTimes()
	default:
		return t.distribution(kind), nil
	}
	propagation, jitter := t.fillTimes(times), t.delay("jitter")
	t.warnOfUnread("on a latency of kind " + kind)
	return jitter, propagation
}

func (s *section) measuredTimes() [][2]float64 {
	valid := s.watch()
	f, l := s.readFile("file"), s.readLayout("")
	scale := s.number("scale")
	if s.flag("round_trip") {
		scale /= 2
	}
	if !valid() {
		return nil
	}
	read, err := parseTable(&s.cache.matrices, f, l, table.ReadMatrix)
	if !s.accept(s.at("file"), err) || s.graph == nil {
		return nil
	}
	s.addAccount(s.at("file"), read.Account)
	matrix := read.Cells
	rowOf, columnOf := s.matchMatrix(f.name, read)
	if rowOf == nil {
		return nil
	}
	times, reversed := make([][2]float64, len(s.graph.Edges())), 0
	for k, e := range s.graph.Edges() {
		// A zero between two nodes is a measurement that failed.
		out, back := matrix[rowOf[e.A]][columnOf[e.B]], matrix[rowOf[e.B]][columnOf[e.A]]
		switch {
		case out > 0 && s.graph.Directed():
			back = out
		case out > 0 && back > 0:
		case out > 0:
			back, reversed = out, reversed+1
		case back > 0:
			out, reversed = back, reversed+1
		default:
			out, back = math.NaN(), math.NaN()
		}
		times[k] = [2]float64{scale * out, scale * back}
	}
	if reversed > 0 {
		s.warn("one_way_latency", s.at("file"), "%s has a time in only one direction for %s, "+
			"and zero or nothing in the other, so that time is used for both directions",
			f.name, wording.Counted(reversed, "link"))
	}
	return times
}

// matrixRows returns each node's row in a matrix, or nil after an error.
func (s *section) matrixRows(name string, size int) []int {
	switch graph := s.graphPlan; {
	case graph.original != nil && size == graph.wholeNodes:
		s.note("latency_of_component",
			"%s has a row for each node of the whole graph, so the rows of the largest component are used", name)
		return graph.original
	case size < s.nodes:
		s.fail(s.at("file"), "%s has %s, but the graph has %d nodes: give a row for each node",
			name, wording.Counted(size, "row"), s.nodes)
		return nil
	case size > s.nodes:
		s.note("latency_truncated", "%s has %d rows, but the graph has only %s, so the first rows and columns are used",
			name, size, wording.Counted(s.nodes, "node"))
	}
	return upTo(s.nodes)
}

func (s *section) geographicTimes() [][2]float64 {
	speed := s.number("speed")
	if s.graph == nil {
		return nil
	}
	if !s.graph.Geographic {
		s.fail(s.at("kind"), "a geographic latency needs coordinates, but the graph has no longitudes and latitudes: "+
			"use a graph file that has them, or another kind")
		return nil
	}
	times := make([][2]float64, len(s.graph.Edges()))
	for k := range times {
		km, known := s.graph.Kilometers(k)
		if !known {
			km = math.NaN()
		}
		times[k] = [2]float64{km / speed, km / speed}
	}
	return times
}

// fillTimes gives each link of unknown latency the value of the key missing, which defaults to the median of the other
// links. It rounds all times to the clock's resolution.
func (s *section) fillTimes(times [][2]float64) [][2]engine.Time {
	known := slices.DeleteFunc(slices.Clone(times), func(pair [2]float64) bool { return math.IsNaN(pair[0]) })
	fill, origin := median(known), "the median of the other links; set the key missing to choose another time"
	if !s.isDefault("missing") {
		fill, origin = s.number("missing"), "the value of the key missing"
	}
	if unknown := len(times) - len(known); unknown > 0 && math.IsNaN(fill) {
		s.fail(s.place, "no link has a known latency: set the key missing to the latency to use")
		return nil
	} else if unknown > 0 {
		s.warn("unknown_latency", s.place, "the latency of %s is not known, so it is set to %.4g, %s",
			wording.Counted(unknown, "link"), fill, origin)
	}
	var propagation [][2]engine.Time
	for _, pair := range times {
		if math.IsNaN(pair[0]) {
			pair = [2]float64{fill, fill}
		}
		out, errOut := engine.FromUnits(min(pair[0], largest))
		back, errBack := engine.FromUnits(min(pair[1], largest))
		if !s.accept(s.place, errOut) || !s.accept(s.place, errBack) {
			return nil
		}
		propagation = append(propagation, [2]engine.Time{out, back})
	}
	return propagation
}

// median returns the median over both directions of all links, or NaN if there are none.
func median(pairs [][2]float64) float64 {
	if len(pairs) == 0 {
		return math.NaN()
	}
	all := make([]float64, 0, 2*len(pairs))
	for _, pair := range pairs {
		all = append(all, pair[0], pair[1])
	}
	slices.Sort(all)
	return (all[len(pairs)-1] + all[len(pairs)]) / 2
}
