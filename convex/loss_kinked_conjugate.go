package convex

import (
	"container/heap"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// conjugableKinkedLoss is a kinked loss on few enough rows and columns that its
// conjugate, the linear program
//
//	f*(z) = min Σ s_r y_r  subject to  Σ s_r a_r = z, each s_r within its row's slopes,
//
// can be solved for every recorded row of a run.
type conjugableKinkedLoss struct{ kinkedLoss }

// maxSimplexWork bounds the pivots that reach a vertex, times the cost of one.
const maxSimplexWork = 1e6

func (f *lossSum) simplexWork() float64 {
	rank := float64(min(f.rows.Rows(), f.rows.Cols))
	return rank * (float64(f.rows.Entries()) + rank*float64(f.rows.Cols))
}

// Conjugate maximises ⟨z, x⟩ − f(x), moving from near along the kinks of f. This is the dual
// simplex method with long steps, which may pass many kinks at once.
func (f *conjugableKinkedLoss) Conjugate(z, near []float64) float64 {
	scale := linalg.MaxAbs(z) + f.loss.Weight*floats.Sum(f.norms)
	slack := dualSlack(scale, near)
	switch {
	case !linalg.Finite(slack):
		return math.NaN()
	case f.unusedPart(z) > slack:
		return math.Inf(1)
	}
	c := newClimb(&f.lossSum, z, near)
	flat := 16 * linalg.Epsilon * scale
	for range 100 + 50*min(f.rows.Rows(), f.rows.Cols) {
		steepness := c.findDirection()
		if steepness <= flat {
			if !c.release() {
				return c.value(slack)
			}
			continue
		}
		rate, moved := c.advance(steepness * steepness)
		if rate > slack*floats.Norm(c.direction, 1) {
			return math.Inf(1)
		}
		if !moved {
			flat = 2 * steepness // z is outside the domain by this much, which is rounding
		}
	}
	return math.NaN()
}

// climb is the state of Conjugate. The held rows are the active set: they stay at their kinks, where any slope between
// their two one-sided slopes is valid. Every other row has the slope of the side that it is on.
type climb struct {
	f         *lossSum
	x         []float64
	residual  []float64 // aᵀx − y
	slope     []float64 // 0 for a held row
	gradient  []float64 // z − Σ slope·a
	held      []int
	isHeld    []bool
	basis     linalg.Basis // of the held rows
	heldSlope []float64

	direction, change []float64 // of x, and of the residuals
	kinks             kinkHeap
}

// kink is where a row's residual reaches 0 along the direction.
type kink struct {
	row    int
	length float64
}

// kinkHeap has the nearest kink first. A step passes few, so sorting all would not pay.
type kinkHeap []kink

func (h *kinkHeap) Len() int           { return len(*h) }
func (h *kinkHeap) Less(i, j int) bool { return (*h)[i].length < (*h)[j].length }
func (h *kinkHeap) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *kinkHeap) Push(k any)         { *h = append(*h, k.(kink)) }

// Pop returns nothing, which would be allocated: read the first kink beforehand.
func (h *kinkHeap) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}

func newClimb(f *lossSum, z, near []float64) *climb {
	row, column := f.perRow, f.perColumn
	c := &climb{f: f, x: column(), gradient: column(), direction: column(), heldSlope: column(),
		residual: row(), slope: row(), change: row(), isHeld: make([]bool, f.rows.Rows())}
	f.gather(c.x, near)
	f.gather(c.gradient, z)
	for r, y := range f.data.target {
		c.residual[r] = f.rows.RowDot(r, c.x) - y
		c.setSlope(r, c.slopeTowards(r, c.residual[r]))
	}
	return c
}

// slopeTowards returns a row's slope where its residual has the sign of side.
func (c *climb) slopeTowards(row int, side float64) float64 {
	lower, upper := c.f.loss.Slopes(c.f.data.target[row])
	if side < 0 {
		return lower
	}
	return upper
}

