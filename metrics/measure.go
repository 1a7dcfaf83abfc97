package metrics

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// Row measures the current state of the run. It also tests those conclusions of the theorem that depend on every node.
func (c *Collector) Row() Row {
	r := Row{Time: c.run.World.Now(), N: c.n, W: c.w}
	for i := range quantities {
		q, value := &quantities[i], math.NaN() // a column is unknown until it is measured below
		if q.Spent != nil && (!q.Calls || c.run.Calls != nil) {
			value = q.Spent(&c.run)
		}
		if q.Float != nil {
			*q.Float(&r) = value
		} else if q.Spent != nil {
			*q.Int(&r) = int64(value)
		}
	}
	r.AgeMean, r.AgeMax = c.run.World.Age()
	r.Iterations = float64(c.run.World.Iterations())
	mean := c.measureEstimates(&r)
	size := c.measureObjective(&r, mean)
	if gap := math.Abs(r.ObjectiveGap); c.nearest == nil || gap <= c.nearest.gap {
		c.nearest = &objectiveRow{gap, size}
	}
	if test := c.run.Problem.Test; test != nil {
		r.TestLoss, r.TestAccuracy = test.Loss(mean), test.Accuracy(mean)
	}
	if c.dual != nil {
		m := c.dual.MeasureDual(c.minimizer)
		r.F, r.E, r.D, r.ZNorm, r.Movement = m.F, m.E, m.D, m.ZNorm, c.conclusions.movement
		r.Gap = c.dualityGap(m.F)
		c.conclusions.measure(&m, r.Gap, c.steps)
	}
	return r
}

// objectiveRow holds the absolute value of a row's objective gap, and the magnitude of the objective's summands.
type objectiveRow struct{ gap, size float64 }

// measureEstimates fills in the distances, and returns the mean of the estimates. It covers the live nodes.
func (c *Collector) measureEstimates(r *Row) []float64 {
	p := c.run.Problem
	total := make([]linalg.Sum, p.Dim)
	var moved, dist, worst, spread, live float64
	for i := range p.Nodes() {
		if !c.run.World.Live(i) {
			continue
		}
		live++
		x := c.run.Algorithm.Estimate(i)
		moved += squaredDistance(x, p.Anchor(i))
		d := c.squaredError(i, x)
		dist, worst = dist+d, max(worst, d)
		for k, v := range x {
			total[k].Add(v)
		}
	}
	mean := make([]float64, p.Dim)
	for k := range mean {
		mean[k] = total[k].Value() / live
	}
	for i := range p.Nodes() {
		if c.run.World.Live(i) {
			spread = max(spread, squaredDistance(c.run.Algorithm.Estimate(i), mean))
		}
	}
	r.VANorm, r.Dist, r.Error, r.Consensus = math.Sqrt(moved), math.Sqrt(dist), math.Sqrt(worst), math.Sqrt(spread)
	if c.minimizer == nil {
		r.Dist, r.Error = math.NaN(), math.NaN()
	}
	return mean
}

// measureObjective fills in the objective at the mean estimate, and returns the magnitude of its summands.
func (c *Collector) measureObjective(r *Row, mean []float64) (size float64) {
	a := c.problem.Assess(mean)
	r.Objective, r.ObjectiveGap, r.Violation = a.Objective, a.Objective-c.optimalValue(), a.Violation
	return a.Size
}

func (c *Collector) optimalValue() float64 {
	if c.run.Optimum == nil {
		return math.NaN()
	}
	return c.run.Optimum.Value
}

// dualityGap is NaN while F belongs to other nodes than the optimum does.
func (c *Collector) dualityGap(f float64) float64 {
	if !c.hasFinalNodes() {
		return math.NaN()
	}
	return c.optimalValue() - f
}

// NodeError returns ‖x_i − x*‖, or NaN if there is no optimum or the node is absent.
func (c *Collector) NodeError(node int) float64 {
	if c.minimizer == nil || !c.run.World.Live(node) {
		return math.NaN()
	}
	return math.Sqrt(c.squaredError(node, c.run.Algorithm.Estimate(node)))
}

// squaredError returns the squared distance from a node's estimate x to x*, or to the origin if x* is unknown.
func (c *Collector) squaredError(node int, x []float64) float64 {
	if c.squaredErrors == nil {
		return squaredDistance(x, c.minimizer)
	}
	if c.squaredErrors[node] == outdated {
		c.squaredErrors[node] = squaredDistance(x, c.minimizer)
	}
	return c.squaredErrors[node]
}

// squaredDistance returns ‖x − y‖², where a nil y is the origin.
func squaredDistance(x, y []float64) float64 {
	if y == nil {
		return floats.Dot(x, x)
	}
	return linalg.SquaredDistance(x, y)
}

// Floors estimates, for each column, the level below which a value is only floating-point error or the error of the
// reference optimum. It is based on the rows taken so far.
func (c *Collector) Floors() map[string]float64 {
	floors := map[string]float64{}
	if o := c.run.Optimum; o != nil && c.nearest != nil {
		// What matters is the floating-point error near the optimum, so this uses the nearest row. The latest row of a
		// diverging run has far larger numbers.
		floors["objective_gap"] = 4*linalg.Epsilon*c.nearest.size + o.ValueAccuracy
	}
	if c.minimizer == nil {
		return floors
	}
	nodes, size := float64(c.run.Problem.Nodes()), floats.Norm(c.minimizer, 2)
	largest := max(size, floats.Norm(c.run.Problem.Anchors, math.Inf(1)))
	agreement, bias := 4*linalg.Epsilon*largest, c.run.Optimum.Accuracy
	if k := &c.conclusions; c.dual != nil {
		rounding := 4 * linalg.Epsilon * k.latest.Scale
		floors["gap"] = rounding + k.projectionRounding() + c.run.Optimum.ValueAccuracy + k.roundingDrift*size
		floors["E"], floors["D"] = rounding, rounding
		bias += k.roundingDrift / (nodes * k.normWeight())
		if c.order.v4Size > 0 {
			// The resolution of a cutting-plane step is of the order √ε: see roundingRadius.
			agreement = max(agreement, math.Sqrt(linalg.Epsilon*k.latest.Scale/(nodes*k.normWeight()))/4)
		}
	}
	floors["consensus"], floors["violation"] = agreement, agreement
	floors["error"] = agreement + bias
	floors["dist"] = math.Sqrt(nodes) * floors["error"]
	return floors
}
