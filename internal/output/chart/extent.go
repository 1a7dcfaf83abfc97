package chart

import "math"

// huge is the size from which a value counts as infinite, so that differences
// of values cannot overflow.
const huge = 1e300

func finite(v float64) bool { return math.Abs(v) < huge }

// extent sums up the values that an axis has to show.
type extent struct {
	min, max    float64 // of the finite values
	minPositive float64 // floors stand in for the values under them
	floor       float64 // the highest floor that a value is under
	// above, below and nonPositive record that there is +Inf, -Inf, or a value that
	// neither a log axis nor a floor can hold.
	above, below, nonPositive bool
	// margin is the share of the range to leave free at both ends.
	margin float64
	// positive says that the axis will be a log axis, which shows only positive values.
	positive bool
	// window, unless it is empty, holds the only values that count.
	window Interval
}

func (e *extent) ignores(v float64) bool {
	return e.window != Interval{} && (v < e.window.From || v > e.window.To)
}

func newExtent(margin float64) extent {
	return extent{margin: margin, min: math.Inf(1), max: math.Inf(-1), minPositive: math.Inf(1)}
}

// add takes in a value that must be shown, in a lane if need be.
func (e *extent) add(v, floor float64) {
	switch {
	case e.ignores(v):
	case v >= huge:
		e.above = true
	case v <= -huge:
		e.below = true
	case v <= 0 && !underFloor(v, floor):
		e.nonPositive = true
	}
	e.cover(v, floor)
}

// cover takes in a value that may run off the axis if the axis cannot hold it.
func (e *extent) cover(v, floor float64) {
	if !finite(v) || e.ignores(v) {
		return
	}
	e.min, e.max = min(e.min, v), max(e.max, v)
	if underFloor(v, floor) {
		v, e.floor = floor, max(e.floor, floor)
	}
	if v > 0 {
		e.minPositive = min(e.minPositive, v)
	}
}

// coverIfLinear takes in a value that a log axis may leave under its range.
func (e *extent) coverIfLinear(v float64) { e.min, e.max = min(e.min, v), max(e.max, v) }

// holds reports whether the axis will have a place for v.
func (e *extent) holds(v float64) bool { return finite(v) && (v > 0 || !e.positive) && !e.ignores(v) }

func (e *extent) coverAll(values []float64) {
	for _, v := range values {
		e.cover(v, 0)
	}
}

// underFloor reports whether v is rounding error, which may have either sign.
func underFloor(v, floor float64) bool { return floor > 0 && finite(floor) && math.Abs(v) <= floor }

// limits returns the range that shows the values on the axis, and whether it
// can be on a log scale.
func (e extent) limits(a Axis) (low, high float64, log bool) {
	log = a.Scale == Log && e.max > 0
	from, to := min(a.Min, a.Max), max(a.Min, a.Max)
	if from < to && !(log && (to <= 0 || finite(from) && from <= 0)) {
		// An end that is left to the data stays beyond the fixed one.
		switch {
		case finite(from) && finite(to):
			return from, to, log || a.Scale == Log && from > 0
		case finite(from):
			e.cover(from, 0)
			_, high = e.fitted(a, log)
			return from, high, log
		case finite(to):
			e.cover(to, 0)
			low, _ = e.fitted(a, log)
			return low, to, log
		}
	}
	low, high = e.fitted(a, log)
	return low, high, log
}

func (e extent) fitted(a Axis, log bool) (low, high float64) {
	switch {
	case e.min > e.max:
		return 0, 1
	case log:
		return e.logLimits()
	case max(-e.min, e.max) <= e.floor:
		return -1, 1
	}
	return e.linearLimits(a.Whole)
}

// linearLimits adds the margin, and opens up a range that is constant but for rounding.
func (e extent) linearLimits(whole bool) (low, high float64) {
	span, size := e.max-e.min, max(-e.min, e.max)
	pad := e.margin * span
	switch {
	case size < 1/huge:
		pad = 1
	case span <= 1e-12*size && whole:
		pad = max(1, size/10)
	case span <= 1e-12*size:
		pad = size / 10
	}
	return e.min - pad, e.max + pad
}

func (e extent) logLimits() (low, high float64) {
	low, high = math.Log10(e.minPositive), math.Log10(max(e.max, e.floor))
	pad := e.margin * (high - low)
	if high-low < 1e-9 {
		pad = 1
	}
	low, high = low-pad, high+pad
	if e.floor > 0 {
		low -= e.margin * (high - low) // room for the floor's shade
	}
	return max(math.Pow(10, low), math.SmallestNonzeroFloat64), min(math.Pow(10, high), math.MaxFloat64)
}

func (c Chart) measure(logX bool) (xs, ys extent) {
	xs, ys = newExtent(0.02), newExtent(0.05)
	xs.positive, ys.window = logX, c.Y.Window
	if c.X.Min < c.X.Max { // so that the y axis suits what shows
		xs.window = Interval{c.X.Min, c.X.Max}
	}
	if c.EqualAspect {
		xs.margin = ys.margin
	}
	for _, layer := range c.Layers {
		layer.measure(&xs, &ys)
	}
	if logX && !(xs.max > 0) {
		return c.measure(false)
	}
	return xs, ys
}
