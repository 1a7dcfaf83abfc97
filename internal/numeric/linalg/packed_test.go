package linalg

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestPackedProductsMatchGonums(t *testing.T) {
	const rows, cols = 301, 43
	for _, density := range []float64{1, 0.5, 0.1} {
		for _, weights := range [][]float64{random(rows, 1), random(rows, 0.7)} {
			cells, x := random(rows*cols, density), random(cols, 1)
			a, packed := mat.NewDense(rows, cols, cells), Pack(NewSparse(cells, cols))
			var gram mat.Dense
			var product mat.VecDense
			gram.Product(a.T(), mat.NewDiagDense(rows, weights), a)
			product.MulVec(&gram, mat.NewVecDense(cols, x))
			gotGram, gotProduct := make([]float64, cols*cols), make([]float64, cols)
			packed.AddGram(gotGram, weights)
			Mirror(gotGram, cols)
			packed.AddGramProduct(gotProduct, weights, x)
			if !floats.EqualApprox(slices.Concat(gotGram, gotProduct),
				slices.Concat(gram.RawMatrix().Data, product.RawVector().Data), 1e-12) {
				t.Errorf("density %v: the Gram matrix or its product is wrong", density)
			}
		}
	}
}

// The shifts outnumber SpectrumCost, and the largest shapes have more columns than MaxBlock.
func TestRidgeSolvesItsSystemAtEveryShift(t *testing.T) {
	for _, shape := range [][2]int{{60, 35}, {35, 60}, {150, 135}} {
		for _, adaptive := range []bool{false, true} {
			a, b := Pack(NewSparse(random(shape[0]*shape[1], 1), shape[1])), random(shape[1], 1)
			weights := random(shape[0], 1)
			floats.Mul(weights, weights)
			ridge := NewRidge(a)
			ridge.Adaptive = adaptive
			for k := range SpectrumCost + 4 {
				if k == SpectrumCost+3 {
					if ridge.bySpectrum() != adaptive {
						t.Errorf("%v: adaptive is %v, and the use of a spectrum is not", shape, adaptive)
					}
					weights[0]++
				}
				shift, x := 1+float64(k)/8, slices.Clone(b)
				ridge.Prepare(shift, weights, 0)
				ridge.Solve(x)
				product := floats.ScaleTo(make([]float64, len(b)), shift, x)
				a.AddGramProduct(product, weights, x)
				if miss := Distance(product, b); !(miss <= 1e-12*Norm(b)) {
					t.Fatalf("%v, shift %v: residual %g", shape, shift, miss)
				}
			}
		}
	}
}

// With H = I, plain steps on this quadratic gain less than one digit in 25.
func TestSecantsMakeUpForAPoorHessian(t *testing.T) {
	curvature, x := []float64{1, 0.5, 0.2, 0.05}, []float64{1, 1, 1, 1}
	var s Secants
	for range 25 {
		residual := floats.MulTo(make([]float64, len(x)), curvature, x)
		floats.Scale(-1, residual)
		step := slices.Clone(residual)
		s.Correct(step, residual)
		floats.Add(x, step)
	}
	if !(Norm(x) < 1e-9) {
		t.Errorf("x is %v, want 0", x)
	}
}
