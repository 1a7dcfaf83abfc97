package bundle1d_test

import (
	"fmt"

	"github.com/dyksim/dyksim/algorithms/bundle1d"
	"github.com/dyksim/dyksim/convex"
)

func ExampleSolver() {
	f, _ := convex.L1(1, []float64{0, 0})
	s := bundle1d.NewSolver(f.(convex.Subdifferentiable), []float64{3, 0.5}, 1)
	for s.ModelError() > 1e-12 {
		s.Step()
	}
	fmt.Printf("x = %.3f, value %.3f\n", s.X, s.LowerBound())
	// Output: x = [2.000 0.000], value 2.625
}
