package problem

import (
	"math"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/internal/batch"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// Local is one node's whole part of the objective, f_i(x) + (r/2)‖x − x̄_i‖². The problem
// is to minimise the sum of all nodes' parts. A Local is not safe for concurrent use.
type Local struct {
	anchor []float64
	weight float64 // r
	terms  []Term
	// Scratch space, and each term's dual variables, from which the next Prox starts.
	slope, image, before []float64
	duals                []dual
	samplers             []*batch.Sampler // by term, made when first needed
}

// Local returns node i's part. Keep the result, since its Prox warm-starts from the previous call.
func (p *Problem) Local(i int) *Local {
	return &Local{anchor: p.Anchor(i), weight: p.AnchorWeight(), terms: p.Terms[i]}
}

// Value returns the part's value, which is +Inf outside one of the node's sets.
func (l *Local) Value(x []float64) float64 {
	alone := Problem{Dim: len(x), Anchors: l.anchor, Terms: [][]Term{l.terms}, Lambda: &l.weight}
	return alone.Value(x)
}

// Gradient sets dst, which must not be x, to the gradient at x, or at a kink to
// a subgradient. It leaves out sets, which have none.
func (l *Local) Gradient(dst, x []float64) { l.BatchGradient(dst, x, 0, nil) }

// BatchGradient is like [Local.Gradient], but reads only the given number of rows of each built-in loss on data. It
// draws them from random without replacement, and scales their gradient so that the result is unbiased. If rows is 0,
// or a loss has no more rows than that, it reads them all. The columns gradients and epochs count the call.
func (l *Local) BatchGradient(dst, x []float64, rows int, random *engine.Stream) {
	for k, anchor := range l.anchor {
		dst[k] = l.weight * (x[k] - anchor)
	}
	for k, t := range l.terms {
		at := x
		if t.Map != nil {
			l.image = linalg.Resize(l.image, t.Map.Rows())
			t.Map.Apply(l.image, x)
			t.Map.AddTransposed(dst, l.image) // of ½‖Ax‖²
			at = l.image
		}
		f, finite := t.Function.(convex.Subdifferentiable)
		if !finite {
			continue
		}
		l.slope = linalg.Resize(l.slope, len(at))
		if batch.Divides(rows, f) {
			l.sampler(k).Subgradient(l.slope, at, rows, random)
		} else {
			f.Subgradient(l.slope, at)
		}
		if t.Map != nil {
			t.Map.AddTransposed(dst, l.slope)
		} else {
			linalg.AddScaled(dst, 1, l.slope)
		}
	}
}

func (l *Local) sampler(term int) *batch.Sampler {
	if l.samplers == nil {
		l.samplers = make([]*batch.Sampler, len(l.terms))
	}
	if l.samplers[term] == nil {
		l.samplers[term] = batch.NewSampler(l.terms[term].Function)
	}
	return l.samplers[term]
}

// dual belongs to one term in Prox. A term with a map has y = Ax, the function's
// dual against y in z, and the dual of that constraint against x in onX.
type dual struct{ z, y, onX []float64 }

// proxSweeps bounds the work on sets that barely meet, or do not.
const proxSweeps = 100_000

// Prox sets dst, which may be p, to the minimiser of the part plus ‖x − p‖²/(2t),
// for t > 0. Several terms, or one with a map, have no joint prox of their own, and
// are solved by Dykstra's method. Prox reports whether that reached full accuracy.
// It uses the prox of every term, even one that is BySubgradient.
func (l *Local) Prox(dst, p []float64, t float64) (exact bool) {
	// The regulariser and ‖x − p‖²/(2t) add up to ‖x − dst‖²/(2s) and a constant.
	pull := l.weight * t
	s := t / (1 + pull)
	for k, anchor := range l.anchor {
		dst[k] = (p[k] + pull*anchor) / (1 + pull)
	}
	switch {
	case len(l.terms) == 0:
		return true
	case len(l.terms) == 1 && l.terms[0].Map == nil:
		l.terms[0].Function.Prox(dst, dst, s)
		return true
	}
	size := linalg.MaxAbs(dst)
	l.resume(dst, s)
	for range proxSweeps {
		moved := 0.0
		for k, term := range l.terms {
			moved = max(moved, l.step(term, &l.duals[k], dst, s))
		}
		if !(moved > 1e-14*max(size, linalg.MaxAbs(dst), s*l.largestDual())) {
			return !math.IsNaN(moved)
		}
	}
	return false
}

// resume warm-starts Dykstra's method: it subtracts s times the dual variables of the last Prox from x.
func (l *Local) resume(x []float64, s float64) {
	for _, t := range l.terms[len(l.duals):] {
		d := dual{z: make([]float64, len(x))}
		d.onX = d.z
		if t.Map != nil {
			d.z, d.y = make([]float64, t.Map.Rows()), make([]float64, t.Map.Rows())
		}
		l.duals = append(l.duals, d)
	}
	for _, d := range l.duals {
		linalg.AddScaled(x, -s, d.onX)
	}
}

func (l *Local) largestDual() (size float64) {
	for _, d := range l.duals {
		size = max(size, linalg.MaxAbs(d.onX), linalg.MaxAbs(d.z))
	}
	return size
}

// step is one term's turn in Dykstra's method, and returns how far it moved anything.
func (l *Local) step(t Term, d *dual, x []float64, s float64) float64 {
	if t.Map == nil {
		return l.proxStep(t.Function, x, d.z, s)
	}
	l.before = append(l.before[:0], x...)
	t.Map.ProjectGraph(x, d.y, 1/s)
	for k, v := range x {
		d.onX[k] += (l.before[k] - v) / s
	}
	moved := linalg.Distance(l.before, x)
	return max(moved, l.proxStep(t.Function, d.y, d.z, 1))
}

// proxStep sets x to prox_{sf}(x + sz), and updates z so that x + sz stays the same.
func (l *Local) proxStep(f convex.Function, x, z []float64, s float64) (moved float64) {
	l.before = append(l.before[:0], x...)
	linalg.AddScaled(x, s, z)
	f.Prox(x, x, s)
	for k, v := range x {
		z[k] += (l.before[k] - v) / s
	}
	return linalg.Distance(l.before, x)
}
