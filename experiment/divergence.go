package experiment

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// The size of an error does not tell divergence from a transient: under a step that starts too large and decays, the
// error of subgradient can grow by a factor of 1e148 and still come back. But such growth slows from the start, while
// an unstable method keeps its rate. So a run is ended early only if its growth is both huge and steady. A run that
// reaches a limit has nothing more to lose, and is judged by a much lower threshold.
const (
	largeGrowth = 1e6  // A run that ends this many times above its scale has diverged, unless it is recovering.
	hugeGrowth  = 1e30 // From this growth on, a run is ended if the growth is steady.
	steadyRate  = 0.99 // Growth is steady if its later rate is at least this fraction of its earlier rate.

	// The warm-up, in which the error may grow freely, ends after this many rounds or steps per node.
	warmUpRounds, warmUpSteps = 2, 10
	// A recovering run's latest sample is the lowest of this many, which cover about its last tenth.
	recoverySamples = 10
)

// divergenceDetector follows the distance of the estimates from the optimum, or from the origin if no optimum is known.
//
// It measures growth against a scale and not against the first distance, which is 0 for a run that starts at the
// optimum. The scale is the greatest distance during the warm-up, and at least ‖x*‖. It is final once warm is set, and
// is then above 0.
type divergenceDetector struct {
	optimum []float64 // nil if unknown
	samples []distanceSample
	scale   float64
	warm    bool
	peak    float64 // the greatest growth so far
}

type distanceSample struct {
	steps    float64 // the mean number of steps per node, which unlike the time does not advance while nodes wait
	distance float64 // the greatest over the nodes
}

// sampleDistance adds a sample to the detector, and reports whether the run should be ended as diverged.
func (s *simulation) sampleDistance() bool {
	d, nodes := &s.divergence, s.setup.Graph.Nodes()
	now := distanceSample{steps: float64(s.world.Totals().NodeSteps) / float64(nodes)}
	for i := range nodes {
		switch {
		case !s.world.Live(i):
		case d.optimum != nil:
			now.distance = max(now.distance, s.collector.NodeError(i))
		default:
			now.distance = max(now.distance, linalg.Norm(s.algorithm.Estimate(i)))
		}
	}
	d.add(now, s.collector.Rounds())
	return !linalg.Finite(now.distance) || d.growth() >= hugeGrowth && d.growsSteadily()
}

func (d *divergenceDetector) add(now distanceSample, rounds int64) {
	d.samples = append(d.samples, now)
	if !d.warm {
		size := linalg.Norm(d.optimum)
		d.scale = max(d.scale, size, now.distance)
		// A run that starts clearly away from the optimum shows its scale, so a leap in the warm-up counts as growth.
		if start := d.samples[0].distance; d.optimum != nil && start > 1e-6*max(1, size) {
			d.scale = min(d.scale, max(1, size, start))
		}
		d.warm = d.scale > 0 && (rounds >= warmUpRounds || now.steps >= warmUpSteps)
	}
	d.peak = max(d.peak, d.growth())
}

func (d *divergenceDetector) latest() distanceSample { return d.samples[len(d.samples)-1] }

// growth returns the latest distance as a multiple of the scale. Without an optimum, the estimates may rightly move
// away from the origin by as much in every step as in the warm-up, so the scale is multiplied by the number of steps.
func (d *divergenceDetector) growth() float64 {
	switch now := d.latest(); {
	case d.scale == 0:
		return 0
	case d.optimum == nil:
		return now.distance / (d.scale * max(1, now.steps))
	default:
		return now.distance / d.scale
	}
}

// growsSteadily divides the orders of magnitude from largeGrowth to the latest sample into two halves, and compares the
// exponential rates in them. It is false for a single leap, which has no such halves.
func (d *divergenceDetector) growsSteadily() bool {
	firstAt := func(distance float64) distanceSample {
		return d.samples[slices.IndexFunc(d.samples, func(x distanceSample) bool { return x.distance >= distance })]
	}
	rate := func(a, b distanceSample) float64 { return math.Log(b.distance/a.distance) / (b.steps - a.steps) }
	first, last := firstAt(largeGrowth*d.scale), d.latest()
	middle := firstAt(min(math.Sqrt(first.distance)*math.Sqrt(last.distance), last.distance))
	return first.steps < middle.steps && middle.steps < last.steps &&
		rate(middle, last) >= steadyRate*rate(first, middle)
}

