package convex

import (
	"math"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// kinkedLoss is a piecewise linear loss, absolute or hinge. Each row has one kink, where it is not differentiable.
type kinkedLoss struct{ lossSum }

// warmStiffness is the penalty parameter (the stiffness) that a warm start tries, in units of 1/t. With it, each round
// gains about six digits once it is known which rows are at their kinks.
const warmStiffness = 1e6

// Prox uses the method of multipliers. It replaces each kink by a quadratic piece, minimises by Newton's method, and
// takes the rows' slopes as the next multipliers. On a piecewise linear function, a larger penalty parameter converges
// faster but needs a better starting point, so a cold start raises the parameter gradually.
func (f *kinkedLoss) Prox(dst, p []float64, t float64) float64 {
	warm := f.beginProx(p, t)
	n := f.prox
	stiffness := warmStiffness
	n.stiffness = stiffness / t
	if !warm || !n.minimize(4) {
		stiffness = 1
		n.stiffness = stiffness / t
		n.minimize(50)
	}
	previous := math.Inf(1)
	for range 80 {
		miss := f.updateMultipliers()
		if !(miss > linalg.Epsilon) || miss < 16*linalg.Epsilon && miss > previous/2 {
			break
		}
		if stiffness < warmStiffness || miss > previous/100 {
			stiffness = min(10*stiffness, f.maxStiffness(t))
		}
		previous, n.stiffness = miss, stiffness/t
		n.minimize(50 + 5*len(f.columns))
	}
	return f.endProx(dst, p)
}

// maxStiffness is the penalty parameter above which Newton's system can no longer be factored. It is higher if t is so
// large that the quadratic pieces would still be wider than 1e-8 of x.
func (f *kinkedLoss) maxStiffness(t float64) float64 {
	return max(1e14, 1e8*t*f.loss.Weight*linalg.MaxAbs(f.norms)/(1+linalg.Norm(f.prox.x)))
}

// updateMultipliers adopts the rows' slopes. It returns the furthest that a row
// is from the kink whose slope it uses, relative to the row's rounding scale.
func (f *kinkedLoss) updateMultipliers() (miss float64) {
	n := f.prox
	floor := 1e-3*linalg.MaxAbs(n.x) + linalg.Epsilon*linalg.MaxAbs(n.anchor) + 1e-300
	for r, slope := range n.slope {
		if change := math.Abs(slope - n.multiplier[r]); change > linalg.Epsilon*math.Abs(slope) {
			size := f.rows.RowSize(r, n.x)/f.norms[r] + floor
			miss = max(miss, change*f.norms[r]/n.stiffness/size)
		}
		n.multiplier[r] = slope
	}
	return miss
}
