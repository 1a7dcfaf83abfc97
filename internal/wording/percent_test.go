package wording

import (
	"math"
	"testing"
)

func TestPercents(t *testing.T) {
	for want, ends := range map[string][2]float64{
		"12.5%": {0.125, 0.12501}, "0.0%": {-1e-9, 0}, "-3.0% to 100.0%": {-0.03, 1},
		"at most 20.0%": {math.Inf(-1), 0.2}, "-∞": {math.Inf(-1), math.Inf(-1)},
	} {
		if got := Percents(ends[0], ends[1]); got != want {
			t.Errorf("%v is written %q, want %q", ends, got, want)
		}
	}
}
