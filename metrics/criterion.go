package metrics

import "math"

// Criterion is a column to which a stopping tolerance can apply.
type Criterion string

// The criteria.
const (
	OnError        Criterion = "error"
	OnObjectiveGap Criterion = "objective_gap"
	OnGap          Criterion = "gap"
	OnConsensus    Criterion = "consensus"
)

// Of returns the value that must be within the tolerance, or NaN if it is unknown. Gaps are taken in absolute value. A
// point outside the constraint sets can have the optimal objective value without being a solution, so for
// OnObjectiveGap the constraint violation must be within the tolerance too.
func (on Criterion) Of(r *Row) float64 {
	switch on {
	case OnObjectiveGap:
		return max(math.Abs(r.ObjectiveGap), r.Violation)
	case OnGap:
		return math.Abs(r.Gap)
	case OnConsensus:
		return r.Consensus
	}
	return r.Error
}

// Peek returns the value that a criterion would have in a row taken now. Unlike Row, it measures only what the
// criterion needs, and adds no test to the checks.
func (c *Collector) Peek(on Criterion) float64 {
	r := Row{Gap: math.NaN()}
	mean := c.measureEstimates(&r)
	switch {
	case on == OnObjectiveGap:
		c.measureObjective(&r, mean)
	case on == OnGap && c.dual != nil:
		r.Gap = c.dualityGap(c.dual.MeasureDual(nil).F)
	}
	return on.Of(&r)
}
