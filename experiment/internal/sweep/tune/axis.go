package tune

import (
	"math"
	"slices"
	"strconv"

	"github.com/dyksim/dyksim/scenarios"
)

// Axis is the values of one key that a search may try.
type Axis struct {
	scenarios.Tunable
	// Default is NaN if it is no number, as for "auto".
	Default float64
	// Low and High are the ends of the log scale.
	Low, High float64

	// finest is the least step worth taking, in the logarithm.
	finest float64
	digits int
}

// NewAxis spans what the key allows, within some decades of its default.
func NewAxis(key scenarios.Tunable, fallback float64) Axis {
	a := Axis{Tunable: key, Default: fallback, Low: key.From, High: key.To}
	if key.From == 0 {
		centre, reach := 1.0, 1e9
		if fallback > 0 {
			centre, reach = fallback, 1e6
		}
		centre = min(max(centre, key.Min), key.Max)
		a.Low, a.High = max(key.Min, centre/reach), min(key.Max, centre*reach)
		if key.Whole { // a count may cost work that no clock of the simulation shows
			a.Low, a.High = max(key.Min, 1), min(key.Max, 100*centre)
		}
	}
	a.finest = max(min(0.01, a.span()/200), 1e-12)
	a.digits = 1 + int(math.Ceil(-math.Log10(a.finest)-1e-9))
	a.Low, a.High = a.roundInwards(a.Low, 1), a.roundInwards(a.High, -1)
	return a
}

func (a Axis) span() float64 { return math.Log(a.High) - math.Log(a.Low) }

// round keeps no more digits than the search resolves.
func (a Axis) round(x float64) float64 {
	if a.Whole {
		return math.Round(x)
	}
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', a.digits, 64), 64)
	return x
}

// roundInwards rounds an end, but not out of the key's range.
func (a Axis) roundInwards(end, direction float64) float64 {
	x := a.round(end)
	if x < a.Min || x > a.Max {
		lastDigit := math.Pow10(int(math.Floor(math.Log10(end)+direction*1e-12)) + 1 - a.digits)
		x = a.round(x + direction*lastDigit)
	}
	return x
}

// intervals is the number of steps of the coarse grid, each a decade at most.
func (a Axis) intervals() float64 { return max(6, math.Ceil(a.span()/math.Ln10-1e-9)) }

// step is a share of the coarse grid's, in the logarithm.
func (a Axis) step(share float64) float64 { return max(share*a.span()/a.intervals(), a.finest) }

// coarse returns the values to scan. The default is the first, and so wins a tie.
func (a Axis) coarse() (values []float64) {
	hasZero := a.From == 0 && a.Min <= 0
	if a.Low <= a.Default && a.Default <= a.High || hasZero && a.Default == 0 {
		values = append(values, a.Default)
	}
	if hasZero && a.Default != 0 {
		values = append(values, 0)
	}
	for i := range int(a.intervals()) + 1 {
		x := a.clamp(a.round(math.Exp(math.Log(a.Low) + a.span()*float64(i)/a.intervals())))
		if !slices.Contains(values, x) {
			values = append(values, x)
		}
	}
	return values
}

func (a Axis) clamp(x float64) float64 { return min(max(x, a.Low), a.High) }

// move goes some steps from x, on the log scale. A whole number moves by 1 a step at least.
func (a Axis) move(x, step, steps float64) float64 {
	if x == 0 && !a.Whole {
		return 0
	}
	moved := x * math.Exp(step*steps)
	if a.Whole && math.Abs(moved-x) < math.Abs(steps) {
		moved = math.Round(x) + steps
	}
	return a.clamp(moved)
}

// Edge is −1 for a value at the low end of the scale or below it, 1 for one at the high end, and else 0.
func (a Axis) Edge(x float64) int {
	switch {
	case x <= a.Low:
		return -1
	case x >= a.High:
		return 1
	}
	return 0
}

// Bounded reports whether the key itself allows no value beyond an Edge.
func (a Axis) Bounded(x float64) bool {
	if a.Edge(x) < 0 {
		return x <= a.Min*(1+2*a.finest) || x == 0
	}
	return x >= a.Max*(1-2*a.finest)
}
