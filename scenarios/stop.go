package scenarios

import (
	"cmp"
	"slices"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/metrics"
)

// Stop says when a run ends: at the first limit reached. A zero field sets no limit.
type Stop struct {
	Rounds int64
	Time   engine.Time
	// Tolerance applies to the column On of metrics.csv, which is error if left empty.
	Tolerance float64
	On        metrics.Criterion
	// A run ends with the event that uses up one of these budgets.
	NodeSteps, Messages, ValuesSent, Gradients, Proxes, BitsSent int64
	// Stall ends a run that has stopped making progress without reaching its Tolerance.
	Stall bool
	// Hold is how long the run must stay within its Tolerance to have converged.
	Hold engine.Time
	// Epochs is a budget too, and need not be a whole number.
	Epochs float64
}

var criteria = []string{
	string(metrics.OnError), string(metrics.OnObjectiveGap), string(metrics.OnGap), string(metrics.OnConsensus),
}

// Criterion returns the column that the tolerance applies to.
func (s Stop) Criterion() metrics.Criterion { return cmp.Or(s.On, metrics.OnError) }

// counts returns the field that holds the budget of each cost, by the cost's name.
func (s *Stop) counts() map[string]*int64 {
	return map[string]*int64{
		"node_steps": &s.NodeSteps, "messages": &s.Messages, "values_sent": &s.ValuesSent,
		"gradients": &s.Gradients, "proxes": &s.Proxes, "bits_sent": &s.BitsSent,
	}
}

// Budget returns the limit on one of the costs of [metrics.Quantities], or 0 if there is none.
// Time is not a budget.
func (s Stop) Budget(cost string) float64 {
	if count := s.counts()[cost]; count != nil {
		return float64(*count)
	}
	if cost == epochsKey.name {
		return s.Epochs
	}
	return 0
}

// budgets returns the Budget of every column.
func (s Stop) budgets() (limits []float64) {
	for _, q := range metrics.Quantities() {
		limits = append(limits, s.Budget(q.Name))
	}
	return limits
}

func (s Stop) hasBudget() bool { return slices.Max(s.budgets()) > 0 }

// limitsComputing reports whether there is a budget that a node uses up even if it sends nothing.
func (s Stop) limitsComputing() bool {
	limited := func(q metrics.Quantity) bool { return q.Calls && s.Budget(q.Name) > 0 }
	return s.NodeSteps > 0 || slices.ContainsFunc(metrics.Quantities(), limited)
}

var epochsKey = numberKey("epochs", positiveOrInf, infinity).added()

// budgetKeys lists the keys of [stop] that are budgets in whole numbers.
func budgetKeys() (keys []string) {
	for _, q := range metrics.Quantities() {
		if q.Spent != nil && q.Whole {
			keys = append(keys, q.Name)
		}
	}
	return keys
}

func stopTable() key {
	t := tableKey("stop", integerKey("rounds", 1, noLimit, 0), numberKey("time", positiveOrInf, infinity))
	for _, name := range budgetKeys() {
		t = t.and(integerKey(name, 1, noLimit, 0).added())
	}
	t = t.and(epochsKey)
	// Format 1 had no stall either, but readStop must fill it in. The usual hash of a run leaves it out instead.
	return t.and(numberKey("tolerance", nonNegative, 0), choiceKey("on", "", criteria...).added(), flagKey("stall", true),
		numberKey("hold", nonNegative, 0).added())
}

func (s *section) readStop(world *events.Config, a Algorithm) Stop {
	valid := s.watch()
	stop := Stop{Time: s.timeLimit("time"), Tolerance: s.number("tolerance")}
	for _, key := range budgetKeys() {
		*stop.counts()[key] = s.budget(key)
	}
	if epochs := s.number(epochsKey.name); epochs < infinity {
		stop.Epochs = epochs
		if !s.hasData {
			s.fail(s.at(epochsKey.name), "no function is a loss on data, so there are no epochs to count: "+
				"set another limit, such as gradients")
		}
	}
	otherLimit := stop.Time > 0 || stop.hasBudget()
	if s.isInfinite("rounds") || !s.has("rounds") && otherLimit {
		s.put("rounds", tomltree.NewFloat(infinity))
	} else {
		fallback := tomltree.NewInteger(defaultRounds(s.nodes, stop.Tolerance > 0))
		stop.Rounds = s.withDefault("rounds", fallback).integer("rounds")
	}
	if stop.Tolerance > 0 {
		stop.On, stop.Hold = metrics.Criterion(s.choice("on")), s.time("hold")
	}
	// By default only a run without limits ends at a stall. Its canonical form has a limit on rounds, so that form must
	// state stall explicitly.
	unlimited := !s.has("rounds") && !otherLimit
	if stop.Tolerance > 0 && (unlimited || s.has("stall")) {
		stop.Stall = s.flag("stall")
	}
	if stop.On == metrics.OnGap && !world.Exact() {
		s.warn("gap_under_noise", s.at("on"),
			`network.quantize and network.noise can make the "gap" cross 0 far from the optimum: use "error"`)
	}
	s.warnOfUnread("without a tolerance")
	if valid() && stop.Rounds == 0 && !otherLimit {
		s.fail(s.at("rounds"), "the value is inf and there is no other limit, so the run might never end: "+
			"give rounds, time or a budget a finite value")
	} else if valid() && s.graph != nil {
		s.ensureTermination(&stop, world, a)
		s.checkHold(stop, world)
	}
	return stop
}

// checkHold refuses a stop.hold that no run could meet.
func (s *section) checkHold(stop Stop, world *events.Config) {
	switch {
	case stop.Hold == 0:
	case stop.Time > 0 && stop.Hold > stop.Time:
		s.fail(s.at("hold"), "the run ends at time %g, before the tolerance could have held for this long: "+
			"lower hold, or raise stop.time", stop.Time.Units())
	case s.longestDelay(world) < engine.Time(1).Units():
		s.fail(s.at("hold"), "this time would never pass, because all delays are 0: remove it, or make a delay positive")
	}
}

func (s *section) isInfinite(name string) bool {
	_, infinite := (bounds{low: infinity, high: infinity}).read(s.in.Get(name))
	return infinite
}

// budget returns a limit on a count, or 0 for none.
func (s *section) budget(name string) int64 {
	if s.isInfinite(name) {
		s.take(name)
		return 0
	}
	return s.integer(name)
}

// defaultRounds limits a run on a large graph to some tens of millions of steps.
func defaultRounds(nodes int, toTolerance bool) int64 {
	rounds, steps := 1000, 20_000_000
	if toTolerance {
		rounds, steps = 1_000_000, 50_000_000
	}
	return int64(min(rounds, max(10, steps/max(nodes, 1))))
}
