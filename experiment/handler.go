package experiment

// This file detects mistakes in a program's own handler that would give wrong numbers without a crash.

import (
	"fmt"
	"math"
)

func (s *simulation) checkEstimateLengths() error {
	for i := range s.setup.Graph.Nodes() {
		if got, dim := len(s.algorithm.Estimate(i)), s.setup.Problem.Dim; got != dim {
			return fmt.Errorf("%s: %w: its estimate has length %d at node %d, but problem.dim is %d",
				s.setup.Name, ErrUnsuitable, got, i, dim)
		}
	}
	return nil
}

// watchForAliasing detects an algorithm that writes into memory that is not its own. Call it before the handler starts,
// and call the returned function after the run to add the warnings.
func (s *simulation) watchForAliasing() (report func()) {
	anchors := checksum(s.setup.Problem.Anchors)
	return func() {
		if checksum(s.setup.Problem.Anchors) != anchors {
			s.remarks.Warn("anchors_changed", "the algorithm wrote into the problem's anchors, so v_A_norm is wrong, "+
				"and it may have solved a different problem: start from a copy, as in slices.Clone(p.Anchor(i))")
		}
		if s.nodesShareOneVector() {
			s.remarks.Warn("shared_estimate", "all nodes keep their estimate in one slice, so they agree without "+
				"sending any message: give each node a slice of its own")
		}
	}
}

func checksum(values []float64) (sum uint64) {
	const oddPrime = 1099511628211
	for _, v := range values {
		sum = (sum ^ sum>>32 ^ math.Float64bits(v)) * oddPrime
	}
	return sum
}

// nodesShareOneVector reports whether all nodes keep their estimate in the same slice. Equal addresses do not prove
// that, because Estimate may refill one buffer at each call, which is allowed. So it writes a marker into node 0's
// estimate, and checks whether node 1's estimate still shows it.
func (s *simulation) nodesShareOneVector() bool {
	nodes, first := s.setup.Graph.Nodes(), s.algorithm.Estimate(0)
	for i := 1; i < nodes; i++ {
		if &s.algorithm.Estimate(i)[0] != &first[0] {
			return false
		}
	}
	const mark = -math.MaxFloat64
	defer func(value float64) { first[0] = value }(first[0])
	first[0] = mark
	return nodes > 1 && s.algorithm.Estimate(1)[0] == mark
}
