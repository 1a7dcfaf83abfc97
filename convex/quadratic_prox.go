package convex

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// Prox solves (I + tA)x = p − tb. Since Ax = (p − tb − x)/t, the value then
// costs O(m).
func (q *quadratic) Prox(dst, p []float64, t float64) float64 {
	if t != q.t && !q.invert(t) {
		if q.suitsSpectrum(t) {
			return q.proxBySpectrum(dst, p, t)
		}
		return q.proxByFactor(dst, p, t)
	}
	switch q.dim {
	case 4:
		return prox4((*[4]float64)(dst), (*[4]float64)(p), (*[20]float64)(q.data), t) + q.constant
	case 10:
		return prox10((*[10]float64)(dst), (*[10]float64)(p), (*[110]float64)(q.data), t) + q.constant
	}
	var store [smallDim]float64
	r := store[:q.dim]
	q.subtractLinear(r, p, t)
	for i := range r {
		x := 0.0
		for j, v := range q.data[(i+1)*len(r):][:len(r)] {
			x += v * r[j]
		}
		dst[i] = x
	}
	return q.valueAtProx(dst, r, t)
}

// ProxPoint is Prox without the value, which costs O(m²) unless t is mild.
func (q *quadratic) ProxPoint(dst, p []float64, t float64) {
	switch {
	case t == q.t || q.invert(t):
		q.Prox(dst, p, t)
	case q.suitsSpectrum(t):
		q.proxBySpectrum(dst, p, t)
	default:
		q.subtractLinear(dst, p, t)
		linalg.SolveCholesky(q.resolvent(t).lower, q.dim, dst)
	}
}

// subtractLinear sets dst to p − tb.
func (q *quadratic) subtractLinear(dst, p []float64, t float64) {
	dst, p = dst[:q.dim], p[:q.dim]
	for i, b := range q.linear() {
		dst[i] = p[i] - t*b
	}
}

// valueAtProx returns f(x), given that (I + tA)x = r.
func (q *quadratic) valueAtProx(x, r []float64, t float64) float64 {
	curved, straight := 0.0, 0.0
	for i, b := range q.linear() {
		curved += x[i] * (r[i] - x[i])
		straight += x[i] * b
	}
	return curved/(2*t) + straight + q.constant
}

// prox4 and prox10 are Prox unrolled, without the constant. The data is b and
// then the inverse.
func prox4(dst, p *[4]float64, data *[20]float64, t float64) float64 {
	r := [4]float64{p[0] - t*data[0], p[1] - t*data[1], p[2] - t*data[2], p[3] - t*data[3]}
	half, value := 0.5/t, 0.0
	for i := range dst {
		a := (*[4]float64)(data[4+4*i:])
		x := (a[0]*r[0] + a[1]*r[1]) + (a[2]*r[2] + a[3]*r[3])
		dst[i] = x
		value += x * ((r[i]-x)*half + data[i])
	}
	return value
}

func prox10(dst, p *[10]float64, data *[110]float64, t float64) float64 {
	var r [10]float64
	for i := range r {
		r[i] = p[i] - t*data[i]
	}
	r0, r1, r2, r3, r4, r5, r6, r7, r8, r9 := r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7], r[8], r[9]
	half, value := 0.5/t, 0.0
	for i := range dst {
		a := (*[10]float64)(data[10+10*i:])
		x := (a[0]*r0 + a[1]*r1 + a[2]*r2 + a[3]*r3 + a[4]*r4) + (a[5]*r5 + a[6]*r6 + a[7]*r7 + a[8]*r8 + a[9]*r9)
		dst[i] = x
		value += x * ((r[i]-x)*half + data[i])
	}
	return value
}

// mild reports whether t is moderate enough for the fast paths to lose at most two digits. An explicit inverse needs
// I + tA to be well conditioned, and valueAtProx divides by t.
func (q *quadratic) mild(t float64) bool {
	if t < 1.0/16 {
		return false
	}
	a := q.matrix()
	for i := range q.dim {
		rowSum := 0.0
		for _, v := range a[i*q.dim:][:q.dim] {
			rowSum += math.Abs(v)
		}
		if t*rowSum > 256 {
			return false
		}
	}
	return true
}

// invert stores (I + tA)⁻¹, if its place is free and t is mild. It is
// Gauss–Jordan elimination, which needs no pivoting on such a matrix.
func (q *quadratic) invert(t float64) bool {
	m := q.dim
	if q.t != 0 || m > smallDim || !q.mild(t) {
		return false
	}
	inverse := q.data[m : m+m*m]
	q.shifted(inverse, t)
	for k := range m {
		pivotRow := inverse[k*m:][:m]
		scale := 1 / pivotRow[k]
		pivotRow[k] = 1
		floats.Scale(scale, pivotRow)
		for i := range m {
			if row := inverse[i*m:][:m]; i != k {
				factor := row[k]
				row[k] = 0
				linalg.AddScaled(row, -factor, pivotRow)
			}
		}
	}
	q.t = t
	return true
}

// shifted sets dst to I + tA.
func (q *quadratic) shifted(dst []float64, t float64) {
	floats.ScaleTo(dst, t, q.matrix())
	linalg.AddToDiagonal(dst, q.dim, 1)
}

func (q *quadratic) resolvent(t float64) *resolvent {
	factor, found := q.extras().factors.slot(t)
	if !found {
		factor.lower, factor.mild = linalg.Resize(factor.lower, q.dim*q.dim), q.mild(t)
		q.shifted(factor.lower, t)
		linalg.Cholesky(factor.lower, q.dim)
	}
	return factor
}

func (q *quadratic) proxByFactor(dst, p []float64, t float64) float64 {
	factor, r := q.resolvent(t), q.extras().u
	q.subtractLinear(r, p, t)
	copy(dst, r)
	linalg.SolveCholesky(factor.lower, q.dim, dst)
	if factor.mild {
		return q.valueAtProx(dst, r, t)
	}
	return q.Value(dst)
}

// suitsSpectrum reports whether to solve by A's eigendecomposition, which works for every t. It is computed once t has
// changed at most calls, and the resulting Cholesky factorisations have cost as much as the decomposition would.
func (q *quadratic) suitsSpectrum(t float64) bool {
	e := q.extras()
	if e.spectrum == nil {
		if !e.factors.has(t) {
			e.misses++
		}
		if t == e.lastStep {
			e.netChanges = max(e.netChanges-1, 0)
		} else {
			e.lastStep, e.netChanges = t, e.netChanges+1
		}
		if min(e.misses, e.netChanges) <= linalg.SpectrumCost {
			return false
		}
		e.spectrum = linalg.NewSpectrum(q.matrix(), q.dim)
	}
	return e.spectrum.Condition(1/t) <= linalg.MaxCondition
}

// proxBySpectrum solves (A + I/t)x = p/t − b.
func (q *quadratic) proxBySpectrum(dst, p []float64, t float64) float64 {
	e, pull := q.extra, 1/t
	r, rest := e.u, e.v
	for i, b := range q.linear() {
		r[i] = p[i] - t*b
		dst[i] = pull * r[i]
	}
	e.spectrum.Solve(dst, pull)
	if t >= 1.0/16 && e.spectrum.Condition(pull) <= 64 {
		return q.valueAtProx(dst, r, t)
	}
	linalg.MulVec(rest, q.matrix(), dst)
	for i, x := range dst {
		rest[i] = pull*(r[i]-x) - rest[i]
	}
	e.spectrum.Solve(rest, pull)
	linalg.AddScaled(dst, 1, rest)
	return q.Value(dst)
}
