package central

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

var errNotConverged = errors.New("the central solver does not converge, " +
	"so the problem is too ill-conditioned or has no minimiser: " +
	"set standardize = true for any data, or give problem.lambda a small value above 0")

// The proximal point method starts with the first weight, in units of the
// objective's scale, and divides it by 100 at each step, down to the least.
const (
	firstProximalWeight = 1e-2
	leastProximalWeight = 1e-14
	proximalSteps       = 20
)

// solveUnregularized minimises an objective of modulus 0, from its center.
func (o objective) solveUnregularized(ctx context.Context) (Solution, error) {
	scale := o.scale()
	first, err := o.proximalStep(ctx, o.center, scale) // finds out whether the sets meet
	if err == nil {
		err = o.findEndlessDescent(ctx, scale)
	}
	if err != nil {
		return Solution{}, err
	}
	s, err := o.descend(ctx, first.X, scale)
	if err != nil {
		return Solution{}, err
	}
	// Starts on opposite sides of a minimiser lead back to it only if it is the only one.
	stream, reach := engine.Seed{}.Stream("uniqueness", 0), 1+linalg.Norm(s.X)
	offset, accuracy := make([]float64, o.dim), s.Accuracy
	for j := range offset {
		offset[j] = reach * stream.Normal() / math.Sqrt(float64(o.dim))
	}
	for _, side := range []float64{1, -1} {
		other, err := o.descend(ctx, floats.AddScaledTo(make([]float64, o.dim), s.X, side, offset), scale)
		if err != nil {
			return Solution{}, err
		}
		apart := linalg.Distance(s.X, other.X)
		s.ValueAccuracy = max(s.ValueAccuracy, math.Abs(s.Value-other.Value))
		if apart > min(10*(accuracy+other.Accuracy)+1e-9*reach, 1e-3*reach) {
			s.X, s.Accuracy = nil, 0
			break
		}
		s.Accuracy = max(s.Accuracy, 2*apart)
	}
	return s, nil
}

// descend runs the proximal point method until a step is lost in rounding.
func (o objective) descend(ctx context.Context, x []float64, scale float64) (Solution, error) {
	weight, size := firstProximalWeight*scale, linalg.Norm(x)
	settled := func(s Solution) bool { return linalg.Distance(s.X, x) <= 4*(s.Accuracy+linalg.Epsilon*size) }
	for range proximalSteps {
		s, err := o.proximalStep(ctx, x, weight)
		if err != nil {
			return Solution{}, err
		}
		if !s.Converged {
			// The weight may be too small to solve with, and a greater one enough to confirm x.
			stiffer, err := o.proximalStep(ctx, x, 100*weight)
			if err == nil && stiffer.Converged && settled(stiffer) {
				s = stiffer
			}
		}
		if settled(s) {
			s.Accuracy += linalg.Distance(s.X, x)
			return s, nil
		}
		x, weight = s.X, max(weight/100, leastProximalWeight*scale)
	}
	return Solution{}, errNotConverged
}

// proximalStep minimises the objective plus (weight/2)‖x − from‖². The value is
// the objective's alone.
func (o objective) proximalStep(ctx context.Context, from []float64, weight float64) (Solution, error) {
	o.modulus, o.center = weight, from
	s, err := o.solve(ctx)
	if err == nil {
		step := linalg.Distance(s.X, from)
		s.Value -= weight * step * step / 2
	}
	return s, err
}

// scale returns roughly the greatest curvature, where a kink counts as its
// change of slope over a distance of 1.
func (o objective) scale() float64 {
	sum := cmp.Or(o.largestDiagonal(), linalg.MaxAbs(o.linear))
	for _, b := range o.blocks {
		switch g := b.atom.(type) {
		case smoothLoss:
			sum += g.loss.Weight * linalg.Dot(b.norms, b.norms) / float64(o.dim)
		case *piecewiseLinear:
			for r := 0; g.slopes != nil && r < len(b.norms); r++ {
				below, above := g.slopes(r)
				sum += (above - below) * b.norms[r] / float64(o.dim)
			}
		case euclidean:
			sum += g.weight.Value() * slices.Max(b.norms)
		case maxNorm:
			sum += g.weight.Value() * slices.Max(b.norms)
		case maximum:
			sum += slices.Max(b.norms)
		}
	}
	return cmp.Or(sum, 1)
}
