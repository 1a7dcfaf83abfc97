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

// readLatency reads a delay, or times per link with a delay for jitter.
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
	t.skipRest("on a latency of kind " + kind)
	return jitter, propagation
}

func (s *section) measuredTimes() [][2]float64 {
	sound := s.watch()
	f, l := s.readFile("file"), s.readLayout("")
	scale := s.number("scale")
	if s.flag("round_trip") {
		scale /= 2
	}
	if !sound() {
		return nil
	}
	read, err := parseTable(&s.cache.matrices, f, l, table.ReadMatrix)
	if !s.accept(s.at("file"), err) || s.graph == nil {
		return nil
	}
	s.tell(s.at("file"), read.Account)
	matrix := read.Cells
	rowOf := s.matchRows(f.name, len(matrix), read.Labels())
	if rowOf == nil {
		return nil
	}
	times, reversed := make([][2]float64, len(s.graph.Edges())), 0
	for k, e := range s.graph.Edges() {
		// A zero between two nodes is a measurement that failed.
		out, back := matrix[rowOf[e.A]][rowOf[e.B]], matrix[rowOf[e.B]][rowOf[e.A]]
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
		s.warn("one_way_latency", s.at("file"), "%s has one direction only for %s, the other being zero or empty: that one serves both ways", f.name, wording.Counted(reversed, "link"))
	}
	return times
}

// matrixRows returns each node's row in a matrix, or nil after a fault.
func (s *section) matrixRows(name string, size int) []int {
	switch graph := s.graphPlan; {
	case graph.original != nil && size == graph.wholeNodes:
		s.note("latency_of_component", "%s has a row for each node of the whole graph: the rows of the largest component are used", name)
		return graph.original
	case size < s.nodes:
		s.fail(s.at("file"), "%s has %s, but the graph has %d nodes: give a row for each", name, wording.Counted(size, "row"), s.nodes)
		return nil
	case size > s.nodes:
		s.note("latency_truncated", "%s has %d rows and the graph %s: the first rows and columns are used", name, size, wording.Counted(s.nodes, "node"))
	}
	return upTo(s.nodes)
}

func (s *section) geographicTimes() [][2]float64 {
	speed := s.number("speed")
	if s.graph == nil {
		return nil
	}
	if !s.graph.Geographic {
		s.fail(s.at("kind"), "is geographic, but the graph has no longitudes and latitudes: use a graph file that has, or another kind")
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

// fillTimes gives the links without a time the key missing, or else the median
// of the others, and rounds to the clock.
func (s *section) fillTimes(times [][2]float64) [][2]engine.Time {
	known := slices.DeleteFunc(slices.Clone(times), func(pair [2]float64) bool { return math.IsNaN(pair[0]) })
	fill, origin := median(known), "the median of the others; missing sets another time"
	if !s.isDefault("missing") {
		fill, origin = s.number("missing"), "from missing"
	}
	if unknown := len(times) - len(known); unknown > 0 && math.IsNaN(fill) {
		s.fail(s.place, "no link has a known time: give one as missing")
		return nil
	} else if unknown > 0 {
		s.warn("unknown_latency", s.place, "the time of %s is not known: it is taken as %.4g, %s", wording.Counted(unknown, "link"), fill, origin)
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

// median is over both directions, and NaN for no links.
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
