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

// Wide is the dimension from which passes over vectors take most of a run's time. From here on, some sums are formed in
// a faster order, which changes their last bits.
const Wide = 1024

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
	if square := plainSquaredDistance(a, b); square > 1e-280 && square < 1e280 {
		return math.Sqrt(square)
	}
	return floats.Distance(a, b, 2)
}

// SquaredDistance returns ‖a − b‖² over the length of a. For Wide vectors it keeps four sums that need not wait for
// each other, and empties them into a compensated sum often enough that the error does not grow with the length.
func SquaredDistance(a, b []float64) float64 {
	if len(a) < Wide {
		return plainSquaredDistance(a, b)
	}
	const block = 128
	var total Sum
	for ; len(a) >= block; a, b = a[block:], b[block:] {
		x, y := (*[block]float64)(a), (*[block]float64)(b)
		var s0, s1, s2, s3 float64
		for k := 0; k < block-3; k += 4 {
			d0, d1, d2, d3 := x[k]-y[k], x[k+1]-y[k+1], x[k+2]-y[k+2], x[k+3]-y[k+3]
			s0, s1, s2, s3 = s0+d0*d0, s1+d1*d1, s2+d2*d2, s3+d3*d3
		}
		total.Add((s0 + s1) + (s2 + s3))
	}
	total.Add(plainSquaredDistance(a, b))
	return total.Value()
}

func plainSquaredDistance(a, b []float64) (total float64) {
	for k, v := range b[:len(a)] {
		total += (a[k] - v) * (a[k] - v)
	}
	return total
}

// MaxAbs returns ‖x‖∞, or NaN if x holds one. It compares bits, which is several times as fast as max on floats:
// without their signs, floats have the order of their bits, with NaN last.
func MaxAbs(x []float64) float64 {
	var largest uint64
	for _, v := range x {
		largest = max(largest, math.Float64bits(v)<<1)
	}
	return math.Float64frombits(largest >> 1)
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
