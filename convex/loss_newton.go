package convex

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/internal/numeric/form"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// newton minimises Σ loss(aᵀx, y) + pull/2·‖x − anchor‖² − ⟨tilt, x⟩.
type newton struct {
	f               *lossSum
	x, anchor, tilt []float64
	pull            float64
	damping         float64 // added to the loss's Hessian; at least pull
	stiff           bool    // the system needs Ridge.SolveStiff
	byRows          bool    // the system suits Ridge.SolveByRows
	// A piecewise linear loss is smoothed: row r has the slope
	// multiplier_r + stiffness·(aᵀx − y)/‖a‖², clamped to the loss's own range.
	multiplier []float64
	stiffness  float64

	system           *linalg.Ridge
	u, du            []float64 // Ax, less y if the loss is kinked, and A·step
	trial            []float64 // u + length·du
	slope, curvature []float64 // of each row's loss
	descent, step    []float64 // −gradient, and Newton's step
}

func newNewton(f *lossSum) *newton {
	row, column := f.perRow, f.perColumn
	return &newton{f: f, system: linalg.NewRidge(f.rows),
		x: column(), anchor: column(), tilt: column(), descent: column(), step: column(),
		multiplier: row(), u: row(), du: row(), trial: row(), slope: row(), curvature: row()}
}

// minimize takes up to limit steps and reports whether it reached rounding level.
func (n *newton) minimize(limit int) bool {
	// A factorisation is kept while the curvature stays this close to it. A step
	// then gains fewer digits, so larger systems, which cost more to factor, tolerate more.
	staleness := linalg.Clamp(float64(min(len(n.x), len(n.u)))/1000, 0.01, 0.3)
	n.restart()
	for range limit {
		n.differentiate()
		if n.advance(n.findStep(staleness)) {
			return true
		}
	}
	return false
}

// restart brings the rows up to date with x.
func (n *newton) restart() {
	n.f.rows.Apply(n.u, n.x)
	if n.f.loss.Kinked() {
		// Updated from here on, a small residual keeps its digits, which the
		// stiffness will magnify.
		linalg.AddScaled(n.u, -1, n.f.data.target)
	}
	clear(n.du)
	n.slopesAt(0)
}

// slopesAt sets the rows' derivatives at x + length·step, and returns the
// derivative of their sum along the step.
func (n *newton) slopesAt(length float64) float64 {
	loss, target := n.f.loss, n.f.data.target
	n.f.rows.Work += form.RowWork * int64(len(target))
	if !loss.Kinked() {
		loss.Rows(n.slope, n.curvature, floats.AddScaledTo(n.trial, n.u, length, n.du), target)
		return linalg.Dot(n.slope, n.du)
	}
	for r, y := range target {
		if n.f.norms[r] == 0 {
			continue
		}
		curvature := n.stiffness / (n.f.norms[r] * n.f.norms[r])
		slope := n.multiplier[r] + curvature*(n.u[r]+length*n.du[r])
		lower, upper := loss.Slopes(y)
		n.slope[r] = linalg.Clamp(slope, lower, upper)
		if n.slope[r] != slope {
			curvature = 0
		}
		n.curvature[r] = curvature
	}
	return linalg.Dot(n.slope, n.du)
}

func (n *newton) differentiate() {
	n.differentiateRest(n.descent)
	n.f.rows.AddTransposed(n.descent, n.slope)
	floats.Scale(-1, n.descent)
}

// differentiateRest sets dst to the gradient of all but the loss.
func (n *newton) differentiateRest(dst []float64) {
	for j, v := range n.x {
		dst[j] = n.pull*(v-n.anchor[j]) - n.tilt[j]
	}
}

// findStep finds Newton's step and returns the rate of descent along it.
func (n *newton) findStep(staleness float64) float64 {
	n.system.Prepare(n.damping, n.curvature, staleness)
	switch {
	case n.stiff:
		n.differentiateRest(n.step)
		floats.Scale(-1, n.step)
		n.system.SolveStiff(n.step, n.slope)
	case n.byRows:
		copy(n.step, n.descent)
		n.system.SolveByRows(n.step, n.f.norms)
	default:
		copy(n.step, n.descent)
		n.system.Solve(n.step)
	}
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
	if length*linalg.MaxAbs(n.step) > linalg.MaxAbs(n.x) {
		n.restart() // the update below would lose digits that matter
	} else {
		linalg.AddScaled(n.u, length, n.du)
	}
	return done || length == 0
}

// hessianTrace returns the trace of the loss's Hessian.
func (n *newton) hessianTrace() (trace float64) {
	for r, norm := range n.f.norms {
		trace += n.curvature[r] * norm * norm
	}
	return trace
}

func (n *newton) rateRounding() float64 {
	size := linalg.Norm(n.x)
	forces := n.pull*(size+linalg.Norm(n.anchor)) + linalg.Norm(n.tilt)
	if n.f.loss.Kinked() {
		size = 0
	}
	bending := 0.0
	for r, norm := range n.f.norms {
		forces += math.Abs(n.slope[r]) * norm
		bending += n.curvature[r] * (norm*size + math.Abs(n.u[r])) * math.Abs(n.du[r])
	}
	return 4 * linalg.Epsilon * (forces*linalg.Norm(n.step) + bending)
}
