package experiment

import (
	"context"
	"slices"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/remark"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/results"
)

// planCrashes describes the crashes and returns that come no later than stop.time. It returns nil if there are no
// crashes.
func (s *simulation) planCrashes() *metrics.Crashes {
	world, end := &s.setup.World, s.setup.Stop.Time
	if len(world.Crashes) == 0 {
		return nil
	}
	plan := &metrics.Crashes{}
	for _, crash := range world.Crashes {
		for _, at := range [...]engine.Time{crash.At, crash.Back} {
			if at != engine.Never && (end == 0 || at <= end) {
				plan.Last = max(plan.Last, at)
			}
		}
	}
	plan.Absent = world.Absent(s.setup.Graph.Nodes(), plan.Last)
	return plan
}

// finalProblem returns the problem of the nodes that are there in the end.
func (s *simulation) finalProblem() *problem.Problem {
	if s.crashes == nil {
		return s.setup.Problem
	}
	return s.setup.Problem.Without(s.crashes.Absent)
}

// findInitialMinimizer follows findReference. If the nodes at the start have no unique minimiser, there is no earlier
// error to get back to, and recovery_time stays unknown.
func (s *simulation) findInitialMinimizer(ctx context.Context) {
	if s.crashes == nil || s.optimum == nil {
		return
	}
	absent := s.setup.World.Absent(s.setup.Graph.Nodes(), 0)
	if slices.Equal(absent, s.crashes.Absent) {
		s.crashes.Initial = s.optimum.X
	} else if o, err := problem.Solve(ctx, s.setup.Problem.Without(absent)); err == nil {
		s.crashes.Initial = o.X
	}
}

// awaitsDisconnection reports whether some node has yet to learn of a crash, which will move its estimate.
func (s *simulation) awaitsDisconnection() bool {
	for i := 0; s.crashes != nil && i < s.setup.Graph.Nodes(); i++ {
		for port := range s.setup.Graph.Ports(i) {
			if s.world.Outdated(i, port) {
				return true
			}
		}
	}
	return false
}

func (s *simulation) remarkOnCrashes() {
	if s.crashes == nil {
		return
	}
	var gone []int
	for i, absent := range s.crashes.Absent {
		if absent {
			gone = append(gone, i)
		}
	}
	if len(gone) > 0 {
		s.remarks.Note("final_nodes", "The optimum and the objective are those of the problem without %s, so the "+
			"error is measured against a point that the nodes do not approach until after the last crash.",
			wording.Named("node", gone))
	}
	if s.world.Now() < s.crashes.Last {
		s.remarks.Warn("ended_before_crash", "the run ended before the last crash or return, which is at time %s: "+
			"raise the limits in [stop]", wording.Time(s.crashes.Last.Units()))
	} else if s.awaitsDisconnection() && s.status != results.Converged {
		s.remarks.Warn("crash_unnoticed", "the run ended before every neighbour had learnt of a crash: run for "+
			"longer, or lower compute.detect")
	}
}

// judgeRecovery follows the algorithm's own remarks. A method that cannot recover has no recovery_time, although the
// wrong point at which it ends may be closer to the optimum than its estimates were before the crash.
func (s *simulation) judgeRecovery(summary *results.Summary) {
	_, takesPart := s.algorithm.(events.Recoverer)
	switch {
	case slices.ContainsFunc(s.remarks, func(r remark.Remark) bool { return r.Kind.Is(remark.NoRecovery) }):
	case !takesPart && s.world.StateLost():
		s.remarks.Warn(remark.NoRecovery, "the algorithm takes no part in crashes, so its nodes were not told of "+
			"them, and a node that had lost its state never acted again: implement events.Recoverer")
	default:
		summary.RecoveryTime = ifFinite(s.collector.RecoveryTime())
	}
}

// lastCrash returns the time of the last crash or return, or 0 if there is none.
func (s *simulation) lastCrash() engine.Time {
	if s.crashes == nil {
		return 0
	}
	return s.crashes.Last
}
