package central

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// ErrInfeasible reports that the constraints have no point in common.
var ErrInfeasible = errors.New("the problem is infeasible: its sets have no point in common")

var errOverflow = errors.New("the objective overflows or is not a number: scale the problem down")

// Solution is a minimiser, its value, and estimates of their errors.
type Solution struct {
	X                       []float64 // nil if there are several
	Value                   float64
	Accuracy, ValueAccuracy float64
	// Converged is false if the solver stopped before it reached machine precision.
	Converged bool
}

// Limits on σ, in units of the modulus. Beyond the first, Newton's system cannot
// be factored; beyond the second, an opaque block's differences are too coarse.
const (
	maxStiffness       = 1e13
	maxOpaqueStiffness = 1e8
)

// Solve minimises the model. It may be called only once.
func (m *Model) Solve(ctx context.Context) (Solution, error) {
	o := objective{m.dim, m.modulus, m.center, values(m.matrix), values(m.linear), m.blocks}
	s, err := o.solveAtAnyScale(ctx)
	if err != nil {
		return Solution{}, err
	}
	s.Value += m.constant.Value()
	s.ValueAccuracy += 2 * linalg.Epsilon * (m.constantSize + math.Abs(s.Value))
	if !linalg.Finite(s.Value, s.ValueAccuracy) {
		return Solution{}, errOverflow
	}
	return s, nil
}

// solve minimises an objective whose modulus is above 0.
func (o *objective) solve(ctx context.Context) (Solution, error) {
	n := newNewton(o, o.center)
	converged, err := n.iterate(ctx, 0)
	if r := n.residual(); err == nil && !converged && r.largest <= overlap*(1+n.size()) && n.plateau(r) > 1e10*r.largest {
		// Parallel faces that should meet miss by rounding: stop short of that.
		converged, err = n.iterate(ctx, 4*r.largest)
	}
	if err != nil {
		return Solution{}, err
	}
	s := n.assess(ctx, converged)
	switch {
	case !converged && n.disjoint(ctx):
		return Solution{}, ErrInfeasible
	case ctx.Err() != nil:
		return Solution{}, ctx.Err()
	case !linalg.Finite(s.X...) || !linalg.Finite(s.Value, s.Accuracy, s.ValueAccuracy):
		return Solution{}, errOverflow
	}
	return s, nil
}

func values(sums []linalg.Sum) (result []float64) {
	for _, sum := range sums {
		result = append(result, sum.Value())
	}
	return result
}

// iterate runs rounds until two in a row leave the residual at rounding level
// or within tolerance, or the greatest stiffness stops helping.
func (n *newton) iterate(ctx context.Context, tolerance float64) (converged bool, err error) {
	stiffness, previous := n.modulus, math.Inf(1)
	n.reset(stiffness)
	floor := 0.0 // stands in for ‖x‖ when the solution is 0
	for round, stalls := 0, 0; ; round++ {
		solved := n.minimize(ctx, 0.1)
		if err := ctx.Err(); err != nil {
			return false, err
		}
		floor = max(floor, 1e-2*linalg.Norm(n.moved))
		size, miss := n.size()+floor, n.residual().largest
		rounding := 4 * linalg.Epsilon * size
		good := solved && (miss <= max(rounding, tolerance) || miss <= 100*rounding && miss > previous/2)
		switch {
		case good && converged:
			return true, nil
		case !good && !n.hasOpaque() && n.provenDistance(size) > 1e9*(1+size):
			return false, ErrInfeasible
		case stalls == 6 || round == 150 || math.IsNaN(miss):
			return false, nil
		}
		curvature := n.smoothCurvature()
		limit := max(maxStiffness*n.modulus, 1e4*curvature)
		if (stiffness >= limit || !solved) && miss > 0.8*previous {
			stalls++
		}
		if !good && miss > previous/200 {
			stiffness = min(10*stiffness, limit)
		}
		// An opaque force has a rounding error of σ·ε in every direction, which
		// must stay below what is left to gain.
		n.adoptForces(stiffness, max(1e4*curvature, n.modulus*min(1e2*miss/(rounding+1e-300), maxOpaqueStiffness)))
		converged, previous = good, miss
	}
}

// adoptForces makes the forces the next multipliers, and sets σ.
func (o *objective) adoptForces(stiffness, opaqueLimit float64) {
	for _, b := range o.blocks {
		copy(b.multiplier, b.force)
		b.stiffness = stiffness
		if b.isOpaque() {
			b.stiffness = min(stiffness, opaqueLimit)
		}
	}
}

// reset clears the multipliers and sets σ.
func (o *objective) reset(stiffness float64) {
	for _, b := range o.blocks {
		clear(b.multiplier)
		b.stiffness = stiffness
	}
}

// size returns the scale of x against which rounding is judged. An active ball
// is located no better than its radius is.
func (n *newton) size() float64 {
	size := 0.0
	for j, v := range n.x {
		size += (v + n.moved[j]) * (v + n.moved[j])
	}
	size = math.Sqrt(size)
	for _, b := range n.blocks {
		if g, ok := b.atom.(ball); ok && b.bend != 0 {
			size = max(size, g.radius/b.norms[0])
		}
	}
	return size
}

// smoothCurvature returns roughly the greatest curvature of the smooth terms.
func (n *newton) smoothCurvature() float64 {
	sum := n.modulus + n.largestDiagonal()
	for _, b := range n.blocks {
		if !b.hasMultiplier() {
			for r, norm := range b.norms {
				sum += b.curvature[r] * norm * norm
			}
		}
	}
	return sum
}

func (o *objective) hasOpaque() bool { return slices.ContainsFunc(o.blocks, (*block).isOpaque) }
