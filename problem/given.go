package problem

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// typingPrecision is how far outside a set, relative to 1 + ‖x‖, a typed point
// may lie. It accepts 0.333 for 1/3.
const typingPrecision = 1e-3

// Given returns the Optimum for a solution x that the user knows. It does not check that x is optimal, only that it
// lies within 1e-3·(1 + ‖x‖) of every set. The accuracies reflect how far outside x is and how many digits it has.
func Given(p *Problem, x []float64) (Optimum, error) {
	if err := p.Validate(); err != nil {
		return Optimum{}, err
	}
	if len(x) != p.Dim || !linalg.Finite(x...) {
		return Optimum{}, fmt.Errorf("problem.optimum must be %d finite numbers, one for each coordinate: "+
			"correct it, or remove the key to have the optimum computed", p.Dim)
	}
	var e lenientEvaluator
	value, size := p.sum(x, e.value)
	if e.err != nil {
		return Optimum{}, e.err
	}
	if !linalg.Finite(value) {
		return Optimum{}, errors.New("the objective overflows at problem.optimum: correct it, or scale the problem down")
	}
	accuracy := max(2*e.outside, typingError(x), linalg.Epsilon*linalg.Norm(x))
	// At the optimum the constraints' multipliers cancel the other subgradients, so they at most double the slope.
	slope := 2 * (e.slope + p.regularizerSlope(x))
	return Optimum{X: slices.Clone(x), Value: value, Accuracy: accuracy,
		ValueAccuracy: 4*linalg.Epsilon*size + accuracy*(slope+p.lambda()*accuracy), Method: "given"}, nil
}

// lenientEvaluator evaluates functions at a point that may be just outside.
type lenientEvaluator struct {
	outside float64 // the greatest distance to a set
	slope   float64 // the summed lengths of the finite functions' subgradients
	scratch []float64
	err     error
}

func (e *lenientEvaluator) value(node int, f convex.Function, at []float64) float64 {
	e.scratch = linalg.Resize(e.scratch, len(at))
	if finite, ok := f.(convex.Subdifferentiable); ok {
		value := finite.Subgradient(e.scratch, at)
		e.slope += linalg.Norm(e.scratch)
		return value
	}
	value := f.Value(at)
	if !math.IsInf(value, 1) {
		return value
	}
	value = f.Prox(e.scratch, at, 1e-12) // with so small a step, the prox is a projection onto the domain
	distance := linalg.Distance(e.scratch, at)
	e.outside = max(e.outside, distance)
	if e.err == nil && !(distance <= typingPrecision*(1+linalg.Norm(at))) {
		e.err = fmt.Errorf("problem.optimum lies %.3g outside a set of node %d: "+
			"correct it, or remove the key to have the optimum computed", distance, node)
	}
	return value
}

// regularizerSlope returns r·Σ‖x − x̄_i‖.
func (p *Problem) regularizerSlope(x []float64) (slope float64) {
	for i := range p.Terms {
		slope += linalg.Distance(x, p.Anchor(i))
	}
	return p.AnchorWeight() * slope
}

// typingError guesses how far x is from the point it was rounded from: half a
// unit in the last place of its longest number, for each coordinate. Numbers of
// one or two digits, and short binary fractions such as 0.125, count as exact.
func typingError(x []float64) float64 {
	longest, unit := 2, 0.0
	for _, v := range x {
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(math.Abs(v), 'e', -1, 64), "e")
		power, _ := strconv.Atoi(exponent)
		digits := max(len(mantissa)-1, 1)
		if v*1024 == math.Round(v*1024) || digits < max(longest, 3) {
			continue
		}
		if digits > longest {
			longest, unit = digits, 0
		}
		unit = max(unit, math.Pow10(power-digits+1))
	}
	return unit / 2 * math.Sqrt(float64(len(x)))
}
