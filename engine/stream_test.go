package engine

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func TestStreamIsSplitMix64(t *testing.T) {
	var s Stream
	for _, want := range []uint64{0xe220a8397b1dcdaf, 0x6e789e6aa1b965f4, 0x06c45d188009454f} {
		if got := s.Uint64(); got != want {
			t.Errorf("got %#x, want %#x", got, want)
		}
	}
}

// Each draw goes through its distribution function, and must come out uniform:
// in 1,000 equal bins, and in bins that halve towards either tail.
func TestDrawsFollowTheirDistributions(t *testing.T) {
	const draws, bins, tailBins = 8_000_000, 1000, 18
	for name, uniform := range map[string]func(*Stream) float64{
		"uniform":     (*Stream).Float64,
		"exponential": func(s *Stream) float64 { return -math.Expm1(-s.Exponential()) },
		"normal":      func(s *Stream) float64 { return distuv.UnitNormal.CDF(s.Normal()) },
	} {
		s := Seed{Base: 1}.Stream(name, 0)
		body, tails := make([]float64, bins), make([]float64, 2*tailBins)
		for range draws {
			u := uniform(&s)
			body[int(u*bins)]++
			_, exponent := math.Frexp(min(u, 1-u))
			tails[min(max(-exponent-1, 0), tailBins-1)+tailBins*int(2*u)]++
		}
		checkCounts(t, name, body, func(int) float64 { return draws / bins })
		checkCounts(t, name+" tails", tails, func(bin int) float64 {
			return math.Ldexp(draws, -2-min(bin%tailBins, tailBins-2))
		})
	}
}

func checkCounts(t *testing.T, name string, counts []float64, expected func(bin int) float64) {
	t.Helper()
	want := make([]float64, len(counts))
	for bin := range want {
		want[bin] = expected(bin)
	}
	law := distuv.ChiSquared{K: float64(len(counts) - 1)}
	if p := law.Survival(stat.ChiSquare(counts, want)); !(p > 1e-4) {
		t.Errorf("%s: the chi-squared test gives p = %g", name, p)
	}
}

func TestZigguratLayersCloseAtTheTop(t *testing.T) {
	for _, z := range []*ziggurat{&exponentialZiggurat, &normalZiggurat} {
		base, top := z.width[0]*z.height[1], z.width[layers-1]*(1-z.height[layers-1])
		if math.Abs(top/base-1) > 1e-9 {
			t.Errorf("the top layer has area %v and the base %v", top, base)
		}
	}
}

func TestNeighbouringStreamsAreIndependent(t *testing.T) {
	const pairs, side = 100_000, 16
	for name, other := range map[string]func(i int) Stream{
		"seed":      func(i int) Stream { return Seed{Base: 1}.Stream("loss", i) },
		"replicate": func(i int) Stream { return Seed{Replicate: 1}.Stream("loss", i) },
		"purpose":   func(i int) Stream { return Seed{}.Stream("lost", i) },
		"index":     func(i int) Stream { return Seed{}.Stream("loss", i+1) },
	} {
		counts := make([]float64, side*side)
		for i := range pairs {
			a, b := Seed{}.Stream("loss", 2*i), other(2*i)
			counts[int(a.Float64()*side)*side+int(b.Float64()*side)]++
		}
		checkCounts(t, name, counts, func(int) float64 { return float64(pairs) / (side * side) })
	}
}

func TestChanceComesUpAtItsRate(t *testing.T) {
	const draws = 100_000
	for _, p := range []float64{0, 0.01, 0.3, 1} {
		s, hits := Seed{}.Stream("chance", 0), 0.0
		for range draws {
			if s.Chance(p) {
				hits++
			}
		}
		if math.Abs(hits-draws*p) > 4*math.Sqrt(draws*p*(1-p)) {
			t.Errorf("Chance(%v) came up %v times in %d", p, hits, draws)
		}
	}
}

func TestDrawsAllocateNothing(t *testing.T) {
	if n := testing.AllocsPerRun(1000, func() {
		s := Seed{}.Stream("draw", 0)
		s.Normal()
		s.Exponential()
	}); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkExponential(b *testing.B) {
	for s := new(Stream); b.Loop(); {
		s.Exponential()
	}
}

func BenchmarkNormal(b *testing.B) {
	for s := new(Stream); b.Loop(); {
		s.Normal()
	}
}
