package linalg

import (
	"math"
	"slices"
	"testing"
)

func TestPeelRemovesRowsInAnOrderThatAllowsSubstitution(t *testing.T) {
	pivots, core := NewSparse([]float64{
		0, 0, 4, 1, 0, 0, // This row is free once the next has gone.
		2, -3, 9, 1, 0, 0,
		0, 0, 0, 1, 1, 0,
		0, 0, 0, 1, 1, 1e-9, // Its own entry is too small to divide by.
	}, 6).Peel()
	if !slices.Equal(pivots, []Pivot{{1, 1, -3}, {0, 2, 4}}) || !slices.Equal(core, []int{2, 3}) {
		t.Errorf("the pivots are %v, and the core is %v", pivots, core)
	}
}

func TestSquaredDistanceCountsEveryCoordinate(t *testing.T) {
	for _, n := range []int{Wide - 1, Wide, Wide + 131} {
		a, b := make([]float64, n), make([]float64, n)
		for k := range a {
			a[k], b[k] = float64(3*(k+1)), float64(2*(k+1))
		}
		if got, want := SquaredDistance(a, b), float64(n*(n+1)*(2*n+1)/6); got != want {
			t.Errorf("length %d: got %v, want %v", n, got, want)
		}
	}
}

func TestMaxAbsIgnoresSignsAndKeepsNaN(t *testing.T) {
	if MaxAbs([]float64{1, -3, 2}) != 3 || !math.IsNaN(MaxAbs([]float64{math.Inf(-1), math.NaN(), 1})) {
		t.Error("MaxAbs is wrong")
	}
}
