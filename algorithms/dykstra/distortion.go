package dykstra

// This file is the atomic edge step on links that round values or add noise. Each end averages with the
// value that it received, so afterwards the two ends differ, and their sum has changed.

import "github.com/dyksim/dyksim/events"

// receptionError is the amount that a link added to one value that a node received.
type receptionError struct {
	node, coord int
	excess      float64
}

// exchange passes two nodes' values over their link, and records the errors that the link adds.
func (s *state) exchange(a, b events.End, coords []int32) {
	xa, xb := s.x(a.ID()), s.x(b.ID())
	for _, k := range coords {
		s.receptionErrors = append(s.receptionErrors,
			receptionError{a.ID(), int(k), a.Receive(xb[k]) - xb[k]},
			receptionError{b.ID(), int(k), b.Receive(xa[k]) - xa[k]})
	}
}

// applyReceptionErrors corrects the exact edge step, which must come first. An error enters a node's mean
// divided by the number of nodes that are averaged together, which is 2 for a single edge.
func (s *state) applyReceptionErrors(groupSize func(node, coord int) int) {
	var moved move
	for _, m := range s.receptionErrors {
		x := &s.x(m.node)[m.coord]
		received := *x + m.excess/float64(groupSize(m.node, m.coord))
		moved, *x = moved.with(*x, received), received
	}
	s.addInexactMove(moved, s.fullWeight)
	s.receptionErrors = s.receptionErrors[:0]
}
