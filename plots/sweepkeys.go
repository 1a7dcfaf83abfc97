package plots

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/results"
)

// sweepKey is a varied key, or a part of one whose values are tables.
type sweepKey struct {
	column int // in a cell's Values
	name   string
	// values are in rising order if numeric, else in the sweep's.
	values []sweepValue
	// numeric tells that the values have a place on an axis, but for any such as "auto".
	numeric bool
	index   map[string]int // of a value's text in values
}

type sweepValue struct {
	short, setting string     // "0.1" and "loss = 0.1"; empty for a table that lacks the key
	number         float64    // or NaN
	given          chart.Text // the user's label
}

func (v sweepValue) text() chart.Text { return v.givenOr(cmp.Or(v.short, "–")) }

func (v sweepValue) givenOr(usual string) chart.Text {
	if v.given.Empty() {
		return chart.Literal(usual)
	}
	return v.given
}

// newSweepKey takes each of the sweep's texts with the value that it has for this
// key, which is nil if it has none.
func newSweepKey(column int, name string, names, texts []string, parsed []*tomltree.Value) *sweepKey {
	k := &sweepKey{column: column, name: name, index: map[string]int{}}
	written := func(as func(*tomltree.Value) string) []string {
		return mapped(parsed, func(v *tomltree.Value) string {
			if v == nil {
				return ""
			}
			return as(v)
		})
	}
	shorts, exact := written((*tomltree.Value).Plain), written((*tomltree.Value).Inline)
	if len(distinct(shorts)) < len(distinct(exact)) {
		shorts = exact
	}
	for _, short := range distinct(shorts) {
		v, value := parsed[slices.Index(shorts, short)], sweepValue{short: short, number: math.NaN()}
		if x, ok := v.Number(); ok && linalg.Finite(x) {
			value.number = x
		}
		if v != nil {
			value.setting = setting(name, names, v, short)
		}
		k.values = append(k.values, value)
	}
	k.numeric = len(k.numbers()) >= min(2, len(k.values))
	if k.numeric {
		// Comparing the negated numbers puts NaN last.
		slices.SortStableFunc(k.values, func(a, b sweepValue) int { return cmp.Compare(-b.number, -a.number) })
		for i, value := range k.values {
			if value.short != "" {
				k.values[i].setting = shortKey(name, names) + " = " + value.short
			}
		}
	}
	for i, text := range texts {
		k.index[text] = slices.IndexFunc(k.values, func(v sweepValue) bool { return v.short == shorts[i] })
	}
	return k
}

func (k *sweepKey) varies() bool { return len(k.values) > 1 }

func (k *sweepKey) numbers() []float64 {
	all := mapped(k.values, func(v sweepValue) float64 { return v.number })
	return filtered(all, func(x float64) bool { return !math.IsNaN(x) })
}

// splitTables finds the number in which most of some tables differ from others that
// are otherwise the same, such as the step of a method or the mean of a delay. It
// returns each table's number and the rest of it.
func splitTables(tables []*tomltree.Value) (member string, numbers, rests []*tomltree.Value) {
	if slices.ContainsFunc(tables, func(v *tomltree.Value) bool { return !v.Is(tomltree.Table) }) {
		return "", nil, nil
	}
	fewest := len(tables)
	members := slices.Concat(mapped(tables, func(v *tomltree.Value) []*tomltree.Value { return v.Items })...)
	for _, key := range distinct(mapped(members, func(m *tomltree.Value) string { return m.Key })) {
		values := mapped(tables, func(v *tomltree.Value) *tomltree.Value { return v.Get(key) })
		others := mapped(tables, func(v *tomltree.Value) *tomltree.Value {
			return v.Without(func(m *tomltree.Value) bool { return m.Key == key })
		})
		var withNumber []string
		for i, v := range values {
			if _, ok := v.Number(); ok {
				withNumber = append(withNumber, others[i].Inline())
			}
		}
		kinds := len(distinct(mapped(others, (*tomltree.Value).Inline)))
		if kinds < fewest && !allDistinct(withNumber) {
			fewest, member, numbers, rests = kinds, key, values, others
		}
	}
	return member, numbers, rests
}

// axisPriority favours numbers, then the key with the most values.
func (k *sweepKey) axisPriority() float64 {
	claim := 1 - 1/float64(len(k.values))
	if k.numeric {
		claim++
	}
	return claim
}

// keep leaves the key with the values of the entries, in their order.
func (k *sweepKey) keep(entries []entry, labels []string) {
	for text, place := range k.index {
		k.index[text] = slices.IndexFunc(entries, func(e entry) bool { return e.index == place })
	}
	k.values = mapped(entries, func(e entry) sweepValue { return k.values[e.index] })
	for i, label := range labels {
		k.values[i].given = notation(label)
	}
}

// place returns where the cell's value stands among the key's.
func (k *sweepKey) place(c results.Cell) int { return k.index[c.Values[k.column]] }

func (k *sweepKey) valueOf(c results.Cell) sweepValue { return k.values[k.place(c)] }

func (k *sweepKey) categories() chart.Axis {
	return chart.Categories(chart.Literal(words(k.name)), mapped(k.values, sweepValue.text))
}

// cellLabel names a cell by its values of the given keys.
func cellLabel(c results.Cell, keys []*sweepKey) string {
	return cellText(c, keys).Plain()
}

func cellText(c results.Cell, keys []*sweepKey) chart.Text {
	setting := func(k *sweepKey) chart.Text { return k.valueOf(c).givenOr(k.valueOf(c).setting) }
	return chart.Join(mapped(keys, setting), ", ")
}

// groups splits cells by their values of the given keys, in the order of those values.
func groups(cells []results.Cell, keys []*sweepKey) (out [][]results.Cell) {
	order := func(a, b results.Cell) int {
		for _, k := range keys {
			if d := k.place(a) - k.place(b); d != 0 {
				return d
			}
		}
		return 0
	}
	for i, c := range slices.SortedStableFunc(slices.Values(cells), order) {
		if i == 0 || order(c, out[len(out)-1][0]) != 0 {
			out = append(out, nil)
		}
		out[len(out)-1] = append(out[len(out)-1], c)
	}
	return out
}

// numbered names the i-th of n figures of a kind.
func numbered(name string, i, n int) string {
	if n == 1 {
		return name
	}
	return fmt.Sprintf("%s-%d", name, i+1)
}
