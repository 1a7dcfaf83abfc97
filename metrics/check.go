package metrics

// Check is the outcome of testing a run against one hypothesis or one
// conclusion of Theorem 3.19.
type Check struct {
	// Name is a fixed identifier, such as "conservation".
	Name string `json:"name"`
	// Hypothesis tells what the theorem asks of a run from what it promises.
	Hypothesis bool `json:"hypothesis"`
	// Claim says in words what was tested.
	Claim   string  `json:"claim"`
	Verdict Verdict `json:"verdict"`
	// Worst is the largest violation seen, rounding included.
	Worst float64 `json:"worst"`
	// Detail says what was measured, or why nothing was.
	Detail string `json:"detail"`
}

// Verdict is how a Check came out.
type Verdict string

// The verdicts. A check is Skipped if the run gave it nothing to test, or if
// the network's rounding or noise explains all that it missed by.
const (
	Held    Verdict = "held"
	Failed  Verdict = "failed"
	Skipped Verdict = "skipped"
)

// Checks returns the verdicts on the run so far. An algorithm without the
// paper's dual side is checked for connectivity alone.
func (c *Collector) Checks() []Check {
	checks := []Check{c.checkConnectivity()}
	if c.dual != nil {
		checks = append(checks, c.order.checkAssumption(), c.order.checkGrowth(c.Rounds(), c.run.Problem))
		checks = append(checks, c.conclusions.checks(c.order.members > 0)...)
	}
	return checks
}
