package metrics

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/problem"
)

// relativeTolerance is the relative error that an inequality is allowed for floating-point arithmetic.
const relativeTolerance = 1e-10

// conclusions checks the four inequalities that the theorem promises. observe is called for every event, and tests
// the ascent of F from the algorithm's own account of the step. measure is called for every row, and tests all four
// from a fresh measurement of every node. Until the first row, latest.F is NaN.
type conclusions struct {
	world          *events.World
	optimum        *problem.Optimum
	nodes          float64
	weight         float64 // r
	ascentFraction float64 // the fraction of ½‖Δv_A‖² by which a step must raise F
	// nodeScale is the typical magnitude of one node's part of F. It keeps the allowance for floating-point error
	// from vanishing when a step involves only numbers near 0.
	nodeScale float64
	hasSets   bool // whether any term is the indicator function of a set

	// movement is Σ‖Δv_A‖² over all steps. restMovement is the same sum since AtRest took its snapshot. It is kept
	// separately because it is by then too small to change the total.
	movement, restMovement float64
	// previous and latest are the measurements of the last two rows.
	previous, latest Measurement
	changes          int // World.Changes at the end of the last row
	// largest and maxScale are the maxima of Measurement.Largest and Measurement.Scale so far. An error that was
	// made while the numbers were that large stays in the duals.
	largest, maxScale float64
	// roundingDrift is the latest Measurement.Drift if floating-point error explains it, and otherwise 0.
	roundingDrift float64
	// shortfall is the Ascent.Shortfall of the latest step that raised F too little.
	shortfall float64
	excuses   excuses // reused by gatherExcuses

	ascent, gapBound, errorTerms, conservation inequality
}

// inequality counts the tests of one claim of the form "violation ≤ 0", and keeps the worst violation.
type inequality struct {
	tests, failures, excused int64
	worst                    float64
}

// test records one test, unless the violation is NaN, which means unknown. A violation up to allowed is floating-point
// error, and passes. One that exceeds it by at most excusable is excused, and a larger one fails.
func (q *inequality) test(violation, allowed, excusable float64) {
	if math.IsNaN(violation) {
		return
	}
	q.tests++
	if violation > q.worst {
		q.worst = min(violation, math.MaxFloat64)
	}
	switch {
	case violation > allowed+excusable:
		q.failures++
	case violation > allowed:
		q.excused++
	}
}

func newConclusions(run Subject, method DualAscent) conclusions {
	p, optimum := run.Problem, run.Optimum
	k := conclusions{
		world: run.World, optimum: optimum, ascentFraction: 1, weight: p.AnchorWeight(), nodes: float64(p.Nodes()),
	}
	k.latest.F = math.NaN()
	k.hasSets = slices.ContainsFunc(p.Terms, func(terms []problem.Term) bool {
		return slices.ContainsFunc(terms, isSet)
	})
	if r, relaxed := method.(Relaxed); relaxed {
		k.ascentFraction = r.AscentShare()
	}
	k.nodeScale = k.weight * floats.Dot(p.Anchors, p.Anchors) / 2 / k.nodes
	if optimum != nil {
		k.nodeScale += math.Abs(optimum.Value) / k.nodes
	}
	return k
}

func isSet(t problem.Term) bool {
	_, finite := t.Function.(convex.Subdifferentiable)
	return !finite
}

// projectionRounding bounds the floating-point error in F that large duals cause. The projection of x + z/r onto a set
// is off by about ε‖z‖/r, which changes F by ‖z‖ times as much. With a finite function instead of a set, the change in
// its value cancels this error.
func (k *conclusions) projectionRounding() float64 {
	if !k.hasSets || k.latest.ZNorm == 0 {
		return 0
	}
	return 2 * linalg.Epsilon * k.latest.Largest * k.latest.ZNorm / k.normWeight()
}

// normWeight returns r + τ, the weight of a node in the method's norm. A change Δz in its dual moves its estimate by
// Δz/(r + τ).
func (k *conclusions) normWeight() float64 { return k.weight + k.latest.Proximal }

// observe tests Proposition 3.16: a step raises F by at least ½‖Δv_A‖².
func (k *conclusions) observe(s Ascent) {
	if s.Scale != 0 || s.Rise != 0 {
		k.movement += s.Moved
		k.restMovement += s.Moved
		violation := k.ascentFraction*s.Moved/2 - s.Rise
		allowed := relativeTolerance*(s.Scale+s.Moved+k.nodeScale) + k.projectionRounding()
		var excusable float64
		if violation > allowed { // Gathering the excuses takes time, and most steps need none.
			k.shortfall = s.Shortfall
			excusable = k.gatherExcuses().step
		}
		k.ascent.test(violation, allowed, excusable)
	}
}

