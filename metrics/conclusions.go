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
	"github.com/dyksim/dyksim/problem"
)

// slack is the fraction of the numbers' size by which an inequality may be missed
// before that counts as a failure and not as rounding.
const slack = 1e-10

// conclusions checks what the theorem promises. Ascent is checked at every
// step, and all four at every row, from a fresh measurement.
type conclusions struct {
	world   *events.World
	optimum *problem.Optimum
	nodes   float64
	weight  float64 // r
	share   float64 // of ½‖Δv_A‖² that a step must gain
	// nodeScale is the size of one node's part of F, for steps near the origin.
	nodeScale float64
	hasSets   bool

	movement float64
	// restMovement is the movement since a Rest began, of which the total would keep no digit.
	restMovement float64
	// previous and latest are the measurements of the last two rows.
	previous, latest Measurement
	// The greatest Largest and Scale so far: rounding at that size stays in the duals.
	largest, peakScale float64
	// roundingDrift is the latest drift, if rounding explains it.
	roundingDrift float64
	// shortfall is the Shortfall of the latest step that missed its ascent.
	shortfall float64
	excuses   excuses // reused by gatherExcuses

	ascent, gapBound, errorTerms, conservation inequality
}

// inequality keeps score of one claim of the form "shortfall ≤ 0".
type inequality struct {
	tests, failures, excused int64
	worst                    float64
}

// test skips a shortfall that is unknown. Rounding in the arithmetic is allowed, and
// beyond that, what the report of excuses can explain is excused.
func (q *inequality) test(shortfall, allowed, excusable float64) {
	if math.IsNaN(shortfall) {
		return
	}
	q.tests++
	if shortfall > q.worst {
		q.worst = min(shortfall, math.MaxFloat64)
	}
	switch {
	case shortfall > allowed+excusable:
		q.failures++
	case shortfall > allowed:
		q.excused++
	}
}

func newConclusions(run Subject, method DualAscent) conclusions {
	p, optimum := run.Problem, run.Optimum
	k := conclusions{world: run.World, optimum: optimum, share: 1, weight: p.AnchorWeight(), nodes: float64(p.Nodes())}
	k.latest.F = math.NaN()
	k.hasSets = slices.ContainsFunc(p.Terms, func(terms []problem.Term) bool { return slices.ContainsFunc(terms, isSet) })
	if r, relaxed := method.(Relaxed); relaxed {
		k.share = r.AscentShare()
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

// projectionRounding is what long duals add to the rounding of F. A projection from
// x + z/r misses its set by ε‖z‖/r, and F by ‖z‖ times that. A finite f makes up for it.
func (k *conclusions) projectionRounding() float64 {
	if !k.hasSets || k.latest.ZNorm == 0 {
		return 0
	}
	return 2 * linalg.Epsilon * k.latest.Largest * k.latest.ZNorm / k.normWeight()
}

// normWeight returns r + τ, which turns mass into distance.
func (k *conclusions) normWeight() float64 { return k.weight + k.latest.Proximal }

// observe tests Proposition 3.16: a step raises F by at least ½‖Δv_A‖².
func (k *conclusions) observe(s Ascent) {
	if s.Scale != 0 || s.Rise != 0 {
		k.movement += s.Moved
		k.restMovement += s.Moved
		miss, allowed := k.share*s.Moved/2-s.Rise, slack*(s.Scale+s.Moved+k.nodeScale)+k.projectionRounding()
		var excusable float64
		if miss > allowed { // Most steps need no excuse, and are spared the cost of gathering them.
			k.shortfall = s.Shortfall
			excusable = k.gatherExcuses().step
		}
		k.ascent.test(miss, allowed, excusable)
	}
}

func (k *conclusions) measure(m *Measurement, gap float64, steps int64) {
	k.peakScale = max(k.peakScale, m.Scale)
	rounding := slack*(m.Scale+k.nodes*k.nodeScale) + 16*linalg.Epsilon*k.peakScale
	previousRounding := k.projectionRounding()
	k.previous, k.latest = k.latest, *m
	excused := k.gatherExcuses()
	if steps > 0 && !excused.incomparable {
		k.ascent.test(k.previous.F-m.F, rounding+previousRounding+k.projectionRounding(), excused.fall)
	}

	// At worst every step rounds the same way.
	k.largest = max(k.largest, m.Largest)
	allowed := (slack + 4*linalg.Epsilon*(k.nodes+float64(steps))) * k.largest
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
		offset := math.Sqrt(k.nodes*k.weight) * o.Accuracy // of the reference from x*, over all nodes
		doubt := o.ValueAccuracy + offset*(math.Sqrt(2*m.Bound)+offset) + k.roundingDrift*floats.Norm(o.X, 2)
		// Mass that has drifted moves the bound by its product with x*, and weight by its product with ½‖x*‖².
		size := floats.Norm(o.X, 2) + o.Accuracy
		excusable := min(m.Drift, excused.drift)*size + excused.drift*size*size/2
		k.gapBound.test(m.Bound-gap, rounding+k.projectionRounding()+doubt, excusable)
	}
}

func (q *inequality) check(name, claim, untested string, e *excuses) Check {
	c := Check{Name: name, Claim: claim, Verdict: Held, Worst: q.worst,
		Detail: fmt.Sprintf("%d tests, missed by at most %.2g", q.tests, q.worst)}
	switch {
	case q.tests == 0:
		c.Verdict, c.Detail = Skipped, untested
	case q.failures > 0:
		c.Verdict, c.Detail = Failed, fmt.Sprintf("missed in %d of %d tests, by up to %.3g", q.failures, q.tests, q.worst)
	case q.excused > 0:
		c.Verdict = Skipped
		c.Detail = fmt.Sprintf("missed in %d of %d tests, by up to %.3g, which %s can explain",
			q.excused, q.tests, q.worst, strings.Join(e.causes, ", or "))
	}
	return c
}

func (k *conclusions) checks(hasV4 bool) []Check {
	e := k.gatherExcuses()
	conservation := k.conservation.check("conservation", "Σ(r·x_i + z_i) stays at r·Σ x̄_i, where r = λ/n",
		"no row was taken after a step", e)
	if conservation.Verdict == Failed {
		conservation.Detail = fmt.Sprintf("conservation broke: the sum is off by %.3g at the end, and was by up to %.3g",
			k.latest.Drift, k.conservation.worst)
	}
	errorTerms := k.errorTerms.check("error_terms", "E ≥ 0 and D ≥ 0", "they were never known", e)
	if !hasV4 && errorTerms.Verdict == Held {
		errorTerms.Verdict, errorTerms.Detail = Skipped, "V4 is empty"
	}
	ascent := "Each step raises F by at least ½‖Δv_A‖² (Proposition 3.16)"
	if k.share != 1 {
		ascent = fmt.Sprintf("Each step, with its overshoot, raises F by at least %g × ½‖Δv_A‖²", k.share)
	}
	return append(slices.Clone(e.broken),
		k.ascent.check("ascent", ascent, "no step had a known F", e),
		k.gapBound.check("gap_bound", "gap ≥ (r/2) dist², where r = λ/n", "the gap was never known", e),
		errorTerms,
		conservation,
	)
}
