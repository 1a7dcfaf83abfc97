package curvature

import (
	"math"
	"testing"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/numeric/convextest"
	"github.com/dyksim/dyksim/problem"
)

func TestTypicalIsTheMeanOverNodesWithKinksCounted(t *testing.T) {
	must := convextest.Must[convex.Function]
	row := convextest.Must(convex.NewData(2, []int{0, 2}, []int32{0, 1}, []float64{3, 4}, []float64{1}))
	for name, c := range map[string]struct {
		term problem.Term
		want float64
	}{
		"least squares": {problem.Term{Function: must(convex.LeastSquares(row, 2))}, 25},
		"hinge":         {problem.Term{Function: must(convex.Hinge(row, 4))}, 50},
		"norm":          {problem.Term{Function: must(convex.L1(6, []float64{0, 0}))}, 3},
		"maximum": {
			problem.Term{Function: must(convex.MaxQuadratic([][]float64{{7, 0}, {0, 1}}, [][]float64{{3, 4}, {1, 0}},
				[]float64{0, 0}))}, 6,
		},
		"map": {
			problem.Term{Function: must(convex.L1(3, []float64{0})),
				Map: convextest.Must(convex.NewLinearMap([][]float64{{3, 4}}))}, 25,
		},
		"smooth map": {
			problem.Term{Function: must(convex.Quadratic([][]float64{{3}}, nil, 0)),
				Map: convextest.Must(convex.NewLinearMap([][]float64{{3, 4}}))}, 25,
		},
		"set": {problem.Term{Function: convex.Simplex(2)}, 1},
	} {
		p := &problem.Problem{Dim: 2, Anchors: make([]float64, 4), Terms: [][]problem.Term{{c.term}, nil}}
		if got := Typical(p); math.Abs(got-c.want) > 0.01*c.want { // smoothness is an upper bound
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
