package plots

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/internal/output/csvfile"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/results"
)

// TableFormat is a notation for a table. The zero value means Markdown.
type TableFormat string

// The notations.
const (
	Markdown TableFormat = "markdown"
	LaTeX    TableFormat = "latex" // a tabular, with the rules of booktabs
	CSVTable TableFormat = "csv"
)

// TableOptions chooses what [Table] writes. The zero value gives the costs that
// the sweep's figures show.
type TableOptions struct {
	Format TableFormat
	// Columns takes the same names as the X of [Options]. A cost is given at the tolerance, and any other column of
	// metrics.csv at the end of the run.
	Columns []string
	// Labels and Order are as in [Options].
	Labels []string
	Order  []int
}

// Table returns a line for each cell of a sweep, with its medians and their 95%
// confidence intervals.
func Table(s *results.Sweep, t TableOptions) (string, error) {
	o := Options{Labels: t.Labels, Order: t.Order}
	err := errors.Join(o.Validate(), choice("--format", t.Format, Markdown, LaTeX, CSVTable),
		choices("--columns", t.Columns, allNames(s.Columns)))
	if err != nil {
		return "", unsuitable{err}
	}
	v, err := newSweepView(s, o)
	if err != nil {
		return "", err
	}
	table := cellTable{sweepView: v, cells: v.Cells, keys: v.keys, measures: v.measures()}
	if len(t.Columns) > 0 {
		table.measures = mapped(distinct(mapped(t.Columns, func(name string) string {
			return columnFor(name, s.Columns)
		})), v.measure)
	}
	if len(v.varied) > 0 {
		table.keys = v.seriesFirst()
	}
	if v.cellLabels == nil {
		table.cells = slices.Concat(groups(v.Cells, table.keys)...)
	}
	switch t.Format {
	case LaTeX:
		return table.latex(), nil
	case CSVTable:
		return table.csv(), nil
	}
	return table.markdown(), nil
}

type cellTable struct {
	*sweepView
	cells    []results.Cell
	keys     []*sweepKey
	measures []measure
}

// heads names the columns that tell the cells apart, and names fills them for a cell.
func (t cellTable) heads() []string {
	if t.cellLabels != nil {
		return []string{"cell"}
	}
	return mapped(t.keys, func(k *sweepKey) string { return k.name })
}

func (t cellTable) names(c results.Cell) []chart.Text {
	if t.cellLabels != nil {
		return []chart.Text{t.cellLabels[cellID(c.Values)]}
	}
	return mapped(t.keys, func(k *sweepKey) chart.Text { return k.valueOf(c).text() })
}

// lines returns the header and a line for each cell.
func (t cellTable) lines() [][]chart.Text {
	header := mapped(t.heads(), func(key string) chart.Text { return chart.Literal(shortKey(key, t.heads())) })
	if t.Tuning != nil {
		header = append(header, chart.Literal("tuned"))
	}
	if t.Tolerance != 0 {
		header = append(header, chart.Literal("reached"))
	}
	replacing := t.replacing()
	if replacing != nil {
		header = append(header, chart.Literal("diverged or failed"))
	}
	for _, m := range t.measures {
		name := words(m.Name)
		if m.isLast() {
			name = "last " + name
		}
		header = append(header, chart.Literal(name))
	}
	lines := [][]chart.Text{header}
	for _, c := range t.cells {
		line := t.names(c)
		if t.Tuning != nil {
			line = append(line, t.tuned(c))
		}
		if t.Tolerance != 0 {
			line = append(line, note("%d/%d", c.Reached, c.Runs))
		}
		if replacing != nil {
			line = append(line, note("%d/%d", replacing[0].replaced(c), c.Runs))
		}
		lines = append(lines, append(line, mapped(t.measures, func(m measure) chart.Text { return m.estimate(c) })...))
	}
	return lines
}

// replacing returns the measures in which some run counts with another value than its own.
func (t cellTable) replacing() []measure {
	return filtered(t.measures, func(m measure) bool { return m.replacesSome(t.cells) })
}

// tuned writes every digit, so that the values can be copied into a scenario.
func (t cellTable) tuned(c results.Cell) chart.Text {
	var settings []chart.Text
	for _, key := range t.TunedKeys() {
		if value, tuned := c.Tuned[key]; tuned {
			settings = append(settings, chart.Markup("%s %s", chart.Literal(words(key)), chart.Number(value, 15)))
		}
	}
	return chart.Join(settings, ", ")
}

// textColumns counts the columns before the numbers.
func (t cellTable) textColumns() int {
	if t.Tuning != nil {
		return len(t.heads()) + 1
	}
	return len(t.heads())
}

// estimate writes a median, and its interval unless the median is only a lower bound.
func (m measure) estimate(c results.Cell) chart.Text {
	if m.unused(c) {
		return chart.Literal("not used")
	}
	if word := m.withoutMedian(c); word != "" {
		return chart.Literal(word)
	}
	written := func(v float64) string {
		if math.IsNaN(v) || v >= 100 && v < 1e12 {
			return number(v)
		}
		return chart.Number(v, 3).String()
	}
	median, interval := m.of(c).Median(), m.of(c).Interval()
	text, open := m.rangeText(median, written), m.isOpen(c)
	if !open && !math.IsNaN(interval.Low) && m.intervalText(interval, written) != text {
		text += " (" + m.intervalText(interval, written) + ")"
	}
	return notation(text)
}