func (c *climb) setSlope(row int, slope float64) {
	c.f.rows.AddRow(c.gradient, c.slope[row]-slope, row)
	c.slope[row] = slope
}

// findDirection finds the steepest ascent that keeps the held rows at their kinks,
// and returns its length.
func (c *climb) findDirection() float64 {
	copy(c.direction, c.gradient)
	c.heldSlope = c.heldSlope[:len(c.held)]
	c.basis.Project(c.heldSlope, c.direction)
	return linalg.Norm(c.direction)
}

// release removes from the active set the row whose multiplier lies furthest outside its range of slopes. It returns
// false if all multipliers are in range, which means that x is a maximiser.
func (c *climb) release() bool {
	c.basis.Solve(c.heldSlope)
	worst, worstExcess, side := -1, 0.0, 0.0
	for k, r := range c.held {
		lower, upper := c.f.loss.Slopes(c.f.data.target[r])
		excess := (c.heldSlope[k] - linalg.Clamp(c.heldSlope[k], lower, upper)) * c.f.norms[r]
		if math.Abs(excess) > worstExcess {
			worst, worstExcess, side = k, math.Abs(excess), excess
		}
	}
	if worst < 0 {
		return false
	}
	r := c.held[worst]
	c.held, c.isHeld[r] = slices.Delete(c.held, worst, worst+1), false
	c.basis.Delete(worst)
	c.setSlope(r, c.slopeTowards(r, side))
	return true
}

// advance moves to the kink at which the rate of ascent ends, or else to the last
// one, and holds its row. It returns the rate beyond, and whether there was a kink.
func (c *climb) advance(rate float64) (beyond float64, moved bool) {
	c.findKinks()
	for len(c.kinks) > 0 {
		at := c.kinks[0]
		heap.Pop(&c.kinks)
		r := at.row
		slope := c.slopeTowards(r, c.change[r])
		rate -= (slope - c.slope[r]) * c.change[r]
		if rate <= 0 || len(c.kinks) == 0 {
			linalg.AddScaled(c.x, at.length, c.direction)
			linalg.AddScaled(c.residual, at.length, c.change)
			c.hold(r)
			return rate, true
		}
		c.setSlope(r, slope)
	}
	return rate, false
}

// findKinks lists the kinks ahead. It leaves out rows that lie in
// the span of the held ones, and so change by rounding alone.
func (c *climb) findKinks() {
	c.f.rows.Apply(c.change, c.direction)
	parallel := 1e-12 * linalg.Norm(c.direction)
	c.kinks = c.kinks[:0]
	for r, change := range c.change {
		if !c.isHeld[r] && math.Abs(change) > parallel*c.f.norms[r] && c.slope[r] != c.slopeTowards(r, change) {
			c.kinks = append(c.kinks, kink{r, max(-c.residual[r]/change, 0)})
		}
	}
	heap.Init(&c.kinks)
}

func (c *climb) hold(row int) {
	c.setSlope(row, 0)
	c.held, c.isHeld[row], c.residual[row] = append(c.held, row), true, 0
	features := make([]float64, len(c.x))
	c.f.rows.AddRow(features, 1, row)
	c.basis.Append(features)
}

// value returns the linear program's optimal value, or NaN if x and the slopes are not
// optimal together: Fenchel–Young must be tight on every row.
func (c *climb) value(slack float64) float64 {
	for k, r := range c.held {
		c.slope[r] = c.heldSlope[k]
	}
	var value linalg.Sum
	gap := 0.0
	for r, y := range c.f.data.target {
		u := c.f.rows.RowDot(r, c.x)
		value.Add(c.slope[r] * y)
		gap += c.f.loss.Value(u, y) - c.slope[r]*(u-y)
	}
	if !(gap <= slack*(1+linalg.MaxAbs(c.x))) {
		return math.NaN()
	}
	// Rounding leaves a small part of z unexplained by the slopes. Its contribution is its inner product with x.
	return value.Value() + linalg.Dot(c.direction, c.x)
}
