package reproduce

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/internal/output/chart"
)

const (
	// slopeAllowance is how far above −1 a fitted exponent may be. It allows for lower-order terms, and still excludes
	// the next plausible rate, −½.
	slopeAllowance = 0.15
	// Convergence counts as linear if the curve falls by linearDecades powers of ten, and a straight line fits its
	// logarithm with an R² of linearR2. For a power law, R² is about ¾.
	linearDecades, linearR2 = 6, 0.95
)

// descent returns the part of the curve before it first comes near its rounding floor.
func (c curve) descent() curve {
	end := slices.IndexFunc(c.y, func(y float64) bool { return y <= floorMargin*c.floor })
	if end < 0 {
		return c
	}
	return curve{c.x[:end], c.y[:end], c.floor}
}

// from returns the curve from x on.
func (c curve) from(x float64) curve {
	start, _ := slices.BinarySearch(c.x, x)
	return curve{c.x[start:], c.y[start:], c.floor}
}

// power fits y ∝ x^p to the later half of the descent, measured on a logarithmic x axis. If there are too few points, p
// is NaN.
func (c curve) power() chart.Fit {
	d := c.descent()
	x, y := chart.Tail(d.x, d.y, 0, chart.Log)
	return orNaN(chart.FitPower(x, y, 0))
}

// rate fits y ∝ ρ^x to the later half of the descent, as power does.
func (c curve) rate() chart.Fit {
	d := c.descent()
	x, y := chart.Tail(d.x, d.y, 0, chart.Linear)
	return orNaN(chart.FitLinearRate(x, y, 0))
}

func orNaN(f chart.Fit, ok bool) chart.Fit {
	if !ok {
		f.Slope = math.NaN()
	}
	return f
}

// straightness returns the number of decades by which the descent falls, and the R² of a straight line through its
// logarithm.
func (c curve) straightness() (decades, r2 float64) {
	d := c.descent()
	whole, _ := chart.FitLinearRate(d.x, d.y, 0)
	return whole.Slope * (whole.From - whole.To) / math.Ln10, whole.R2
}

func (c curve) isLinear() bool {
	decades, r2 := c.straightness()
	return decades >= linearDecades && r2 >= linearR2
}

// law returns the linear-rate fit if the curve converges linearly, and otherwise the power law.
func (c curve) law() chart.Fit {
	if c.isLinear() {
		return c.rate()
	}
	return c.power()
}

// side says whether a fit is drawn slightly below or slightly above its curve, so that both can be seen.
type side float64

const below, above side = 1, -1

func (c curve) fitLine(f chart.Fit, where side, symbol chart.Text) chart.Line {
	if f.Points == 0 {
		return chart.Line{}
	}
	known := slices.DeleteFunc(slices.Clone(c.descent().y), math.IsNaN)
	shift := min(0.6, math.Pow(slices.Min(known)/slices.Max(known), 0.04))
	line := f.Line(symbol)
	floats.Scale(math.Pow(shift, float64(where)), line.Y)
	if where == above {
		line.Style.Dash = chart.Dotted
	}
	return line
}

// fallsAsOneOver tests that the curve is O(1/x). That is an upper bound, so a curve that falls faster also passes.
func (c curve) fallsAsOneOver(claim string) Finding {
	expected := fmt.Sprintf("gap's exponent ≤ -1 (+%g)", slopeAllowance)
	slope, end := c.power().Slope, len(c.descent().y)
	switch {
	case c.isLinear():
		return finding(claim, expected, true, "faster: linear, ρ = %.3f", c.rate().Factor())
	case end < len(c.y) && floats.Norm(c.y[end:], math.Inf(1)) <= floorMargin*c.floor:
		return finding(claim, expected, true, "faster: 0 from round %g on", c.x[end])
	}
	return finding(claim, expected, slope <= -1+slopeAllowance, "exponent %.3f", slope)
}

// fallsLinearly tests that the curve falls by a steady factor per round.
func (c curve) fallsLinearly(claim string) Finding {
	decades, r2 := c.straightness()
	return finding(claim, "gap falls linearly", c.isLinear(), "ρ = %.3f, %.0f decades, R² %.3f", c.rate().Factor(),
		decades, r2)
}

// fallsFasterThan tests that the curve falls by linearDecades decades, at a factor per round of at most bound. The rate
// need not be steady.
func (c curve) fallsFasterThan(claim string, bound float64) Finding {
	factor := c.rate().Factor()
	decades, _ := c.straightness()
	return finding(claim, fmt.Sprintf("ρ ≤ %.5f over %d decades", bound, linearDecades),
		factor <= bound && decades >= linearDecades, "ρ = %.3f over %.0f decades", factor, decades)
}
