package experiment

import (
	"cmp"
	"slices"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
	"github.com/dyksim/dyksim/topology"
)

// These bound what a folder keeps of the simulation itself.
const (
	timelineNodes      = 24
	timelineStragglers = 6
	timelineSpans      = 2000
	randomOutages      = 2000
	scriptedOutages    = 100_000
)

var activityNames = map[events.Activity]results.Activity{
	events.Computing: results.Computing, events.Exchanging: results.Exchanging,
	events.Blocked: results.Blocked, events.Paused: results.Paused,
}

// timeline keeps what a few nodes do at the start of a run.
type timeline struct {
	world *events.World
	shown []int // ascending
	spans []results.Span
	full  bool
}

// newTimeline shows the first nodes, and some that have delays of their own.
func newTimeline(w *events.World, s *scenarios.Setup) *timeline {
	t := &timeline{world: w}
	show := func(node, most int) {
		if len(t.shown) < most && !slices.Contains(t.shown, node) {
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

// addSpan reports whether the timeline wants more.
func (t *timeline) addSpan(s events.Span) bool {
	switch {
	case !t.shows(s.Node):
	case len(t.spans) < timelineSpans:
		t.keep(s)
	default:
		t.finish() // s is still its node's open span
	}
	return !t.full
}

func (t *timeline) keep(s events.Span) {
	t.spans = append(t.spans, results.Span{Node: s.Node, Activity: activityNames[s.Activity], From: s.From.Units(), To: s.To.Units()})
}

func (t *timeline) addFlight(f events.Flight) {
	if f.Fate == events.Lost && len(t.spans) < 2*timelineSpans && t.shows(f.To) {
		t.spans = append(t.spans, results.Span{Node: f.To, Activity: results.Lost, From: f.Arrived.Units(), To: f.Arrived.Units()})
	}
}

// finish ends every node's line at the present instant.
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

// outageLog keeps the scripted faults and the first random ones.
type outageLog struct {
	kept             []events.Downtime
	scripted, random int
}

func (l *outageLog) add(d events.Downtime) {
	count, most := &l.random, randomOutages
	if d.Scripted {
		count, most = &l.scripted, scriptedOutages
	}
	if *count++; *count <= most {
		l.kept = append(l.kept, d)
	}
}

func (l *outageLog) finish(g *topology.Graph, end engine.Time) []results.Outage {
	var outages []results.Outage
	for _, d := range l.kept {
		if d.From >= end {
			continue
		}
		o := results.Outage{A: d.Node, B: -1, From: d.From.Units(), To: min(d.To, end).Units(), Scripted: d.Scripted}
		if d.Edge >= 0 {
			o.A, o.B = int(g.Edges()[d.Edge].A), int(g.Edges()[d.Edge].B)
		}
		outages = append(outages, o)
	}
	slices.SortStableFunc(outages, func(a, b results.Outage) int { return cmp.Compare(a.From, b.From) })
	return outages
}
