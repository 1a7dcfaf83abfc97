package simd

import "math"

// MaxLogisticRows is the most rows that one call of Logistic takes. It is limited because the product of their
// factors 1 + exp(−|u|) must not overflow, and because their sum does not use Kahan summation.
const MaxLogisticRows = 256

// Logistic returns weight·Σ log(1 + exp(−yu)) over the predictions u and the labels
// y = ±1, and sets the first two derivatives of each summand.
func Logistic(slope, curvature, u, y []float64, weight float64) float64 {
	var sums logisticSums
	slope, curvature, y = slope[:len(u)], curvature[:len(u)], y[:len(u)]
	done := 0
	if vectorized && len(u) >= lanes {
		done = len(u) &^ (lanes - 1)
		logisticAVX2(slope, curvature, u[:done], y, weight, &sums)
	}
	for r := done; r < len(u); r++ {
		margin, e := y[r]*u[r], exp(-math.Abs(u[r]))
		sums.linear[r%lanes] += max(-margin, 0)
		sums.excess[r%lanes] = compound(sums.excess[r%lanes], e)
		sigmoid := 1 / (1 + e)
		tail := e * sigmoid
		curvature[r] = weight * tail * sigmoid
		if margin > 0 {
			sigmoid = tail
		}
		slope[r] = -weight * y[r] * sigmoid
	}
	l, q := &sums.linear, &sums.excess
	return weight * ((l[0] + l[1]) + (l[2] + l[3]) + math.Log1p(compound(compound(q[0], q[1]), compound(q[2], q[3]))))
}

// logisticSums splits the loss into Σ max(−yu, 0) and log Π(1 + exp(−|u|)), so that
// many rows need one logarithm. It stores the product minus 1, so that a small loss keeps its relative accuracy.
type logisticSums struct{ linear, excess [lanes]float64 }

// compound returns (1 + a)(1 + b) − 1.
func compound(a, b float64) float64 { return (a + b) + float64(a*b) }

// expTable holds the constants of exp, for the assembly too.
var expTable = struct {
	least, log2e, rounder, ln2High, ln2Low float64
	taylor                                 [14]float64
}{
	least: -708, log2e: math.Log2E,
	// Adding this rounds to a whole number, and leaves it in the last bits with an exponent's bias.
	rounder: 0x1.8p52 + 1023,
	ln2High: 0x1.62e42feep-1, ln2Low: math.Ln2 - 0x1.62e42feep-1,
	taylor: [...]float64{1, 1, 1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040, 1. / 40320, 1. / 362880,
		1. / 3628800, 1. / 39916800, 1. / 479001600, 1. / 6227020800},
}

// exp returns eˣ for x ≤ 0, as 2ᵏeʳ with |r| ≤ ½ log 2. Below 4e-308 it returns 0.
func exp(x float64) float64 {
	t, c := &expTable, &expTable.taylor
	if x < t.least {
		return 0
	}
	biased := float64(x*t.log2e) + t.rounder
	k := biased - t.rounder
	r := x - float64(k*t.ln2High) - float64(k*t.ln2Low)
	square, even, odd := r*r, c[12], c[13]
	for i := 10; i >= 2; i -= 2 {
		even, odd = float64(even*square)+c[i], float64(odd*square)+c[i+1]
	}
	series := float64((even+float64(odd*r))*square) + r + 1
	return float64(series * math.Float64frombits(math.Float64bits(biased)<<52))
}
