package convex

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/internal/numeric/form"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// smoothLoss is least squares, Huber or logistic.
type smoothLoss struct {
	lossSum
	smoothness float64
	dual       *newton // the solver of Conjugate, which must not disturb that of Prox
	peeled     *peeled // the shortcut of Conjugate on wide data
}

func (f *smoothLoss) Prox(dst, p []float64, t float64) float64 {
	f.beginProx(p, t)
	n := f.prox
	n.stiff = n.system.Stiff(n.pull, f.trace)
	n.byRows = f.Dim() >= linalg.Wide && n.system.SuitsRows(n.pull, f.trace)
	if n.stiff {
		// The loss's rounding error would hide an error of the warm start in the null space of the rows. The prox
		// equals p in that space, so start from p.
		copy(n.x, n.anchor)
	}
	n.minimize(200 + 20*len(f.columns))
	return f.endProx(dst, p)
}

func (f *smoothLoss) Smoothness() float64 {
	if f.smoothness == 0 {
		f.smoothness = f.loss.Weight * f.rows.SquaredNormBound()
		if f.loss.Kind == form.Logistic {
			f.smoothness /= 4
		}
	}
	return f.smoothness
}

func (f *smoothLoss) Conjugate(z, near []float64) float64 {
	if f.Dim() >= linalg.Wide {
		if f.peeled == nil {
			f.peeled = newPeeled(&f.lossSum)
		}
		if value, found := f.peeled.conjugate(&f.lossSum, z, near); found {
			return value
		}
	}
	return f.conjugateByNewton(z, near)
}

// conjugateByNewton maximises ⟨z, x⟩ − f(x), starting from near.
func (f *smoothLoss) conjugateByNewton(z, near []float64) float64 {
	if f.dual == nil {
		f.dual = newNewton(&f.lossSum)
	}
	n := f.dual
	f.gather(n.x, near)
	f.gather(n.tilt, z)
	n.restart()
	scale := f.gradientScale(n)
	slack := dualSlack(scale, near)
	if !(f.unusedPart(z) <= slack) {
		return math.Inf(1)
	}
	// Within slack, go on only while the gradient shrinks: what stays is the
	// rounding error of z, and following that would lead off to infinity.
	value, previous := math.NaN(), math.Inf(1)
	for range 200 + 10*min(len(f.columns), 100) {
		n.differentiate()
		miss := linalg.MaxAbs(n.descent)
		reach := 1 + linalg.MaxAbs(n.x)
		switch {
		case miss > 0.9*previous && miss <= slack:
			return value
		case miss <= 8*linalg.Epsilon*scale:
			return f.tiltedValue(n)
		case miss <= slack:
			value, previous = f.tiltedValue(n), miss
		default:
			reach *= 100
		}
		n.damping = f.damping(n, miss/reach)
		rate := n.findStep(0)
		// Far along the step, ⟨z, x⟩ − f(x) climbs at this rate for ever.
		if linalg.Dot(n.tilt, n.step)-f.recession(n) > slack*floats.Norm(n.step, 1) {
			return math.Inf(1)
		}
		if !(rate > 0) {
			break
		}
		n.advance(rate)
	}
	return value
}

// damping returns what Conjugate adds to the Hessian, which may be singular.
// Where the curvature varies, it is at least floor, which limits the step.
func (f *smoothLoss) damping(n *newton, floor float64) float64 {
	least := leastDamping(n.hessianTrace())
	if f.rows.Rows() < f.rows.Cols {
		least *= 1e3 // Woodbury's identity divides its rounding error by this
	}
	if f.loss.Kind == form.Squares {
		return least
	}
	return max(least, floor)
}

// leastDamping is just above the rounding error of a Hessian with that trace.
func leastDamping(trace float64) float64 { return 1e-13*trace + 1e-100 }

// gradientScale returns the size of the terms that make up the gradient.
func (f *smoothLoss) gradientScale(n *newton) float64 {
	scale := linalg.MaxAbs(n.tilt)
	for r, norm := range f.norms {
		scale += norm * (math.Abs(n.slope[r]) + n.curvature[r]*math.Abs(n.u[r]))
	}
	return scale
}

// recession returns the slope that f tends to far along the step.
func (f *smoothLoss) recession(n *newton) float64 {
	sum, length := 0.0, linalg.Norm(n.step)
	for r, du := range n.du {
		if f.loss.Kind == form.Squares && math.Abs(du) <= 1e-11*f.norms[r]*length {
			continue
		}
		lower, upper := f.loss.Slopes(f.data.target[r])
		sum += max(lower*du, upper*du)
	}
	return sum
}

// tiltedValue returns ⟨z, x⟩ − f(x) at the solver's x.
func (f *smoothLoss) tiltedValue(n *newton) float64 {
	var sum linalg.Sum
	for j, v := range n.x {
		sum.Add(n.tilt[j] * v)
	}
	sum.Add(-f.evaluate(nil, nil, n.x))
	return sum.Value()
}
