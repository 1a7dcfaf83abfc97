package record

import (
	"cmp"
	"slices"

	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// These limit the size of timeline.csv.
const (
	timelineNodes      = 24   // nodes in all
	timelineStragglers = 6    // nodes that are chosen for their own compute delay
	timelineSpans      = 2000 // spans; lost messages may bring the total to twice as many
)

var activityNames = map[events.Activity]results.Activity{
	events.Computing: results.Computing, events.Exchanging: results.Exchanging,
	events.Blocked: results.Blocked, events.Paused: results.Paused,
}

// timeline records what a few nodes do at the start of a run. Once it is full, its spans are sorted, none begins after
// that instant, and nothing more is added.
type timeline struct {
	world *events.World
	shown []int // the nodes, in ascending order
	spans []results.Span
	full  bool
}

// newTimeline chooses the nodes to show: a few whose compute delay is overridden, and then the lowest-numbered ones.
func newTimeline(w *events.World, s *scenarios.Setup) *timeline {
	t := &timeline{world: w}
	show := func(node, limit int) {
		if len(t.shown) < limit && !slices.Contains(t.shown, node) {
			t.shown = append(t.shown, node)
		}
	}
	for _, o := range s.World.ComputeOverrides {
		for _, i := range o.Nodes {
			show(i, timelineStragglers)
		}
	}
	for i := range min(s.Graph.Nodes(), timelineNodes) {
		show(i, timelineNodes)
	}
	slices.Sort(t.shown)
	return t
}

func (t *timeline) shows(node int) bool {
	_, found := slices.BinarySearch(t.shown, node)
	return found && !t.full
}

// addSpan records a span that has just ended, and reports whether there is room for more.
func (t *timeline) addSpan(s events.Span) bool {
	switch {
	case !t.shows(s.Node):
	case len(t.spans) < timelineSpans:
		t.keep(s)
	default:
		t.finish() // This keeps s too, because the world still has it as its node's open span.
	}
	return !t.full
}

func (t *timeline) keep(s events.Span) {
	t.spans = append(t.spans, results.Span{
		Node: s.Node, Activity: activityNames[s.Activity], From: s.From.Units(), To: s.To.Units(),
	})
}

// addFlight marks a lost message at its receiver, at the time when it would have arrived.
func (t *timeline) addFlight(f events.Flight) {
	if f.Fate == events.Lost && len(t.spans) < 2*timelineSpans && t.shows(f.To) {
		t.spans = append(t.spans, results.Span{
			Node: f.To, Activity: results.Lost, From: f.Arrived.Units(), To: f.Arrived.Units(),
		})
	}
}

// finish closes the open span of every node at the present time, and returns all spans. Later calls change nothing.
func (t *timeline) finish() []results.Span {
	if t.full {
		return t.spans
	}
	t.full = true
	for _, i := range t.shown {
		if s := t.world.OpenSpan(i); s.Activity != events.Idle && s.To > s.From {
			t.keep(s)
		}
	}
	now := t.world.Now().Units()
	t.spans = slices.DeleteFunc(t.spans, func(s results.Span) bool { return s.From > now })
	slices.SortStableFunc(t.spans, func(a, b results.Span) int { return cmp.Compare(a.From, b.From) })
	return t.spans
}
