package convex

import (
	"math"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// chord is the chord method for a logistic loss: Newton's method that reuses a factored Hessian for as long as that is
// cheaper than forming a new one. A step then costs one pass over the rows.
type chord struct {
	*newton
	value            float64   // of the loss at x
	gradient, before []float64 // the loss's gradient at x, and the previous x

	hessian, own *hessian // the one in use, and the one that refresh overwrites
	secants      linalg.Secants
	steps        int     // taken since the last call of use
	firstRate    float64 // the rate of descent at the first of those steps

	longestRow    float64
	hessianPasses float64 // the cost of forming and factoring a Hessian, in passes over the rows
	overdue       float64 // passes that a new Hessian might have saved
}

// hessian is the factored Hessian at some point.
type hessian struct {
	system *linalg.Ridge
	u      []float64 // the predictions there
	forces float64   // the size of the gradient's terms
	trace  float64
}

func newHessian(system *linalg.Ridge, rows int) *hessian {
	return &hessian{system: system, u: make([]float64, rows)}
}

// take factors the Hessian at the solver's predictions.
func (h *hessian) take(n *newton) {
	clear(n.du)
	n.slopesAt(0)
	copy(h.u, n.u)
	h.forces, h.trace = 0, n.hessianTrace()
	for r, norm := range n.f.norms {
		h.forces += math.Abs(n.slope[r]) * norm
	}
	shift := n.pull
	if shift == 0 {
		shift = leastDamping(h.trace)
	}
	h.system.Prepare(shift, n.curvature, 0)
}

func newChord(n *newton) *chord {
	rows := n.f.rows
	return &chord{newton: n, gradient: n.f.perColumn(), before: n.f.perColumn(),
		own: newHessian(n.system, len(n.u)), longestRow: linalg.MaxAbs(n.f.norms),
		hessianPasses: float64(rows.GramWork()+n.system.FactorWork()) / float64(n.f.passWork())}
}

func (c *chord) evaluate() { c.value = c.f.evaluate(c.gradient, c.u, c.x) }

// use begins a series of steps with one Hessian and one objective.
func (c *chord) use(h *hessian) {
	c.hessian, c.steps = h, 0
	c.secants.Forget()
}

// refresh takes the Hessian at the latest pass.
func (c *chord) refresh() {
	c.own.take(c.newton)
	c.use(c.own)
	c.overdue = 0
}

// driftWithin reports that all along the step no prediction is further than limit from
// that of the Hessian in use. No row's curvature then differs by more than exp(limit) times.
func (c *chord) driftWithin(limit float64) bool {
	limit -= c.longestRow * linalg.Norm(c.step)
	now := c.u[:len(c.hessian.u)]
	for r, u := range c.hessian.u {
		if d := now[r] - u; !(d <= limit && -d <= limit) {
			return false
		}
	}
	return true
}

// findStep computes the step, and returns the rate of descent along it. It forms a new Hessian if the rate is falling
// too slowly to gain 16 digits within the number of passes that a new Hessian costs.
func (c *chord) findStep() (rate float64) {
	for j, v := range c.x {
		c.descent[j] = c.tilt[j] - c.pull*(v-c.anchor[j]) - c.gradient[j]
	}
	const grace = 2 // steps, for the secants to find their scale
	rate = c.solve()
	if c.steps > grace && rate > c.firstRate*math.Pow(1e-16, float64(c.steps-grace)/(c.hessianPasses+grace)) {
		c.refresh()
		rate = c.solve()
	}
	if c.steps == 0 {
		c.firstRate = rate
	}
	return rate
}

func (c *chord) solve() (rate float64) {
	copy(c.step, c.descent)
	c.hessian.system.Solve(c.step)
	return linalg.Dot(c.descent, c.step)
}

// takeStep applies the L-BFGS correction to the step. It takes the full step if that satisfies Armijo's condition, and
// otherwise does a line search.
func (c *chord) takeStep() {
	c.steps++
	c.secants.Correct(c.step, c.descent)
	rate := linalg.Dot(c.descent, c.step)
	// The change in all but the loss, and the rounding error of that in the loss.
	rest := c.pull*linalg.Dot(c.step, c.step)/2 - rate - linalg.Dot(c.gradient, c.step)
	value, rounding := c.value, 16*linalg.Epsilon*(c.value+c.hessian.forces*linalg.Norm(c.x))
	copy(c.before, c.x)
	linalg.AddScaled(c.x, 1, c.step)
	c.evaluate()
	if c.value-value+rest <= rounding-rate/100 {
		return
	}
	copy(c.x, c.before)
	c.restart()
	c.f.rows.Apply(c.du, c.step)
	c.advance(rate)
	c.evaluate()
	c.refresh()
}

// extrapolate takes the last step without a pass, by Taylor's formula.
func (c *chord) extrapolate(rate float64) {
	c.value += linalg.Dot(c.gradient, c.step) + (rate-c.pull*linalg.Dot(c.step, c.step))/2
	for j, s := range c.step {
		c.x[j] += s
		c.gradient[j] += c.descent[j] - c.pull*s
	}
}
