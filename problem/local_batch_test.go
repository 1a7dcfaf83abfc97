package problem_test

import (
	"testing"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/problem"
)

// At x = 0 the rows have the gradients −1 and −3, and the regulariser has −5.
func TestABatchGradientScalesOneRandomRowAndKeepsTheRegulariser(t *testing.T) {
	data, err := convex.NewData(1, []int{0, 1, 2}, []int32{0, 0}, []float64{1, 1}, []float64{1, 3})
	if err != nil {
		t.Fatal(err)
	}
	f, err := convex.LeastSquares(data, 1)
	if err != nil {
		t.Fatal(err)
	}
	local := (&problem.Problem{Dim: 1, Anchors: []float64{5}, Terms: [][]problem.Term{{{Function: f}}}}).Local(0)
	random, slope, seen := engine.Seed{}.Stream("test", 0), []float64{0}, map[float64]int{}
	for range 400 {
		local.BatchGradient(slope, []float64{0}, 1, &random)
		seen[slope[0]]++
	}
	if len(seen) != 2 || seen[-7] < 160 || seen[-11] < 160 {
		t.Errorf("the gradients and their counts are %v", seen)
	}
	if local.BatchGradient(slope, []float64{0}, 3, nil); slope[0] < -9-1e-12 || slope[0] > -9+1e-12 {
		t.Errorf("a batch larger than the data gives %v", slope[0])
	}
}
