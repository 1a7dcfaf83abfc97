package engine

import (
	"fmt"
	"math"
)

// Time is an instant or a duration of simulated time, counted in ticks. It is an integer so that sums are exact: 0.1
// + 0.2 and 0.3 are the same instant.
type Time int64

const (
	// Unit is the number of ticks in one unit of simulated time.
	Unit Time = 1e9
	// Never is later than every instant at which an event can happen.
	Never Time = math.MaxInt64
)

// FromUnits converts a number of time units to the nearest tick, and +Inf to Never. It returns an error for NaN, for
// a negative number, and for a finite number past the end of the clock.
func FromUnits(units float64) (Time, error) {
	ticks := math.Round(units * float64(Unit))
	switch {
	case math.IsInf(units, 1):
		return Never, nil
	case !(units >= 0):
		return 0, fmt.Errorf("%v is not a time: it must be 0 or more", units)
	case ticks >= float64(Never):
		return 0, fmt.Errorf("%v is past the end of the clock, which is at %.3g: use a larger time unit",
			units, float64(Never/Unit))
	}
	return Time(ticks), nil
}

// Units returns t in time units, or +Inf if t is Never.
func (t Time) Units() float64 {
	if t == Never {
		return math.Inf(1)
	}
	return float64(t) / float64(Unit)
}

// Add returns t + d, or Never if the sum overflows. Neither t nor d may be negative.
func (t Time) Add(d Time) Time {
	if d > Never-t {
		return Never
	}
	return t + d
}
