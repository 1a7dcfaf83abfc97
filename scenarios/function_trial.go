package scenarios

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
)

// tryFunction warns if the methods of a registered function contradict its Value. A run might not reveal that, because
// the reference solver uses the same prox and so agrees with the algorithm on a wrong optimum.
func (t *termPlan) tryFunction(f convex.Function) {
	stream := engine.Seed{}.Stream("trial", 1)
	if cause := contradiction(f, cmp.Or(len(t.linearMap), t.dim), &stream); cause != "" {
		t.warn("faulty_function", t.at("kind"),
			"in the function kind %s, %s: fix its code, or the run or its reference optimum will be wrong", t.kind.name, cause)
	}
}

// trialSlack is the relative error in a value that is tolerated, for example from an iterative prox.
const trialSlack = 1e-6

// contradiction tests f at a few random points. It describes the first inconsistency, or returns "".
func contradiction(f convex.Function, dim int, stream *engine.Stream) string {
	for _, step := range []float64{0.01, 3} {
		p, slope := normalVector(dim, stream), make([]float64, dim)
		if g, finite := f.(convex.Subdifferentiable); finite {
			value := g.Subgradient(slope, p)
			if !isValue(f, p, value) {
				return "Subgradient does not return f(x)"
			}
			if !supports(f, p, value, slope, stream) {
				return "Subgradient does not return a subgradient of Value, or Value is not convex"
			}
		}
		x := slices.Clone(p)
		value := f.Prox(x, x, step)
		if !isValue(f, x, value) {
			return "Prox does not return the finite value f(dst)"
		}
		// x is the prox if and only if (p − x)/t is a subgradient at x.
		floats.Scale(1/step, floats.SubTo(slope, p, x))
		if !supports(f, x, value, slope, stream) {
			return fmt.Sprintf("Prox(p, p, t) at t = %v does not minimise f(x) + ‖x − p‖²/(2t)", step)
		}
	}
	return ""
}

// isValue reports whether value is finite and equals f(x). It allows f.Value to be infinite, because rounding may leave
// a projection just outside its set.
func isValue(f convex.Function, x []float64, value float64) bool {
	own := f.Value(x)
	return math.Abs(value) <= math.MaxFloat64 && math.Abs(own-value) <= trialSlack*(1+math.Abs(own))
}

// supports tests the subgradient inequality f(y) ≥ value + ⟨slope, y − x⟩ at points y near x and far from it.
func supports(f convex.Function, x []float64, value float64, slope []float64, stream *engine.Stream) bool {
	y := make([]float64, len(x))
	slack := trialSlack * (1e-3 + math.Abs(value) + floats.Norm(slope, 2)*(1+floats.Norm(x, 2)))
	for _, direction := range [][]float64{slope, normalVector(len(x), stream)} {
		for _, distance := range []float64{1, -1, 0.1, -0.1, 1e-2, -1e-2, 1e-3, -1e-3, 1e-4, -1e-4} {
			stride := distance / cmp.Or(floats.Norm(direction, 2), 1)
			rise := stride * floats.Dot(slope, direction)
			if f.Value(floats.AddScaledTo(y, x, stride, direction)) < value+rise-slack {
				return false
			}
		}
	}
	return true
}

func normalVector(dim int, stream *engine.Stream) []float64 {
	x := make([]float64, dim)
	for k := range x {
		x[k] = stream.Normal()
	}
	return x
}
