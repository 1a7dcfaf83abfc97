package central

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/numeric/form"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// ErrNoMinimizer reports a direction in which the objective falls for ever.
var ErrNoMinimizer = errors.New("the problem has no minimiser")

// findEndlessDescent looks for a direction d along which the objective f never
// stops falling. Each of the two kinds is found by a strongly convex problem in d,
// whose solution is 0 if there is none.
func (o objective) findEndlessDescent(ctx context.Context, scale float64) error {
	if o.slopeAtInfinity(scale).leavesOrigin(ctx) {
		return fmt.Errorf("%w: its objective is not bounded below", ErrNoMinimizer)
	}
	if o.separatingDirection().leavesOrigin(ctx) {
		return fmt.Errorf("%w: a hyperplane separates the two classes, apart from any rows that lie on it, "+
			"so the logistic loss keeps decreasing as x grows", ErrNoMinimizer)
	}
	return ctx.Err()
}

// leavesOrigin reports whether the minimiser is surely not 0.
func (o *objective) leavesOrigin(ctx context.Context) bool {
	mayFall := linalg.MaxAbs(o.center) > 0 || linalg.MaxAbs(o.linear) > 0 ||
		slices.ContainsFunc(o.blocks, (*block).isMaximum)
	if !mayFall {
		return false
	}
	s, err := o.solve(ctx)
	return err == nil && linalg.Norm(s.X) > 1e-9+10*s.Accuracy
}

// slopeAtInfinity returns (modulus/2)‖d‖² plus the recession function, the limit
// of f(x + td)/t.
func (o objective) slopeAtInfinity(modulus float64) *objective {
	far := o.flatDirections(modulus)
	if o.linear != nil {
		far.matrix, far.linear = make([]float64, len(o.matrix)), o.linear
	}
	for _, b := range o.blocks {
		origin := make([]float64, len(b.norms))
		var g atom = &piecewiseLinear{lower: origin, upper: origin, slopes: b.farSlopes}
		switch near := b.atom.(type) {
		case euclidean:
			g = euclidean{&normSum{near.weight, origin}}
		case maxNorm:
			g = maxNorm{&normSum{near.weight, origin}}
		case maximum:
			g = maximum{origin}
		}
		far.blocks = append(far.blocks, newBlock(b.rows, o.dim, g))
	}
	return far
}

// separatingDirection returns the projection of Σ y·a/‖a‖, over the logistic rows, on the cone
// of the directions in which no summand rises. It is 0 unless one of them raises a margin.
func (o objective) separatingDirection() *objective {
	cone := o.flatDirections(1)
	if linalg.MaxAbs(o.linear) > 0 {
		cone.addCone(linalg.NewSparse(o.linear, o.dim), func(int) (float64, float64) { return 0, 1 })
	}
	for _, b := range o.blocks {
		cone.addCone(b.rows, b.farSlopes)
		if g, ok := b.atom.(smoothLoss); ok && g.loss.Kind == form.Logistic && g.loss.Weight > 0 {
			for r, y := range g.target {
				b.rows.AddRow(cone.center, y/b.norms[r], r)
			}
		}
	}
	return cone
}

// flatDirections returns (modulus/2)‖d‖² on the null space of the quadratics.
func (o objective) flatDirections(modulus float64) *objective {
	flat := &objective{dim: o.dim, modulus: modulus, center: make([]float64, o.dim)}
	if o.matrix != nil {
		flat.addCone(linalg.NewSparse(o.matrix, o.dim), func(int) (float64, float64) { return -1, 1 })
	}
	return flat
}

// addCone keeps each row of Ad off any side on which its function rises.
func (o *objective) addCone(rows *linalg.Sparse, slopes func(r int) (below, above float64)) {
	bounds := &piecewiseLinear{}
	b := newBlock(rows, o.dim, bounds)
	bounds.lower, bounds.upper = make([]float64, len(b.norms)), make([]float64, len(b.norms))
	for r := range b.norms {
		below, above := slopes(r)
		if below == 0 {
			bounds.lower[r] = math.Inf(-1)
		}
		if above == 0 {
			bounds.upper[r] = math.Inf(1)
		}
	}
	o.blocks = append(o.blocks, b)
}

// farSlopes returns the block's slopes as row r goes to −∞ and to +∞. Where rows
// are tied together or the function is opaque, it overstates how fast the block rises.
func (b *block) farSlopes(r int) (below, above float64) {
	below, above = math.Inf(-1), math.Inf(1)
	switch g := b.atom.(type) {
	case smoothLoss:
		if g.loss.Weight == 0 {
			return 0, 0
		}
		return g.loss.Slopes(g.target[r])
	case maximum:
		below = 0
	case *piecewiseLinear:
		if g.slopes != nil {
			return g.slopes(r)
		}
		if math.IsInf(g.lower[r], -1) {
			below = 0
		}
		if math.IsInf(g.upper[r], 1) {
			above = 0
		}
	}
	return below, above
}

func (b *block) isMaximum() bool {
	_, ok := b.atom.(maximum)
	return ok
}
