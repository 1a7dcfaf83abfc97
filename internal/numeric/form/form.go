package form

import "github.com/dyksim/dyksim/internal/numeric/linalg"

// Structured is a function that can list its summands, so that the central solver can use their structure.
type Structured interface {
	// Dim returns the length of the function's argument, or 0 if any will do.
	Dim() int
	// Describe passes each summand of the function to sink.
	Describe(sink Sink)
}

// Laborious is a function whose methods can be costly, and which counts their work.
type Laborious interface {
	// Work returns the work so far, in the units of [linalg.Packed].
	Work() int64
}

// Sink receives summands. It may keep their slices but must not change them.
type Sink interface {
	// Quadratic is ½xᵀAx + bᵀx + c, with A symmetric and row-major.
	Quadratic(matrix, linear []float64, constant float64)
	// Max is max_j b_jᵀx + c_j, with the b_j end to end.
	Max(linear, constant []float64)
	// Norm is weight·‖x − center‖.
	Norm(kind Norm, weight float64, center []float64)
	// Ball is the indicator of ‖x − center‖ ≤ radius.
	Ball(center []float64, radius float64)
	// Bounds is the indicator of lower ≤ Ax ≤ upper. A is the identity if rows
	// is nil.
	Bounds(rows *linalg.Sparse, lower, upper []float64)
	// Loss is Σ_r loss(a_rᵀx, target_r).
	Loss(loss Loss, rows *linalg.Sparse, target []float64)
}

// Norm names a norm.
type Norm int

// The norms.
const (
	L1 Norm = iota
	L2
	LInf
)
