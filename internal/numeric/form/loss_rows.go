package form

import (
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/internal/numeric/simd"
)

// RowWork is the work of one row's loss, in the units of [linalg.Packed].
const RowWork = 30

// Rows returns the sum of the loss over the predictions u with the targets y, and
// sets each row's [Loss.Derivatives]. The loops have no branches, because a branch on which side of a kink a row lies
// would often be mispredicted.
func (l Loss) Rows(slope, curvature, u, y []float64) float64 {
	var sum linalg.Sum
	slope, curvature, y = slope[:len(u)], curvature[:len(u)], y[:len(u)]
	switch l.Kind {
	case Logistic:
		for from := 0; from < len(u); from += simd.MaxLogisticRows {
			to := min(from+simd.MaxLogisticRows, len(u))
			sum.Add(simd.Logistic(slope[from:], curvature[from:], u[from:to], y[from:], l.Weight))
		}
	case Squares:
		for i, v := range u {
			r := v - y[i]
			slope[i], curvature[i] = l.Weight*r, l.Weight
			sum.Add(l.Weight * r * r / 2)
		}
	case Huber:
		for i, v := range u {
			r := v - y[i]
			clamped := min(max(r, -l.Delta), l.Delta)
			slope[i], curvature[i] = l.Weight*clamped, l.Weight*oneIf(clamped == r)
			sum.Add(l.Weight * clamped * (r - clamped/2))
		}
	case Absolute:
		clear(curvature)
		for i, v := range u {
			r := v - y[i]
			slope[i] = l.Weight * (oneIf(r > 0) - oneIf(r < 0))
			sum.Add(slope[i] * r)
		}
	case Hinge:
		clear(curvature)
		for i, v := range u {
			shortfall := max(1-y[i]*v, 0)
			slope[i] = -l.Weight * y[i] * oneIf(shortfall > 0)
			sum.Add(l.Weight * shortfall)
		}
	}
	return sum.Value()
}

func oneIf(condition bool) float64 {
	i := 0
	if condition {
		i = 1
	}
	return float64(i)
}
