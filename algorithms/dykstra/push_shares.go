package dykstra

import (
	"slices"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/remark"
)

// shares is the observer's list of what has left one end of a link and has not been
// merged at the other. It serves F and the checks. No node's move depends on it, so
// conservation is a test of the running totals.
type shares struct {
	list   []share
	values []float64 // each share's x
	// The list begins after this version. Up to merged[k], coordinate k is gone.
	start  uint32
	merged []uint32
	landed bool    // the receiver has taken some since its last merge
	usual  float64 // the time that a share takes
}

type share struct {
	weight float64
	sentAt engine.Time
}

func newShares(dim int) shares { return shares{merged: make([]uint32, dim)} }

func (s *shares) add(weight float64, x []float64, now engine.Time) {
	s.list, s.values = append(s.list, share{weight, now}), append(s.values, x...)
}

// mergeInto adds to a move that of the shares which the receiver has taken, to x.
func (s *shares) mergeInto(x []float64, r *receiver, m move) move {
	gone, merged, coords := len(s.list), s.merged[:len(x)], r.coords[:len(x)]
	for k, to := range x {
		end := int(coords[k].version - s.start)
		for j := int(merged[k] - s.start); j < end; j++ {
			m = m.weighted(s.values[j*len(x)+k], to, s.list[j].weight)
		}
		merged[k], gone = coords[k].version, min(gone, end)
	}
	if 2*gone >= len(s.list) {
		s.list, s.values = slices.Delete(s.list, 0, gone), slices.Delete(s.values, 0, gone*len(x))
		s.start += uint32(gone)
	}
	s.landed = false
	return m
}

// addVirtualNodes adds the shares, and each node's weight beyond its least.
func (p *push) addVirtualNodes(t *measurer) {
	for i := range p.nodes {
		for k, weight := range p.weights.At(i) {
			if surplus := weight - p.nodes[i].weight; surplus > 0 {
				t.addCoordinate(k, p.x(i)[k], surplus)
			}
		}
	}
	for l := range p.links {
		s := &p.links[l].underWay
		for k, merged := range s.merged {
			for j := int(merged - s.start); j < len(s.list); j++ {
				t.addCoordinate(k, s.values[j*p.dim+k], s.list[j].weight)
			}
		}
	}
}

// stuck reports whether a share has failed to arrive on a link that is dead, or for
// much of the run and far longer than is usual.
func (l *pushLink) stuck(dead bool, now engine.Time) bool {
	s := &l.underWay
	oldest := len(s.list)
	for k := range l.receiver.coords {
		oldest = min(oldest, int(l.receiver.coords[k].version-s.start))
	}
	if oldest == len(s.list) {
		return false
	}
	wait := now - s.list[oldest].sentAt
	return dead || wait > now/4 && wait.Units() > 50*s.usual
}

func (p *push) stranded(w *events.World) (edges []int) {
	for edge, ends := range p.graph.Edges() {
		stuck := func(from, to int32) bool {
			return p.link(int32(edge), int(from), int(to)).stuck(w.LinkUsage(edge).Dead, w.Now())
		}
		if stuck(ends.A, ends.B) || !p.graph.Directed() && stuck(ends.B, ends.A) {
			edges = append(edges, edge)
		}
	}
	return edges
}

func (p *push) addRemarks(list *remark.List, w *events.World) {
	edges := p.stranded(w)
	dead := func(edge int) bool { return w.LinkUsage(edge).Dead }
	switch {
	case len(edges) == 0:
	case w.Distortion() > 0 && !slices.ContainsFunc(edges, dead):
		list.Warn("distorted_weight", "the weight that push sends does not arrive on some links (%s), so the nodes "+
			"stop short of the optimum: unless those links are silent, lower the rounding step or the noise to far "+
			"below a node's weight, which is %.3g", nameEdges(p.graph, edges), p.fullWeight)
	default:
		list.Warn("lost_weight", "push has lost weight on a dead or silent link (%s), which a sender cannot detect, "+
			"so the nodes stop short of the optimum: let the link come back, or leave it out of the graph",
			nameEdges(p.graph, edges))
	}
}
