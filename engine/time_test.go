package engine

import (
	"math"
	"testing"
)

func TestUnitsRoundToTheNearestTick(t *testing.T) {
	for units, want := range map[float64]Time{0: 0, 0.3: 300_000_000, 1.6e-9: 2, 9e9: 9e9 * Unit, math.Inf(1): Never} {
		if got, err := FromUnits(units); got != want || err != nil {
			t.Errorf("FromUnits(%v) = %d, %v; want %d", units, got, err, want)
		}
	}
	if (Unit/4).Units() != 0.25 || !math.IsInf(Never.Units(), 1) {
		t.Error("Units does not undo FromUnits")
	}
}

func TestUnitsOffTheClockAreRefused(t *testing.T) {
	for _, units := range []float64{-1e-30, math.NaN(), math.Inf(-1), 1e10, math.MaxFloat64} {
		if got, err := FromUnits(units); err == nil {
			t.Errorf("FromUnits(%v) = %d, want an error", units, got)
		}
	}
}

func TestSumsStopAtNever(t *testing.T) {
	if Time(2).Add(3) != 5 || (Never-1).Add(2) != Never || Never.Add(Never) != Never {
		t.Error("Add does not saturate")
	}
}
