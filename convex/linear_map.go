package convex

import (
	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// LinearMap is the matrix A of a composition g(Ax). ProjectGraph keeps scratch
// space, so it is not safe for concurrent use.
type LinearMap struct {
	matrix  *linalg.Sparse
	systems perStep[*linalg.Ridge]
	// Scratch space of ProjectGraph.
	start, step, rest []float64
}

// NewLinearMap returns the map with the given rows.
func NewLinearMap(rows [][]float64) (*LinearMap, error) {
	flat, err := flatten("map", rows)
	if err != nil {
		return nil, err
	}
	n, m := len(rows), len(rows[0])
	return &LinearMap{matrix: linalg.NewSparse(flat, m),
		start: make([]float64, m), step: make([]float64, m), rest: make([]float64, n)}, nil
}

// Rows returns the length of Ax.
func (a *LinearMap) Rows() int { return a.matrix.Rows() }

// Cols returns the length of x.
func (a *LinearMap) Cols() int { return a.matrix.Cols }

// Apply sets dst, which must not be x, to Ax.
func (a *LinearMap) Apply(dst, x []float64) { a.matrix.Apply(dst, x) }

// AddTransposed adds Aᵀy to dst.
func (a *LinearMap) AddTransposed(dst, y []float64) { a.matrix.AddTransposed(dst, y) }

// ProjectGraph replaces (x, y) by the (x′, y′) that minimises
// weight/2·‖x′ − x‖² + ½‖y′ − y‖² subject to y′ = Ax′, for weight > 0.
func (a *LinearMap) ProjectGraph(x, y []float64, weight float64) {
	system := a.system(weight)
	copy(a.start, x)
	// Solve weight·(x′ − x) = Aᵀ(y − Ax′), with iterative refinement.
	for round := range 8 {
		a.Apply(a.rest, x)
		floats.SubTo(a.rest, y, a.rest)
		floats.Scale(weight, floats.SubTo(a.step, a.start, x))
		a.matrix.AddTransposed(a.step, a.rest)
		system.Solve(a.step)
		linalg.AddScaled(x, 1, a.step)
		if round > 0 && linalg.MaxAbs(a.step) <= 1e-11*linalg.MaxAbs(x) {
			break
		}
	}
	a.Apply(y, x)
}

// system returns the solver for weight·I + AᵀA.
func (a *LinearMap) system(weight float64) *linalg.Ridge {
	system, found := a.systems.slot(weight)
	if *system == nil {
		*system = linalg.NewRidge(linalg.Pack(a.matrix))
	}
	if !found {
		for r := range a.rest {
			a.rest[r] = 1
		}
		(*system).Prepare(weight, a.rest, 0)
	}
	return *system
}
