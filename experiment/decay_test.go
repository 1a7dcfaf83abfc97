package experiment

import (
	"math"
	"testing"
)

func TestOnlyALinearDecayHasARate(t *testing.T) {
	none := math.NaN()
	for name, c := range map[string]struct {
		err  func(t float64) float64
		want float64
	}{
		"exponential":          {func(t float64) float64 { return math.Exp(-0.02 * t) }, 0.02},
		"down to the floor":    {func(t float64) float64 { return max(math.Exp(-0.5*t), 3e-16) }, 0.5},
		"after a transient":    {func(t float64) float64 { return 100*math.Exp(-t) + math.Exp(-0.02*t) }, 0.02},
		"a power law":          {func(t float64) float64 { return 1 / t }, none},
		"a steep power law":    {func(t float64) float64 { return math.Pow(t, -4) }, none},
		"faster than linear":   {func(t float64) float64 { return math.Exp(-t * t / 4e4) }, none},
		"down to a bias":       {func(t float64) float64 { return math.Exp(-0.02*t) + 1e-6 }, none},
		"too short a descent":  {func(t float64) float64 { return math.Exp(-0.001 * t) }, none},
		"hidden by its swings": {func(t float64) float64 { return math.Exp(3*math.Sin(t/3) - 0.02*t) }, none},
		"growth":               {func(t float64) float64 { return math.Exp(0.02 * t) }, none},
		"at the optimum":       {func(float64) float64 { return 0 }, none},
	} {
		var d decay
		for time := 1.0; time < 1000; time *= 1.01 {
			d.add(time, c.err(time))
		}
		if got := d.linearRate(1e-16); math.IsNaN(got) != math.IsNaN(c.want) || math.Abs(got-c.want) > 1e-9 {
			t.Errorf("%s: the rate is %v, want %v", name, got, c.want)
		}
	}
}
