package engine

// Seed identifies a family of independent random streams.
type Seed struct {
	Base      uint64
	Replicate uint64
}

// Stream returns the stream for one purpose of one entity, such as ("latency", 7) for link 7. The numbers of one
// stream never depend on how many are drawn from another.
func (s Seed) Stream(purpose string, index int) Stream {
	state := mix(mix(s.Base+goldenGamma) ^ s.Replicate)
	// Hash the purpose into the state with FNV-1a.
	for i := range len(purpose) {
		state = (state ^ uint64(purpose[i])) * 0x100000001b3
	}
	return Stream{mix(mix(state) + goldenGamma*uint64(index))}
}

// Stream is a SplitMix64 random number generator. It takes only eight bytes, so every node and link can own several.
// A *Stream is a [math/rand/v2.Source].
type Stream struct{ state uint64 }

// goldenGamma is SplitMix64's increment, 2⁶⁴ divided by the golden ratio.
const goldenGamma = 0x9e3779b97f4a7c15

// mix is SplitMix64's output function, a bijection that scrambles the bits of z.
func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Uint64 returns 64 uniformly distributed bits.
func (s *Stream) Uint64() uint64 {
	s.state += goldenGamma
	return mix(s.state)
}

// Float64 returns a uniformly distributed number in [0, 1).
func (s *Stream) Float64() float64 { return float64(s.Uint64()>>11) * 0x1p-53 }

// Chance returns true with the probability p. If p is 0, it draws nothing from the stream.
func (s *Stream) Chance(p float64) bool { return p > 0 && s.Float64() < p }
