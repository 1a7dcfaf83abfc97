package convex

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/internal/numeric/form"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// Affine returns the indicator of {x : Ax = b}, where A is matrix and b is
// offset; nil is b = 0. Rows may be linearly dependent, but the equations must be consistent.
func Affine(matrix [][]float64, offset []float64) (Function, error) {
	_, err := flatten("matrix", matrix)
	if err := cmp.Or(err, checkOnePerRow("offset", offset, "matrix", len(matrix))); err != nil {
		return nil, err
	}
	f := &affine{rest: make([]float64, len(matrix[0]))}
	for i, b := range padded(offset, len(matrix)) {
		if !f.add(slices.Clone(matrix[i]), b) {
			return nil, fmt.Errorf("matrix[%d]·x = offset[%d] contradicts the rows before it, so the set is empty: "+
				"change or remove that row", i, i)
		}
	}
	return f, nil
}

// affine is {x : ⟨basis_k, x⟩ = offset_k for all k}, with an orthonormal basis.
type affine struct {
	basis  [][]float64
	offset []float64
	rest   []float64
}

// add adds the equation ⟨row, x⟩ = b by Gram–Schmidt, done twice for accuracy,
// and reports whether it agrees with the others.
func (f *affine) add(row []float64, b float64) bool {
	length := linalg.Norm(row)
	scale := math.Abs(b) + length*linalg.Norm(f.offset)
	for range 2 {
		for k, q := range f.basis {
			along := linalg.Dot(q, row)
			linalg.AddScaled(row, -along, q)
			b -= along * f.offset[k]
		}
	}
	left := linalg.Norm(row)
	if left <= 1e-12*length {
		return math.Abs(b) <= 1e-10*scale
	}
	floats.Scale(1/left, row)
	f.basis, f.offset = append(f.basis, row), append(f.offset, b/left)
	return linalg.Finite(1/left, b/left)
}

func (f *affine) Dim() int { return len(f.rest) }

func (f *affine) Describe(sink form.Sink) {
	sink.Bounds(linalg.NewSparse(slices.Concat(f.basis...), f.Dim()), f.offset, f.offset)
}

func (f *affine) Value(x []float64) float64 {
	excess := 0.0
	for k, q := range f.basis {
		excess = max(excess, math.Abs(linalg.Dot(q, x)-f.offset[k]))
	}
	return indicator(excess, linalg.Norm(x))
}

func (f *affine) Prox(dst, p []float64, _ float64) float64 {
	copy(dst, p)
	for range maxReprojections {
		largest := 0.0
		for k, q := range f.basis {
			excess := linalg.Dot(q, dst) - f.offset[k]
			linalg.AddScaled(dst, -excess, q)
			largest = max(largest, math.Abs(excess))
		}
		if !(largest > farExcess) {
			break
		}
	}
	return 0
}

// Conjugate returns ⟨z, x⟩ for any x of the set, if z is normal to the set.
func (f *affine) Conjugate(z, near []float64) float64 {
	copy(f.rest, z)
	sum := 0.0
	for k, q := range f.basis {
		along := linalg.Dot(q, f.rest)
		linalg.AddScaled(f.rest, -along, q)
		sum += along * f.offset[k]
	}
	if linalg.MaxAbs(f.rest) <= dualSlack(linalg.MaxAbs(z), near) {
		return sum
	}
	return math.Inf(1)
}
