package dykstra

// This file is Algorithm 3.5, with the paper's line numbers. Events drive its loops: chooseSet starts the
// work of a set, and applySet runs when that work is done.
//
// Line 1 is newState, with z = 0 and v_H = 0, so that x = x̄. Lines 5, 16 and 17 need no code: the edges'
// duals matter only through x (Remark 3.8), and everything else is updated in place.

import "slices"

// startModels is line 2 on one node: a V4 term's first model is its cut at x̄_i.
func (s *state) startModels(i int) {
	terms := s.termsOf(i)
	for k := range terms {
		if t := &terms[k]; t.cuts != nil && t.cuts.blocks != nil {
			t.cuts.blocks.start(s.x(i))
		} else if t.cuts != nil {
			y, weight := t.argument(s.x(i), s.nodes[i].weight)
			t.dual.Start(t.cuts.f, y, weight)
			if s.errorsFromStart {
				t.recordPoint(s.x(i))
			}
		}
	}
}

// chooseSet is lines 3 to 7.
func (h *scheduled) chooseSet() {
	if h.w == len(h.sets) {
		h.n, h.w = h.n+1, 0                                 // line 3: for n = 1, 2, …
		h.sets = h.planner.nextRound(h.handles[0].Random()) // line 4: their edges are Ē_n
	}
	h.w++                  // line 6: for w = 1, …, w̄
	h.set = &h.sets[h.w-1] // line 7: choose S_{n,w}
	h.startMembers()
}

// applySet is lines 8 to 14. Only those coordinates of the set's edges that were delivered take part.
func (h *scheduled) applySet() {
	nodes := h.set.Nodes
	if len(h.joint.ties) == 0 && !slices.ContainsFunc(nodes, h.outsideV4) { // line 8: if S_{n,w} ⊂ V4
		h.improveModels(nodes...) // line 9: apply Algorithm 3.10
	} else {
		// Line 11: the models stay as they are.
		h.joint.minimise(nodes) // line 12: minimise over the duals of S_{n,w}
	}
	// Line 14: all other duals stay as they are.
}

// stepAlone is lines 8 to 14 for the set {i}. The asynchronous protocols choose
// no other sets than these and single edges.
func (s *state) stepAlone(i int) {
	if s.nodes[i].inV4 { // line 8
		s.improveModels(i) // line 9
	} else {
		s.minimiseInTurn(s.termsOf(i), s.x(i), s.nodes[i].weight) // line 12
	}
}

func (s *state) outsideV4(i int) bool { return !s.nodes[i].inV4 }
