package engine

import (
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestTheFirstTickPastTheClockIsRefused(t *testing.T) {
	if got, err := FromUnits(0x1p63 / 1e9); err == nil {
		t.Errorf("got %d, want an error", got)
	}
}

// An effect that is switched off must not change the random numbers of the effects that share its stream.
func TestAChanceOfZeroDrawsNothing(t *testing.T) {
	var s Stream
	if s.Chance(0) || s != (Stream{}) {
		t.Error("the stream has moved")
	}
}

// Only one normal draw in 4,000 falls in the tail, which is too few for the general test to check its shape.
func TestTheNormalTailHasItsShape(t *testing.T) {
	const draws, bins = 200_000, 20
	s, counts := Seed{}.Stream("tail", 0), make([]float64, bins)
	for range draws {
		counts[int(bins*distuv.UnitNormal.Survival(s.drawNormalTail())/distuv.UnitNormal.Survival(normalTail))]++
	}
	checkCounts(t, "tail", counts, func(int) float64 { return draws / bins })
}
