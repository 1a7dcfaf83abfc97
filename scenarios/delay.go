package scenarios

import (
	"slices"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/input/table"
	"github.com/dyksim/dyksim/internal/input/tomltree"
)

var delayKinds = []string{"uniform", "exponential", "lognormal", "pareto", "empirical"}

const delayExample = `{ kind = "exponential", mean = 1 }`

// delayKey declares a delay, which is a number or a distribution. Its reader must handle any further kinds itself.
func delayKey(name string, fallback float64, furtherKinds ...string) key {
	return numberKey(name, nonNegative, fallback).or("a table such as "+delayExample).and(
		choiceKey("kind", "", slices.Concat(delayKinds, furtherKinds)...).required(`"exponential"`),
		requiredNumberKey("min", nonNegative, 1), requiredNumberKey("max", nonNegative, 2),
		requiredNumberKey("mean", nonNegative, 1),
		requiredNumberKey("median", nonNegative, 1), requiredNumberKey("sigma", nonNegative, 0.5),
		requiredNumberKey("shape", positive, 2.5),
		fileKey("file", "delays.csv"), encodingKey,
	).and(layoutKeys...)
}

// delay reads a number or a distribution.
func (s *section) delay(name string) events.Delay {
	if !s.in.Get(name).Is(tomltree.Table) {
		d, err := events.Fixed(s.number(name))
		s.accept(s.at(name), err)
		return d
	}
	t := s.table(name)
	return t.distribution(t.choice("kind"))
}

// distribution returns a positive delay after an error, so that the checks for zero delays do not add a false error.
func (s *section) distribution(kind string) events.Delay {
	valid := s.watch()
	var d events.Delay
	var err error
	switch kind {
	case "uniform":
		d, err = events.Uniform(s.number("min"), s.number("max"))
	case "exponential":
		d, err = events.Exponential(s.number("mean"))
	case "lognormal":
		d, err = events.Lognormal(s.number("median"), s.number("sigma"))
	case "pareto":
		d, err = events.Pareto(s.number("min"), s.number("shape"))
	case "empirical":
		d, err = s.empirical()
	}
	if kind != "" {
		s.warnOfUnread("on a delay of kind " + kind)
	}
	if kind == "" || !valid() || !s.accept(s.place, err) {
		d, _ = events.Fixed(1)
	}
	return d
}

func (s *section) empirical() (events.Delay, error) {
	valid := s.watch()
	f, l := s.readFile("file"), s.readLayout("")
	if !valid() {
		return events.Delay{}, nil
	}
	samples, err := parseTable(&s.cache.samples, f, l, table.ReadSamples)
	if !s.accept(s.at("file"), err) {
		return events.Delay{}, nil
	}
	s.addAccount(s.at("file"), samples.Account)
	return events.Empirical(samples.Values)
}

var failuresKey = tableKey("failures",
	delayKey("up", 1).required(delayExample), delayKey("down", 1).required(delayExample)).orWord("none")

// readFailures reads a table of up and down delays, or "none".
func (s *section) readFailures(name string) *events.Failures {
	t := s.optionalTable(name)
	if t == nil {
		return nil
	}
	valid := s.watch()
	f := &events.Failures{Up: t.delay("up"), Down: t.delay("down")}
	if valid() && f.Up.Typical() == 0 && f.Down.Typical() == 0 {
		s.fail(t.place, "up and down are both always 0, so simulated time would never advance: make one of them positive")
	}
	return f
}

var fromKey = numberKey("from", nonNegative, 0)

func (s *section) readInterval() (from, to engine.Time) {
	valid := s.watch()
	from, to = s.time("from"), s.time("to")
	if valid() && to < from {
		s.fail(s.at("to"), "the end time %v is before from = %v: give the time at which the interval ends, not its length",
			to.Units(), from.Units())
	}
	return from, to
}
