package batch

import (
	"math/rand/v2"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/calls"
	"github.com/dyksim/dyksim/internal/numeric/form"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// Sampler estimates the gradient of a loss from random rows. It is not safe for concurrent use.
type Sampler struct {
	loss   form.Loss
	rows   *linalg.Sparse
	target []float64
	tally  calls.Tally
	// order is a permutation of the rows. It begins with the latest sample.
	order   []int32
	scratch []float64
}

// NewSampler returns a sampler for a function that has some [Rows].
func NewSampler(f convex.Function) *Sampler {
	s := &Sampler{}
	f, s.tally = calls.Bypass(f)
	s.loss, s.rows, s.target = f.(form.DataLoss).Data()
	s.order = make([]int32, len(s.target))
	for r := range s.order {
		s.order[r] = int32(r)
	}
	return s
}

// Subgradient draws size of the n rows without replacement, and returns n/size times their loss at x. It sets dst to a
// subgradient of that. Both estimates are unbiased, and independent of earlier ones. The size must be from 1 to n.
func (s *Sampler) Subgradient(dst, x []float64, size int, source rand.Source) float64 {
	s.tally.CountGradient(size)
	s.scratch = linalg.Resize(s.scratch, 4*size)
	u, y, slope, curvature := s.scratch[:size], s.scratch[size:], s.scratch[2*size:], s.scratch[3*size:]
	random, n := rand.New(source), len(s.order)
	for k := range size { // These are the first steps of a Fisher–Yates shuffle.
		j := k + random.IntN(n-k)
		s.order[k], s.order[j] = s.order[j], s.order[k]
		r := int(s.order[k])
		u[k], y[k] = s.rows.RowDot(r, x), s.target[r]
	}
	scaled := s.loss
	scaled.Weight *= float64(n) / float64(size)
	value := scaled.Rows(slope, curvature, u, y)
	clear(dst)
	for k, r := range s.order[:size] {
		s.rows.AddRow(dst, slope[k], int(r))
	}
	return value
}

// NoiseSmoothness returns what sampling adds to the smoothness of the loss. For samples of b out of n rows, the
// expected smoothness of Gower and others (2019) is at most L + n·L_max·(n − b)/(b(n − 1)), where L_max is the
// greatest smoothness of one row. A loss with a kink has no curvature, so the result is then 0.
func (s *Sampler) NoiseSmoothness(size int) float64 {
	_, curvature := s.loss.Derivatives(0, 0) // Every smooth loss is curved most at this point.
	longest := linalg.MaxAbs(s.rows.RowNorms())
	n, b := float64(len(s.order)), float64(size)
	return n * curvature * longest * longest * (n - b) / (b * (n - 1))
}
