package form

import "github.com/dyksim/dyksim/internal/numeric/linalg"

// HasCheapProx reports whether f is a built-in norm or set. The prox of those needs no linear solve or inner iteration.
func HasCheapProx(f Structured) bool {
	var found costlySummands
	f.Describe(&found)
	return found == 0
}

// costlySummands is a Sink that counts the summands other than norms and sets.
type costlySummands int

func (c *costlySummands) Quadratic(_, _ []float64, _ float64)   { *c++ }
func (c *costlySummands) Max(_, _ []float64)                    { *c++ }
func (c *costlySummands) Loss(Loss, *linalg.Sparse, []float64)  { *c++ }
func (*costlySummands) Norm(Norm, float64, []float64)           {}
func (*costlySummands) Ball([]float64, float64)                 {}
func (*costlySummands) Bounds(_ *linalg.Sparse, _, _ []float64) {}
