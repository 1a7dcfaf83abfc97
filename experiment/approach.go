package experiment

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/results"
)

// approach is how a run nears its tolerance. It is sampled whatever is recorded,
// but at the moments of the default rows, which then spare it the work.
type approach struct {
	samples []sample
	within  bool // the latest sample is within the tolerance
}

// sample is the value that the tolerance applies to, at one moment.
type sample struct {
	time           engine.Time
	events, rounds int64
	value          float64
}

func (a *approach) latest() sample { return a.samples[len(a.samples)-1] }

func (s *simulation) takeSample() {
	s.nextSample, s.diverged = s.recorder.NextDefaultRow(), s.sampleDistance()
	if s.setup.Stop.Tolerance == 0 {
		return
	}
	a, on := &s.approach, s.setup.Stop.Criterion()
	now := sample{time: s.world.Now(), events: s.world.Totals().Events, rounds: s.collector.Rounds(), value: on.Of(&s.recorder.Latest)}
	if now.events != s.recorder.LatestEvents {
		now.value = s.collector.Peek(on)
	}
	a.samples = append(a.samples, now)
	a.within = now.value <= s.setup.Stop.Tolerance
}

// arrived reports that the run is within its tolerance. The collector follows the
// error event by event; any other criterion takes a look at every node, and so is
// known at the samples alone.
func (s *simulation) arrived() bool { return s.collector.Arrived() || s.approach.within }

// rate fits a line to the logarithm of the samples that lie between two shares of
// the run. Its slope is per whole run, and fit is the share of the variance that it
// explains. Both are 0 for too few samples.
func (a *approach) rate(from, to float64) (slope, fit float64) {
	last := a.latest()
	var x, y []float64
	for _, s := range a.samples {
		share := float64(s.time) / float64(last.time)
		if last.time == 0 {
			share = float64(s.events) / float64(last.events)
		}
		if from <= share && share <= to {
			x, y = append(x, share), append(y, math.Log(s.value))
		}
	}
	if len(x) < 4 {
		return 0, 0
	}
	start, slope := stat.LinearRegression(x, y, nil, false)
	return slope, stat.RSquared(x, y, nil, start, slope)
}

// remarkOnApproach tells of a run that had nowhere to go or got nowhere, and how
// long one that was cut short would have taken.
func (s *simulation) remarkOnApproach() {
	tolerance, on, a := s.setup.Stop.Tolerance, s.setup.Stop.Criterion(), &s.approach
	cutShort := s.status == results.Limit && s.reason != stalled
	switch {
	case tolerance > 0 && a.samples[0].value <= tolerance:
		s.remarks.Warn("starts_converged", "the run starts within its tolerance (%s is %.2g at time 0), so it shows nothing of the algorithm: "+
			"check the anchors and the data, or lower stop.tolerance", on, a.samples[0].value)
	case cutShort && s.world.Totals().NodeSteps == 0:
		s.remarks.Warn("no_steps", "no node took a step in the whole run: run for longer, or lessen the loss or the delays that the nodes wait on")
	case cutShort && s.collector.Rounds() == 0:
		s.remarks.Warn("no_rounds", "the run ended before its first round did, so some node has not stepped or been heard: run for longer, or lessen the loss or the delays")
	case s.status == results.Limit && tolerance > 0 && s.optimum != nil && math.IsNaN(a.latest().value):
		s.remarks.Warn("empty_criterion", "stop.tolerance applies to %s, which is empty, so it could not be met: name another column in stop.on", on)
	case cutShort && tolerance > 0 && a.latest().value > tolerance && a.latest().rounds >= roundsForARate:
		s.estimateArrival()
	}
}

// roundsForARate is the least number of rounds from which a rate is judged.
const roundsForARate = 4

func (s *simulation) estimateArrival() {
	a, tolerance, on := &s.approach, s.setup.Stop.Tolerance, s.setup.Stop.Criterion()
	last := a.latest()
	slope, fit := a.rate(0.5, 1)
	if !(slope < -1e-6 && fit > 0.5) {
		s.remarks.Warn("no_steady_rate", "%s did not fall steadily in the later half of the run, so there is no telling when, or whether, it would reach the tolerance", on)
		return
	}
	factor := 1 + math.Log(tolerance/last.value)/slope
	when := "after about " + wording.Counted(int(min(wording.Rounded(factor*float64(last.rounds), 2), 1e18)), "round")
	if last.time > 0 {
		when = fmt.Sprintf("at about time %s, %s", wording.Time(wording.Rounded(factor*last.time.Units(), 2)), when)
	}
	note := fmt.Sprintf("At its rate in the later half of the run, %s would reach the tolerance %s.", on, when)
	// A linear rate keeps its slope, and a power law halves it.
	if earlier, _ := a.rate(0.25, 0.5); earlier < 1.3*slope {
		note += " The rate has been slowing, so it may take far longer."
	}
	if s.world.Distortion() > 0 {
		note += " The network's rounding or noise may stop it sooner."
	}
	s.remarks.Note("estimated_arrival", "%s", note)
}
