package engine

// Seed names a family of independent random streams.
type Seed struct {
	Base      uint64
	Replicate uint64
}

// Stream returns the stream for one purpose of one entity, such as
// ("latency", 7) for link 7. What one stream yields never depends on how much
// is drawn from another.
func (s Seed) Stream(purpose string, index int) Stream {
	state := mix(mix(s.Base+golden) ^ s.Replicate)
	for i := range len(purpose) {
		state = (state ^ uint64(purpose[i])) * 0x100000001b3
	}
	return Stream{mix(mix(state) + golden*uint64(index))}
}

// Stream is a SplitMix64 generator. It takes eight bytes, so that every node
// and link can own several. A *Stream is a [math/rand/v2.Source].
type Stream struct{ state uint64 }

const golden = 0x9e3779b97f4a7c15

func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Uint64 returns 64 uniform bits.
func (s *Stream) Uint64() uint64 {
	s.state += golden
	return mix(s.state)
}

// Float64 returns a uniform number in [0, 1).
func (s *Stream) Float64() float64 { return float64(s.Uint64()>>11) * 0x1p-53 }

// Chance reports true with probability p. It draws nothing when p is 0.
func (s *Stream) Chance(p float64) bool { return p > 0 && s.Float64() < p }
