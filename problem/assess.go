package problem

import (
	"math"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/numeric/form"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// Assessment measures the quality of a point that may violate the constraints.
type Assessment struct {
	// Objective is the problem's value without the constraints. Size is the sum of the absolute values of its terms,
	// which gives the scale of its rounding error.
	Objective, Size float64
	// Violation is the greatest distance from x to a set. For a constraint on Ax, it is measured from Ax.
	Violation float64
}

// Assess evaluates x without changing the state of any function. It therefore cannot call Prox on a function from
// outside package convex. If such a function is infinite at x, every field of the result is NaN.
func (p *Problem) Assess(x []float64) (a Assessment) {
	var nearest []float64
	a.Objective, a.Size = p.sum(x, func(_ int, f convex.Function, at []float64) float64 {
		if _, finite := f.(convex.Subdifferentiable); finite {
			return f.Value(at)
		}
		if _, builtIn := f.(form.Structured); builtIn { // a set, whose projection keeps no state
			nearest = linalg.Resize(nearest, len(at))
			f.Prox(nearest, at, 1)
			a.Violation = max(a.Violation, linalg.Distance(nearest, at))
			return 0
		}
		value := f.Value(at)
		if math.IsInf(value, 1) {
			value, a.Violation = math.NaN(), math.NaN()
		}
		return value
	})
	return a
}
