package convex

import (
	"math"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/internal/linalg"
)

// RandomQuadratic returns ½xᵀAx + bᵀx in dim ≥ 1 dimensions, drawn from stream.
// A is a diagonal matrix, uniform on [½, 3/2], plus three terms vvᵀ with
// E‖v‖² = 1, so it is dense and its eigenvalues lie in [½, 21/2] whatever dim
// is. The entries of b are uniform with mean 0 and variance 1.
func RandomQuadratic(dim int, stream engine.Stream) Function {
	q := newQuadratic(dim)
	a, b := q.matrix(), q.linear()
	fill := func(variance float64) {
		width := math.Sqrt(12 * variance)
		for i := range b {
			b[i] = width * (stream.Float64() - 0.5)
		}
	}
	for range 3 {
		fill(1 / float64(dim)) // b lends its place to v
		for i, v := range b {
			linalg.AddScaled(a[i*dim:], v, b)
		}
	}
	for i := range dim {
		a[i*dim+i] += 0.5 + stream.Float64()
	}
	fill(1)
	return q
}
