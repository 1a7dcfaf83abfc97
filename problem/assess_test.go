package problem_test

import (
	"math"
	"testing"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/problem"
)

// ownSet hides that a set is built in.
type ownSet struct{ convex.Function }

func TestAnAssessmentLeavesSetsOutAndMeasuresTheFarthest(t *testing.T) {
	norm, _ := convex.L1(2, []float64{0, 0})
	unit, _ := convex.Ball([]float64{0, 0}, 1)
	wide, _ := convex.Ball([]float64{0, 0}, 3)
	p := &problem.Problem{Dim: 2, Anchors: []float64{0, 0, 3, 2}, Lambda: new(4.0),
		Terms: [][]problem.Term{{{Function: norm}, {Function: unit}}, {{Function: wide}}}}
	// 2·7 + (2/2)(25 + 4), at the distance 5 − 1 from the unit ball.
	if got := p.Assess([]float64{3, 4}); got.Objective != 43 || math.Abs(got.Violation-4) > 1e-15 {
		t.Errorf("got %+v", got)
	}
	p.Terms[1][0].Function = ownSet{wide}
	if in, out := p.Assess([]float64{0, 2}), p.Assess([]float64{3, 4}); in.Objective != 17 ||
		in.Violation != 1 || !math.IsNaN(out.Objective) || !math.IsNaN(out.Violation) {
		t.Errorf("within a program's own set %+v, and outside it %+v", in, out)
	}
}
