package convex

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/numeric/form"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// Box returns the indicator of {x : lower ≤ x ≤ upper}. Bounds may be infinite.
func Box(lower, upper []float64) (Function, error) {
	if len(lower) != len(upper) {
		return nil, fmt.Errorf("lower has %d entries but upper has %d: give each of them one entry per coordinate",
			len(lower), len(upper))
	}
	if len(lower) == 0 {
		return nil, errors.New("lower and upper are empty: give each of them one number per coordinate")
	}
	for i, low := range lower {
		switch high := upper[i]; {
		case math.IsNaN(low) || math.IsInf(low, 1):
			return nil, fmt.Errorf("lower[%d] is %v: use a finite number, or -inf for no bound", i, low)
		case math.IsNaN(high) || math.IsInf(high, -1):
			return nil, fmt.Errorf("upper[%d] is %v: use a finite number, or inf for no bound", i, high)
		case low > high:
			return nil, fmt.Errorf("lower[%d] = %v exceeds upper[%d] = %v, so the box is empty: swap or change them",
				i, low, i, high)
		}
	}
	return &box{slices.Clone(lower), slices.Clone(upper)}, nil
}

type box struct{ lower, upper []float64 }

func (f *box) Dim() int { return len(f.lower) }

func (f *box) Describe(sink form.Sink) { sink.Bounds(nil, f.lower, f.upper) }

func (f *box) Value(x []float64) float64 {
	excess := 0.0
	for i, v := range x {
		excess = max(excess, f.lower[i]-v, v-f.upper[i])
	}
	return indicator(excess, linalg.MaxAbs(x))
}

func (f *box) Prox(dst, p []float64, _ float64) float64 {
	for i, v := range p {
		dst[i] = linalg.Clamp(v, f.lower[i], f.upper[i])
	}
	return 0
}

func (f *box) Conjugate(z, near []float64) float64 {
	sum, slack := 0.0, dualSlack(linalg.MaxAbs(z), near)
	for i, v := range z {
		bound := f.upper[i]
		if v < 0 {
			bound = f.lower[i]
		}
		if !math.IsInf(bound, 0) || math.Abs(v) > slack {
			sum += v * bound
		}
	}
	return sum
}
