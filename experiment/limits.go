package experiment

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
)

// A run that its [stop] can never end, since the tolerance is on an empty column or
// the budget on calls that it does not make, is ended as one without a [stop] is.
const (
	unjudgedRounds = 1000
	defaultLimit   = "the default limit"
)

// limit ends a run when a count reaches it.
type limit struct {
	key  string
	most float64
	used func() float64
}

// countLimits returns the limits that are set, except for the one on time.
func (s *simulation) countLimits(subject *metrics.Subject) []limit {
	stop := s.setup.Stop
	rounds := func() float64 { return float64(s.collector.Rounds()) }
	limits := []limit{{"stop.rounds", float64(stop.Rounds), rounds}}
	for _, q := range metrics.Quantities() {
		spent := func() float64 { return q.Spent(subject) }
		limits = append(limits, limit{"stop." + q.Name, stop.Budget(q.Name), spent})
	}
	return slices.DeleteFunc(limits, func(l limit) bool { return l.most == 0 })
}

// over reports whether the state of the run ends it.
func (s *simulation) over() bool {
	switch {
	case s.diverged || s.collector.Overflowed():
		s.status = results.Diverged
		return true
	case s.arrived():
		s.status = results.Converged
		return true
	case s.reason != "":
		return true
	}
	for i := range s.limits {
		if l := &s.limits[i]; l.used() >= l.most {
			s.status, s.reason = results.Limit, l.key
			return true
		}
	}
	return false
}

// reviewProgress reports progress, and whether the run should go on. A run that comes
// no nearer to any of its limits would never end, as when rounds cannot close
// across a dead link, or two nodes without delays hold the clock still.
func (s *simulation) reviewProgress() bool {
	if s.options.Progress != nil {
		s.options.Progress(s.done())
	}
	end, seen := s.setup.Stop.Time, &s.advanced
	count, now := s.world.Totals().Events, s.world.Now()
	var used float64
	for _, l := range s.limits {
		used += l.used()
	}
	timed := end > 0 && end != engine.Never
	if used > seen.used || timed && now > seen.time {
		seen.events, seen.used, seen.time = count, used, now
	}
	if used == 0 && !timed && s.collector.Rounds() >= unjudgedRounds {
		s.status, s.reason = results.Limit, defaultLimit
		s.remarks.Warn("unused_limit", "the algorithm makes no use of %s, so that could not end the run: give another limit in [stop]", s.limits[0].key)
		return false
	}
	size := int64(s.setup.Graph.Nodes() + len(s.setup.Graph.Edges()))
	if quiet := count - seen.events; quiet > 10_000_000+2000*size {
		s.status, s.reason = results.Limit, stalled
		switch {
		case now == seen.time:
			s.remarks.Warn("clock_stuck", "the run was ended after %d events without the clock moving: give every node's steps or links a positive delay", quiet)
		case s.setup.Stop.Rounds > 0:
			s.remarks.Warn("round_stuck", "the run was ended after %d events without a round closing: set stop.time to let it go on", quiet)
		default:
			s.remarks.Warn("budget_unused", "the run was ended after %d events that used none of its budget: set stop.time to let it go on", quiet)
		}
		return false
	}
	return s.out.Err() == nil
}

// done estimates the share of the run that is over. Towards the tolerance it
// assumes a linear rate.
func (s *simulation) done() float64 {
	stop, share := s.setup.Stop, 0.0
	if stop.Time > 0 {
		share = float64(s.world.Now()) / float64(stop.Time)
	}
	for _, l := range s.limits {
		share = max(share, l.used()/l.most)
	}
	if a := &s.approach; stop.Tolerance > 0 && a.samples[0].value > stop.Tolerance && a.latest().value > 0 {
		first := a.samples[0].value
		share = max(share, math.Log(first/a.latest().value)/math.Log(first/stop.Tolerance))
	}
	return min(share, 1)
}
