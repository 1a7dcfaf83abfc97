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
	Missed             // it ended at the sweep's own limits
	Cut                // it ended at its Limit
	Reached            // it got to the tolerance
)

// Limit cuts a run short.
type Limit struct {
	// Cost and Work bound the run's, unless they are +Inf.
	Cost, Work float64
	// Share scales the sweep's own limits.
	Share float64
}

func costLimit(cost float64) Limit {
	if cost == 0 { // no run can be cut before it begins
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
	// Outcome is for the caller to set.
	Outcome
}

// Outcome is the state in which a run ended.
type Outcome struct {
	End End
	// Work counts steps and messages.
	Cost, Work float64
	// Error is what the tolerance applies to.
	Error float64
}

// logError is finite, and greatest for a run that has no error to show.
func (o Outcome) logError() float64 {
	const bound = 1e300
	if o.End == Broke || math.IsNaN(o.Error) {
		return math.Log(bound)
	}
	return math.Log(min(max(o.Error, 1/bound), bound))
}

// Trial is the runs of one point, by replicate.
type Trial struct {
	Point []float64
	Runs  []*Run

	// exact is Point before rounding. A step from it and back comes to the same trial.
	exact []float64
}

// Count counts the runs with an end.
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

// score ranks trials, the least first.
type score struct {
	misses int
	log    float64 // of a cost, or of an error
}

func (s score) compare(t score) int {
	return cmp.Or(cmp.Compare(s.misses, t.misses), cmp.Compare(s.log, t.log))
}

// beats reports whether s is better than t by more than a margin, in the logarithm.
func (s score) beats(t score, margin float64) bool {
	return score{s.misses, s.log + margin}.compare(t) < 0
}

// score counts the runs that did not get to the tolerance, so that no value wins by
// being fast on some replicates and unstable on others. The mean cost of the rest
// comes next, or the mean error if most miss. A cut run is taken to have arrived
// just then, so a trial can be no better than its score.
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

// firstScore judges by the first replicate, and a run that was cut by how near it came.
func (t *Trial) firstScore() score {
	if r := t.Runs[0]; r.End != Reached {
		return score{1, r.logError()}
	}
	return score{0, math.Log(t.Runs[0].Cost)}
}
