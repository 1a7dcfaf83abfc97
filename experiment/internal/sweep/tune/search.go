// Package tune searches for the values of an algorithm's keys that reach the tolerance at the lowest cost.
//
// A coarse scan of each key, on one replicate, finds the order of magnitude. A pattern search (Hooke and Jeeves) on all
// replicates then refines it. Runs are requested in batches. Each batch depends only on the outcomes of earlier ones,
// so the search takes the same course however the runs of a batch are distributed.
package tune

import (
	"fmt"
	"math"
	"slices"
)

const (
	// A run is stopped once it has cost cutoffFactor times as much as the best so far.
	cutoffFactor = 2
	// An improvement below minGain, in the logarithm of the cost, is not worth another batch.
	minGain = 0.01
	// maxMoves limits the iterations of the pattern search.
	maxMoves = 40
)

// Result is what a search has found.
type Result struct {
	// Trials lists every point tried, in the order in which they were first tried.
	Trials []*Trial
	// Default has every key at its default. All runs of Default and of Best went to their end without being cut.
	Default, Best *Trial
	// Unsettled says that the search was still improving when it reached maxMoves.
	Unsettled bool
}

// DefaultWins reports whether the defaults did clearly better than Best. That can happen if the algorithm derives them
// anew for each run.
func (r Result) DefaultWins() bool { return r.Default.score().beats(r.Best.score(), 5*minGain) }

// Flat reports whether all values that ran without scaled-down limits had the same score.
func (r Result) Flat() bool {
	return !slices.ContainsFunc(r.Trials, func(t *Trial) bool {
		first := t.Runs[0]
		tied := first.Holding && first.Cost == r.Best.Runs[0].Cost
		return first.Limit.Share == 1 && !tied && t.firstScore() != r.Best.firstScore()
	})
}

// Search finds the best point. It calls do with each batch, and do must set the Outcome of every run in it. If do
// returns false, it is not called again, and the result is meaningless.
func Search(axes []Axis, replicates int, do func([]*Run) bool) Result {
	s := &search{axes: axes, replicates: replicates, do: do, known: map[string]*Trial{}}
	point := make([]float64, len(axes))
	for k, a := range axes {
		point[k] = a.Default
	}
	s.Default = s.trial(point)
	s.complete(s.Default)
	s.Best = s.Default
	// Nothing beats a cost of 0, and a search among ties could end at any value, however slow to simulate.
	if cost, _ := s.Default.Means(); cost == 0 && s.Default.Count(Reached) == replicates {
		return s.Result
	}
	for k := range axes {
		s.Best = s.scan(k)
	}
	s.complete(s.Best)
	s.refine()
	return s.Result
}

// search is the state of one call of Search. known holds one Trial for each rounded point, so a run is repeated only to
// give it a looser limit. While the keys are scanned, Best is judged on the first replicate alone. From the start of
// refine, it has an uncut run for every replicate. stopped says that do has returned false.
type search struct {
	Result
	axes       []Axis
	replicates int
	do         func([]*Run) bool
	known      map[string]*Trial
	stopped    bool
}

// trial returns the trial of a point, and creates it if no earlier point rounds to the same values.
func (s *search) trial(exact []float64) *Trial {
	point := slices.Clone(exact)
	for k, a := range s.axes {
		if point[k] != a.Default {
			point[k] = a.round(point[k])
		}
	}
	name := fmt.Sprint(point)
	if s.known[name] == nil {
		s.known[name] = &Trial{Point: point, exact: exact}
		s.Trials = append(s.Trials, s.known[name])
	}
	return s.known[name]
}

// run performs replicate i of each trial with limits[i], all in one batch. It skips a run that has been done before,
// unless that one was cut at a tighter limit.
func (s *search) run(trials []*Trial, limits ...Limit) {
	var batch []*Run
	for _, t := range trials {
		for i, limit := range limits {
			if i == len(t.Runs) {
				t.Runs = append(t.Runs, nil)
			}
			if r := t.Runs[i]; r == nil || r.End == Cut && limit.exceeds(r.Limit) {
				t.Runs[i] = &Run{Point: t.Point, Replicate: i, Limit: limit}
				batch = append(batch, t.Runs[i])
			}
		}
	}
	if len(batch) > 0 && !s.stopped {
		s.stopped = !s.do(batch)
	}
}

// complete runs every replicate of a trial with only the sweep's own limits.
func (s *search) complete(t *Trial) {
	s.run([]*Trial{t}, slices.Repeat([]Limit{unlimited}, s.replicates)...)
}

