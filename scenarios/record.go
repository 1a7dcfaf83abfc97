package scenarios

import "github.com/dyksim/dyksim/engine"

// Record says when rows are taken. The first and the last state always get one.
type Record struct {
	Every Cadence
	// Interval is the time between rows when Every is EveryInterval.
	Interval engine.Time
	// Estimates asks for every node's estimate with each row.
	Estimates bool
}

// Cadence is a rule for when to take a row.
type Cadence int

// The cadences.
const (
	// AutoCadence takes a row whenever the count of events has grown by 1%, which
	// looks right on linear and on log axes and gives 230 rows per factor of ten.
	AutoCadence Cadence = iota
	// EveryStep takes a row after each node step, exchange or message that
	// brought something new, or on a schedule after each set.
	EveryStep
	// EveryRound takes a row as each round closes.
	EveryRound
	// EveryInterval takes a row at each multiple of Record.Interval.
	EveryInterval
)

func (s *section) readRecord() (record Record) {
	if _, isNumber := s.in.Get("every").Number(); isNumber {
		record = Record{Every: EveryInterval, Interval: s.time("every", positive.or(`"auto", "step" or "round"`), 1)}
	} else {
		cadences := map[string]Cadence{"auto": AutoCadence, "step": EveryStep, "round": EveryRound}
		record.Every = cadences[s.choice("every", "auto", "auto", "step", "round")]
	}
	record.Estimates = s.flag("estimates", false)
	return record
}
