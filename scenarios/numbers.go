package scenarios

import (
	"fmt"
	"math"
	"slices"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/internal/wording"
)

// bounds is a closed range of numbers with its description for error messages. No range contains NaN.
type bounds struct {
	low, high float64
	want      string
}

const (
	largest  = math.MaxFloat64
	smallest = math.SmallestNonzeroFloat64
)

var (
	infinity = math.Inf(1)

	finite        = bounds{-largest, largest, "a finite number"}
	finiteOrInf   = bounds{-infinity, infinity, "a number, inf or -inf"}
	nonNegative   = bounds{0, largest, "a finite number, 0 or more"}
	positive      = bounds{smallest, largest, "a finite number above 0"}
	positiveOrInf = bounds{smallest, infinity, "a number above 0, or inf for no limit"}
	probability   = bounds{0, 1, "a probability from 0 to 1, such as 0.1 for 10%"}
)

func (b bounds) read(v *tomltree.Value) (x float64, ok bool) {
	x, ok = v.Number()
	if !ok && isWord(v, "inf") {
		x, ok = infinity, true
	}
	return x, ok && b.low <= x && x <= b.high
}

// number returns the default after an error, and for a key that a sweep is to tune.
func (s *section) number(name string) float64 {
	k := s.declared(name)
	if v := s.take(name); v != nil && !s.leftToTuning(name) {
		if x, ok := k.bounds.read(v); ok {
			s.put(name, tomltree.NewFloat(x))
			return x
		}
		s.expected(s.at(name), v, k.bounds.want+k.others)
	}
	x, _ := k.fallback.Number()
	return x
}

// numberOr reads a number whose default depends on other keys.
func (s *section) numberOr(name string, fallback float64) float64 {
	return s.withDefault(name, tomltree.NewFloat(fallback)).number(name)
}

func (s *section) integer(name string) int64 {
	k := s.declared(name)
	if v := s.take(name); v != nil && !s.leftToTuning(name) {
		n, whole := v.Whole()
		switch x, _ := v.Number(); {
		case whole && k.least <= n && n <= k.most:
			s.put(name, tomltree.NewInteger(n))
			return n
		case x > k.bounds.high:
			s.fail(s.at(name), "the value %s is above the limit of %d: give a smaller value", v.Brief(), k.most)
		case x > 1<<53:
			s.fail(s.at(name), "the value %s is too large to be exact as a floating-point number: "+
				"write all its digits, up to %d", v.Brief(), k.most)
		default:
			s.expected(s.at(name), v, k.bounds.want+k.others)
		}
	}
	n, _ := k.fallback.Whole()
	return n
}

// count reads a whole number whose range fits in an int.
func (s *section) count(name string) int { return int(s.integer(name)) }

// countOr reads a count whose default depends on other keys.
func (s *section) countOr(name string, fallback int) int {
	return s.withDefault(name, tomltree.NewInteger(int64(fallback))).count(name)
}

// time reads an instant or a duration; inf, where the key allows it, is engine.Never.
func (s *section) time(name string) engine.Time {
	units := s.number(name)
	t, err := engine.FromUnits(units)
	if s.accept(s.at(name), err) && t == 0 && units > 0 {
		s.fail(s.at(name), "the value %v is below the clock's resolution of 1e-9: use a smaller time unit", units)
	}
	return t
}

// timeLimit reads a time, and returns 0 for inf, which sets no limit.
func (s *section) timeLimit(name string) engine.Time {
	if t := s.time(name); t != engine.Never {
		return t
	}
	return 0
}

// length is the required length of a list, with the reason for error messages. An n of 0 means unknown.
type length struct {
	n   int
	why string
}

func (r *report) checkLength(at place, have int, noun string, want length) {
	if want.n > 0 && have != want.n {
		r.fail(at, "the list has %s, but %s: give %d", wording.Counted(have, noun), want.why, want.n)
	}
}

// isList reports whether v is a list that is not empty, and records an error if it is not.
func (r *report) isList(v *tomltree.Value, at place, want string) bool {
	switch {
	case !v.Is(tomltree.Array):
		r.expected(at, v, want)
	case len(v.Items) == 0:
		r.fail(at, "the list is empty: give %s", want)
	}
	return v.Is(tomltree.Array) && len(v.Items) > 0
}

// appendNumbers appends the numbers of a list to dst. It computes the place only after an error, because a scenario may
// have millions of lists.
func (r *report) appendNumbers(dst []float64, v *tomltree.Value, at func() place, b bounds, want length) []float64 {
	if !v.Is(tomltree.Array) || len(v.Items) == 0 {
		r.isList(v, at(), "a list of numbers, such as [1, 0.5]")
		return dst
	}
	if len(v.Items) != want.n {
		r.checkLength(at(), len(v.Items), "number", want)
	}
	for i, item := range v.Items {
		x, ok := b.read(item)
		if !ok {
			r.expected(at().index(i, item.Line), item, b.want)
			break
		}
		dst = append(dst, x)
	}
	return dst
}

// vector is a list of numbers, or one number for all coordinates. That number is expanded to a list only when the
// dimension is known to be within the limits.
type vector struct {
	list []float64
	fill float64
}

func (v vector) spread(n int) []float64 {
	if v.list != nil {
		return v.list
	}
	return slices.Repeat([]float64{v.fill}, n)
}

func (s *section) vector(name string, want length) vector {
	k := s.declared(name)
	if s.in.Get(name).Is(tomltree.Array) {
		return vector{list: s.appendNumbers(nil, s.take(name), func() place { return s.at(name) }, k.bounds, want)}
	}
	return vector{fill: s.with(k.or("a list of such numbers")).number(name)}
}

// matrix reads a required list of rows. The rows are slices of flat, which holds them in row-major order.
func (s *section) matrix(name string, height, width length) (rows [][]float64, flat []float64) {
	const example = "[[2, 0], [0, 1]]"
	v, at := s.with(s.declared(name).required(example)).take(name), s.at(name)
	if v == nil || !s.isList(v, at, "a list of rows, such as "+example) {
		return nil, nil
	}
	if !v.Items[0].Is(tomltree.Array) {
		s.expected(at, v, "a list of rows, such as "+example)
		return nil, nil
	}
	s.checkLength(at, len(v.Items), "row", height)
	if width.n == 0 {
		width = length{len(v.Items[0].Items), fmt.Sprintf("the first row has %d", len(v.Items[0].Items))}
	}
	valid := s.watch()
	for i, row := range v.Items {
		flat = s.appendNumbers(flat, row, func() place { return at.index(i, row.Line) }, finite, width)
		if !valid() {
			return nil, nil
		}
	}
	return slices.Collect(slices.Chunk(flat, width.n)), flat
}
