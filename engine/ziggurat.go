package engine

import "math"

// A ziggurat covers a falling density f on [0, ∞) with layers of equal area
// (Marsaglia and Tsang, 2000). Layer i is width[i] wide and lies between the
// heights height[i] and height[i+1]; layer 0 also stands for the tail. A point
// left of width[i+1] is under the curve at any height, which settles some 98%
// of draws with one random word and no logarithm.
type ziggurat struct{ width, height [layers + 1]float64 }

const (
	layers = 256
	// The tails start where 256 layers come out exactly as high as f(0).
	exponentialTail = 7.69711747013104972
	normalTail      = 3.65415288536100880
)

var (
	exponentialZiggurat = newZiggurat(exponentialTail, math.Exp(-exponentialTail),
		exponentialDensity, func(y float64) float64 { return -math.Log(y) })
	normalZiggurat = newZiggurat(normalTail, math.Sqrt(math.Pi/2)*math.Erfc(normalTail/math.Sqrt2),
		normalDensity, func(y float64) float64 { return math.Sqrt(-2 * math.Log(y)) })
)

// The densities are scaled so that f(0) = 1.
func exponentialDensity(x float64) float64 { return math.Exp(-x) }
func normalDensity(x float64) float64      { return math.Exp(-x * x / 2) }

func newZiggurat(tail, tailArea float64, f, inverse func(float64) float64) (z ziggurat) {
	area := tail*f(tail) + tailArea
	z.width[0] = area / f(tail)
	z.width[1], z.height[1] = tail, f(tail)
	for i := 2; i < layers; i++ {
		z.height[i] = z.height[i-1] + area/z.width[i-1]
		z.width[i] = inverse(z.height[i])
	}
	z.height[layers] = 1
	return z
}

// pick takes a layer from the low 8 bits and a place in it from the high 53.
func (z *ziggurat) pick(bits uint64) (layer uint64, x float64) {
	layer = bits % layers
	return layer, float64(int64(bits>>11)) * 0x1p-53 * z.width[layer]
}

// heightIn returns a uniform height within a layer.
func (z *ziggurat) heightIn(layer uint64, s *Stream) float64 {
	return z.height[layer] + s.Float64()*(z.height[layer+1]-z.height[layer])
}

// Exponential returns an exponential number of mean 1.
func (s *Stream) Exponential() float64 {
	z := &exponentialZiggurat
	for {
		layer, x := z.pick(s.Uint64())
		switch {
		case x < z.width[layer+1]:
			return x
		case layer == 0:
			return exponentialTail + s.Exponential() // the tail has no memory
		case z.heightIn(layer, s) < exponentialDensity(x):
			return x
		}
	}
}

// Normal returns a standard normal number.
func (s *Stream) Normal() float64 {
	z := &normalZiggurat
	for {
		bits := s.Uint64()
		layer, x := z.pick(bits)
		switch {
		case x < z.width[layer+1]:
		case layer == 0:
			x = s.beyondNormalTail()
		case z.heightIn(layer, s) >= normalDensity(x):
			continue
		}
		sign := bits >> 8 << 63 // a bit that pick leaves unused
		return math.Float64frombits(math.Float64bits(x) | sign)
	}
}

// beyondNormalTail draws from the normal tail by rejection from an exponential.
func (s *Stream) beyondNormalTail() float64 {
	for {
		if x := s.Exponential() / normalTail; x*x < 2*s.Exponential() {
			return normalTail + x
		}
	}
}
