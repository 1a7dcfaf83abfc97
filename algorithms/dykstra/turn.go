package dykstra

import "github.com/dyksim/dyksim/events"

// stepsPerTurn returns the number of steps that a node takes between exchanges. A node in V4 takes two, so
// that a round can end between them, as Assumption 3.11 requires.
func (s *state) stepsPerTurn(i int) int8 {
	if s.nodes[i].inV4 {
		return 2
	}
	return 1
}

// computeTurn starts the steps of one asynchronous turn.
func (s *state) computeTurn(n events.Node) {
	s.nodes[n.ID()].stepsLeft = s.stepsPerTurn(n.ID())
	n.Compute()
}

// finishStep takes the step that a node has been computing. It reports whether
// that was the turn's last, and otherwise starts the next.
func (s *state) finishStep(n events.Node) (last bool) {
	s.stepAlone(n.ID())
	left := &s.nodes[n.ID()].stepsLeft
	*left--
	if *left > 0 {
		n.Compute()
	}
	return *left == 0
}
