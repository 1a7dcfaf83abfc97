package stats

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"
)

// Quantile returns the p-quantile of a sorted sample that is not empty. It
// interpolates linearly between neighbours, as R and NumPy do by default.
func Quantile(sorted []float64, p float64) float64 {
	at := float64(p * float64(len(sorted)-1)) // Rounded and not fused, so that t is exactly 0 where at is whole.
	i := int(at)
	t := at - float64(i)
	if t == 0 || sorted[i] == sorted[i+1] {
		return sorted[i]
	}
	return (1-t)*sorted[i] + t*sorted[i+1]
}

// MedianInterval returns an interval that holds the median of the distribution
// with a probability of at least 95%. Below 6 values there is none, and both
// ends are NaN.
//
// The number of values below the median is binomial(n, ½), so the interval from
// the k-th least to the k-th greatest misses it with probability 2·P(B < k).
func MedianInterval(sorted []float64) (low, high float64) {
	const tail = 0.025
	n := len(sorted)
	below := distuv.Binomial{N: float64(n), P: 0.5}
	k := n / 2
	for k > 0 && below.CDF(float64(k-1)) > tail {
		k--
	}
	if k == 0 {
		return math.NaN(), math.NaN()
	}
	return sorted[k-1], sorted[n-k]
}

// RoundDown truncates a positive number to three significant digits, so that a lower bound is still a lower bound when
// it is printed.
func RoundDown(v float64) float64 {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', 14, 64), "e")
	rounded, _ := strconv.ParseFloat(mantissa[:len("1.23")]+"e"+exponent, 64)
	return rounded
}