// rangeText keeps "never" for costs.
func (m measure) rangeText(r results.Range, number func(float64) string) string {
	if !m.isCost && math.IsInf(r.Low, 1) {
		return "∞"
	}
	return r.Text(number)
}

// intervalText writes a range that stands beside the median.
func (m measure) intervalText(r results.Range, number func(float64) string) string {
	if r.Low < r.High {
		return r.IntervalText(number)
	}
	return m.rangeText(r, number)
}

// caption explains those notations that the table uses.
func (t cellTable) caption() chart.Text {
	const forAnInterval = 6
	runs := t.cells[0].Runs
	lead := note("Medians of %s replicates, with 95%% confidence intervals", count(runs))
	if runs < forAnInterval {
		lead = note("Medians of %s; a confidence interval needs at least %d", wording.Counted(runs, "replicate"),
			forAnInterval)
	}
	sentences := []chart.Text{lead}
	if slices.ContainsFunc(t.measures, func(m measure) bool { return m.isCost }) {
		sentences = append(sentences, chart.Markup("Costs are counted until %s", t.goal()))
	}
	if slices.ContainsFunc(t.measures, t.isUncertain) {
		sentences = append(sentences, chart.Literal("A run that missed the tolerance has no upper bound on its cost, "+
			"so an interval can extend to ∞, and a median can be known only as a range or a lower bound"))
	}
	if slices.ContainsFunc(t.measures, func(m measure) bool {
		return m.wholeRun && slices.ContainsFunc(t.cells, m.cutOff)
	}) {
		sentences = append(sentences, chart.Literal(missingValues))
	}
	if replacing := t.replacing(); replacing != nil {
		sentences = append(sentences, chart.Literal(replacement(replacing...)))
	}
	return chart.Markup("%s.", chart.Join(sentences, ". "))
}

// isUncertain reports whether runs that missed the tolerance leave some median or interval of a cost open.
func (t cellTable) isUncertain(m measure) bool {
	return m.isCost && slices.ContainsFunc(t.cells, func(c results.Cell) bool {
		interval := m.of(c).Interval()
		return m.cutOff(c) || math.IsInf(interval.High, 1) && interval.Low < interval.High
	})
}

var markdownEscapes = strings.NewReplacer(`\`, `\\`, "|", `\|`, "*", `\*`, "_", `\_`, "`", "\\`", "<", `\<`, "[", `\[`,
	"&", `\&`, "~", `\~`, "$", `\$`)

func (t cellTable) markdown() string {
	text := func(t chart.Text) string { return markdownEscapes.Replace(t.Unicode()) }
	var b strings.Builder
	for i, line := range t.lines() {
		fmt.Fprintf(&b, "| %s |\n", strings.Join(mapped(line, text), " | "))
		if i == 0 {
			fmt.Fprintf(&b, "|%s%s\n", strings.Repeat("---|", t.textColumns()),
				strings.Repeat("--:|", len(line)-t.textColumns()))
		}
	}
	return b.String() + "\n" + text(t.caption()) + "\n"
}

// csv names its columns as summary.csv does.
func (t cellTable) csv() string {
	var cell results.Cell
	names, costs := make([]string, len(t.heads())), make([]results.Cost, len(t.measures))
	var fields []csvfile.Field
	for i, head := range t.heads() {
		fields = append(fields, csvfile.Text(head, &names[i]))
	}
	tuned := make([]float64, len(t.TunedKeys()))
	for i, key := range t.TunedKeys() {
		fields = append(fields, csvfile.Float("tuned_"+key, &tuned[i]))
	}
	fields = append(fields, csvfile.Int("runs", &cell.Runs), csvfile.Int("reached", &cell.Reached),
		csvfile.Int("failed", &cell.Failed))
	for i, m := range t.measures {
		least, most := &costs[i].AtLeast, &costs[i].AtMost
		add := func(statistic string, v *float64) { fields = append(fields, csvfile.Float(m.Name+statistic, v)) }
		if !m.isLast() {
			add("_median_at_least", &least.Median)
			add("_median", &most.Median)
			add("_ci_low_at_least", &least.Low)
		} else {
			add("_median", &most.Median)
			add("_ci_low", &most.Low)
		}
		add("_ci_high", &most.High)
	}
	var diverged int
	if slices.ContainsFunc(t.measures, func(m measure) bool { return !m.isCost }) {
		fields = append(fields, csvfile.Int("diverged", &diverged))
	}
	return string(csvfile.Encode(fields, len(t.cells), func(line int) {
		cell, diverged = t.cells[line], t.diverged(t.cells[line])
		copy(names, mapped(t.names(cell), chart.Text.Plain))
		for i, key := range t.TunedKeys() {
			tuned[i] = math.NaN()
			if value, ok := cell.Tuned[key]; ok {
				tuned[i] = value
			}
		}
		copy(costs, mapped(t.measures, func(m measure) results.Cost { return m.of(cell) }))
	}))
}
