package plots

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/numeric/stats"
	"github.com/dyksim/dyksim/results"
)

// bands holds the quartiles of several curves on a common grid.
type bands struct {
	x, low, median, high []float64
	// running counts the places before most runs have converged. The median is
	// flat after them, which would spoil a fitted rate.
	running int
	// cutOff tells that they end because a run was stopped short.
	cutOff bool
}

// quartiles keeps every run in the sample at every x, for leaving out those
// that have ended would bias it. A converged run stays at its last value and a
// diverged one at +Inf. Of any other, nothing is known past its end.
func quartiles(runs []*results.Run, x abscissa, q quantity) (b bands) {
	// A run from before x was counted has no place on it.
	runs = filtered(runs, func(r *results.Run) bool { return known(x.of(r)) })
	xs := mapped(runs, x.of)
	ys := mapped(runs, func(r *results.Run) []float64 { return q.in(r) })
	longest, cut := 0.0, math.Inf(1)
	var arrivals []float64
	for i, r := range runs {
		end := xs[i][len(xs[i])-1]
		longest = max(longest, end)
		if r.Summary.Status == results.Converged {
			arrivals = append(arrivals, end)
		} else if r.Summary.Status != results.Diverged {
			cut = min(cut, end)
		}
	}
	end := min(longest, cut)
	stop := end
	if slices.Sort(arrivals); len(arrivals) > len(runs)/2 {
		stop = min(end, arrivals[len(runs)/2])
	}
	b.x, b.cutOff = commonGrid(xs, stop, end), cut <= longest
	b.running = slices.Index(b.x, stop) + 1
	b.fill(runs, xs, ys)
	return b
}

func (b *bands) fill(runs []*results.Run, xs, ys [][]float64) {
	sample := make([]float64, len(runs))
	for _, at := range b.x {
		for i, r := range runs {
			sample[i] = interpolate(xs[i], ys[i], at, geometric)
			if end := xs[i][len(xs[i])-1]; r.Summary.Status == results.Diverged && at >= end {
				sample[i] = math.Inf(1)
			}
		}
		slices.Sort(sample)
		low, mid, high := stats.Quantile(sample, 0.25), stats.Quantile(sample, 0.5), stats.Quantile(sample, 0.75)
		if math.IsNaN(sample[0]) { // NaN sorts first
			low, mid, high = sample[0], sample[0], sample[0]
		}
		b.low, b.median, b.high = append(b.low, low), append(b.median, mid), append(b.high, high)
	}
}

// commonGrid returns places up to end, stop among them, that are dense on a
// linear and on a log axis.
func commonGrid(xs [][]float64, stop, end float64) (grid []float64) {
	if len(xs) == 0 {
		return nil
	}
	first := 0.0 // the least x > 0 that every run has a row at or before
	for _, x := range xs {
		if i := slices.IndexFunc(x, func(x float64) bool { return x > 0 }); i >= 0 {
			first = max(first, x[i])
		}
	}
	const steps = 250
	grid = []float64{0, stop, end}
	for i := range steps {
		for _, at := range []float64{end * float64(i) / steps, geometric(first, end, float64(i)/steps)} {
			if at >= first && at < end {
				grid = append(grid, at)
			}
		}
	}
	slices.Sort(grid)
	return slices.Compact(grid)
}
