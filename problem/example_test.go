package problem_test

import (
	"context"
	"fmt"
	"log"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/problem"
)

// Two nodes pull towards (6, 0) and (0, 8), and one of them keeps x in the unit disc.
func Example() {
	disc, err := convex.Ball([]float64{0, 0}, 1)
	if err != nil {
		log.Fatal(err)
	}
	p := &problem.Problem{
		Dim:     2,
		Anchors: []float64{6, 0, 0, 8},
		Terms:   [][]problem.Term{{{Function: disc}}, nil},
	}
	optimum, err := problem.Solve(context.Background(), p)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("x = %.6f, value = %.6f\n", optimum.X, optimum.Value)
	// Output: x = [0.600000 0.800000], value = 41.000000
}
