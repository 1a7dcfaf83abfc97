package events

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dyksim/dyksim/engine"
)

// Delay is a probability distribution of durations. The zero value is a delay that is always 0. The constructors take
// their times in time units, not in ticks.
type Delay struct {
	kind delayKind
	// a is a time in ticks: the minimum of a uniform or Pareto delay, the mean of an exponential one, or the median of
	// a lognormal one. b is the width of a uniform delay in ticks, the lognormal's sigma, or the Pareto's shape.
	a, b    float64
	samples []engine.Time // of an empirical delay, sorted
	typical engine.Time
}

type delayKind uint8

const (
	fixedDelay delayKind = iota
	uniformDelay
	exponentialDelay
	lognormalDelay
	paretoDelay
	empiricalDelay
)

// Fixed returns a constant delay.
func Fixed(units float64) (Delay, error) {
	t, err := duration("the delay", units)
	return Delay{typical: t}, err
}

// Uniform returns a delay that is uniformly distributed between two bounds.
func Uniform(minimum, maximum float64) (Delay, error) {
	lo, errLo := duration("min", minimum)
	hi, errHi := duration("max", maximum)
	if err := errors.Join(errLo, errHi); err != nil {
		return Delay{}, err
	}
	if lo > hi {
		return Delay{}, fmt.Errorf("min is %v, which is greater than max, %v: swap them", minimum, maximum)
	}
	return Delay{kind: uniformDelay, a: float64(lo), b: float64(hi - lo), typical: hi - (hi-lo)/2}, nil
}

// Exponential returns an exponentially distributed delay with the given mean.
func Exponential(mean float64) (Delay, error) {
	t, err := duration("mean", mean)
	return Delay{kind: exponentialDelay, a: float64(t), typical: t}, err
}

// Lognormal returns the delay median·exp(sigma·N), where N is a standard normal variable.
func Lognormal(median, sigma float64) (Delay, error) {
	t, err := duration("median", median)
	if finite.check(sigma) != nil {
		err = errors.Join(err, fmt.Errorf("sigma is %v: it must be finite, and 0 or more", sigma))
	}
	return Delay{kind: lognormalDelay, a: float64(t), b: sigma, typical: t}, err
}

// Pareto returns the delay with P(delay > t) = (minimum/t)^shape for t ≥ minimum.
func Pareto(minimum, shape float64) (Delay, error) {
	t, err := duration("min", minimum)
	if !(shape > 0) || math.IsInf(shape, 1) {
		return Delay{}, errors.Join(err, fmt.Errorf("shape is %v: it must be finite and positive", shape))
	}
	return Delay{kind: paretoDelay, a: float64(t), b: shape, typical: ticks(float64(t) * math.Exp2(1/shape))}, err
}

// Empirical returns a delay that picks one of the samples uniformly at random.
func Empirical(samples []float64) (Delay, error) {
	if len(samples) == 0 {
		return Delay{}, errors.New("there are no samples: give at least one")
	}
	d := Delay{kind: empiricalDelay, samples: make([]engine.Time, len(samples))}
	var sum float64
	for i, s := range samples {
		t, err := duration(fmt.Sprintf("sample %d", i+1), s)
		if err != nil {
			return Delay{}, err
		}
		d.samples[i] = t
		sum += float64(t)
	}
	// Sorting makes a run independent of the order of the lines in a file of samples.
	slices.Sort(d.samples)
	d.typical = ticks(math.Ceil(sum / float64(len(samples))))
	return d, nil
}

// duration converts a parameter from time units to ticks. Its errors call the parameter by the given name.
func duration(name string, units float64) (engine.Time, error) {
	t, err := engine.FromUnits(units)
	switch {
	case err != nil:
		return 0, fmt.Errorf("%s: %w", name, err)
	case t == engine.Never:
		return 0, fmt.Errorf("%s is infinite: give a finite time", name)
	case t == 0 && units > 0:
		return 0, fmt.Errorf("%s is %v, below the clock's tick of 1e-9: use a smaller time unit", name, units)
	}
	return t, nil
}

// ticks rounds to the nearest tick. A draw from a heavy tail may lie past the end of the clock, and becomes Never.
func ticks(t float64) engine.Time {
	switch {
	case t >= float64(engine.Never):
		return engine.Never
	case t > 0:
		return engine.Time(t + 0.5)
	}
	return 0
}

// Typical returns the mean of the delay. For the lognormal and Pareto delays, which have heavy tails, it returns the
// median. It is 0 only for a delay that is always 0.
func (d *Delay) Typical() engine.Time { return d.typical }

// Random reports whether the delay is drawn from a distribution, as opposed to being [Fixed].
func (d *Delay) Random() bool { return d.kind != fixedDelay }

func (d *Delay) draw(s *engine.Stream) engine.Time {
	switch d.kind {
	case fixedDelay:
		return d.typical
	case uniformDelay:
		return ticks(d.a + d.b*s.Float64())
	case exponentialDelay:
		return ticks(d.a * s.Exponential())
	case lognormalDelay:
		return ticks(d.a * math.Exp(d.b*s.Normal()))
	case paretoDelay:
		return ticks(d.a * math.Exp(s.Exponential()/d.b))
	default: // empiricalDelay
		return d.samples[int(s.Float64()*float64(len(d.samples)))]
	}
}
