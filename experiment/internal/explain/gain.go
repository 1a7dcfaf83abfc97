package explain

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dyksim/dyksim/internal/numeric/stats"
	"github.com/dyksim/dyksim/results"
)

// sample holds what is known of a quantity in each replicate. A range is wider than a point if it depends on a run that
// was cut off before it reached the tolerance.
type sample []results.Range

// gains returns 1 − after/before for each replicate of after, given the times with and without a change.
func gains(before, after sample) sample {
	saved := make(sample, len(after))
	for i := range after {
		saved[i] = results.Range{Low: 1 - after[i].High/before[i].Low, High: 1 - after[i].Low/before[i].High}
		// The ratio of two infinite times could be anything.
		if math.IsNaN(saved[i].Low) {
			saved[i].Low = math.Inf(-1)
		}
		if math.IsNaN(saved[i].High) {
			saved[i].High = 1
		}
	}
	return saved
}

// minus returns the differences from another sample of the same replicates.
func (s sample) minus(other sample) sample {
	differences := make(sample, len(s))
	for i := range s {
		differences[i] = results.Range{Low: s[i].Low - other[i].High, High: s[i].High - other[i].Low}
	}
	return differences
}

// exact counts the replicates whose value is known, and is not that of a run that diverged.
func (s sample) exact() (count int) {
	for _, r := range s {
		if r.Low == r.High && !math.IsInf(r.Low, 0) {
			count++
		}
	}
	return count
}

// median returns the range of the sample's median, and a confidence interval for it. No order statistic falls when a
// value rises, so the true ones lie between those of the lower and the upper ends.
func (s sample) median() (value, interval results.Range) {
	lows, highs := make([]float64, len(s)), make([]float64, len(s))
	for i, r := range s {
		lows[i], highs[i] = r.Low, r.High
	}
	slices.Sort(lows)
	slices.Sort(highs)
	interval.Low, _ = stats.MedianInterval(lows)
	_, interval.High = stats.MedianInterval(highs)
	return results.Range{Low: stats.Quantile(lows, 0.5), High: stats.Quantile(highs, 0.5)}, interval
}

// atLeast returns the least value that the sample's median can have.
func (s sample) atLeast() float64 {
	value, _ := s.median()
	return value.Low
}

// exceeds reports whether a one-sided sign test, at the given level, shows that the median is above a threshold.
func (s sample) exceeds(threshold, level float64) bool {
	notAbove := 0.0
	for _, r := range s {
		if !(r.Low > threshold) {
			notAbove++
		}
	}
	return distuv.Binomial{N: float64(len(s)), P: 0.5}.CDF(notAbove) <= level
}
