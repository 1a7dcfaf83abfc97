package linalg

import "math"

// Sum adds numbers by Kahan summation, in Neumaier's form, which also handles a term larger than the running total.
// low accumulates the rounding errors of high, so to first order the error does not grow with the number of terms.
type Sum struct{ high, low float64 }

// Add adds v, and computes the exact rounding error by Knuth's branch-free TwoSum.
func (s *Sum) Add(v float64) {
	v = float64(v) // The conversion rounds an inlined product, which must not be fused with the additions below.
	total := s.high + v
	part := total - s.high
	s.low += (s.high - (total - part)) + (v - part)
	s.high = total
}

// Value returns the sum.
func (s Sum) Value() float64 {
	if math.IsInf(s.high, 0) {
		return s.high
	}
	return s.high + s.low
}
