package convex

import (
	"math"

	"github.com/dyksim/dyksim/internal/linalg"
)

// kinkedLoss is absolute or hinge.
type kinkedLoss struct{ lossSum }

// The stiffness of the rounded kinks, in units of 1/t. A warm start tries
// warmStiffness, which gains about six digits a round once the rows at their
// kinks are known.
const (
	warmStiffness = 1e6
	maxStiffness  = 1e14
)

// Prox uses the method of multipliers: it rounds the kinks off, minimises, and
// shifts each rounded kink so that the slope it found is exact there. On a
// piecewise linear function this converges faster the stiffer the rounding is,
// but Newton's method needs a good start then, so a cold start stiffens slowly.
func (f *kinkedLoss) Prox(dst, p []float64, t float64) float64 {
	warm := f.beginProx(p, t)
	n := f.prox
	stiffness := warmStiffness
	if n.stiffness = stiffness / t; !warm || !n.minimize(4) {
		stiffness = 1
		n.stiffness = stiffness / t
		n.minimize(50)
	}
	previous := math.Inf(1)
	for range 80 {
		miss := f.updateMultipliers()
		if !(miss > 2*linalg.Epsilon) || miss < 64*linalg.Epsilon && miss > previous/2 {
			break
		}
		if stiffness < warmStiffness || miss > previous/100 {
			stiffness = min(10*stiffness, maxStiffness)
		}
		previous, n.stiffness = miss, stiffness/t
		n.minimize(50 + 5*len(f.columns))
	}
	return f.endProx(dst, p)
}

// updateMultipliers adopts the rows' slopes. It returns the furthest that x is
// from a kink whose slope it uses, relative to the size of x.
func (f *kinkedLoss) updateMultipliers() float64 {
	n := f.prox
	miss := 0.0
	for r, slope := range n.slope {
		miss = max(miss, math.Abs(slope-n.multiplier[r])*f.norms[r])
		n.multiplier[r] = slope
	}
	return miss / n.stiffness / (linalg.Norm(n.x) + linalg.Epsilon*linalg.Norm(n.anchor) + 1e-300)
}
