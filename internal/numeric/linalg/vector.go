package linalg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Epsilon is the spacing of float64 at 1.
const Epsilon = 0x1p-52

// kernelLength is the length from which gonum's assembly is faster than a plain loop, despite the call.
const kernelLength = 16

// Dot returns ⟨a, b⟩ over the length of a.
func Dot(a, b []float64) float64 {
	b = b[:len(a)]
	if len(a) >= kernelLength {
		return floats.Dot(a, b)
	}
	return plainDot(a, b)
}

func plainDot(a, b []float64) (sum float64) {
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

// AddScaled adds scale·x to dst, over the length of x.
func AddScaled(dst []float64, scale float64, x []float64) { floats.AddScaled(dst[:len(x)], scale, x) }

// Norm returns ‖x‖, without overflow or underflow in the squares.
func Norm(x []float64) float64 {
	if square := Dot(x, x); square > 1e-280 && square < 1e280 {
		return math.Sqrt(square)
	}
	return floats.Norm(x, 2)
}

// Distance returns ‖a − b‖, without overflow or underflow in the squares.
func Distance(a, b []float64) float64 {
	square := 0.0
	for i, v := range a {
		square += (v - b[i]) * (v - b[i])
	}
	if square > 1e-280 && square < 1e280 {
		return math.Sqrt(square)
	}
	return floats.Distance(a, b, 2)
}

// MaxAbs returns ‖x‖∞.
func MaxAbs(x []float64) float64 {
	largest := 0.0
	for _, v := range x {
		largest = max(largest, math.Abs(v))
	}
	return largest
}

// Clamp returns the point of [lower, upper] nearest to v.
func Clamp(v, lower, upper float64) float64 {
	if v < lower {
		return lower
	}
	if v > upper {
		return upper
	}
	return v
}

// Finite reports whether no value is NaN or infinite.
func Finite(values ...float64) bool {
	for _, v := range values {
		if !(math.Abs(v) <= math.MaxFloat64) { // Not v-v != 0, which can hold for a product that the compiler fuses.
			return false
		}
	}
	return true
}

// MulVec sets dst to Ax, where A has len(dst) rows and len(x) columns.
func MulVec(dst, a, x []float64) {
	n := len(x)
	for i := range dst {
		dst[i] = Dot(x, a[i*n:])
	}
}

// AddToDiagonal adds shift·I to the n×n matrix a.
func AddToDiagonal(a []float64, n int, shift float64) {
	for i := range n {
		a[i*n+i] += shift
	}
}

// Resize returns a slice of length n that reuses s if it can. Its contents are
// unspecified.
func Resize[T float64 | int](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// Zeros returns n zeros, in the memory of s if it has room.
func Zeros(s []float64, n int) []float64 {
	s = Resize(s, n)
	clear(s)
	return s
}
