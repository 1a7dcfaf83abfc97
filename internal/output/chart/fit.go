package chart

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// Fit is a least-squares line through ln y against ln x (a power law,
// y = C·x^Slope) or against x (a linear rate, y = C·e^(Slope·x)).
type Fit struct {
	Slope float64
	// R2 is the share of the variance of ln y that the line explains.
	R2 float64
	// Points is how many values were fitted, and From and To their range in x.
	Points   int
	From, To float64

	intercept float64
	scale     Scale // on which x makes the line straight
}

// FitPower fits y = C·x^Slope to the finite values with x > 0 and y above the
// floor. It reports false if there are fewer than three, or all have one x.
func FitPower(x, y []float64, floor float64) (Fit, bool) { return fit(x, y, floor, Log) }

// FitLinearRate is like FitPower for y = C·Factor^x.
func FitLinearRate(x, y []float64, floor float64) (Fit, bool) { return fit(x, y, floor, Linear) }

func fit(x, y []float64, floor float64, scale Scale) (Fit, bool) {
	f := Fit{From: math.Inf(1), To: math.Inf(-1), scale: scale}
	var u, v []float64
	for i := range min(len(x), len(y)) {
		if usable(x[i], y[i], floor, scale) {
			u, v = append(u, scale.apply(x[i])), append(v, math.Log(y[i]))
			f.From, f.To = min(f.From, x[i]), max(f.To, x[i])
		}
	}
	f.Points = len(u)
	if f.Points < 3 || f.From == f.To {
		return Fit{}, false
	}
	f.intercept, f.Slope = stat.LinearRegression(u, v, nil, false)
	f.R2 = stat.RSquared(u, v, nil, f.intercept, f.Slope)
	if !finite(f.R2) {
		f.R2 = 1 // constant y
	}
	return f, true
}

func usable(x, y, floor float64, scale Scale) bool {
	return finite(x) && finite(y) && y > max(floor, 0) && (x > 0 || scale == Linear)
}

func (s Scale) apply(x float64) float64 {
	if s == Log {
		return math.Log(x)
	}
	return x
}

// Tail returns the part of a curve that shows its asymptotic rate: the later
// half, measured on the given scale of rising x, of its descent to the floor.
// The descent ends where the curve, having been above the floor, stays under it
// for three values in a row.
func Tail(x, y []float64, floor float64, scale Scale) (tailX, tailY []float64) {
	first, last := -1, -1
	for i := range min(len(x), len(y)) {
		if usable(x[i], y[i], floor, scale) {
			last = i
			if first < 0 {
				first = i
			}
		} else if last >= 0 && i-last >= 3 && underFloor(y[i], floor) {
			break
		}
	}
	if first < 0 {
		return nil, nil
	}
	middle := (scale.apply(x[first]) + scale.apply(x[last])) / 2
	for first < last-2 && scale.apply(x[first]) < middle {
		first++
	}
	return x[first : last+1], y[first : last+1]
}

// Factor returns e^Slope: for a linear rate, what y is multiplied by per unit of x.
func (f Fit) Factor() float64 { return math.Exp(f.Slope) }

// At returns the fitted value at x.
func (f Fit) At(x float64) float64 { return math.Exp(f.intercept + f.Slope*f.scale.apply(x)) }

// Line draws the fit over the range that was fitted. Its label gives the law in
// terms of the symbol for x, as in "fit ∝ n^−1.02" or "fit ∝ 0.973^n".
func (f Fit) Line(symbol Text) Line {
	return f.line(Markup("fit ∝ %s", f.Law(symbol)), Style{Color: Black, Dash: Dashed, Width: 0.7})
}

// Law writes the fitted law, without its constant factor, in terms of the symbol for x.
func (f Fit) Law(symbol Text) Text {
	switch size := math.Abs(f.Slope); {
	case f.scale == Log:
		return Markup("%s$^{%s}$", symbol, Number(math.Round(f.Slope*1000)/1000, 3))
	case size < 1e-5 || size > 5:
		return Markup("exp(%s %s)", Number(f.Slope, 3), symbol)
	default: // three digits of the factor's distance from 1
		return Markup("%s$^{%s}$", Number(f.Factor(), 3+max(0, int(-math.Log10(size)))), symbol)
	}
}

func (f Fit) line(label Text, style Style) Line {
	const steps = 100 // it is straight on only one pair of scales
	l := Line{Label: label, Style: style}
	for i := range steps + 1 {
		t := float64(i) / steps
		x := f.From + t*(f.To-f.From)
		if f.scale == Log {
			x = f.From * math.Pow(f.To/f.From, t)
		}
		l.X, l.Y = append(l.X, x), append(l.Y, f.At(x))
	}
	return l
}

// Guide returns the line y ∝ x^slope, a little above the [Tail] of a curve, for
// the eye to compare it with. The line is empty if the curve has no tail.
func Guide(x, y []float64, floor, slope float64, symbol Text) Line {
	style := Style{Color: Grey, Dash: LongDash, Width: 0.7}
	x, y = Tail(x, y, floor, Log)
	if len(x) < 2 {
		return Line{Style: style}
	}
	f := Fit{Slope: slope, From: x[0], To: x[len(x)-1], intercept: math.Inf(-1), scale: Log}
	for i := range x {
		if usable(x[i], y[i], floor, Log) {
			f.intercept = max(f.intercept, math.Log(2*y[i])-slope*math.Log(x[i]))
		}
	}
	return f.line(Markup("∝ %s", f.Law(symbol)), style)
}
