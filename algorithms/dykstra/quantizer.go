package dykstra

import (
	"math"

	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// quantizer rounds a vector v to scale·q, where each q_k is a whole number from −top to top, and the scale fits in 16
// bits. With b bits, top is 2^(b−1) − 1. One of the 2^b codes is left unused so that 0 is a level: without it, the
// error for a sparse vector could exceed the vector itself.
type quantizer struct{ top float64 }

func newQuantizer(bits int) quantizer { return quantizer{float64(int(1)<<(bits-1) - 1)} }

// round sets levels to q, and returns the scale. The scale is at most that of the least-squares fit of q to v, so
// ⟨scale·q, v⟩ ≥ ‖scale·q‖². The result is 0 only if v is, or is not finite.
//
// The first spacing of the levels just covers the largest value. With few bits, a finer spacing that clips the largest
// values has a smaller error, so the spacing shrinks for as long as that helps.
func (z quantizer) round(levels, v []float64) (scale float64) {
	const shrink = 0.8
	largest := linalg.MaxAbs(v)
	if !linalg.Finite(largest, z.top/largest) {
		clear(levels)
		return 0
	}
	spacing := largest / z.top
	scale, fit := z.roundWith(levels, v, spacing)
	for z.top < 32 { // With more levels, clipping hardly ever helps.
		_, finer := z.roundWith(levels, v, shrink*spacing)
		if !(finer > fit) {
			scale, _ = z.roundWith(levels, v, spacing)
			break
		}
		spacing, fit = shrink*spacing, finer
	}
	return events.RoundScale(scale)
}

// roundWith rounds v/spacing to levels. It returns their least-squares scale, and the length of the projection of v on
// them, which is the greater the smaller the error is.
func (z quantizer) roundWith(levels, v []float64, spacing float64) (scale, fit float64) {
	var inner, squares float64
	for k, value := range v {
		q := linalg.Clamp(math.RoundToEven(value/spacing), -z.top, z.top)
		levels[k], inner, squares = q, inner+q*value, squares+q*q
	}
	return inner / squares, inner / math.Sqrt(squares)
}
