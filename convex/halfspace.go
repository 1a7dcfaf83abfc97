package convex

import (
	"cmp"
	"errors"
	"math"

	"github.com/dyksim/dyksim/internal/numeric/form"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// Halfspace returns the indicator of {x : normalᵀx ≤ offset}.
func Halfspace(normal []float64, offset float64) (Function, error) {
	return newSlab(normal, math.Inf(-1), offset)
}

// Hyperplane returns the indicator of {x : normalᵀx = offset}.
func Hyperplane(normal []float64, offset float64) (Function, error) {
	return newSlab(normal, offset, offset)
}

// slab is {x : lower ≤ normalᵀx ≤ upper}, where lower is −∞ or upper.
type slab struct {
	normal       []float64
	lower, upper float64
	square       float64 // ‖normal‖²
}

func newSlab(normal []float64, lower, upper float64) (Function, error) {
	if err := cmp.Or(checkVector("normal", normal), checkNumber("offset", upper)); err != nil {
		return nil, err
	}
	// Scaling by a power of two keeps ‖normal‖² from overflowing or underflowing, and adds no rounding error.
	_, exponent := math.Frexp(linalg.MaxAbs(normal))
	f := &slab{
		normal: make([]float64, len(normal)), lower: math.Ldexp(lower, -exponent), upper: math.Ldexp(upper, -exponent),
	}
	for i, v := range normal {
		f.normal[i] = math.Ldexp(v, -exponent)
	}
	f.square = linalg.Dot(f.normal, f.normal)
	if f.square == 0 || !linalg.Finite(f.upper) {
		return nil, errors.New("normal is zero, or so small that offset/‖normal‖ overflows: give a larger, nonzero vector")
	}
	return f, nil
}

func (f *slab) Dim() int { return len(f.normal) }

func (f *slab) Describe(sink form.Sink) {
	sink.Bounds(linalg.NewSparse(f.normal, len(f.normal)), []float64{f.lower}, []float64{f.upper})
}

func (f *slab) excess(x []float64) float64 {
	height := linalg.Dot(f.normal, x)
	return height - linalg.Clamp(height, f.lower, f.upper)
}

func (f *slab) Value(x []float64) float64 {
	return indicator(math.Abs(f.excess(x))/math.Sqrt(f.square), linalg.Norm(x))
}

func (f *slab) Prox(dst, p []float64, _ float64) float64 {
	copy(dst, p)
	for range maxReprojections {
		excess := f.excess(dst)
		linalg.AddScaled(dst, -excess/f.square, f.normal)
		if !(math.Abs(excess) > farExcess) {
			break
		}
	}
	return 0
}

// Conjugate returns s·offset if z = s·normal, with s ≥ 0 for a halfspace.
func (f *slab) Conjugate(z, near []float64) float64 {
	s := linalg.Dot(z, f.normal) / f.square
	if f.lower < f.upper {
		s = max(s, 0)
	}
	slack := dualSlack(linalg.MaxAbs(z), near)
	for i, v := range f.normal {
		if !(math.Abs(z[i]-s*v) <= slack) {
			return math.Inf(1)
		}
	}
	return s * f.upper
}
