package convex

import (
	"math"

	"github.com/dyksim/dyksim/internal/form"
	"github.com/dyksim/dyksim/internal/linalg"
)

// smoothLoss is least squares, Huber or logistic.
type smoothLoss struct {
	lossSum
	smoothness float64
	dual       *newton // apart from the prox's, which it must not disturb
}

func (f *smoothLoss) Prox(dst, p []float64, t float64) float64 {
	f.beginProx(p, t)
	f.prox.minimize(200 + 20*len(f.columns))
	return f.endProx(dst, p)
}

// peakCurvature returns the greatest second derivative of the loss.
func (f *smoothLoss) peakCurvature() float64 {
	if f.loss.Kind == form.Logistic {
		return f.loss.Weight / 4
	}
	return f.loss.Weight
}

func (f *smoothLoss) Smoothness() float64 {
	if f.smoothness == 0 {
		f.smoothness = f.peakCurvature() * f.rows.SquaredNormBound()
	}
	return f.smoothness
}

// Conjugate climbs ⟨z, x⟩ − f(x) from near by Newton's method, slightly damped
// because the Hessian may be singular.
func (f *smoothLoss) Conjugate(z, near []float64) float64 {
	if f.dual == nil {
		f.dual = newNewton(&f.lossSum)
		f.dual.damping = 1e-13*f.peakCurvature()*linalg.Dot(f.norms, f.norms) + 1e-100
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
	previous := math.Inf(1)
	for range 100 + 10*min(len(f.columns), 100) {
		n.differentiate()
		miss := linalg.MaxAbs(n.descent)
		if miss <= 8*linalg.Epsilon*scale {
			return f.tiltedValue(n)
		}
		rate := n.direct(0)
		if f.unbounded(n) {
			if miss <= slack {
				return f.tiltedValue(n)
			}
			if rate > slack*linalg.Norm(n.step) && f.recession(n) < linalg.Dot(n.tilt, n.step)-slack*linalg.Norm(n.step) {
				return math.Inf(1)
			}
		}
		if miss <= slack && rate > 0.9*previous && rate <= 1e-12*scale*(1+linalg.MaxAbs(n.x)) {
			return f.tiltedValue(n)
		}
		if previous = rate; n.advance(rate) {
			return f.tiltedValue(n)
		}
	}
	return math.NaN()
}

// gradientScale returns the size of the terms that make up the gradient.
func (f *smoothLoss) gradientScale(n *newton) float64 {
	scale := linalg.MaxAbs(n.tilt)
	for r, norm := range f.norms {
		scale += norm * (math.Abs(n.slope[r]) + n.curvature[r]*math.Abs(n.u[r]))
	}
	return scale
}

// unusedPart returns the largest entry of z in a column that no row uses.
func (f *smoothLoss) unusedPart(z []float64) float64 {
	largest, from := 0.0, 0
	for _, j := range f.columns {
		largest, from = max(largest, linalg.MaxAbs(z[from:j])), int(j)+1
	}
	return max(largest, linalg.MaxAbs(z[from:]))
}

// unbounded reports whether ⟨z, x⟩ − f(x) climbs for ever along the step.
func (f *smoothLoss) unbounded(n *newton) bool {
	return f.recession(n) < linalg.Dot(n.tilt, n.step)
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
	for r, y := range f.data.target {
		sum.Add(-f.loss.Value(f.rows.RowDot(r, n.x), y))
	}
	return sum.Value()
}
