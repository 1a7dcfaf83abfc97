package dykstra

import "math"

// Step is what the handlers did in one event, for those who watch a run.
type Step struct {
	// Rise is the change in F, worked out from the values before and after, and
	// NaN if a term took its first prox step. Scale is the size of the numbers
	// that went into it. Moved is ‖Δv_A‖², summed over the event's parts.
	Rise, Scale, Moved float64
	// Mixed says that the node took in what its neighbours sent, after any step.
	Mixed bool
	// Set is the S_{n,w} that the Scheduled protocol has just applied, if any,
	// and EndsRound says that it was the round's last.
	Set       *Set
	EndsRound bool
	// Coupled says that the set's edges tied the free duals of two terms together.
	Coupled bool
}

// Ledger returns where the handlers add up what they do. Whoever watches the
// run reads it after each event, and then clears it.
func (a *Algorithm) Ledger() *Step { return &a.state.step }

// move holds the squared norms of some values before and after a step, and of
// their change.
type move struct{ before, after, distance float64 }

// with adds one more value to the move.
func (m move) with(from, to float64) move {
	return move{m.before + from*from, m.after + to*to, m.distance + (from-to)*(from-to)}
}

func moveBetween(from, to []float64) (m move) {
	for k, v := range to[:len(from)] {
		m = m.with(from[k], v)
	}
	return m
}

// book records that one summand of F has changed.
func (s *Step) book(after, before float64) {
	s.Rise += after - before
	s.Scale += math.Abs(after)
}

// bookMove records a move of estimates that have the given weight.
func (s *Step) bookMove(m move, weight float64) {
	s.book(-weight/2*m.after, -weight/2*m.before)
	s.Moved += weight * m.distance
}