// measure tests all four inequalities at a row, which is taken after the given number of steps.
func (k *conclusions) measure(m *Measurement, gap float64, steps int64) {
	k.maxScale = max(k.maxScale, m.Scale)
	rounding := relativeTolerance*(m.Scale+k.nodes*k.nodeScale) + 16*linalg.Epsilon*k.maxScale
	previousRounding := k.projectionRounding()
	k.previous, k.latest = k.latest, *m
	excused := k.gatherExcuses()
	if steps > 0 && !excused.incomparable {
		k.ascent.test(k.previous.F-m.F, rounding+previousRounding+k.projectionRounding(), excused.fall)
	}
	k.changes = k.world.Changes()

	// In the worst case, the rounding errors of all steps add up in the same direction.
	k.largest = max(k.largest, m.Largest)
	allowed := (relativeTolerance + 4*linalg.Epsilon*(k.nodes+float64(steps))) * k.largest
	if steps > 0 || m.Drift > allowed {
		k.conservation.test(m.Drift, allowed, excused.drift)
	}
	k.roundingDrift = 0
	if m.Drift <= allowed {
		k.roundingDrift = m.Drift
	}

	k.errorTerms.test(-m.E, rounding, 0)
	k.errorTerms.test(-m.D, rounding, 0)
	if o := k.optimum; o != nil {
		// The reference optimum is itself inexact. offset bounds its distance from x*, in the norm over all nodes.
		offset := math.Sqrt(k.nodes*k.weight) * o.Accuracy
		referenceError := o.ValueAccuracy + offset*(math.Sqrt(2*m.Bound)+offset) + k.roundingDrift*floats.Norm(o.X, 2)
		// A drift d in Σ(r·x_i + z_i) changes the bound by ⟨d, x*⟩, and a drift d in the total weight changes it by
		// d·½‖x*‖².
		size := floats.Norm(o.X, 2) + o.Accuracy
		excusable := min(m.Drift, excused.drift)*size + excused.drift*size*size/2
		k.gapBound.test(m.Bound-gap, rounding+k.projectionRounding()+referenceError, excusable)
	}
}

// check turns the counts into a verdict. ifUntested is the detail to give if there was no test.
func (q *inequality) check(name, claim, ifUntested string, e *excuses) Check {
	c := Check{Name: name, Claim: claim, Verdict: Held, Worst: q.worst,
		Detail: fmt.Sprintf("the largest violation in %s was %.2g", wording.Counted(int(q.tests), "test"), q.worst)}
	switch {
	case q.tests == 0:
		c.Verdict, c.Detail = Skipped, ifUntested
	case q.failures > 0:
		c.Verdict = Failed
		c.Detail = fmt.Sprintf("violated in %d of %d tests, by up to %.3g", q.failures, q.tests, q.worst)
	case q.excused > 0:
		c.Verdict = Skipped
		c.Detail = fmt.Sprintf("violated in %d of %d tests, by up to %.3g, which %s can explain",
			q.excused, q.tests, q.worst, strings.Join(e.causes, ", or "))
	}
	return c
}

func (k *conclusions) checks(hasV4 bool) []Check {
	e := k.gatherExcuses()
	conservation := k.conservation.check("conservation", "Σ(r·x_i + z_i) stays equal to r·Σ x̄_i, where r = λ/n",
		"no row was recorded after the first step", e)
	if conservation.Verdict == Failed {
		conservation.Detail = fmt.Sprintf("conservation broke: the sum is off by %.3g at the end, and during the run "+
			"it was off by up to %.3g", k.latest.Drift, k.conservation.worst)
	}
	errorTerms := k.errorTerms.check("error_terms", "E ≥ 0 and D ≥ 0", "E and D were unknown throughout the run", e)
	if !hasV4 && errorTerms.Verdict == Held {
		errorTerms.Verdict, errorTerms.Detail = Skipped, emptyV4
	}
	ascent := "Each step raises F by at least ½‖Δv_A‖² (Proposition 3.16)"
	if k.ascentFraction != 1 {
		ascent = fmt.Sprintf("Each over-relaxed step raises F by at least %g × ½‖Δv_A‖²", k.ascentFraction)
	}
	return append(slices.Clone(e.broken),
		k.ascent.check("ascent", ascent, "F was unknown at every step", e),
		k.gapBound.check("gap_bound", "gap ≥ (r/2) dist², where r = λ/n", "the gap was unknown throughout the run", e),
		errorTerms,
		conservation,
	)
}
