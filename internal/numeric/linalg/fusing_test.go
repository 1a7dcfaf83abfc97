package linalg

import (
	"math"
	"testing"
)

// These tests pass a product to a function that is inlined, so they can fail only where the compiler fuses a
// multiplication with an addition, as on arm64. The factors are variables so that the product is not folded.
var tenth, seven = 0.1, 7.0

func TestAnInexactProductIsFinite(t *testing.T) {
	if !Finite(tenth*seven) || !Finite(-math.MaxFloat64, 0) {
		t.Error("a finite number is not called finite")
	}
	if Finite(1, seven*math.MaxFloat64) || Finite(math.Inf(-1)) || Finite(math.NaN()) {
		t.Error("an infinity or a NaN is called finite")
	}
}

func TestSumAddsAProductAsItIsRounded(t *testing.T) {
	var sum Sum
	sum.Add(-float64(tenth * seven))
	sum.Add(tenth * seven)
	if got := sum.Value(); got != 0 {
		t.Errorf("a product and its negative add up to %g", got)
	}
}
