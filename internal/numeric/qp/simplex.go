package qp

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// Simplex minimises convex quadratics over the unit simplex by an active-set
// method. The zero value is ready; it allocates only when the size grows.
type Simplex struct {
	support []int // the indices where λ may be positive; the first is the base
	// factor is the Cholesky factor of the Hessian along the edges from the base
	// to the rest of the support. Its first factored rows are current.
	factor   []float64
	factored int
	step     []float64
}

// Solve sets lambda to a minimiser of ½λᵀGλ − linearᵀλ subject to λ ≥ 0 and
// Σλ = 1. G is gram: k×k, row-major, positive semidefinite and possibly
// singular. The result depends on gram and linear alone.
func (s *Simplex) Solve(lambda, gram, linear []float64) {
	k := len(linear)
	s.factor = linalg.Resize(s.factor, k*k)
	s.step = linalg.Resize(s.step, k)
	best := 0
	for j := range k {
		if gram[j*k+j]/2-linear[j] < gram[best*k+best]/2-linear[best] {
			best = j
		}
	}
	clear(lambda)
	lambda[best] = 1
	s.support, s.factored = append(linalg.Resize(s.support, k)[:0], best), 0

	// In exact arithmetic no support comes twice; the limit is for rounding.
	for range 20 + 10*k {
		entering := s.entering(lambda, gram, linear)
		if entering < 0 {
			break
		}
		s.support = append(s.support, entering)
		for s.advance(lambda, gram, linear) {
		}
		if lambda[entering] == 0 {
			break // its apparent descent was only rounding error
		}
	}
	total := 0.0
	for _, j := range s.support {
		total += lambda[j]
	}
	for _, j := range s.support {
		lambda[j] /= total
	}
}

// slope returns entry j of the gradient, and the scale of its rounding error.
func (s *Simplex) slope(j int, lambda, gram, linear []float64) (slope, scale float64) {
	row := gram[j*len(linear):]
	for _, i := range s.support {
		slope += row[i] * lambda[i]
		scale += math.Abs(row[i] * lambda[i])
	}
	return slope - linear[j], scale + math.Abs(linear[j])
}

// entering returns the index off the support that promises the steepest
// descent, or −1 if none does.
func (s *Simplex) entering(lambda, gram, linear []float64) int {
	level, entering := 0.0, -1
	for _, j := range s.support {
		slope, _ := s.slope(j, lambda, gram, linear)
		level += lambda[j] * slope
	}
	for j := range linear {
		if lambda[j] > 0 {
			continue
		}
		if slope, scale := s.slope(j, lambda, gram, linear); slope+linalg.Epsilon*scale < level {
			level, entering = slope+linalg.Epsilon*scale, j
		}
	}
	return entering
}

// advance takes Newton's step within the support, as far as λ ≥ 0 allows. It
// reports whether that made the support smaller.
func (s *Simplex) advance(lambda, gram, linear []float64) (shrank bool) {
	step := s.newton(lambda, gram, linear)
	length := 1.0
	blocking := -1
	for i, j := range s.support {
		if lambda[j]+length*step[i] < 0 {
			length, blocking = -lambda[j]/step[i], i
		}
	}
	for i := len(s.support) - 1; i >= 0; i-- {
		j := s.support[i]
		lambda[j] += length * step[i]
		if (i == blocking || lambda[j] <= 0) && len(s.support) > 1 {
			lambda[j] = 0
			s.support = slices.Delete(s.support, i, i+1)
			s.factored = min(s.factored, max(i-1, 0))
			shrank = true
		}
	}
	return shrank
}

// newton returns the step to the minimiser over the support's affine hull.
// Along a flat direction the pivot's floor makes the step so long that it ends
// on a face, as the simplex method's would.
func (s *Simplex) newton(lambda, gram, linear []float64) []float64 {
	k, base := len(linear), s.support[0]
	step := s.step[:len(s.support)]
	edges := step[1:]
	baseSlope, scale := s.slope(base, lambda, gram, linear)
	for i, j := range s.support[1:] {
		slope, _ := s.slope(j, lambda, gram, linear)
		edges[i] = baseSlope - slope
	}
	for ; s.factored < len(edges); s.factored++ {
		i, a := s.factored, s.support[s.factored+1]
		for j, b := range s.support[1 : i+2] {
			s.factor[i*k+j] = (gram[a*k+b] - gram[a*k+base]) - (gram[base*k+b] - gram[base*k+base])
		}
		floor := linalg.Epsilon*(gram[a*k+a]+gram[base*k+base]+linalg.Epsilon*(scale+math.Abs(edges[i]))) + 1e-300
		linalg.CholeskyRow(s.factor, k, i, floor)
	}
	linalg.SolveCholesky(s.factor, k, edges)
	step[0] = 0
	for _, v := range edges {
		step[0] -= v
	}
	return step
}

// Refine does a step of iterative refinement, for a caller who can compute the residual linear − Gλ of the last
// solution more accurately than G allows. It replaces the residual by the change in λ that makes the residual equal
// over the support, and reports whether that change is small enough to be a correction of rounding error.
func (s *Simplex) Refine(residual []float64) bool {
	base, edges := s.support[0], s.step[1:len(s.support)]
	for i, j := range s.support[1:] {
		edges[i] = residual[j] - residual[base]
	}
	linalg.SolveCholesky(s.factor, len(residual), edges)
	clear(residual)
	for i, j := range s.support[1:] {
		residual[j] = edges[i]
		residual[base] -= edges[i]
	}
	return linalg.MaxAbs(residual) < 1e-10
}
