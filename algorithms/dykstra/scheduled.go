package dykstra

import (
	"slices"

	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/remark"
)

// scheduled puts Algorithm 3.5 on a clock. All members of a set work at the same time. The set is applied
// when the slowest is done, without the coordinates that were lost.
//
// Exactly one set is in progress from the last node's Start on, and no variable changes until it is
// applied.
type scheduled struct {
	*state
	planner planner
	joint   joint
	handles []events.Node
	portOfA []int32 // by edge

	n, w    int   // the round and the step in it, from 1
	sets    []Set // of this round
	set     *Set  // S_{n,w}
	working int   // the number of its members that are not done
	coords  []int32
}

func newScheduled(s *state, o Options) handler {
	g := s.graph
	h := &scheduled{
		state: s, planner: planner{Schedule: o.Schedule, graph: g, nodes: s.nodes}, joint: newJoint(s),
		handles: make([]events.Node, g.Nodes()), portOfA: make([]int32, len(g.Edges())),
	}
	if o.SHQP {
		h.joint.shqp = new(shqp)
	}
	for i := range g.Nodes() {
		for p, port := range g.Ports(i) {
			if int(g.Edges()[port.Edge].A) == i {
				h.portOfA[port.Edge] = int32(p)
			}
		}
	}
	return h
}

func (h *scheduled) Start(n events.Node) {
	h.startModels(n.ID())
	h.handles[n.ID()] = n
	if n.ID() == len(h.handles)-1 {
		h.chooseSet()
	}
}

// startMembers has the set's nodes compute and its edges exchange.
func (h *scheduled) startMembers() {
	set := h.set
	h.working = len(set.Nodes) + len(set.Edges)
	for _, i := range set.Nodes {
		h.handles[i].Compute()
	}
	for _, e := range set.Edges {
		n, port := h.handles[h.graph.Edges()[e].A], int(h.portOfA[e])
		n.Exchange(port, h.window(set, n, port))
	}
}

// window returns those of the set's coordinates that fit on a link in this round. The window advances with
// the rounds and not with the link's messages; otherwise a link that is in several sets could carry the
// same coordinates for a given set every time.
func (h *scheduled) window(set *Set, n events.Node, port int) []int32 {
	count := h.dim
	if set.Coords != nil {
		count = len(set.Coords)
	}
	size := n.MessageSize(port, count)
	next := (h.n - 1) * size % count
	h.coords = slices.Grow(h.coords[:0], size)[:size]
	for j := range h.coords {
		k := next
		if set.Coords != nil {
			k = set.Coords[next]
		}
		h.coords[j] = int32(k)
		next++
		if next == count {
			next = 0
		}
	}
	return h.coords
}

func (h *scheduled) Computed(n events.Node) {
	n.SetBlocked(true)
	h.memberDone()
}

func (h *scheduled) Exchanged(a, b events.End, coords []int32) {
	if !a.Exact() {
		h.exchange(a, b, coords)
	}
	h.joint.tie(a.ID(), b.ID(), coords)
	a.SetBlocked(true)
	b.SetBlocked(true)
	h.memberDone()
}

func (h *scheduled) memberDone() {
	h.working--
	if h.working > 0 {
		return
	}
	h.applySet()
	set := h.set
	for _, i := range set.Nodes {
		h.handles[i].SetBlocked(false)
	}
	for _, e := range set.Edges {
		edge := h.graph.Edges()[e]
		h.handles[edge.A].SetBlocked(false)
		h.handles[edge.B].SetBlocked(false)
	}
	h.step.Set, h.step.EndsRound = set, h.w == len(h.sets)
	h.chooseSet()
}

func (h *scheduled) addRemarks(list *remark.List, _ *events.World) {
	if count := h.joint.unfinished; count > 0 {
		list.Warn("unfinished_joint_steps", "%d joint steps stopped short of full accuracy after %d inner sweeps; "+
			"F is still a valid bound, but smaller sets would be solved exactly", count, maxSweeps)
	}
}