// scan returns the best coarse value of key k on the first replicate. As long as no run has reached the tolerance,
// there is no cost to beat, so it uses successive halving: it runs all values to a fraction of the sweep's limits,
// drops the worse half, and raises the fraction.
func (s *search) scan(k int) *Trial {
	var trials []*Trial
	for _, x := range s.axes[k].coarse() {
		point := slices.Clone(s.Best.exact)
		point[k] = x
		trials = append(trials, s.trial(point))
	}
	for share := 1.0 / 16; ; share *= 4 {
		limit := s.scanLimit(share)
		s.run(trials, limit)
		s.run(stillHolding(trials), unlimited)
		slices.SortStableFunc(trials, func(a, b *Trial) int { return a.firstScore().compare(b.firstScore()) })
		if limit.Share == 1 {
			return trials[0]
		}
		trials = trials[:(len(trials)+1)/2]
	}
}

// stillHolding returns the trials whose first run was cut within the tolerance, and would win if it stayed there.
func stillHolding(trials []*Trial) []*Trial {
	best := math.Inf(1)
	for _, t := range trials {
		if r := t.Runs[0]; r.End == Reached {
			best = min(best, r.Cost)
		}
	}
	return slices.DeleteFunc(slices.Clone(trials), func(t *Trial) bool {
		return !t.Runs[0].Holding || t.Runs[0].Cost >= best
	})
}

func (s *search) scanLimit(share float64) Limit {
	limit := unlimited
	limit.Share = share
	for _, t := range s.Trials {
		if t.Runs != nil && t.Runs[0].End == Reached && cutoffFactor*t.Runs[0].Cost < limit.Cost {
			limit = costLimit(cutoffFactor * t.Runs[0].Cost)
		}
	}
	// An extreme value, such as a tiny period, may cause an unbounded number of events at little simulated cost.
	if usual := s.Default.Runs[0]; usual.End != Broke && usual.Work > 0 {
		limit.Work = max(100*usual.Work, 1e6)
	}
	return limit
}

// refine is the pattern search. It moves to the best neighbour of the best point, and shrinks the step whenever that
// gains little. It ends when no neighbour differs noticeably, or the step is as small as it can be.
func (s *search) refine() {
	scale := 1.0 / 3 // the step, as a fraction of the coarse grid's
	for range maxMoves {
		before, around := s.Best.score(), s.neighbours(scale)
		s.race(around)
		if s.Best.score().beats(before, minGain) {
			continue
		}
		differs := func(t *Trial) bool { return before.beats(t.score(), minGain) }
		coarse := func(a Axis) bool { return a.step(scale) > a.finest }
		if !slices.ContainsFunc(around, differs) || !slices.ContainsFunc(s.axes, coarse) {
			return
		}
		scale /= 3
	}
	s.Unsettled = true
}

// neighbours returns the points one and two steps from the best along each axis, and one step along each diagonal of
// two axes. The diagonals let the search follow a valley that is not parallel to an axis.
func (s *search) neighbours(scale float64) (trials []*Trial) {
	moved := func(from []float64, k int, steps float64) []float64 {
		point, a := slices.Clone(from), s.axes[k]
		point[k] = a.move(point[k], a.step(scale), steps)
		return point
	}
	for k := range s.axes {
		for _, steps := range []float64{-1, 1} {
			near := moved(s.Best.exact, k, steps)
			trials = append(trials, s.trial(near), s.trial(moved(s.Best.exact, k, 2*steps)))
			for j := range k {
				trials = append(trials, s.trial(moved(near, j, -1)), s.trial(moved(near, j, 1)))
			}
		}
	}
	return trials
}

// race replaces Best by the best of the trials, if that is better. Their runs are cut at a multiple of the cost to
// beat. A trial is dropped only if it would lose even if its cut runs had reached the tolerance at that moment;
// otherwise it is run again with looser limits.
func (s *search) race(trials []*Trial) {
	leader := s.Best
	for factor := float64(cutoffFactor); len(trials) > 0; factor *= 4 {
		limits := slices.Repeat([]Limit{unlimited}, s.replicates)
		for i, r := range leader.Runs {
			if r.End == Reached {
				limits[i] = costLimit(factor * r.Cost)
			}
		}
		s.run(trials, limits...)
		for _, t := range trials {
			if t.Count(Cut) == 0 && t.score().beats(s.Best.score(), 0) {
				s.Best = t
			}
		}
		trials = slices.DeleteFunc(slices.Clone(trials), func(t *Trial) bool {
			return !t.score().beats(s.Best.score(), 0)
		})
	}
}
