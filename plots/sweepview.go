package plots

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/results"
)

// sweepView makes the figures of a sweep, and keeps notes of what they leave out.
type sweepView struct {
	*results.Sweep
	options Options
	on      string // the column that the tolerance is on
	// keys are in the sweep's order. varied holds those that take several
	// values: first the one for the x axis, then the one for the series.
	keys, varied []*sweepKey
	runs         map[string][]results.SweepRun // by cellID
	// cellLabels, by cellID, is nil unless the user has named each cell.
	cellLabels map[string]chart.Text

	costNotes, medianNotes []string
}

func cellID(values []string) string { return fmt.Sprintf("%q", values) }

func (v *sweepView) runsOf(c results.Cell) []results.SweepRun { return v.runs[cellID(c.Values)] }

func newSweepView(s *results.Sweep, o Options) (*sweepView, error) {
	if len(s.Cells) == 0 {
		return nil, fmt.Errorf("%s: the sweep has no cells, so there is nothing to draw: run it again", s.Dir)
	}
	for _, c := range s.Cells {
		if len(c.Values) != len(s.Keys) {
			return nil, fmt.Errorf("%s: a cell of the sweep has %d values for %d keys: give it one value for each key",
				s.Dir, len(c.Values), len(s.Keys))
		}
	}
	own := *s // whose cells may be picked
	v := &sweepView{Sweep: &own, options: o, on: s.ToleranceOn(), runs: map[string][]results.SweepRun{}}
	for _, r := range s.Runs {
		v.runs[cellID(r.Values)] = append(v.runs[cellID(r.Values)], r)
	}
	v.readKeys()
	v.varied = filtered(v.keys, (*sweepKey).varies)
	slices.SortStableFunc(v.varied, func(a, b *sweepKey) int { return cmp.Compare(b.axisPriority(), a.axisPriority()) })
	// It is the methods that a figure compares.
	method := slices.IndexFunc(v.varied, func(k *sweepKey) bool {
		return !k.numeric && strings.HasPrefix(k.name, "algorithm")
	})
	if method >= 0 && len(v.varied) > 1 {
		key := v.varied[method]
		v.varied = slices.Insert(slices.Delete(v.varied, method, method+1), 1, key)
	}
	return v, v.arrange()
}

// readKeys takes tables that differ in one number alone for that number. If no
// key is a number, it also takes one out of tables that differ in more.
func (v *sweepView) readKeys() {
	var splittable [][]*sweepKey
	for column, name := range v.Keys {
		texts := distinct(mapped(v.Cells, func(c results.Cell) string { return c.Values[column] }))
		parsed := mapped(texts, tomltree.ParseLoosely)
		key := newSweepKey(column, name, v.Keys, texts, parsed)
		if member, numbers, rests := splitTables(parsed); member != "" {
			rest := newSweepKey(column, name, v.Keys, texts, rests)
			number := newSweepKey(column, name+"."+member, v.Keys, texts, numbers)
			if len(rest.values) == 1 {
				key = number
			} else {
				splittable = append(splittable, []*sweepKey{rest, number})
			}
		}
		v.keys = append(v.keys, key)
	}
	if len(splittable) > 0 && !slices.ContainsFunc(v.keys, func(k *sweepKey) bool { return len(k.numbers()) > 1 }) {
		column := splittable[0][0].column
		v.keys = slices.Replace(v.keys, column, column+1, splittable[0]...)
	}
}

// seriesKey is the key that the colours follow. Some key must be varied.
func (v *sweepView) seriesKey() *sweepKey { return v.varied[min(1, len(v.varied)-1)] }

// seriesFirst returns the varied keys, from the seriesKey on.
func (v *sweepView) seriesFirst() []*sweepKey {
	if len(v.varied) == 0 {
		return nil
	}
	return distinct(append([]*sweepKey{v.seriesKey()}, v.varied...))
}

// arrange applies Order and Labels to the values of the seriesKey, or the Labels
// to the cells, in the sweep's order, if there is one for each.
func (v *sweepView) arrange() error {
	o := v.options
	if len(o.Labels)+len(o.Order) == 0 {
		return nil
	}
	if len(v.varied) == 0 || len(v.varied) > 1 && len(o.Order) == 0 && len(o.Labels) == len(v.Cells) {
		entries, err := o.arrange(mapped(v.Cells, func(c results.Cell) chart.Text { return cellText(c, v.varied) }))
		v.cellLabels = map[string]chart.Text{}
		for _, e := range entries {
			v.cellLabels[cellID(v.Cells[e.index].Values)] = e.label
		}
		return err
	}
	key := v.seriesKey()
	entries, err := o.arrange(mapped(key.values, func(value sweepValue) chart.Text {
		return chart.Literal(value.setting)
	}))
	if err != nil {
		return err
	}
	key.keep(entries, o.Labels)
	v.Cells = filtered(v.Cells, func(c results.Cell) bool { return key.place(c) >= 0 })
	return nil
}
