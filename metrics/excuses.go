package metrics

import "math"

// excuses is the one report that tells the checks how far a run may miss the theorem's conclusions, because
// something has happened that the theorem does not cover. The zero value excuses nothing. A check whose misses are
// all excused is Skipped, never Held.
type excuses struct {
	// incomparable says that F may have jumped since the previous row, so that the two rows are not compared at all.
	incomparable bool
	// step is how far the latest step may fall short of the ascent that it owes, and fall is how far F may have
	// fallen since the previous row. drift bounds the mass, and also the weight, that may have been made or lost.
	step, fall, drift float64
	// causes name what is to blame for an excused miss, and broken lists the hypotheses that the run has broken.
	// A reason that has once added to these must do so for the rest of the run, since they are read at its end.
	causes []string
	broken []Check
}

// reasons declares every reason that F may fall. Each one adds its part to the report, from what the algorithm
// has said (shortfall, previous and latest) and what the world knows. No check reads those facts by itself.
var reasons = []func(*conclusions, *excuses){excuseRetiredLinks, excuseChangedValues}

// gatherExcuses returns the report as the run stands. It is valid until the next call.
func (k *conclusions) gatherExcuses() *excuses {
	e := &k.excuses
	*e = excuses{causes: e.causes[:0], broken: e.broken[:0]}
	for _, add := range reasons {
		add(k, e)
	}
	return e
}

// excuseRetiredLinks allows F to drop when one end gives up a link, and again when the far end follows.
func excuseRetiredLinks(k *conclusions, e *excuses) {
	if k.latest.Retirements != k.previous.Retirements || k.previous.Unsettled {
		e.incomparable = true
	}
}

// excuseChangedValues allows for rounding and noise on the links, once they have changed a value.
func excuseChangedValues(k *conclusions, e *excuses) {
	distortion := k.world.Distortion()
	if distortion == 0 {
		return
	}
	e.step += max(k.shortfall, 0)
	e.fall = math.Inf(1)
	// A value is a mass, a weight, or a point whose weight is at most r + τ, and it may arrive twice.
	e.drift += 2 * max(1, k.normWeight()) * distortion
	e.causes = append(e.causes, "the network's rounding or noise")
	e.broken = append(e.broken, Check{
		Name: "exact_values", Hypothesis: true, Claim: "Values arrive as they were sent", Verdict: Failed,
		Detail: "the network rounded values or added noise, which the theorem does not cover; " +
			"F and gap are bounds only while conservation holds",
	})
}
