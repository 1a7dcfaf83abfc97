package convex

import (
	"math"

	"github.com/dyksim/dyksim/internal/linalg"
)

// newton minimises Σ loss(aᵀx, y) + pull/2·‖x − anchor‖² − ⟨tilt, x⟩.
type newton struct {
	f               *lossSum
	x, anchor, tilt []float64
	pull            float64
	damping         float64 // added to the loss's Hessian; at least pull
	// A kinked loss is rounded off: row r has the slope
	// multiplier_r + stiffness·(aᵀx − y)/‖a‖², clamped to the loss's own range.
	multiplier []float64
	stiffness  float64

	system           *linalg.Ridge
	u, du            []float64 // Ax and A·step
	slope, curvature []float64 // of each row's loss
	descent, step    []float64 // −gradient, and Newton's step
}

// staleCurvature is the relative change in curvature that a factorisation
// outlasts. A step then still gains two digits.
const staleCurvature = 0.01

func newNewton(f *lossSum) *newton {
	row := func() []float64 { return make([]float64, f.rows.Rows()) }
	column := func() []float64 { return make([]float64, f.rows.Cols) }
	return &newton{f: f, system: linalg.NewRidge(f.rows),
		x: column(), anchor: column(), tilt: column(), descent: column(), step: column(),
		multiplier: row(), u: row(), du: row(), slope: row(), curvature: row()}
}

// minimize takes up to limit steps and reports whether it reached rounding level.
func (n *newton) minimize(limit int) bool {
	n.restart()
	for range limit {
		n.differentiate()
		if n.advance(n.direct(staleCurvature)) {
			return true
		}
	}
	return false
}

// restart brings the rows up to date with x.
func (n *newton) restart() {
	n.f.rows.Apply(n.u, n.x)
	clear(n.du)
	n.slopesAt(0)
}

// slopesAt sets the rows' derivatives at x + length·step, and returns the
// derivative of their sum along the step.
func (n *newton) slopesAt(length float64) float64 {
	loss, target := n.f.loss, n.f.data.target
	if !loss.Kinked() {
		for r, y := range target {
			n.slope[r], n.curvature[r] = loss.Derivatives(n.u[r]+length*n.du[r], y)
		}
		return linalg.Dot(n.slope, n.du)
	}
	for r, y := range target {
		if n.f.norms[r] == 0 {
			continue
		}
		curvature := n.stiffness / (n.f.norms[r] * n.f.norms[r])
		slope := n.multiplier[r] + curvature*((n.u[r]-y)+length*n.du[r])
		lower, upper := loss.Slopes(y)
		if n.slope[r] = linalg.Clamp(slope, lower, upper); n.slope[r] != slope {
			curvature = 0
		}
		n.curvature[r] = curvature
	}
	return linalg.Dot(n.slope, n.du)
}

func (n *newton) differentiate() {
	for j, v := range n.x {
		n.descent[j] = n.pull*(v-n.anchor[j]) - n.tilt[j]
	}
	n.f.rows.AddTransposed(n.descent, n.slope)
	for j, v := range n.descent {
		n.descent[j] = -v
	}
}

// direct finds Newton's step and returns the rate of descent along it.
func (n *newton) direct(staleness float64) float64 {
	n.system.Prepare(n.damping, n.curvature, staleness)
	copy(n.step, n.descent)
	n.system.Solve(n.step)
	n.f.rows.Apply(n.du, n.step)
	return linalg.Dot(n.descent, n.step)
}

// advance moves along the step, and reports whether the rate of descent was
// down to its own rounding error.
func (n *newton) advance(rate float64) (done bool) {
	if !(rate > 0) {
		return true
	}
	done = rate <= n.rateRounding()
	before, square := linalg.Dot(n.slope, n.du), n.pull*linalg.Dot(n.step, n.step)
	length := linalg.LineSearch(-rate, func(length float64) float64 {
		derivative := n.slopesAt(length) - before + length*square - rate
		if done && derivative <= rate {
			return 0
		}
		return derivative
	})
	linalg.AddScaled(n.x, length, n.step)
	done = done || length == 0
	if n.f.loss.Kinked() && !done || length*linalg.MaxAbs(n.step) > linalg.MaxAbs(n.x) {
		n.restart() // the update below would lose digits that matter
	} else {
		linalg.AddScaled(n.u, length, n.du)
	}
	return done
}

func (n *newton) rateRounding() float64 {
	size := linalg.Norm(n.x)
	forces := n.pull*(size+linalg.Norm(n.anchor)) + linalg.Norm(n.tilt)
	bending := 0.0
	for r, norm := range n.f.norms {
		forces += math.Abs(n.slope[r]) * norm
		bending += n.curvature[r] * (norm*size + math.Abs(n.u[r])) * math.Abs(n.du[r])
	}
	return 4 * linalg.Epsilon * (forces*linalg.Norm(n.step) + bending)
}
