package experiment

import (
	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
)

// A tuning run without stop.hold must stay within its tolerance until its event count has grown by confirmFactor, and
// by at least confirmEvents for each node. Events are counted because the clock stands still in a run without delays.
// The run is given up once it has left the tolerance giveUpExits times and is giveUpFactor times as old as when it
// first got there, since a run at a noise floor would go on entering and leaving for ever.
const (
	confirmFactor, confirmEvents = 2, 100
	giveUpFactor, giveUpExits    = 10, 3
)

// holdDetector follows the stretches in which a run is within its tolerance. It is used only with stop.hold or confirm.
type holdDetector struct {
	confirm bool // Apply the rule for tuning runs in place of stop.hold.

	// costs holds what the run had spent when the present stretch began, by column. It is nil outside a stretch, and
	// the next three fields are then meaningless.
	costs       map[string]float64
	since       engine.Time
	until       engine.Time // when the stretch will have lasted for stop.hold
	untilEvents int64       // when it will have met the rule for tuning runs

	held         bool
	exits        int
	giveUpEvents int64
}

// deadline returns the time at which confirmHold must be called, or engine.Never.
func (h *holdDetector) deadline() engine.Time {
	if h.costs == nil || h.confirm {
		return engine.Never
	}
	return h.until
}

// hasConverged reports whether the run has been within its tolerance for long enough. Call it after every event.
func (s *simulation) hasConverged() bool {
	if s.setup.Stop.Hold == 0 && !s.hold.confirm {
		return s.withinTolerance()
	}
	h, count := &s.hold, s.world.Totals().Events
	switch within := s.withinTolerance(); {
	case within && h.costs == nil:
		h.costs, h.since, h.until = s.costsSoFar(), s.world.Now(), s.world.Now().Add(s.setup.Stop.Hold)
		h.untilEvents = max(confirmFactor*count, count+confirmEvents*int64(s.setup.Graph.Nodes()))
		if h.exits == 0 {
			h.giveUpEvents = giveUpFactor * h.untilEvents / confirmFactor
		}
	case within:
		h.held = h.held || h.confirm && count >= h.untilEvents
	case h.costs != nil:
		h.costs, h.held, h.exits = nil, false, h.exits+1
		if h.confirm && h.exits >= giveUpExits && count >= h.giveUpEvents {
			s.status, s.reason = results.Limit, "repeated exits from the tolerance"
		}
	}
	return h.held
}

// confirmHold takes a last sample of a stretch that has lasted for stop.hold, since the previous one may be old.
func (s *simulation) confirmHold() {
	s.takeSample()
	s.hold.held = s.withinTolerance()
}

// costsSoFar returns the costs that a row would have now. It adds the iterations and a program's own columns.
func (s *simulation) costsSoFar() map[string]float64 {
	subject := s.subject()
	costs := map[string]float64{"time": s.world.Now().Units(), "iterations": float64(s.world.Iterations())}
	for _, q := range metrics.Quantities() {
		if q.Spent != nil && (!q.Calls || subject.Calls != nil) {
			keepFinite(costs, q.Name, q.Spent(&subject))
		}
	}
	for _, c := range s.setup.Columns {
		delete(costs, c.Name) // It replaces any built-in column of that name.
		keepFinite(costs, c.Name, c.Measure(subject))
	}
	return costs
}

// warnOfHold warns of a run that reached its tolerance, but was ended before that had held for stop.hold.
func (s *simulation) warnOfHold() {
	if h, on := &s.hold, s.setup.Stop.Criterion(); h.costs != nil {
		s.remarks.Warn("hold_cut_short", "%s has been within the tolerance since time %s, but the run was ended before "+
			"that had lasted for stop.hold: raise the limits in [stop]", on, wording.Time(h.since.Units()))
	} else {
		s.remarks.Warn("not_held", "%s came within the tolerance %s, but never stayed there for stop.hold: %s",
			on, wording.Counted(h.exits, "time"), s.stabilityAdvice())
	}
}

// farApart is the multiple of the tolerance from which a node's own objective gap gets a warning.
const farApart = 10

// warnOfDisagreement warns if a run has converged on the objective at the mean of its estimates, although the estimate
// that is farthest from that mean is far from meeting the tolerance.
func (s *simulation) warnOfDisagreement() {
	stop, p := s.setup.Stop, s.finalProblem()
	if s.status != results.Converged || stop.On != metrics.OnObjectiveGap {
		return
	}
	mean := make([]float64, p.Dim)
	for i := range s.setup.Graph.Nodes() {
		if s.world.Live(i) {
			floats.AddScaled(mean, 1/float64(p.Nodes()), s.algorithm.Estimate(i))
		}
	}
	farthest, distance := 0, 0.0
	for i := range s.setup.Graph.Nodes() {
		if d := floats.Distance(mean, s.algorithm.Estimate(i), 2); d > distance && s.world.Live(i) {
			farthest, distance = i, d
		}
	}
	own := p.Assess(s.algorithm.Estimate(farthest))
	gap := stop.On.Of(&metrics.Row{ObjectiveGap: own.Objective - s.optimum.Value, Violation: own.Violation})
	if gap > farApart*stop.Tolerance {
		s.remarks.Warn("nodes_far_apart", "only the mean of the estimates has met the tolerance on objective_gap: one "+
			"node is %.2g away from that mean, and its own gap is %.2g; if every node needs the answer, set "+
			`stop.on = "error", or use stop.hold to see whether they settle`, distance, gap)
	}
}
