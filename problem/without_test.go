package problem_test

import (
	"testing"

	"github.com/dyksim/dyksim/problem"
)

func TestTheRemainingNodesKeepTheirWeight(t *testing.T) {
	p := &problem.Problem{Dim: 1, Anchors: []float64{1, 7, 3}, Terms: make([][]problem.Term, 3), Lambda: new(6.0)}
	if got := p.Without([]bool{false, true, false}).Value([]float64{0}); got != 1+9 {
		t.Errorf("the objective at 0 is %v, want 10", got)
	}
}
