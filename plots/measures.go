package plots

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/results"
)

// measure is what a sweep's cells are compared by: what they spent of a column to
// reach the tolerance, the column's last value, or one of the results.Measures of a whole run.
type measure struct {
	quantity
	isCost, wholeRun bool
	figure, title    string
	of               func(results.Cell) results.Cost
	// replaced counts the runs of a cell that diverged or failed, and so have the worst value in place of their last.
	// It is 0 unless the measure is a last value.
	replaced func(results.Cell) int
}

func (v *sweepView) measure(column string) measure {
	m, name := measure{quantity: quantityNamed(column)}, figureName(column)
	m.replaced = func(results.Cell) int { return 0 }
	if i := slices.Index(wholeRunMeasures(), column); i >= 0 && !slices.Contains(v.Columns, column) {
		declared := results.Measures()[i]
		m.wholeRun, m.figure, m.title, m.label = true, column, capitalized(declared.Label), notation(declared.Label)
		m.of = func(c results.Cell) results.Cost { return declared.Over(v.runsOf(c)) }
		return m
	}
	if v.Tolerance != 0 && slices.Contains(v.CostColumns(), column) {
		m.isCost, m.figure, m.title = true, name+"_to_tolerance", capitalized(words(column))+" to tolerance"
		m.of = func(c results.Cell) results.Cost { return c.Cost(column) }
		return m
	}
	m.figure, m.title = "last_"+name, "Last "+words(column)
	m.replaced = func(c results.Cell) int { return v.diverged(c) + c.Failed }
	m.of = func(c results.Cell) results.Cost {
		last := c.Error
		if column != "error" {
			last = results.LastValues(v.runsOf(c), column)
		}
		return results.Cost{AtLeast: last, AtMost: last}
	}
	return m
}

func (m measure) isLast() bool { return !m.isCost && !m.wholeRun }

// isOpen reports whether the cell's median has a lower bound but no upper one.
func (m measure) isOpen(c results.Cell) bool {
	return m.cutOff(c) && math.IsInf(m.of(c).Median().High, 1)
}

const missingValues = "A run that has no value for a measure counts as anything from 0 to ∞"

func errNoMeasure(flag, name string) error {
	return unsuitable{fmt.Errorf("%s: no cell of the sweep has a median of %s, because too few runs have a value for "+
		"it: choose another name", flag, name)}
}

// diverged counts the runs of a cell that diverged.
func (v *sweepView) diverged(c results.Cell) int {
	return len(filtered(v.runsOf(c), func(r results.SweepRun) bool { return r.Status == results.Diverged }))
}

// replacesSome reports whether the measure has replaced the value of a run in any of the cells.
func (m measure) replacesSome(cells []results.Cell) bool {
	return slices.ContainsFunc(cells, func(c results.Cell) bool { return m.replaced(c) > 0 })
}

// replacement explains what a run that diverged or failed counts as in some measures.
func replacement(measures ...measure) string {
	return "Runs that diverged or failed count as " + strings.Join(mapped(measures, func(m measure) string {
		worst := results.LastValues([]results.SweepRun{{Status: results.Diverged}}, m.Name).Median
		return m.rangeText(results.Range{Low: worst, High: worst}, number) + " in the last " + words(m.Name)
	}), ", and as ")
}

// withoutMedian returns the word to show in place of a median that replaced or missing values decide, and otherwise "".
func (m measure) withoutMedian(c results.Cell) string {
	switch replaced := m.replaced(c); {
	case m.wholeRun && math.IsNaN(m.median(c)):
		return number(math.NaN())
	case 2*replaced < c.Runs:
		return ""
	case 2*c.Failed > replaced:
		return string(results.Failed)
	}
	return string(results.Diverged)
}

// measures returns the usual costs and the program's own, or the last errors where there is no tolerance to reach.
func (v *sweepView) measures() []measure {
	columns := slices.Concat([]string{"time", "messages", "values_sent"}, v.OptionalCosts(), v.Costs)
	switch {
	case v.Tolerance == 0:
		columns = []string{"error", "objective_gap"}
	case v.on == "objective_gap":
		columns = append(columns, "gradients", "proxes", "epochs")
	}
	all := mapped(distinct(columns), v.measure)
	if known := filtered(all, v.knows); len(known) > 0 {
		return known
	}
	return all[:1]
}

func (v *sweepView) knows(m measure) bool {
	return slices.ContainsFunc(v.Cells, func(c results.Cell) bool { return !math.IsNaN(m.median(c)) && !m.unused(c) })
}

// median is the least that the median can be. It is unknown for a cell in which
// no run left a result, or most have no value.
func (m measure) median(c results.Cell) float64 {
	if c.Failed == c.Runs || m.wholeRun && m.isOpen(c) && m.of(c).AtLeast.Median == 0 {
		return math.NaN()
	}
	return m.of(c).AtLeast.Median
}

// cutOff tells that the median may be more, since it depends on runs that were cut off.
func (m measure) cutOff(c results.Cell) bool { return m.of(c).Median().Low < m.of(c).Median().High }

// unused tells that the cell's method makes no such calls, which is not to be
// taken for a cost of 0.
func (m measure) unused(c results.Cell) bool {
	return m.isCost && m.Calls && m.median(c) == 0
}

// goal says what the costs are of, as in "error ≤ 10⁻⁶".
func (v *sweepView) goal() chart.Text {
	if v.on == "" || !(v.Tolerance > 0) {
		return chart.Literal("the tolerance is met")
	}
	return chart.Markup("%s ≤ %s", chart.Literal(words(v.on)), chart.Number(v.Tolerance, 3))
}

func (v *sweepView) measureLabel(m measure) chart.Text {
	if m.wholeRun {
		return m.label
	}
	if m.isCost {
		return chart.Markup("%s until %s", chart.Literal(words(m.Name)), v.goal())
	}
	return chart.Markup("last %s", m.label)
}
