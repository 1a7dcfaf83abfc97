package metrics

import "github.com/dyksim/dyksim/engine"

// Stop says when a run ends: at the first limit reached. A zero field sets no limit.
type Stop struct {
	Rounds int64
	Time   engine.Time
	// Tolerance applies to Row.Error.
	Tolerance float64
}

// Record says when rows are taken. The first and the last state always get one.
type Record struct {
	Every Cadence
	// Interval is the time between rows when Every is EveryInterval.
	Interval engine.Time
}

// Cadence is a rule for when to take a row.
type Cadence int

const (
	// Auto takes a row whenever the count of events has grown by 1%, which looks
	// right on linear and on log axes and gives 230 rows per factor of ten.
	Auto Cadence = iota
	EveryStep
	EveryRound
	EveryInterval
)
