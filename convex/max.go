package convex

import (
	"cmp"
	"fmt"
	"math"

	"github.com/dyksim/dyksim/internal/numeric/form"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/internal/numeric/qp"
)

// MaxAffine returns f(x) = max_j b_jᵀx + c_j, where the b_j are the rows of
// linear. A nil constant is c = 0. At a tie, the subgradient is that of the
// first piece.
func MaxAffine(linear [][]float64, constant []float64) (Function, error) {
	return newMaximum(nil, linear, constant)
}

// MaxQuadratic returns f(x) = ½xᵀAx + max_j b_jᵀx + c_j, with the matrix A as
// in [Quadratic] and the pieces as in [MaxAffine].
func MaxQuadratic(matrix, linear [][]float64, constant []float64) (Function, error) {
	q, err := homogeneous(matrix)
	if err != nil {
		return nil, err
	}
	return newMaximum(q, linear, constant)
}

// maxPieces keeps the pieces' Gram matrix within 128 MB.
const maxPieces = 4096

func newMaximum(q *quadratic, linear [][]float64, constant []float64) (Function, error) {
	flat, err := flatten("linear", linear)
	if err := cmp.Or(err, checkOnePerRow("constant", constant, "linear", len(linear))); err != nil {
		return nil, err
	}
	k, m := len(linear), len(linear[0])
	if q != nil && q.dim != m {
		return nil, fmt.Errorf("the rows of linear have %d entries but matrix is %d×%d: "+
			"give each row one entry per coordinate", m, q.dim, q.dim)
	}
	if k > maxPieces {
		return nil, fmt.Errorf("linear has %d rows, which is too many: use at most %d", k, maxPieces)
	}
	return &maximum{curved: q, dim: m, linear: flat, constant: padded(constant, k),
		lambda: make([]float64, k), heights: make([]float64, k)}, nil
}

type maximum struct {
	curved           *quadratic // nil for MaxAffine
	dim              int
	linear, constant []float64

	pulls           perStep[pulls]
	dual            *maxDual
	solver          qp.Simplex
	lambda, heights []float64
}

// pulls holds, for one t, how far each piece moves the prox: row j of moves is
// t(I + tA)⁻¹b_j, and gram is B·movesᵀ.
type pulls struct{ moves, gram []float64 }

func (f *maximum) piece(j int) []float64 { return f.linear[j*f.dim:][:f.dim] }

func (f *maximum) Dim() int { return f.dim }

func (f *maximum) Describe(sink form.Sink) {
	if f.curved != nil {
		f.curved.Describe(sink)
	}
	sink.Max(f.linear, f.constant)
}

// top returns the first of the highest pieces at x, and its height.
func (f *maximum) top(x []float64) (piece int, height float64) {
	for j, c := range f.constant {
		if v := linalg.Dot(f.piece(j), x) + c; j == 0 || v > height || math.IsNaN(v) {
			piece, height = j, v
		}
	}
	return piece, height
}

func (f *maximum) Value(x []float64) float64 {
	_, value := f.top(x)
	if f.curved != nil {
		value += f.curved.Value(x)
	}
	return value
}

func (f *maximum) Subgradient(dst, x []float64) float64 {
	j, value := f.top(x)
	if f.curved == nil {
		copy(dst, f.piece(j))
		return value
	}
	value += f.curved.Subgradient(dst, x)
	linalg.AddScaled(dst, 1, f.piece(j))
	return value
}

// Prox returns x = (I + tA)⁻¹(p − tBᵀλ), where the weights λ of the pieces
// solve the dual problem over the unit simplex.
func (f *maximum) Prox(dst, p []float64, t float64) float64 {
	pulls := f.pullsAt(t)
	copy(dst, p)
	f.applyResolvent(dst, t)
	f.solver.Solve(f.lambda, pulls.gram, f.heightsAt(dst))
	// When long moves cancel, their rounding error leaves x off the kink.
	if f.move(dst, pulls, f.lambda) > 8*linalg.MaxAbs(dst) && f.solver.Refine(f.heightsAt(dst)) {
		f.move(dst, pulls, f.heights)
	}
	return f.Value(dst)
}

func (f *maximum) heightsAt(x []float64) []float64 {
	for j, c := range f.constant {
		f.heights[j] = linalg.Dot(f.piece(j), x) + c
	}
	return f.heights
}

// move takes the weighted moves from x, and returns the length of the longest.
func (f *maximum) move(x []float64, pulls *pulls, weights []float64) (longest float64) {
	for j, weight := range weights {
		if weight != 0 {
			move := pulls.moves[j*f.dim:][:f.dim]
			linalg.AddScaled(x, -weight, move)
			longest = max(longest, linalg.MaxAbs(move))
		}
	}
	return longest
}

// applyResolvent replaces x by (I + tA)⁻¹x.
func (f *maximum) applyResolvent(x []float64, t float64) {
	if f.curved != nil {
		f.curved.Prox(x, x, t)
	}
}

func (f *maximum) pullsAt(t float64) *pulls {
	p, found := f.pulls.slot(t)
	if found {
		return p
	}
	k := len(f.constant)
	p.moves, p.gram = linalg.Zeros(p.moves, len(f.linear)), linalg.Resize(p.gram, k*k)
	linalg.AddScaled(p.moves, t, f.linear)
	for j := range k {
		move := p.moves[j*f.dim:][:f.dim]
		f.applyResolvent(move, t)
		linalg.MulVec(p.gram[j*k:][:j+1], f.linear, move)
	}
	linalg.Mirror(p.gram, k)
	return p
}
