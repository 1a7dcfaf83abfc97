package linalg

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Cholesky overwrites the lower triangle of the n×n matrix a with L, where
// a = LLᵀ. A pivot lost to rounding is raised to the rounding level, so that a
// semidefinite matrix still gets a usable factor; the result is false if any pivot was raised.
func Cholesky(a []float64, n int) (definite bool) {
	definite = true
	for i := range n {
		floor := 4*Epsilon*math.Abs(a[i*n+i]) + 1e-300
		definite = CholeskyRow(a, n, i, floor) && definite
	}
	return definite
}

// CholeskyRow extends a factor of the first i rows of a to row i. It reports
// whether the pivot exceeded floor, which it uses otherwise.
func CholeskyRow(a []float64, stride, i int, floor float64) bool {
	row := a[i*stride : i*stride+i+1]
	solveLower(a, stride, row[:i])
	pivot := row[i] - Dot(row[:i], row)
	row[i] = math.Sqrt(max(pivot, floor))
	return pivot > floor
}

// solveLower replaces x by L⁻¹x.
func solveLower(l []float64, stride int, x []float64) {
	for i := range x {
		row := l[i*stride:]
		x[i] = (x[i] - Dot(x[:i], row)) / row[i]
	}
}

// SolveCholesky replaces x by (LLᵀ)⁻¹x.
func SolveCholesky(l []float64, stride int, x []float64) {
	if len(x) < kernelLength {
		solveShort(l, stride, x)
		return
	}
	solveLower(l, stride, x)
	for i := len(x) - 1; i >= 0; i-- {
		row := l[i*stride:]
		x[i] /= row[i]
		AddScaled(x, -x[i], row[:i])
	}
}

// SpectralBound returns an upper bound, tight to about 1%, on the largest
// eigenvalue of the positive semidefinite n×n matrix a. Power iteration
// proposes a bound β, and a factorisation of βI − a proves it.
func SpectralBound(a []float64, n int) float64 {
	trace, bound := 0.0, 0.0
	x, y := make([]float64, n), make([]float64, n)
	for i := range n {
		trace += a[i*n+i]
		bound = max(bound, a[i*n+i])
		x[i] = 2 + math.Sin(float64(i*i))
	}
	for range 30 {
		length := Norm(x)
		if length == 0 {
			break
		}
		MulVec(y, a, x)
		bound = max(bound, Norm(y)/length)
		clear(x)
		AddScaled(x, 1/length, y)
	}
	shifted := make([]float64, n*n)
	for margin := 0.005; bound*(1+margin) < trace; margin *= 2 {
		floats.ScaleTo(shifted, -1, a[:n*n])
		AddToDiagonal(shifted, n, bound*(1+margin))
		if Cholesky(shifted, n) {
			return bound * (1 + margin)
		}
	}
	return trace
}
