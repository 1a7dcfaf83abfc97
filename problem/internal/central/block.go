package central

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// atom is the function g of a summand g(Ax).
type atom interface {
	// respond sets the block's force and curvature to the derivatives of g's
	// envelope at base + shift. The force is the y that maximises
	// ⟨y, base + shift⟩ − g*(y) − ‖y − multiplier‖²/(2σ).
	respond(b *block)
	// value returns ⟨force, base + shift⟩ − g*(force), which is at most
	// g(base + shift) and equals it at a solution.
	value(b *block) float64
	// role says what kind of function g is near the block's point.
	role(b *block) role
}

type role int

const (
	smooth     role = iota // differentiable, so it needs no multiplier
	kinked                 // finite
	constraint             // an indicator
)

// block is a summand g(Ax) and the solver's state for it.
type block struct {
	atom
	rows *linalg.Sparse // A; nil is the identity
	// norms are the lengths of A's rows, by which σ is scaled so that the units
	// of a row do not matter. If g ties rows together they share the greatest.
	norms     []float64
	stiffness float64 // σ for a row of length 1

	// Ax is kept as base + shift, the shift being what the present round added.
	// In one number, its rounding error times σ would swamp the force.
	base, shift   []float64
	origin, along []float64 // a line search tries shift = origin + length·along

	multiplier, force []float64
	// The envelope's Hessian is diag(curvature) + bend·axis·axisᵀ + dense.
	curvature, axis []float64
	bend            float64
	dense           []float64
}

func newBlock(rows *linalg.Sparse, dim int, g atom) *block {
	b := &block{atom: g, rows: rows}
	if rows == nil {
		b.norms = slices.Repeat([]float64{1}, dim)
	} else {
		b.norms = rows.RowNorms()
	}
	n := len(b.norms)
	store := make([]float64, 8*n)
	for i, part := range []*[]float64{
		&b.base, &b.shift, &b.origin, &b.along, &b.multiplier, &b.force, &b.curvature, &b.axis,
	} {
		*part = store[i*n : (i+1)*n]
	}
	longest := slices.Max(b.norms)
	if longest == 0 {
		longest = 1
	}
	for r, norm := range b.norms {
		if norm == 0 || !separable(g) {
			b.norms[r] = longest
		}
	}
	return b
}

func separable(g atom) bool {
	switch g.(type) {
	case *piecewiseLinear, smoothLoss:
		return true
	}
	return false
}

// sigma returns the stiffness of row r.
func (b *block) sigma(r int) float64 { return b.stiffness / (b.norms[r] * b.norms[r]) }

// apply sets dst to Ax.
func (b *block) apply(dst, x []float64) {
	if b.rows == nil {
		copy(dst, x)
	} else {
		b.rows.Apply(dst, x)
	}
}

// addTransposed adds Aᵀy to dst.
func (b *block) addTransposed(dst, y []float64) {
	if b.rows == nil {
		linalg.AddScaled(dst, 1, y)
	} else {
		b.rows.AddTransposed(dst, y)
	}
}

// curve sets dst to the envelope's Hessian times v.
func (b *block) curve(dst, v []float64) {
	floats.MulTo(dst, b.curvature, v)
	if b.bend != 0 {
		linalg.AddScaled(dst, b.bend*linalg.Dot(b.axis, v), b.axis)
	}
	if b.dense != nil {
		for r := range dst {
			dst[r] += linalg.Dot(v, b.dense[r*len(v):])
		}
	}
}

// setCurvature makes the Hessian curvature·I.
func (b *block) setCurvature(curvature float64) {
	for r := range b.curvature {
		b.curvature[r] = curvature
	}
	b.bend = 0
}

// work returns ⟨force, base + shift − center⟩.
func (b *block) work(center []float64) float64 {
	var sum linalg.Sum
	for r, y := range b.force {
		sum.Add(y * (b.base[r] - center[r] + b.shift[r]))
	}
	return sum.Value()
}

func (b *block) isOpaque() bool {
	_, ok := b.atom.(*opaque)
	return ok
}

func (b *block) hasMultiplier() bool { return b.isOpaque() || b.role(b) != smooth }