// endsFarAway reports whether a run that is over has grown by largeGrowth and is not recovering. It is recovering if
// it has fallen to half of its peak and is still falling.
func (d *divergenceDetector) endsFarAway() bool {
	now, recent := d.latest(), d.samples[max(0, len(d.samples)-recoverySamples):]
	falling := recent[0].distance > 1.01*now.distance &&
		!slices.ContainsFunc(recent, func(x distanceSample) bool { return x.distance < now.distance })
	return d.growth() >= largeGrowth && !(falling && d.growth() < d.peak/2)
}

// overflowed reports whether a diverged run was ended by a number that is not finite.
func (s *simulation) overflowed() bool {
	return s.collector.Overflowed() || !linalg.Finite(s.divergence.latest().distance)
}

// describeDivergence completes the outcome of a run that has diverged.
func (s *simulation) describeDivergence() string {
	d, what := &s.divergence, "the error"
	if s.overflowed() {
		return "a number overflowed"
	}
	if d.optimum == nil {
		what = "the largest norm of an estimate"
	}
	return fmt.Sprintf("%s grew from %.2g to %.2g", what, d.samples[0].distance, d.latest().distance)
}

// warnOfGrowth warns of divergence or of a large transient, and reports whether there was either.
func (s *simulation) warnOfGrowth() bool {
	switch peak := s.divergence.peak; {
	case s.status == results.Diverged && s.overflowed():
		s.remarks.Warn("diverged", "the run diverged: %s; if the problem's own numbers are huge, scale them down",
			s.stabilityAdvice())
	case s.status == results.Diverged:
		s.remarks.Warn("diverged", "the run diverged: %s", s.stabilityAdvice())
	case peak >= largeGrowth:
		s.remarks.Warn("large_transient", "the estimates moved away by a factor of %.0e during the run, which costs "+
			"time and may cost accuracy: %s", peak, s.stabilityAdvice())
	default:
		return false
	}
	return true
}

// stabilityAdvice names the keys that are most likely to make the algorithm stable.
func (s *simulation) stabilityAdvice() string {
	var advice []string
	switch a := s.setup.Algorithm; {
	case s.options.Algorithm != nil || !a.Builtin():
		advice = append(advice, "check the algorithm's update, and its step size if it has one")
		if keys := slices.Sorted(maps.Keys(a.Keys.Numbers)); len(keys) > 0 && s.options.Algorithm == nil {
			advice = append(advice, "change algorithm."+strings.Join(keys, " or algorithm."))
		}
	case a.Name == scenarios.ADMM:
		advice = append(advice, "change algorithm.penalty", "lower algorithm.relaxation")
	case a.Name == scenarios.Dykstra || a.Name == scenarios.Bundle:
		if a.Dykstra.Proximal != 0 || a.Dykstra.SuggestedProximal || s.setup.Problem.AnchorWeight() == 0 {
			advice = append(advice, "change algorithm.proximal")
		}
		if a.Dykstra.Protocol.Traits().OverRelaxes && a.Dykstra.Relaxation != 1 {
			advice = append(advice, "set algorithm.relaxation = 1")
		}
		if advice == nil {
			advice = append(advice, "raise problem.lambda")
		}
	case a.Name == scenarios.CHOCO || a.Name == scenarios.LEAD:
		advice = append(advice, "lower algorithm.gamma", "take a smaller algorithm.step")
	default:
		advice = append(advice, "take a smaller algorithm.step")
	}
	if s.world.Distortion() > 0 {
		advice = append(advice, "reduce network.noise and network.quantize")
	}
	return strings.Join(advice, ", or ")
}
