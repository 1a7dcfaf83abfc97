// Package tune searches for the values of an algorithm's keys that cost least.
//
// A scan of each key on one replicate finds the decade. A pattern search (Hooke and
// Jeeves) on all replicates then closes in. Runs are asked for in batches, each of
// which depends only on the outcomes of earlier ones, so the search takes the same
// course however the runs of a batch are shared out.
package tune

import (
	"fmt"
	"slices"
)

const (
	// A run is cut at this many times the cost to beat.
	slack = 2
	// A gain below this, in the logarithm, is not worth a further batch.
	leastGain = 0.01
	// mostMoves bounds the batches of the pattern search.
	mostMoves = 40
)

// Result is what a search has found.
type Result struct {
	// Trials are in the order in which they were begun.
	Trials []*Trial
	// Default has every key at its default. Neither it nor Best has a run that was cut.
	Default, Best *Trial
	// Unsettled says that the search was still gaining when it had to stop.
	Unsettled bool
}

// DefaultWins reports whether the defaults did clearly better than Best. They can if
// the algorithm derives them anew for each run.
func (r Result) DefaultWins() bool { return r.Default.score().beats(r.Best.score(), 5*leastGain) }

// Flat reports whether no value was seen to make a difference.
func (r Result) Flat() bool {
	return !slices.ContainsFunc(r.Trials, func(t *Trial) bool {
		return t.Runs[0].Limit.Share == 1 && t.firstScore() != r.Best.firstScore()
	})
}

// Search has do set the outcome of each run of each batch. If do returns false it is
// not called again, and the result means nothing.
func Search(axes []Axis, replicates int, do func([]*Run) bool) Result {
	s := &search{axes: axes, replicates: replicates, do: do, known: map[string]*Trial{}}
	point := make([]float64, len(axes))
	for k, a := range axes {
		point[k] = a.Default
	}
	s.Default = s.trial(point)
	s.complete(s.Default)
	s.Best = s.Default
	// Nothing beats a cost of 0, and a search among ties would end at any value, however slow.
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

type search struct {
	Result
	axes       []Axis
	replicates int
	do         func([]*Run) bool
	known      map[string]*Trial
	stopped    bool
}

// trial returns the one trial of a point.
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

// run takes the trials' first replicates each to its limit, unless they have been that far.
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

func (s *search) complete(t *Trial) {
	s.run([]*Trial{t}, slices.Repeat([]Limit{unlimited}, s.replicates)...)
}

// scan returns the best of a key's coarse values on the first replicate. Until some
// run has a cost to beat, it drops the worse half at a share of the sweep's limits.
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
		slices.SortStableFunc(trials, func(a, b *Trial) int { return a.firstScore().compare(b.firstScore()) })
		if limit.Share == 1 {
			return trials[0]
		}
		trials = trials[:(len(trials)+1)/2]
	}
}

func (s *search) scanLimit(share float64) Limit {
	limit := unlimited
	limit.Share = share
	for _, t := range s.Trials {
		if t.Runs != nil && t.Runs[0].End == Reached && slack*t.Runs[0].Cost < limit.Cost {
			limit = costLimit(slack * t.Runs[0].Cost)
		}
	}
	// An extreme value, such as a tiny period, may do endless work at little cost.
	if usual := s.Default.Runs[0]; usual.End != Broke && usual.Work > 0 {
		limit.Work = max(100*usual.Work, 1e6)
	}
	return limit
}

// refine moves to the best of the points around the best so far, and takes smaller
// steps whenever that gains little.
func (s *search) refine() {
	scale := 1.0 / 3 // of the coarse grid's step
	for range mostMoves {
		before, around := s.Best.score(), s.neighbours(scale)
		s.race(around)
		if s.Best.score().beats(before, leastGain) {
			continue
		}
		differs := func(t *Trial) bool { return before.beats(t.score(), leastGain) }
		coarse := func(a Axis) bool { return a.step(scale) > a.finest }
		if !slices.ContainsFunc(around, differs) || !slices.ContainsFunc(s.axes, coarse) {
			return
		}
		scale /= 3
	}
	s.Unsettled = true
}

// neighbours lie one and two steps along each axis, and one along each diagonal
// of two, by which the search follows a slanting valley.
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

// race makes the best of the trials the best so far, if it is better. A trial is cut
// short only if it would lose even had its runs arrived just then.
func (s *search) race(trials []*Trial) {
	leader := s.Best
	for factor := float64(slack); len(trials) > 0; factor *= 4 {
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
		trials = slices.DeleteFunc(slices.Clone(trials), func(t *Trial) bool { return !t.score().beats(s.Best.score(), 0) })
	}
}
