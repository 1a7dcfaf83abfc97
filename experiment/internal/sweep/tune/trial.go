package tune

import (
	"cmp"
	"math"
)

// End is how a run ended.
type End int

// The ways in which a run ends.
const (
	Broke   End = iota // it diverged or failed
	Missed             // it ran to the sweep's own limits without reaching the tolerance
	Cut                // it was stopped early by its Limit
	Reached            // it reached the tolerance and stayed there
)

// Limit stops a run earlier than the sweep's own limits would.
type Limit struct {
	// Cost and Work are upper bounds on those fields of the run's Outcome. +Inf means no bound.
	Cost, Work float64
	// Share is the factor, at most 1, by which the sweep's own limits are multiplied.
	Share float64
}

func costLimit(cost float64) Limit {
	if cost == 0 { // a limit of 0 would stop the run before it began
		cost = math.Inf(1)
	}
	return Limit{Cost: cost, Work: math.Inf(1), Share: 1}
}

var unlimited = costLimit(math.Inf(1))

func (l Limit) exceeds(m Limit) bool { return l.Cost > m.Cost || l.Work > m.Work || l.Share > m.Share }

// Run is one run that a search asks for.
type Run struct {
	// Point has a value for each axis. NaN stands for the key's default.
	Point []float64
	// Replicate counts from 0.
	Replicate int
	Limit     Limit
	// Outcome must be set by the caller of Search.
	Outcome
}

// Outcome is the state in which a run ended.
type Outcome struct {
	End End
	// Cost is the cost that is tuned for, and Work is the number of node steps and messages.
	Cost, Work float64
	// Error is the final value of the criterion to which the tolerance applies.
	Error float64
	// Holding says that the run ended within the tolerance, and that Cost is from when it last got there. Unless End is
	// Reached, it had not yet stayed for long enough.
	Holding bool
}

// logError returns the logarithm of the error, clamped to be finite. A run that broke, or whose error is unknown, gets
// the largest value.
func (o Outcome) logError() float64 {
	const bound = 1e300
	if o.End == Broke || math.IsNaN(o.Error) {
		return math.Log(bound)
	}
	return math.Log(min(max(o.Error, 1/bound), bound))
}

// Trial holds the runs of one point, indexed by replicate.
type Trial struct {
	Point []float64
	Runs  []*Run

	// exact is Point before rounding. Steps are taken from it, so that a step forward and back returns to this trial.
	exact []float64
}

// Count returns the number of runs that ended in the given way.
func (t *Trial) Count(end End) (n int) {
	for _, r := range t.Runs {
		if r.End == end {
			n++
		}
	}
	return n
}

// Means returns the geometric means of the runs' costs and errors.
func (t *Trial) Means() (cost, err float64) {
	if t.Count(Broke) > 0 {
		return math.Inf(1), math.Inf(1)
	}
	for _, r := range t.Runs {
		cost, err = cost+math.Log(r.Cost), err+math.Log(max(r.Error, 0))
	}
	return math.Exp(cost / float64(len(t.Runs))), math.Exp(err / float64(len(t.Runs)))
}

// score ranks trials, first by misses and then by log. Lower is better.
type score struct {
	misses int
	log    float64 // the mean logarithm of the costs, or of the errors
}

func (s score) compare(t score) int {
	return cmp.Or(cmp.Compare(s.misses, t.misses), cmp.Compare(s.log, t.log))
}

// beats reports whether s is better than t by more than a margin, which is a difference of logarithms.
func (s score) beats(t score, margin float64) bool {
	return score{s.misses, s.log + margin}.compare(t) < 0
}

// score ranks a trial first by the number of runs that missed the tolerance, so that a value cannot win by being fast
// on some replicates and unstable on others. Ties are decided by the mean cost of the other runs, or by the mean error
// of the misses if those are the majority. A cut run counts as having reached the tolerance when it was cut, so the
// score is optimistic: the trial cannot be better than it.
func (t *Trial) score() score {
	misses, costs, errors := t.Count(Broke)+t.Count(Missed), 0.0, 0.0
	for _, r := range t.Runs {
		if r.End == Broke || r.End == Missed {
			errors += r.logError()
		} else {
			costs += math.Log(r.Cost)
		}
	}
	if 2*misses > len(t.Runs) {
		return score{misses, errors / float64(misses)}
	}
	return score{misses, costs / float64(len(t.Runs)-misses)}
}

// firstScore ranks a trial by its first replicate alone. Here a cut run counts as a miss, and is judged by its error.
func (t *Trial) firstScore() score {
	if r := t.Runs[0]; r.End != Reached {
		return score{1, r.logError()}
	}
	return score{0, math.Log(t.Runs[0].Cost)}
}
