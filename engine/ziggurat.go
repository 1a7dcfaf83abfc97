package engine

import "math"

// A ziggurat covers a decreasing density f on [0, ∞) with layers of equal area, for rejection sampling (Marsaglia and
// Tsang, 2000). Layer i has the width width[i], and lies between height[i] and height[i+1]. Layer 0 also represents
// the tail. A point of layer i to the left of width[i+1] is under the curve whatever its height, so about 98% of
// draws need only one random word and no logarithm.
type ziggurat struct{ width, height [layers + 1]float64 }

const (
	layers = 256
	// The start of each tail is chosen so that 256 layers reach exactly the height f(0).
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

// pick chooses a layer with the low 8 bits, and a horizontal position in that layer with the high 53 bits.
func (z *ziggurat) pick(bits uint64) (layer uint64, x float64) {
	layer = bits % layers
	return layer, float64(int64(bits>>11)) * 0x1p-53 * z.width[layer]
}

// heightIn returns a uniformly distributed height within a layer.
func (z *ziggurat) heightIn(layer uint64, s *Stream) float64 {
	return z.height[layer] + s.Float64()*(z.height[layer+1]-z.height[layer])
}

// Exponential returns an exponentially distributed number with mean 1.
func (s *Stream) Exponential() float64 {
	z := &exponentialZiggurat
	for {
		layer, x := z.pick(s.Uint64())
		switch {
		case x < z.width[layer+1]:
			return x
		case layer == 0:
			return exponentialTail + s.Exponential() // The exponential distribution is memoryless.
		case z.heightIn(layer, s) < exponentialDensity(x):
			return x
		}
	}
}

// Normal returns a normally distributed number with mean 0 and standard deviation 1.
func (s *Stream) Normal() float64 {
	z := &normalZiggurat
	for {
		bits := s.Uint64()
		layer, x := z.pick(bits)
		switch {
		case x < z.width[layer+1]:
		case layer == 0:
			x = s.drawNormalTail()
		case z.heightIn(layer, s) >= normalDensity(x):
			continue
		}
		sign := bits >> 8 << 63 // pick does not use bit 8.
		return math.Float64frombits(math.Float64bits(x) | sign)
	}
}

// drawNormalTail draws from the normal distribution beyond normalTail, by rejection sampling from an exponential.
func (s *Stream) drawNormalTail() float64 {
	for {
		if x := s.Exponential() / normalTail; x*x < 2*s.Exponential() {
			return normalTail + x
		}
	}
}
