// Package record decides when a run's rows are taken, and gathers the rest of its result folder: the errors by node,
// the timeline, the outages and the trace.
package record

import (
	"io"
	"iter"
	"math"
	"slices"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/input/limits"
	"github.com/dyksim/dyksim/internal/remark"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
	"github.com/dyksim/dyksim/topology"
)

// Output receives what a run records while it goes on. It is a *results.Writer, or a store in memory.
type Output interface {
	AddColumn(name string, cell *float64)
	Row(metrics.Row)
	Waypoint(results.Waypoint)
	Trace(encode func(io.Writer) error)
	Err() error
}

// Recorder records one run. It sets the world's hooks, and otherwise changes neither the run nor its setup.
//
// Call New before the world starts, and Begin after it has started but before the first event. During the run, call
// AfterStep after every step from the event count NextEvent on, and OnInterval when the clock reaches NextTime. Call
// Finish once, at the end.
type Recorder struct {
	setup     *scenarios.Setup
	run       metrics.Subject
	collector *metrics.Collector
	out       Output

	// Latest is the most recent row, which was taken after LatestEvents events. Cells holds its values in the columns
	// that the setup adds. Callers only read these.
	Latest       metrics.Row
	LatestEvents int64
	Cells        []float64

	cadence      scenarios.Cadence // the setup's, until an interval has produced too many rows
	nextRowEvent int64             // under the default cadence, the first step from this event count on gets a row
	nextRowTime  engine.Time       // Never, unless the cadence is an interval
	rounds       int64             // the number of rounds at the latest row, if the cadence is every round
	cost         rowCost

	nodeErrors          results.NodeErrors
	nextNodeErrorsEvent int64

	timeline *timeline
	outages  outageLog
	trace    *trace // nil unless a trace was asked for
}

const (
	rowGrowth       = 100 // By default a row is taken whenever the event count has grown by one part in this many.
	nodeErrorGrowth = 25  // The same, for the errors by node.
	nodeErrorGroups = 50  // A larger network is recorded as this many groups of consecutive nodes.
)

// New returns a recorder for a run whose world has not started yet.
func New(setup *scenarios.Setup, run metrics.Subject, out Output, withTrace bool) *Recorder {
	r := &Recorder{
		setup: setup, run: run, out: out, cadence: setup.Record.Every, nextRowTime: engine.Never,
		Cells: make([]float64, len(setup.Columns)), cost: newRowCost(setup, run.Algorithm),
		timeline: newTimeline(run.World, setup),
	}
	if r.cadence == scenarios.EveryInterval {
		r.nextRowTime = setup.Record.Interval
	}
	for i, c := range setup.Columns {
		out.AddColumn(c.Name, &r.Cells[i])
	}
	nodes := setup.Graph.Nodes()
	groups := min(nodes, nodeErrorGroups)
	for g := range groups {
		r.nodeErrors.FirstNodes = append(r.nodeErrors.FirstNodes, g*nodes/groups)
	}
	if withTrace {
		r.trace = &trace{world: run.World, graph: setup.Graph}
	}
	run.World.Hooks = events.Hooks{Span: r.onSpan, Flight: r.onFlight, Down: r.onDown}
	return r
}

// onSpan removes the two frequent hooks once the timeline and the trace are full, to speed up the rest of the run.
func (r *Recorder) onSpan(s events.Span) {
	more := r.timeline.addSpan(s)
	if r.trace != nil {
		more = r.trace.addSpan(s) || more
	}
	if !more {
		r.run.World.Hooks.Span, r.run.World.Hooks.Flight = nil, nil
	}
}

func (r *Recorder) onFlight(f events.Flight) {
	r.timeline.addFlight(f)
	if r.trace != nil {
		r.trace.addFlight(f)
	}
}

func (r *Recorder) onDown(d events.Downtime) {
	r.outages.add(d)
	if r.trace != nil {
		r.trace.addDowntime(d)
	}
}

// Begin records the state before the first event. This and all later rows come from the given collector.
func (r *Recorder) Begin(collector *metrics.Collector) {
	r.collector = collector
	r.takeRow()
	r.takeNodeErrors()
}

// AfterStep takes a row and the errors by node, if they are due.
func (r *Recorder) AfterStep() {
	count := r.run.World.Totals().Events
	switch r.cadence {
	case scenarios.AutoCadence:
		if count >= r.nextRowEvent {
			r.takeRow()
		}
	case scenarios.EveryStep:
		r.takeRow()
	case scenarios.EveryRound:
		if rounds := r.collector.Rounds(); rounds > r.rounds {
			r.rounds = rounds
			r.takeRow()
		}
	}
	if count >= r.nextNodeErrorsEvent {
		r.takeNodeErrors()
	}
}

// NextEvent returns an event count before which AfterStep has nothing to do. OnInterval may lower it.
func (r *Recorder) NextEvent() int64 {
	switch r.cadence {
	case scenarios.EveryStep, scenarios.EveryRound:
		return 0
	case scenarios.EveryInterval:
		return r.nextNodeErrorsEvent
	}
	return min(r.nextRowEvent, r.nextNodeErrorsEvent)
}

// NextTime returns the time at which OnInterval must be called, or engine.Never.
func (r *Recorder) NextTime() engine.Time { return r.nextRowTime }

// OnInterval takes the row that is due at NextTime. It reports whether that was the last one that
// limits.IntervalRows allows, in which case later rows follow the default cadence.
func (r *Recorder) OnInterval() (last bool) {
	r.takeRow()
	r.nextRowTime = r.nextRowTime.Add(r.setup.Record.Interval)
	last = r.nextRowTime/r.setup.Record.Interval > limits.IntervalRows
	if last {
		r.nextRowTime, r.cadence = engine.Never, scenarios.AutoCadence
	}
	return last
}

