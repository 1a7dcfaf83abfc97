package metrics

// Check is the outcome of testing a run against one hypothesis or one
// conclusion of Theorem 3.19.
type Check struct {
	// Name is a fixed identifier, such as "conservation".
	Name string `json:"name"`
	// Hypothesis is true for what the theorem assumes of a run, and false for what it concludes.
	Hypothesis bool `json:"hypothesis"`
	// Claim says in words what was tested.
	Claim   string  `json:"claim"`
	Verdict Verdict `json:"verdict"`
	// Worst is the largest violation seen, including those small enough to be floating-point error.
	Worst float64 `json:"worst"`
	// Detail says what was measured, or why nothing could be.
	Detail string `json:"detail"`
}

// Verdict is the result of a Check.
type Verdict string

// The verdicts. A check is Skipped if the run gave it nothing to test, or if the network's rounding or noise explains
// all of its violations.
const (
	Held    Verdict = "held"
	Failed  Verdict = "failed"
	Skipped Verdict = "skipped"
)

// Checks returns the verdicts on the run so far. An algorithm that is not a [DualAscent] is checked only for
// connectivity.
func (c *Collector) Checks() []Check {
	checks := []Check{c.checkConnectivity()}
	if c.dual != nil {
		assumption := c.order.checkAssumption(c.conclusions.latest.Blocks)
		checks = append(checks, assumption, c.order.checkGrowth(c.Rounds(), c.run.Problem))
		checks = append(checks, c.conclusions.checks(c.order.v4Size > 0)...)
	}
	return checks
}
