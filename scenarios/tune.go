package scenarios

import (
	"fmt"
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/results"
)

// Tunable is a key of [algorithm] that is "tune": a sweep must choose its value.
type Tunable struct {
	Name string
	// Min and Max are the least and the greatest value that it may take.
	Min, Max float64
	Whole    bool
	// From and To are those of { tune = [from, to] }, or else 0.
	From, To float64
}

// Tuning is what a sweep is to tune, and how.
type Tuning struct {
	Keys []Tunable
	// Replicates is the number of replicates on which each value is tried.
	Replicates int
	// Cost is the column of metrics.csv to minimise, measured when a run reaches the tolerance.
	Cost string
}

// tunedKey is a Tunable and its place in the scenario.
type tunedKey struct {
	Tunable
	at place
}

// Tuning returns nil unless some key is "tune". Such a scenario cannot be built:
// set the keys first, by [Scenario.With]. Keys in [sweep.vary] count only in their cells.
func (s *Scenario) Tuning() *Tuning {
	if s.tuned == nil {
		return nil
	}
	t := defaultTuning
	if s.sweep != nil {
		t = s.sweep.tuning
	}
	for _, k := range s.tuned {
		t.Keys = append(t.Keys, k.Tunable)
	}
	return &t
}

// Untuned returns the scenario with its default for each key that is "tune".
func (s *Scenario) Untuned() (*Scenario, error) {
	if s.tuned == nil {
		return s, nil
	}
	src := s.source
	src.tree = src.tree.With("algorithm", src.tree.Get("algorithm").Without(func(m *tomltree.Value) bool {
		return slices.ContainsFunc(s.tuned, func(k tunedKey) bool { return k.Name == m.Key })
	}))
	return decode(src, &report{scenario: s.file}, s.graph, false)
}

func (s *Scenario) refuseTuned(r *report) {
	for _, k := range s.tuned {
		r.fail(k.at, `the value is "tune", but only a sweep can search for a value: `+
			`use the command sweep, or give a number, as in --set %s=NUMBER`, k.at.key)
	}
}

var defaultTuning = Tuning{Replicates: 5, Cost: "time"}

var tuneTable = tableKey("tune",
	integerKey("replicates", 1, 1000, int64(defaultTuning.Replicates)),
	choiceKey("cost", defaultTuning.Cost, results.CostColumns()...))

func (s *section) readTuning() Tuning {
	return Tuning{Replicates: s.count("replicates"), Cost: s.entry("cost", append(results.CostColumns(), costs...))}
}

// leftToTuning reports whether a number is left for a sweep to choose, and records the key if so. Every reader of a
// number calls it, so every numeric key of an algorithm can be tuned.
func (s *section) leftToTuning(name string) bool {
	v := s.in.Get(name)
	span := v.Get("tune")
	if !isWord(v, "tune") && span == nil {
		return false
	}
	b, whole := s.declared(name).bounds, s.declared(name).fallback.Is(tomltree.Integer)
	k := tunedKey{Tunable{Name: name, Min: b.low, Max: b.high, Whole: whole}, s.at(name)}
	switch {
	case s.key != "algorithm":
		s.fail(k.at, "the value is %s, but only the keys of [algorithm] can be tuned: "+
			"give a number, or list several under [sweep.vary]", v.Brief())
	case b.high <= 0:
		s.fail(k.at, "this key cannot be tuned, because the search uses a log scale, which needs numbers above 0: "+
			"list some values under [sweep.vary]")
	case span != nil:
		k.From, k.To = s.readSpan(k, v, b)
	}
	s.tuned = append(s.tuned, k)
	return true
}

func (s *section) readSpan(k tunedKey, table *tomltree.Value, b bounds) (from, to float64) {
	span := table.Get("tune")
	valid := len(table.Items) == 1 && span.Is(tomltree.Array) && len(span.Items) == 2
	if valid {
		from, _ = span.Items[0].Number()
		to, _ = span.Items[1].Number()
	}
	if k.Whole {
		b.want = fmt.Sprintf("a whole number from %.0f to %.0f", b.low, b.high)
	}
	switch {
	case !valid || !(0 < from && from < to && to <= largest):
		s.fail(k.at, "the value %s is not valid: give { tune = [from, to] } with 0 < from < to", table.Brief())
	case from < b.low || to > b.high || k.Whole && (from != math.Trunc(from) || to != math.Trunc(to)):
		s.fail(k.at, "the range %s is not valid: each end must be %s", table.Brief(), b.want)
	}
	return from, to
}
