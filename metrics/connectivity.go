package metrics

import (
	"slices"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/numeric/disjoint"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// connectivity divides a run into windows. A window is complete once every node has stepped in it and its exchanges
// connect V in every coordinate (Definition 3.2). In an asynchronous run, the windows define the rounds. On a
// schedule, a window consists of whole rounds, usually one.
//
// step and join record what happens in the open window. The caller tries closeWindow wherever a window may end:
// after every step, or on a schedule after every round.
type connectivity struct {
	problem *problem.Problem
	world   *events.World
	// scheduled says that the run follows a schedule. Nodes with f = 0 then need not step, as it would change nothing.
	scheduled bool
	// absent is the number of nodes that are away. They need not step, and each remains a component by itself.
	absent int

	stepped []bool
	waiting int // the number of nodes that have not stepped in this window

	// The connected components are kept in union-find structures. While every exchange carries all coordinates,
	// whole serves for them all. The first partial exchange copies it into byCoordinate and sets partial. From then
	// until the window closes, unconnected counts the coordinates with more than one component.
	whole        disjoint.Sets
	byCoordinate []disjoint.Sets
	partial      bool
	unconnected  int
	// oneWay replaces those four fields on a directed graph, which must be strongly connected.
	oneWay *strongConnectivity

	// closed counts the complete windows, start is where the open one began, and longest is the length of the longest
	// complete one. Positions and lengths are in steps, or on a schedule in rounds.
	closed, start, longest int64
	// Windows are also measured in time, because a method that is blocked takes no steps.
	startTime, longestTime engine.Time
}

func newConnectivity(p *problem.Problem, g *topology.Graph, w *events.World, scheduled bool) connectivity {
	c := connectivity{problem: p, world: w, scheduled: scheduled, stepped: make([]bool, p.Nodes())}
	if g != nil && g.Directed() {
		c.oneWay = newStrongConnectivity(g, p.Dim)
	}
	c.reset()
	return c
}

func (c *connectivity) reset() {
	clear(c.stepped)
	c.waiting, c.partial = len(c.stepped), false
	c.whole.Reset(len(c.stepped))
	c.absent = 0
	for i := 0; c.world.Changes() > 0 && i < len(c.stepped); i++ {
		if !c.world.Live(i) {
			c.absent++
			c.step(i)
		}
	}
	if c.oneWay != nil {
		c.oneWay.reset(slices.Index(c.stepped, false), c.waiting)
	}
	if c.scheduled {
		for i, terms := range c.problem.Terms {
			if len(terms) == 0 {
				c.step(i)
			}
		}
	}
}

func (c *connectivity) step(node int) {
	if !c.stepped[node] {
		c.stepped[node] = true
		c.waiting--
	}
}

// join records that node a has received the given coordinates from node b.
func (c *connectivity) join(a, b int, coords []int32) {
	if c.connected() || !c.world.Live(b) { // A message may outlive its sender.
		return
	}
	if c.oneWay != nil {
		c.oneWay.deliver(b, a, coords)
		return
	}
	if !c.partial && len(coords) == c.problem.Dim {
		c.whole.Join(a, b)
		return
	}
	if !c.partial {
		if c.byCoordinate == nil {
			c.byCoordinate = make([]disjoint.Sets, c.problem.Dim)
		}
		for k := range c.byCoordinate {
			c.byCoordinate[k].CopyFrom(&c.whole)
		}
		c.partial, c.unconnected = true, c.problem.Dim
	}
	for _, k := range coords {
		if sets := &c.byCoordinate[k]; sets.Join(a, b) && sets.Count() == 1+c.absent {
			c.unconnected--
		}
	}
}

func (c *connectivity) connected() bool {
	if c.oneWay != nil {
		return c.oneWay.missingPaths == 0
	}
	if c.partial {
		return c.unconnected == 0
	}
	return c.whole.Count() == 1+c.absent
}

// closeWindow closes the open window at the position now if it is complete, and reports whether it did.
func (c *connectivity) closeWindow(now int64) bool {
	if c.waiting > 0 || !c.connected() {
		return false
	}
	c.closed, c.longest, c.start = c.closed+1, max(c.longest, now-c.start), now
	c.longestTime, c.startTime = max(c.longestTime, c.world.Now()-c.startTime), c.world.Now()
	c.reset()
	return true
}
