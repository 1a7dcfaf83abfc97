package convex

import (
	"math"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// indicator returns the value of a set's indicator at a point that lies excess
// outside it, where scale is the size of the numbers that excess came from.
func indicator(excess, scale float64) float64 {
	if excess <= 1e-12*(1+scale) && !math.IsInf(excess, 1) {
		return 0
	}
	return math.Inf(1)
}

// dualSlack returns how far outside a conjugate's domain a z may lie and still
// count as inside, where scale is the size of the subgradients. A z computed as
// p − x carries the rounding error of x, however small z is, and a long run of
// convex combinations accumulates more.
func dualSlack(scale float64, near []float64) float64 {
	return 1e-10*scale + 1e-12*linalg.MaxAbs(near) + 1e-14
}

// A projection onto a halfspace or an affine set from further away than farExcess may miss the set by more than the
// tolerance of indicator, so it is repeated. Each repetition gains about 15 digits.
const (
	farExcess        = 16
	maxReprojections = 24
)
