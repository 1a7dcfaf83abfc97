package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// Key is a key of an algorithm or of a function kind: a [NumberKey], [IntegerKey], [ChoiceKey], [FlagKey] or
// [VectorKey]. Each has a method In, which returns its value in a run.
type Key interface {
	shape() key
	// read reads the key from a table and stores its value in v.
	read(s *section, dim length, v *Values)
	// check applies the rules of read to the value in v, or to the default if there is none. It deletes the value from
	// v.
	check(v Values, dim int) error
}

// Values holds the values of keys by name. A key that is absent has its default.
type Values struct {
	Numbers map[string]float64 // of a NumberKey or an IntegerKey
	Choices map[string]string
	Flags   map[string]bool
	Vectors map[string][]float64
}

type keyValue interface {
	float64 | string | bool | []float64
}

func valueOr[T keyValue](values map[string]T, name string, fallback T) T {
	if v, given := values[name]; given {
		return v
	}
	return fallback
}

func store[T keyValue](values *map[string]T, name string, v T) {
	if *values == nil {
		*values = map[string]T{}
	}
	(*values)[name] = v
}

func (v Values) clone() Values {
	return Values{maps.Clone(v.Numbers), maps.Clone(v.Choices), maps.Clone(v.Flags), maps.Clone(v.Vectors)}
}

func (v Values) names() []string {
	names := slices.AppendSeq(slices.Collect(maps.Keys(v.Numbers)), maps.Keys(v.Choices))
	names = slices.AppendSeq(slices.AppendSeq(names, maps.Keys(v.Flags)), maps.Keys(v.Vectors))
	slices.Sort(names)
	return names
}

// checkValues applies the rules of a scenario file to values that a program has set.
func checkValues(keys []Key, v Values, dim int) error {
	var errs []error
	v = v.clone()
	for _, k := range keys {
		if err := k.check(v, dim); err != nil {
			errs = append(errs, fmt.Errorf("the key %s %w", k.shape().name, err))
		}
	}
	for _, name := range v.names() {
		errs = append(errs, fmt.Errorf("there is no key %s of that type: remove it from the Values", name))
	}
	return errors.Join(errs...)
}

func (s *section) readValues(keys []Key, dim length) (v Values) {
	for _, k := range keys {
		k.read(s.with(k.shape()), dim, &v)
	}
	return v
}

// NumberKey is a key that takes a number.
type NumberKey struct {
	Name    string
	Default float64
	Range   Range
	// Auto makes "auto" the default, for a value that is derived from the problem. For "auto", In returns Default,
	// which may lie outside the Range so that the algorithm can recognise it.
	Auto bool
}

// In returns the key's value.
func (k NumberKey) In(v Values) float64 { return valueOr(v.Numbers, k.Name, k.Default) }

func (k NumberKey) shape() key {
	declared := numberKey(k.Name, k.Range.bounds(), k.Default)
	if k.Auto {
		return declared.orWord("auto")
	}
	return declared
}

func (k NumberKey) read(s *section, _ length, v *Values) {
	if !k.Auto || !s.isDefault(k.Name) && !s.leftToTuning(k.Name) {
		store(&v.Numbers, k.Name, s.number(k.Name))
	}
}

func (k NumberKey) check(v Values, _ int) error {
	defer delete(v.Numbers, k.Name)
	if _, given := v.Numbers[k.Name]; k.Auto && !given {
		return nil
	}
	return k.Range.check(k.In(v))
}

// IntegerKey is a key that takes a whole number from Min to Max. A Max of 0 sets no limit.
type IntegerKey struct {
	Name              string
	Default, Min, Max int
}

// In returns the key's value.
func (k IntegerKey) In(v Values) int { return int(valueOr(v.Numbers, k.Name, float64(k.Default))) }

func (k IntegerKey) shape() key {
	return integerKey(k.Name, int64(k.Min), int64(k.most()), int64(k.Default))
}

func (k IntegerKey) most() int { return cmp.Or(k.Max, math.MaxInt32) }

func (k IntegerKey) read(s *section, _ length, v *Values) {
	store(&v.Numbers, k.Name, float64(s.integer(k.Name)))
}

func (k IntegerKey) check(v Values, _ int) error {
	defer delete(v.Numbers, k.Name)
	x := valueOr(v.Numbers, k.Name, float64(k.Default))
	if x != math.Trunc(x) || x < float64(k.Min) || x > float64(k.most()) {
		return fmt.Errorf("has the invalid value %v: give a whole number from %d to %d", x, k.Min, k.most())
	}
	return nil
}

// ChoiceKey is a key that takes one of some words. The first is the default.
type ChoiceKey struct {
	Name    string
	Options []string
}

// In returns the key's value.
func (k ChoiceKey) In(v Values) string { return valueOr(v.Choices, k.Name, k.Options[0]) }

func (k ChoiceKey) shape() key { return choiceKey(k.Name, cmp.Or(k.Options...), k.Options...) }

func (k ChoiceKey) read(s *section, _ length, v *Values) { store(&v.Choices, k.Name, s.choice(k.Name)) }

func (k ChoiceKey) check(v Values, _ int) error {
	defer delete(v.Choices, k.Name)
	if len(k.Options) == 0 || slices.ContainsFunc(k.Options, func(o string) bool { return !plainName.MatchString(o) }) {
		return fmt.Errorf("has the invalid options %q: give at least one, and write each with %s", k.Options, plainNameRule)
	}
	if !slices.Contains(k.Options, k.In(v)) {
		return fmt.Errorf("has the invalid value %q: give one of %s", k.In(v), strings.Join(k.Options, ", "))
	}
	return nil
}

// FlagKey is a key that is true or false.
type FlagKey struct {
	Name    string
	Default bool
}

// In returns the key's value.
func (k FlagKey) In(v Values) bool { return valueOr(v.Flags, k.Name, k.Default) }

func (k FlagKey) shape() key { return flagKey(k.Name, k.Default) }

func (k FlagKey) read(s *section, _ length, v *Values) {
	store(&v.Flags, k.Name, s.flag(k.Name))
}

func (k FlagKey) check(v Values, _ int) error {
	delete(v.Flags, k.Name)
	return nil
}

// VectorKey is a key that takes a number for each coordinate of x, or one for all.
type VectorKey struct {
	Name    string
	Default float64
	Range   Range
}

// In returns a copy of the key's value, which has the length dim.
func (k VectorKey) In(v Values, dim int) []float64 {
	return vector{slices.Clone(v.Vectors[k.Name]), k.Default}.spread(dim)
}

func (k VectorKey) shape() key { return numberKey(k.Name, k.Range.bounds(), k.Default) }

func (k VectorKey) read(s *section, dim length, v *Values) {
	store(&v.Vectors, k.Name, s.vector(k.Name, dim).spread(dim.n))
}

func (k VectorKey) check(v Values, dim int) error {
	defer delete(v.Vectors, k.Name)
	list := k.In(v, dim)
	if len(list) != dim {
		return fmt.Errorf("has %d numbers: give %d, one for each coordinate", len(list), dim)
	}
	return cmp.Or(k.Range.check(slices.Min(list)), k.Range.check(slices.Max(list)))
}

// A built-in algorithm may list a [key] among its Keys. Its own reader then reads that key, and Values never holds it.
func (k key) shape() key                     { return k }
func (k key) read(*section, length, *Values) {}
func (k key) check(Values, int) error        { return nil }