// NextDefaultRow returns the event count at which the default cadence would follow a cheap row that is taken now. It
// does not depend on what is recorded.
func (r *Recorder) NextDefaultRow() int64 { return r.afterGrowth(rowGrowth) }

// afterGrowth returns the event count that is one part in growth above the present one, and at least n/2 above it.
// The second bound keeps a pass over all n nodes cheap in comparison with the steps between two passes.
func (r *Recorder) afterGrowth(growth int64) int64 {
	count := r.run.World.Totals().Events
	return count + max(count/growth, int64(r.setup.Graph.Nodes()/2))
}

func (r *Recorder) takeRow() {
	workBefore := r.cost.work()
	r.Latest, r.LatestEvents = r.collector.Row(), r.run.World.Totals().Events
	r.nextRowEvent = max(r.NextDefaultRow(), r.cost.nextRow(workBefore, r.LatestEvents))
	for i, c := range r.setup.Columns {
		r.Cells[i] = c.Measure(r.run)
	}
	r.cost.resume(r.LatestEvents)
	r.out.Row(r.Latest)
	if r.setup.Record.Estimates {
		for i := range r.setup.Graph.Nodes() {
			r.out.Waypoint(results.Waypoint{
				Time: r.Latest.Time.Units(), N: r.Latest.N, W: r.Latest.W, Node: i, X: r.run.Algorithm.Estimate(i),
			})
		}
	}
}

// takeNodeErrors records the largest error in each group of nodes. Of several records at one time it keeps the last.
func (r *Recorder) takeNodeErrors() {
	r.nextNodeErrorsEvent = r.afterGrowth(nodeErrorGrowth)
	if r.run.Optimum == nil || r.run.Optimum.X == nil {
		return
	}
	n := &r.nodeErrors
	worst, group := slices.Repeat([]float64{math.NaN()}, len(n.FirstNodes)), 0 // An absent group stays NaN.
	// first says that the group has had no live node yet.
	first := true
	for i := range r.setup.Graph.Nodes() {
		if group+1 < len(worst) && i == n.FirstNodes[group+1] {
			group, first = group+1, true
		}
		if r.run.World.Live(i) {
			if first {
				worst[group], first = 0, false
			}
			worst[group] = max(worst[group], r.collector.NodeError(i))
		}
	}
	now := r.run.World.Now().Units()
	if last := len(n.Times) - 1; last >= 0 && n.Times[last] == now {
		n.Errors[last] = worst
		return
	}
	n.Times, n.Errors = append(n.Times, now), append(n.Errors, worst)
}

// Finish takes a last row, unless the latest one already shows the final state, and returns the rest of the folder.
func (r *Recorder) Finish() results.Ending {
	g, w := r.setup.Graph, r.run.World
	if w.Now() != r.Latest.Time || w.Totals().Events != r.LatestEvents {
		r.takeRow()
	}
	r.takeNodeErrors()
	if r.trace != nil {
		r.out.Trace(r.trace.write)
	}
	return results.Ending{
		Estimates:  sequence(g.Nodes(), r.run.Algorithm.Estimate),
		Nodes:      sequence(g.Nodes(), r.node),
		Links:      sequence(len(g.Edges()), r.link),
		Timeline:   slices.Values(r.timeline.finish()),
		Outages:    slices.Values(r.outages.finish(g, w.Now())),
		NodeErrors: r.nodeErrors,
		Shares:     r.setup.Problem.Shares,
		Delays:     w.StepDelays(),
	}
}

// Notes says which files cover only part of the run. Call it after Finish.
func (r *Recorder) Notes() (notes remark.List) {
	if t := r.trace; t != nil && t.end < r.run.World.Now() {
		notes.Note("trace_limit", "trace.json covers the run up to time %s, where it reached its limit of "+
			"%d records.", wording.Time(t.end.Units()), traceRecords)
	}
	if count := r.outages.random; count > randomOutages {
		notes.Note("outages_limit", "outages.csv lists the first %d of %d random failures.",
			randomOutages, count)
	}
	return notes
}

// sequence yields item(0) to item(count − 1), so that the items of a large network are never all in memory at once.
func sequence[T []float64 | results.Node | results.Link](count int, item func(int) T) iter.Seq[T] {
	return func(yield func(T) bool) {
		for i := 0; i < count && yield(item(i)); i++ {
		}
	}
}

func (r *Recorder) node(i int) results.Node {
	g, u := r.setup.Graph, r.run.World.NodeUsage(i)
	at := topology.Position{X: math.NaN(), Y: math.NaN()}
	if g.Positions != nil {
		at = g.Positions[i]
	}
	return results.Node{
		Label: label(g, i), X: at.X, Y: at.Y, ComputeDelay: u.TypicalCompute.Units(), Steps: u.Steps,
		Computing: u.Computing.Units(), Exchanging: u.Exchanging.Units(),
		Idle: u.Idle.Units(), Blocked: u.Blocked.Units(), Paused: u.Paused.Units(), Traffic: u.Sent,
		StepMean: r.run.World.MeanStep(i),
	}
}

func (r *Recorder) link(edge int) results.Link {
	e, u := r.setup.Graph.Edges()[edge], r.run.World.LinkUsage(edge)
	latency, age := r.run.World.LinkMeans(edge)
	return results.Link{
		A: int(e.A), B: int(e.B), Latency: latency, AgeMean: age,
		Busy: u.Busy.Units(), Idle: u.Idle.Units(), Blocked: u.Blocked.Units(), Traffic: u.Sent,
	}
}

func label(g *topology.Graph, node int) string {
	if g.Labels == nil {
		return ""
	}
	return g.Labels[node]
}
