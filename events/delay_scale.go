package events

import (
	"math"
	"slices"
)

// Scaled returns the delay multiplied by a positive factor. Given the same random numbers, each of its draws is that
// multiple of the original's, to within the clock's tick.
func (d *Delay) Scaled(factor float64) Delay {
	scaled := *d
	scaled.a, scaled.typical = d.a*factor, max(ticks(float64(d.typical)*factor), min(d.typical, 1))
	if d.kind == uniformDelay {
		scaled.b *= factor
	}
	scaled.samples = slices.Clone(d.samples)
	for i, t := range d.samples {
		scaled.samples[i] = ticks(float64(t) * factor)
	}
	return scaled
}

// Mean returns the mean of the delay in time units. It is +Inf for a Pareto delay with a shape of 1 or less.
func (d *Delay) Mean() float64 {
	switch {
	case d.typical > 0 && d.kind == lognormalDelay:
		return d.typical.Units() * math.Exp(d.b*d.b/2)
	case d.typical > 0 && d.kind == paretoDelay:
		return ticks(d.a).Units() * d.b / max(d.b-1, 0)
	}
	return d.typical.Units()
}
