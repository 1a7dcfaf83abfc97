package convex

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/linalg"
)

// tallSquares is least squares with many more rows than columns. It works on
// the Gram matrix, so that its cost does not depend on the number of rows.
//
// The quadratic is expanded about a point near the best fit. About 0, the value
// of a good fit would be the difference of large numbers.
type tallSquares struct {
	lossSum
	model  *quadratic // f(origin + ·), on the used columns
	origin []float64
	u, v   []float64
}

func isTall(rows *linalg.Sparse) bool {
	return rows.Cols > 0 && rows.Rows() >= 2*rows.Cols && rows.GramIsAffordable()
}

func newTallSquares(sum lossSum) *tallSquares {
	k := len(sum.columns)
	f := &tallSquares{lossSum: sum, model: newQuadratic(k),
		origin: make([]float64, k), u: make([]float64, k), v: make([]float64, k)}
	gram := f.model.matrix()
	f.rows.AddGram(gram, slices.Repeat([]float64{f.loss.Weight}, f.rows.Rows()))
	linalg.Mirror(gram, k)

	// A slight ridge keeps the origin small when columns depend on each other.
	factor := slices.Clone(gram)
	for j := range k {
		factor[j*k+j] *= 1 + 1e-9
	}
	linalg.Cholesky(factor, k)
	f.expand()
	linalg.AddScaled(f.origin, -1, f.model.linear())
	linalg.SolveCholesky(factor, k, f.origin)
	f.expand()
	return f
}

// expand gives the model the value and gradient of f at the origin.
func (f *tallSquares) expand() {
	gradient := f.model.linear()
	clear(gradient)
	var value linalg.Sum
	for r, y := range f.data.target {
		residual := f.rows.RowDot(r, f.origin) - y
		f.rows.AddRow(gradient, f.loss.Weight*residual, r)
		value.Add(f.loss.Weight * residual * residual / 2)
	}
	f.model.constant = value.Value()
}

// local returns x in the model's coordinates.
func (f *tallSquares) local(x []float64) []float64 {
	f.gather(f.u, x)
	linalg.AddScaled(f.u, -1, f.origin)
	return f.u
}

func (f *tallSquares) Value(x []float64) float64 { return f.model.Value(f.local(x)) }

func (f *tallSquares) Smoothness() float64 { return f.model.Smoothness() }

func (f *tallSquares) Subgradient(dst, x []float64) float64 {
	value := f.model.Subgradient(f.v, f.local(x))
	clear(dst)
	f.scatter(dst, f.v)
	return value
}

func (f *tallSquares) Prox(dst, p []float64, t float64) float64 {
	f.model.Prox(f.v, f.local(p), t)
	linalg.AddScaled(f.v, 1, f.origin)
	copy(dst, p)
	f.scatter(dst, f.v)
	return f.Value(dst)
}

func (f *tallSquares) Conjugate(z, near []float64) float64 {
	if !(f.unusedPart(z) <= dualSlack(linalg.MaxAbs(z), near)) {
		return math.Inf(1)
	}
	f.gather(f.v, z)
	return f.model.Conjugate(f.v, f.local(near)) + linalg.Dot(f.v, f.origin)
}
