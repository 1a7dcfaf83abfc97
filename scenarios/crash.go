package scenarios

import (
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/remark"
)

var (
	crashKey = listKey("crash", nodesKey.required("[0]"), requiredNumberKey("at", nonNegative, 100),
		numberKey("back", timeOrNever, infinity)).added()
	detectKey = numberKey("detect", timeOrNever, 0).added()

	timeOrNever = bounds{0, infinity, "a time, 0 or more, or inf for never"}
)

// detectSteps is the default of compute.detect, in typical steps.
const detectSteps = 10

func (s *section) readCrashes(world *events.Config) {
	valid := s.watch()
	tables := s.tables("crash")
	for _, t := range tables {
		crash := events.Crash{Nodes: t.nodeList("nodes"), At: t.time("at"), Back: t.time("back")}
		if valid() && crash.Back < crash.At {
			t.fail(t.at("back"), "the return at %v is before at = %v: give the time at which the nodes restart, "+
				"not the length of their absence", crash.Back.Units(), crash.At.Units())
		}
		world.Crashes = append(world.Crashes, crash)
	}
	switch {
	case s.has("detect"):
		world.Detect = s.time("detect")
		if len(tables) == 0 {
			s.warn(remark.NoEffect, s.at("detect"), "this key has no effect without compute.crash: remove it")
		}
	case len(tables) > 0:
		world.Detect = detectSteps * min(world.Compute.Typical(), engine.Never/detectSteps)
	}
	if !valid() || s.graph == nil || len(tables) == 0 {
		return
	}
	if at, found := world.Deserted(s.nodes); found {
		s.fail(s.at("crash"), "every node is absent at time %v: let at least one node be there at all times", at.Units())
	} else if from, to, cut := s.cutByCrashes(world, nil); cut {
		s.warn("crash_cuts_graph", s.at("crash"), "the nodes that leave for good cut the graph, so that no path leads "+
			"from node %d to node %d, and the others cannot reach their common optimum: set back, or add a link",
			from, to)
	}
}

// cutByCrashes finds two nodes that stay but have no path between them in the end. dead marks edges that do not count
// either, and may be nil.
func (d *decoder) cutByCrashes(world *events.Config, dead []bool) (from, to int, cut bool) {
	return d.graph.UnreachableWithout(world.Absent(d.nodes, engine.Never-1), func(edge int) bool {
		return dead != nil && dead[edge]
	})
}
