package scenarios

import (
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/internal/input/limits"
)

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

var recordTable = tableKey("record", choiceKey("every", "auto", "auto", "step", "round"), flagKey("estimates", false))

// intervalKey is record.every when that is a number.
var intervalKey = numberKey("every", positive, 1).or(`"auto", "step" or "round"`)

func (s *section) readRecord(stop Stop) (record Record) {
	if _, isNumber := s.in.Get("every").Number(); isNumber {
		record = Record{Every: EveryInterval, Interval: s.with(intervalKey).time("every")}
		// With another limit the run may end long before its time.
		if record.Interval > 0 && stop.Rounds == 0 && stop.Tolerance == 0 && !stop.hasBudget() {
			s.exceeds(s.at("every"), "stop.time / record.every, the number of rows,",
				float64(stop.Time/record.Interval), limits.IntervalRows, "take a longer interval")
		}
	} else {
		cadences := map[string]Cadence{"auto": AutoCadence, "step": EveryStep, "round": EveryRound}
		record.Every = cadences[s.choice("every")]
	}
	record.Estimates = s.flag("estimates")
	return record
}
