package convex

import (
	"cmp"
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/numeric/form"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// norm is what the functions weight·‖x − center‖ have in common.
type norm struct {
	kind   form.Norm
	weight float64
	center []float64
}

func newNorm(kind form.Norm, weight float64, center []float64) (norm, error) {
	err := cmp.Or(checkNonnegative("weight", weight), checkVector("center", center))
	return norm{kind, weight, slices.Clone(center)}, err
}

func (f *norm) Dim() int { return len(f.center) }

func (f *norm) Describe(sink form.Sink) { sink.Norm(f.kind, f.weight, f.center) }

// conjugate returns f*(z), given the dual norm of z.
func (f *norm) conjugate(z, near []float64, dualNorm float64) float64 {
	if dualNorm <= f.weight+dualSlack(f.weight, near) {
		return linalg.Dot(z, f.center)
	}
	return math.Inf(1)
}

// sign returns −1, 0 or 1.
func sign(v float64) float64 { return float64(cmp.Compare(v, 0)) }
