package problem

import (
	"context"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/numeric/form"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/problem/internal/central"
)

// ErrInfeasible is the error of Solve when no point lies in all the sets.
var ErrInfeasible = central.ErrInfeasible

// ErrNoMinimizer is wrapped by the error of Solve when the objective decreases for ever in some direction. That can
// happen only if λ = 0.
var ErrNoMinimizer = central.ErrNoMinimizer

// Solve finds the optimum centrally, by an augmented Lagrangian method with
// Newton steps in all of x. It shares no iteration with Dykstra's algorithm or
// the cut step, and calls no method of the functions of package convex that
// could change them. It uses any other function only through its Prox, which costs a few digits of accuracy.
//
// An ordinary problem is solved to machine precision. One with no dual solution,
// such as two discs that only touch, is solved roughly, and the Optimum's
// accuracies say so. Sets less than about 1e-10 apart, relative to 1 + ‖x‖,
// are taken to touch.
func Solve(ctx context.Context, p *Problem) (Optimum, error) {
	if err := p.Validate(); err != nil {
		return Optimum{}, err
	}
	model, err := p.model(ctx)
	if err != nil {
		return Optimum{}, err
	}
	s, err := model.Solve(ctx)
	if err != nil {
		return Optimum{}, err
	}
	method := "central Newton solver"
	if !s.Converged {
		method += ", stopped short of full accuracy"
	}
	return Optimum{X: s.X, Value: s.Value, Accuracy: s.Accuracy, ValueAccuracy: s.ValueAccuracy, Method: method}, nil
}

func (p *Problem) model(ctx context.Context) (*central.Model, error) {
	model := central.NewModel(p.Dim, p.Anchors, p.lambda())
	matrices := map[*convex.LinearMap]*linalg.Sparse{}
	for _, terms := range p.Terms {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, term := range terms {
			if term.Map == nil {
				model.Add(term.Function, nil)
				continue
			}
			if matrices[term.Map] == nil {
				matrices[term.Map] = matrixOf(term.Map)
			}
			a := matrices[term.Map]
			model.Add(term.Function, a)
			model.Loss(form.Loss{Kind: form.Squares, Weight: 1}, a, make([]float64, a.Rows()))
		}
	}
	return model, nil
}

// matrixOf reads a map's entries off its images of the unit vectors.
func matrixOf(a *convex.LinearMap) *linalg.Sparse {
	dense, unit := linalg.NewVectors(a.Rows(), a.Cols()), make([]float64, a.Rows())
	for i := range unit {
		unit[i] = 1
		a.AddTransposed(dense.At(i), unit)
		unit[i] = 0
	}
	return linalg.NewSparse(dense.Values, a.Cols())
}
