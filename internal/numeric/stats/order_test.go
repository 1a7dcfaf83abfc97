package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

var inf = math.Inf(1)

func TestQuantilesInterpolateAndKeepInfinity(t *testing.T) {
	for _, c := range []struct {
		sorted  []float64
		p, want float64
	}{
		{[]float64{7}, 0.9, 7},
		{[]float64{1, 2, 4, 8}, 0.5, 3},
		{[]float64{1, 2, 4, 8}, 0.25, 1.75},
		{[]float64{1, 2, 4, 8}, 1, 8},
		{[]float64{1, 2, inf}, 0.5, 2},
		{[]float64{1, 2, inf, inf}, 0.5, inf},
		{[]float64{1, inf, inf, inf}, 0.9, inf},
		{[]float64{1, 2, inf, inf, inf, inf}, 0.2, 2}, // 0.2·5 is 1 only when it is rounded.
	} {
		if got := Quantile(c.sorted, c.p); got != c.want {
			t.Errorf("the %g-quantile of %v is %g, want %g", c.p, c.sorted, got, c.want)
		}
	}
}

func TestTheIntervalHasTheRanksOfTheSignTest(t *testing.T) {
	for n, k := range map[int]int{6: 1, 8: 1, 9: 2, 10: 2, 15: 4, 20: 6, 100: 40, 1000: 469} {
		ranks := make([]float64, n)
		for i := range ranks {
			ranks[i] = float64(i + 1)
		}
		if low, high := MedianInterval(ranks); low != float64(k) || high != float64(n+1-k) {
			t.Errorf("of %d values it takes ranks %g and %g, want %d and %d", n, low, high, k, n+1-k)
		}
	}
}

func TestFiveValuesOrFewerGiveNoInterval(t *testing.T) {
	for n := range 6 {
		if low, high := MedianInterval(make([]float64, n)); !math.IsNaN(low) || !math.IsNaN(high) {
			t.Errorf("%d values give [%g, %g]", n, low, high)
		}
	}
}

func TestTheIntervalCoversTheMedianAtLeast95TimesIn100(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	cutOffAt := func(limit float64) func() float64 {
		return func() float64 {
			if x := r.ExpFloat64(); x < limit {
				return x
			}
			return inf
		}
	}
	for _, d := range []struct {
		name         string
		draw         func() float64
		median, most float64 // ties at the median make the interval safer than it need be
	}{
		{"exponential", r.ExpFloat64, math.Ln2, 0.985},
		{"Cauchy", func() float64 { return r.NormFloat64() / r.NormFloat64() }, 0, 0.985},
		{"37% never arrive", cutOffAt(1), math.Ln2, 0.985},
		{"55% never arrive", cutOffAt(0.6), inf, 1},
		{"whole numbers", func() float64 { return float64(r.IntN(5)) }, 2, 1},
	} {
		for _, n := range []int{6, 10, 17, 50} {
			const trials = 10_000
			covered, sample := 0.0, make([]float64, n)
			for range trials {
				for i := range sample {
					sample[i] = d.draw()
				}
				slices.Sort(sample)
				if low, high := MedianInterval(sample); low <= d.median && d.median <= high {
					covered++
				}
			}
			noise := 3 * math.Sqrt(0.95*0.05/trials)
			if share := covered / trials; share < 0.95-noise || share > d.most {
				t.Errorf("%s, %d values: the interval covers the median in %.4f of the samples", d.name, n, share)
			}
		}
	}
}
