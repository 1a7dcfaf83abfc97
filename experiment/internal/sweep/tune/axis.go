package tune

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/scenarios"
)

// Axis is the range of values that a search may try for one key. It is searched on a logarithmic scale.
type Axis struct {
	scenarios.Tunable
	// Default is NaN if the default is not a number, such as "auto".
	Default float64
	// Low and High are the ends of the range. Both are positive; the value 0 is tried separately.
	Low, High float64

	// finest is the smallest step worth taking, as a difference of logarithms.
	finest float64
	// digits is the number of significant digits that tell values one such step apart.
	digits int
}

// NewAxis returns the axis of a key with the given default. Unless the scenario gives a range, the axis covers the
// values that the key allows within six decades of its default, or within nine decades of 1 if that is not positive.
func NewAxis(key scenarios.Tunable, byDefault float64) Axis {
	a := Axis{Tunable: key, Default: byDefault, Low: key.From, High: key.To}
	if key.From == 0 {
		centre, factor := 1.0, 1e9
		if byDefault > 0 {
			centre, factor = byDefault, 1e6
		}
		centre = min(max(centre, key.Min), key.Max)
		a.Low, a.High = max(key.Min, centre/factor), min(key.Max, centre*factor)
		// A large count, such as of cuts, costs real time that the simulated costs do not show, so its range is narrow.
		if key.Whole {
			a.Low, a.High = max(key.Min, 1), min(key.Max, 100*centre)
		}
	}
	a.finest = max(min(0.01, a.span()/200), 1e-12)
	a.digits = 1 + int(math.Ceil(-math.Log10(a.finest)-1e-9))
	a.Low, a.High = a.roundInwards(a.Low, 1), a.roundInwards(a.High, -1)
	return a
}

func (a Axis) span() float64 { return math.Log(a.High) - math.Log(a.Low) }

// round rounds x to the precision that the search can resolve.
func (a Axis) round(x float64) float64 {
	if a.Whole {
		return math.Round(x)
	}
	return wording.Rounded(x, a.digits)
}

// roundInwards rounds an end of the range. If that leaves the values that the key allows, it moves the last digit back
// in the given direction.
func (a Axis) roundInwards(end, direction float64) float64 {
	x := a.round(end)
	if x < a.Min || x > a.Max {
		lastDigit := math.Pow10(int(math.Floor(math.Log10(end)+direction*1e-12)) + 1 - a.digits)
		x = a.round(x + direction*lastDigit)
	}
	return x
}

// intervals returns the number of steps of the coarse grid. Each is at most one decade.
func (a Axis) intervals() float64 { return max(6, math.Ceil(a.span()/math.Ln10-1e-9)) }

// step returns a fraction of the coarse grid's step, as a difference of logarithms.
func (a Axis) step(fraction float64) float64 { return max(fraction*a.span()/a.intervals(), a.finest) }

// coarse returns the values of the coarse grid. The default comes first, so that it wins a tie.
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

// move returns the value that is the given number of steps from x. An integer changes by at least 1 per step.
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

// Edge returns −1 if x is at or below the low end of the range, 1 if it is at or above the high end, and otherwise 0.
func (a Axis) Edge(x float64) int {
	switch {
	case x <= a.Low:
		return -1
	case x >= a.High:
		return 1
	}
	return 0
}

// Bounded reports whether the key itself allows no value beyond x, which must be at an edge.
func (a Axis) Bounded(x float64) bool {
	if a.Edge(x) < 0 {
		return x <= a.Min*(1+2*a.finest) || x == 0
	}
	return x >= a.Max*(1-2*a.finest)
}
