package convex

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/dyksim/dyksim/internal/numeric/form"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// Quadratic returns f(x) = ½xᵀAx + bᵀx + c. Only the symmetric part of the
// matrix A counts; it must be positive semidefinite. A nil linear is b = 0.
func Quadratic(matrix [][]float64, linear []float64, constant float64) (Function, error) {
	q, err := homogeneous(matrix)
	err = cmp.Or(err, checkOnePerRow("linear", linear, "matrix", len(matrix)), checkNumber("constant", constant))
	if err != nil {
		return nil, err
	}
	copy(q.linear(), linear)
	q.constant = constant
	return q, nil
}

// homogeneous checks A and returns ½xᵀAx.
func homogeneous(matrix [][]float64) (*quadratic, error) {
	flat, err := flatten("matrix", matrix)
	if err != nil {
		return nil, err
	}
	m := len(matrix)
	if len(matrix[0]) != m {
		return nil, fmt.Errorf("matrix has %d rows of %d entries each: make it square", m, len(matrix[0]))
	}
	q := newQuadratic(m)
	a := q.matrix()
	for i := range m {
		for j := range m {
			a[i*m+j] = flat[i*m+j]/2 + flat[j*m+i]/2
		}
	}
	if _, ok := linalg.FactorSemidefinite(a, m); !ok {
		return nil, errors.New("matrix has a negative eigenvalue, so the function is not convex: " +
			"make it positive semidefinite, for instance by adding to its diagonal")
	}
	return q, nil
}

// smallDim is the largest dimension whose prox uses an explicit inverse.
const smallDim = 16

// quadratic is kept small and in one piece, since a network may hold millions.
type quadratic struct {
	// data holds b, then (I + tA)⁻¹ if dim ≤ smallDim, then A: a prox reads
	// only the front.
	data     []float64
	dim      int
	constant float64
	t        float64 // of the inverse; 0 until there is one
	extra    *quadraticExtra
}

// quadraticExtra holds caches and scratch space, allocated on demand because most quadratics never need them.
type quadraticExtra struct {
	factors    perStep[resolvent]
	lastStep   float64
	misses     int // the calls whose t was not in factors
	netChanges int // the calls that changed t, minus those that repeated it; never below 0
	spectrum   *linalg.Spectrum
	whitening  *linalg.Semidefinite
	smoothness float64
	u, v       []float64
}

// resolvent is the Cholesky factor of I + tA.
type resolvent struct {
	lower []float64
	mild  bool
}

func newQuadratic(m int) *quadratic {
	switch {
	case m == 4:
		block := new(struct {
			quadratic
			store [4 + 2*4*4]float64
		})
		block.quadratic = quadratic{data: block.store[:], dim: m}
		return &block.quadratic
	case m <= smallDim:
		return &quadratic{data: make([]float64, m+2*m*m), dim: m}
	}
	return &quadratic{data: make([]float64, m+m*m), dim: m}
}

func (q *quadratic) linear() []float64 { return q.data[:q.dim] }
func (q *quadratic) matrix() []float64 { return q.data[len(q.data)-q.dim*q.dim:] }

func (q *quadratic) extras() *quadraticExtra {
	if q.extra == nil {
		q.extra = &quadraticExtra{u: make([]float64, q.dim), v: make([]float64, q.dim)}
	}
	return q.extra
}

func (q *quadratic) Dim() int { return q.dim }

func (q *quadratic) Describe(sink form.Sink) { sink.Quadratic(q.matrix(), q.linear(), q.constant) }

func (q *quadratic) Value(x []float64) float64 {
	a, sum := q.matrix(), 0.0
	for i, b := range q.linear() {
		sum += x[i] * (linalg.Dot(x, a[i*q.dim:])/2 + b)
	}
	return sum + q.constant
}

func (q *quadratic) Subgradient(dst, x []float64) float64 {
	a, sum := q.matrix(), 0.0
	for i, b := range q.linear() {
		ax := linalg.Dot(x, a[i*q.dim:])
		dst[i] = ax + b
		sum += x[i] * (ax/2 + b)
	}
	return sum + q.constant
}

func (q *quadratic) Smoothness() float64 {
	if q.dim <= smallDim {
		return linalg.SpectralBound(q.matrix(), q.dim) // cheaper than the memory to keep it
	}
	e := q.extras()
	if e.smoothness == 0 {
		e.smoothness = linalg.SpectralBound(q.matrix(), q.dim)
	}
	return e.smoothness
}

func (q *quadratic) whitening() *linalg.Semidefinite {
	e := q.extras()
	if e.whitening == nil {
		e.whitening, _ = linalg.FactorSemidefinite(q.matrix(), q.dim)
	}
	return e.whitening
}

// Conjugate returns ½(z − b)ᵀA⁺(z − b) − c if z − b is in the range of A.
func (q *quadratic) Conjugate(z, near []float64) float64 {
	w, e := q.whitening(), q.extras()
	for i, b := range q.linear() {
		e.u[i] = z[i] - b
	}
	w.Whiten(e.v, e.u)
	value := linalg.Dot(e.v[:w.Rank], e.v)/2 - q.constant
	if w.Rank == q.dim {
		return value
	}
	scale := linalg.MaxAbs(z) + linalg.MaxAbs(q.linear()) + q.gradientRounding(near)
	if !(linalg.MaxAbs(e.v[w.Rank:]) <= dualSlack(scale, near)) {
		return math.Inf(1)
	}
	// Rounding may leave a part of z − b outside the range of A. Adding its inner product with near keeps the
	// Fenchel–Young inequality tight there.
	for k := w.Rank; k < q.dim; k++ {
		value += e.v[k] * near[w.Order[k]]
	}
	return value
}

// gradientRounding is the scale that dualSlack needs to cover the rounding
// error of Ax, which may be far larger than Ax.
func (q *quadratic) gradientRounding(x []float64) float64 {
	return 1e-3 * q.trace() * linalg.MaxAbs(x)
}

func (q *quadratic) trace() float64 {
	a, trace := q.matrix(), 0.0
	for i := range q.dim {
		trace += a[i*q.dim+i]
	}
	return trace
}
