package metrics

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// snapshot is the state against which AtRest compares the run. The zero value means that there is none.
type snapshot struct {
	mean  []float64 // the mean of the estimates
	f     float64   // the dual objective
	steps int64
}

// AtRest reports whether the run has changed by no more than floating-point error since the latest call that returned
// false. It reads every node, and does not depend on which rows were taken.
//
// The estimates must agree with each other, and their mean must not have moved. Agreement is required because estimates
// also stand still on a plateau, while their differences accumulate in the duals and will move them later. A DualAscent
// must in addition not have raised F, nor have moved and come back between the calls.
//
// Once the network has rounded a value or added noise, AtRest always returns false. Nodes that agree then receive
// values that differ from their own, and those differences accumulate in the same way.
func (c *Collector) AtRest() bool {
	if c.run.World.Distortion() > 0 {
		return false
	}
	var r Row
	mean := c.measureEstimates(&r)
	radius, earlier := c.roundingRadius(mean), c.rest
	c.rest = snapshot{}
	if !(r.Consensus <= radius) {
		return false
	}
	still := earlier.mean != nil && floats.Distance(mean, earlier.mean, 2) <= radius
	var m Measurement
	if c.dual != nil {
		m = c.dual.MeasureDual(nil)
		// A drift in Σ(r·x_i + z_i) changes F although no step has made progress.
		rounding := 16*linalg.Epsilon*m.Scale + 2*m.Drift*floats.Norm(mean, 2)
		allowedMovement := float64(c.steps-earlier.steps) * radius * radius * c.conclusions.normWeight()
		still = still && !(m.F-earlier.f > rounding) && c.conclusions.restMovement <= allowedMovement
	}
	if still {
		c.rest = earlier
	} else {
		c.rest, c.conclusions.restMovement = snapshot{mean, m.F, c.steps}, 0
	}
	return still
}

// roundingRadius returns a generous bound on how far floating-point error alone can move an estimate near x.
func (c *Collector) roundingRadius(x []float64) float64 {
	radius := 1e-12 * max(floats.Norm(x, 2), floats.Norm(c.run.Problem.Anchors, math.Inf(1)))
	if c.order.v4Size > 0 {
		// A cutting-plane step distinguishes points by their function values, which near a minimum differ by the square
		// of their distance. Its resolution is therefore of the order √ε.
		radius = max(radius, 30*math.Sqrt(linalg.Epsilon*c.conclusions.nodeScale/c.conclusions.normWeight()))
	}
	return radius
}
