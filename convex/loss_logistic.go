package convex

import (
	"math"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// tallLogistic is a logistic loss with more rows than columns, whose Hessian is worth
// forming. It uses the chord method, and falls back on Newton's method when that fails.
type tallLogistic struct {
	smoothLoss
	proxChord, dualChord *chord
	atOrigin             *hessian // where every conjugate starts
}

const maxChordSteps = 60

func (f *tallLogistic) Prox(dst, p []float64, t float64) float64 {
	if warm := f.beginProx(p, t); !warm || f.proxChord == nil {
		f.proxChord = newChord(f.prox)
		f.proxChord.evaluate()
		f.proxChord.refresh()
	}
	c := f.proxChord
	if !c.prox() {
		f.proxChord = nil
		return f.smoothLoss.Prox(dst, p, t)
	}
	copy(dst, p)
	f.scatter(dst, c.x)
	return c.value
}

// prox computes the prox, warm-started from the previous one, and reports whether it converged.
func (c *chord) prox() bool {
	h := c.own
	h.system.SetShift(c.pull)
	c.use(h)
	for passes := range maxChordSteps {
		// A prox needs a few passes anyway. Once the extra passes have cost as much as a Hessian, form a new one.
		if passes > 2 {
			c.overdue++
		}
		if c.overdue > c.hessianPasses {
			c.refresh()
		}
		rate := c.findStep()
		solveError := 8 * linalg.Epsilon * (1 + h.trace/c.pull)
		if !(rate >= 0 && solveError < 1e-3) {
			return false
		}
		// After the step, a fraction of the residual remains, equal to the Hessian's relative error. Each prox takes at
		// least one pass, or those remainders would accumulate.
		allowed := 4 * linalg.Epsilon * (h.forces + c.pull*linalg.Norm(c.x)) / (linalg.Norm(c.descent) + 1e-300)
		if passes > 0 && c.driftWithin(math.Log1p(allowed-solveError)) {
			c.extrapolate(rate)
			return true
		}
		c.takeStep()
	}
	return false
}

// Conjugate does not warm-start, since its value must not depend on earlier calls. It is still cheap, because every
// call starts with the same factored Hessian, that at the origin.
func (f *tallLogistic) Conjugate(z, near []float64) float64 {
	if f.dualChord == nil {
		f.dual = newNewton(&f.lossSum)
		f.dualChord = newChord(f.dual)
		f.atOrigin = newHessian(linalg.NewRidge(f.rows), f.rows.Rows())
		f.atOrigin.take(f.dual)
	}
	c := f.dualChord
	f.gather(c.x, near)
	f.gather(c.tilt, z)
	c.use(f.atOrigin)
	c.evaluate()
	// Early in a run near can be far out, where the loss is nearly piecewise linear and Newton's
	// steps are poor. The origin is then the better start.
	if c.value-linalg.Dot(c.tilt, c.x) > f.loss.Weight*float64(len(c.u))*math.Ln2 {
		clear(c.x)
		c.evaluate()
	}
	// Where the Hessian is singular, the rounding error of z can lead so far off that the value is lost.
	reach := 10 * (30/c.longestRow + linalg.Norm(c.x))
	for range maxChordSteps {
		rate, gain := c.findStep(), linalg.Dot(c.tilt, c.x)
		if !(rate >= 0 && linalg.Norm(c.x) <= reach) {
			break
		}
		// The value is short by half of the rate under the true Hessian.
		allowed := 2 * linalg.Epsilon * (math.Abs(gain) + c.value) / (rate + 1e-300)
		if c.driftWithin(math.Log(allowed)) &&
			max(linalg.MaxAbs(c.descent), f.unusedPart(z)) <= dualSlack(c.hessian.forces, near) {
			return gain - c.value
		}
		c.takeStep()
	}
	return f.smoothLoss.Conjugate(z, near)
}
