package experiment

// This file looks for those slips in a program's own handler that give wrong
// numbers and no crash.

import (
	"fmt"
	"math"
)

func (s *simulation) checkEstimateLengths() error {
	for i := range s.setup.Graph.Nodes() {
		if got, dim := len(s.algorithm.Estimate(i)), s.setup.Problem.Dim; got != dim {
			return fmt.Errorf("%s: %w: its estimates have length %d at node %d, and problem.dim is %d", s.setup.Name, ErrUnsuitable, got, i, dim)
		}
	}
	return nil
}

// watchSharing is called before the handler starts, and its result after the run.
func (s *simulation) watchSharing() (report func()) {
	anchors := checksum(s.setup.Problem.Anchors)
	return func() {
		if checksum(s.setup.Problem.Anchors) != anchors {
			s.remarks.Warn("anchors_changed", "the algorithm wrote into the problem's anchors, so v_A_norm is wrong, and perhaps the problem that it solved: "+
				"start from a copy, as in slices.Clone(p.Anchor(i))")
		}
		if s.nodesShareOneVector() {
			s.remarks.Warn("shared_estimate", "all nodes keep their estimate in one slice, so they agree without any message: give each its own")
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

// nodesShareOneVector marks one node's estimate and looks for the mark at the others.
// A buffer that Estimate fills anew at each call is no fault, and loses the mark.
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
