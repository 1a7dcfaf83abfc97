package experiment

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/results"
)

// approach holds the samples of the column that the tolerance applies to, in order of time. It is empty if the run has
// no tolerance, and otherwise starts with a sample from before the first event.
//
// The samples do not depend on what is recorded. They fall on the same events as the default rows, so with the default
// recording their values cost nothing extra.
type approach struct {
	samples []sample
	decay   decay // of the error, which is sampled even if the run has no tolerance
	within  bool  // whether the latest sample is within the tolerance
}

// sample is the value of that column at one moment. It is NaN if the column is empty.
type sample struct {
	time           engine.Time
	events, rounds int64
	value          float64
}

func (a *approach) latest() sample { return a.samples[len(a.samples)-1] }

// takeSample checks the run for divergence, samples the column of its tolerance, and schedules the next sample.
func (s *simulation) takeSample() {
	s.nextSample, s.diverged = s.recorder.NextDefaultRow(), s.sampleDistance()
	if s.divergence.optimum != nil && s.collector.Settled() {
		s.approach.decay.add((s.world.Now() - s.lastCrash()).Units(), s.divergence.latest().distance)
	}
	if s.setup.Stop.Tolerance == 0 {
		return
	}
	a, on := &s.approach, s.setup.Stop.Criterion()
	now := sample{
		time: s.world.Now(), events: s.world.Totals().Events, rounds: s.collector.Rounds(),
		value: on.Of(&s.recorder.Latest),
	}
	if now.events != s.recorder.LatestEvents {
		now.value = s.collector.Peek(on)
	}
	a.samples = append(a.samples, now)
	a.within = now.value <= s.setup.Stop.Tolerance && s.collector.Settled()
}

// withinTolerance reports whether the run has reached its tolerance. The collector checks the error after every event.
// Any other column needs a pass over all nodes, so it is checked only at the samples, and a run can stop up to one
// sample late.
func (s *simulation) withinTolerance() bool { return s.collector.Arrived() || s.approach.within }

// rate fits a line to the logarithm of the samples that lie between two fractions of the run. The slope is the change
// over the length of the whole run, and fit is the coefficient of determination R². Both are 0 if there are too few
// samples. If the clock has not moved, the event count takes the place of the time.
func (a *approach) rate(from, to float64) (slope, fit float64) {
	last := a.latest()
	var x, y []float64
	for _, s := range a.samples {
		fraction := float64(s.time) / float64(last.time)
		if last.time == 0 {
			fraction = float64(s.events) / float64(last.events)
		}
		if from <= fraction && fraction <= to {
			x, y = append(x, fraction), append(y, math.Log(s.value))
		}
	}
	if len(x) < 4 {
		return 0, 0
	}
	start, slope := stat.LinearRegression(x, y, nil, false)
	return slope, stat.RSquared(x, y, nil, start, slope)
}

// remarkOnApproach warns if the run started within its tolerance, hardly began, or could not be judged. For a run that
// a limit cut short, it estimates how long the run would have needed.
func (s *simulation) remarkOnApproach() {
	tolerance, on, a := s.setup.Stop.Tolerance, s.setup.Stop.Criterion(), &s.approach
	cutShort := s.status == results.Limit && s.reason != stalled
	switch {
	case tolerance > 0 && a.samples[0].value <= tolerance && s.hold.exits == 0:
		s.remarks.Warn("starts_converged", "the run starts within its tolerance (%s is %.2g at time 0), so it shows "+
			"nothing about the algorithm: check the anchors and the data, or lower stop.tolerance",
			on, a.samples[0].value)
	case cutShort && s.world.Totals().NodeSteps == 0:
		s.remarks.Warn("no_steps", "no node took a step in the whole run: run for longer, or reduce the loss or the "+
			"delays that keep the nodes waiting")
	case cutShort && s.collector.Rounds() == 0:
		s.remarks.Warn("no_rounds", "the run ended before its first round was complete, so some node has not taken a "+
			"step or has not been heard from: run for longer, or reduce the loss or the delays")
	case s.status == results.Limit && tolerance > 0 && s.optimum != nil && math.IsNaN(a.latest().value):
		s.remarks.Warn("empty_criterion", "stop.tolerance applies to %s, which is empty, so it could not be met: "+
			"name another column in stop.on", on)
	case s.status == results.Limit && (s.hold.costs != nil || s.hold.exits > 0):
		s.warnOfHold()
	case cutShort && tolerance > 0 && a.latest().value > tolerance && a.latest().rounds >= minRoundsForRate:
		s.estimateTimeToTolerance()
	}
}

// minRoundsForRate is the least number of rounds from which a rate of convergence is estimated.
const minRoundsForRate = 4

// estimateTimeToTolerance extrapolates the rate of the later half of the run, if the value has been falling steadily.
func (s *simulation) estimateTimeToTolerance() {
	a, tolerance, on := &s.approach, s.setup.Stop.Tolerance, s.setup.Stop.Criterion()
	last := a.latest()
	slope, fit := a.rate(0.5, 1)
	if !(slope < -1e-6 && fit > 0.5) {
		s.remarks.Warn("no_steady_rate", "%s did not fall steadily in the later half of the run, so it is not "+
			"possible to estimate when, or whether, it would reach the tolerance", on)
		return
	}
	factor := 1 + math.Log(tolerance/last.value)/slope
	when := "after about " + wording.Counted(int(min(wording.Rounded(factor*float64(last.rounds), 2), 1e18)), "round")
	if last.time > 0 {
		when = fmt.Sprintf("at about time %s, %s", wording.Time(wording.Rounded(factor*last.time.Units(), 2)), when)
	}
	note := fmt.Sprintf("At its rate in the later half of the run, %s would reach the tolerance %s.", on, when)
	// Under linear convergence the slope stays the same. Under a power law it halves from one stretch to the next.
	if earlier, _ := a.rate(0.25, 0.5); earlier < 1.3*slope {
		note += " The rate has been slowing, so it may take far longer."
	}
	if s.world.Distortion() > 0 {
		note += " The network's rounding or noise may keep it from getting there."
	}
	s.remarks.Note("estimated_arrival", "%s", note)
}
