package plots

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/internal/output/report"
	"github.com/dyksim/dyksim/results"
)

const (
	tableCells    = 300
	tableFailures = 100
)

func (v *sweepView) page() report.Page {
	p := report.Page{
		Title:    cmp.Or(v.Name, "A sweep"),
		Warnings: v.Warnings,
		Scenario: scenarioText(v.Scenario),
		Sections: []report.Section{
			{Heading: comparisonSection, Notes: v.costNotes},
			{Heading: convergenceSection, Notes: v.medianNotes},
		},
	}
	p.CommandHint, p.Command = repeatWith(v.Program, "sweep")
	p.Outcome, p.Verdict = v.outcome()
	for _, m := range v.measures() {
		p.Sections = append(p.Sections, v.costTable(m))
	}
	if failed := filtered(v.Runs, func(r results.SweepRun) bool { return r.Status == results.Failed }); len(failed) > 0 {
		p.Sections = append(p.Sections, v.failures(failed))
	}
	if v.Tuning != nil {
		p.Sections = append(p.Sections, v.tunedValues())
	}
	return p
}

func (v *sweepView) outcome() (string, report.Verdict) {
	var runs, reached, failed int
	for _, c := range v.Cells {
		runs, reached, failed = runs+c.Runs, reached+c.Reached, failed+c.Failed
	}
	sentence := fmt.Sprintf("%s of %s runs reached an error of %s", count(reached), count(runs), number(v.Tolerance))
	if v.Tolerance == 0 {
		sentence = fmt.Sprintf("%s of %s runs finished, with no tolerance to reach", count(runs-failed), count(runs))
	} else if math.IsNaN(v.Tolerance) || v.on == "" {
		sentence = fmt.Sprintf("%s of %s runs reached their tolerance", count(reached), count(runs))
	} else if v.on != "error" {
		sentence = fmt.Sprintf("%s of %s runs reached %s ≤ %s", count(reached), count(runs), v.on, number(v.Tolerance))
	}
	verdict := report.Neutral
	switch {
	case failed > 0:
		sentence, verdict = sentence+fmt.Sprintf(", and %s failed", count(failed)), report.Bad
	case reached == runs:
		verdict = report.Good
	}
	return sentence + v.fastest() + ".", verdict
}

// fastest names the cell of the least median time, unless one that was cut off
// sooner might have beaten it.
func (v *sweepView) fastest() string {
	time := func(c results.Cell) results.Range { return c.Cost("time").Median() }
	arrived := filtered(v.Cells, func(c results.Cell) bool { return linalg.Finite(time(c).High) })
	if len(arrived) == 0 || len(v.varied) == 0 {
		return ""
	}
	best := slices.MinFunc(arrived, func(a, b results.Cell) int { return cmp.Compare(time(a).High, time(b).High) })
	if slices.ContainsFunc(v.Cells, func(c results.Cell) bool {
		return time(c).Low < time(best).High && !slices.Equal(c.Values, best.Values)
	}) {
		return ""
	}
	return fmt.Sprintf("; the least median time, %s, was with %s", time(best).Text(number), cellLabel(best, v.varied))
}

// tableByCell returns a section whose table has a row for each cell: its values of the keys, and then the rest.
func (v *sweepView) tableByCell(heading string, header []string, rest func(results.Cell) []report.Cell) report.Section {
	s := report.Section{Heading: heading}
	s.Table.Header = append(mapped(v.keys, func(k *sweepKey) string { return k.name }), header...)
	for _, c := range v.Cells[:min(len(v.Cells), tableCells)] {
		row := mapped(v.keys, func(k *sweepKey) report.Cell { return report.Cell{Text: k.valueOf(c).short} })
		s.Table.Rows = append(s.Table.Rows, append(row, rest(c)...))
	}
	if len(v.Cells) > tableCells {
		s.Notes = []string{
			fmt.Sprintf("These are the first %d of %s cells. summary.csv has them all.", tableCells, count(len(v.Cells))),
		}
	}
	return s
}

func (v *sweepView) costTable(m measure) report.Section {
	header := []string{"Reached", "Median", "95% interval", "Quartiles", "10% to 90%"}
	s := v.tableByCell(m.title+", by cell", header, func(c results.Cell) []report.Cell {
		cost := m.of(c)
		costCell := func(r results.Range) report.Cell {
			if m.unused(c) {
				return report.Cell{Text: "not used"}
			}
			return report.Cell{Text: m.rangeText(r, number), Numeric: true}
		}
		return []report.Cell{
			reachedCell(c), costCell(cost.Median()), costCell(cost.Interval()),
			costCell(results.Range{Low: cost.AtLeast.Q25, High: cost.AtMost.Q75}),
			costCell(results.Range{Low: cost.AtLeast.Q10, High: cost.AtMost.Q90}),
		}
	})
	if m.Name == "time" {
		s.Text = "A run that a limit cut off would have cost more than it had spent, so a statistic that depends on such runs is a range, or reads “more than”. “Never” is for runs that diverged or had no solution. The interval is for the median; a dash means that there are too few replicates for one."
	}
	return s
}

func reachedCell(c results.Cell) report.Cell {
	cell := report.Cell{Text: fmt.Sprintf("%d of %d", c.Reached, c.Runs), Verdict: report.Neutral}
	switch {
	case c.Failed > 0:
		cell.Text, cell.Verdict = fmt.Sprintf("%s, %d failed", cell.Text, c.Failed), report.Bad
	case c.Reached == c.Runs:
		cell.Verdict = report.Good
	}
	return cell
}

func (v *sweepView) failures(failed []results.SweepRun) report.Section {
	s := report.Section{Heading: "Failed runs", Table: report.Table{Header: append(slices.Clone(v.Keys), "Replicate", "Reason")}}
	for _, run := range failed[:min(len(failed), tableFailures)] {
		row := mapped(run.Values, func(value string) report.Cell { return report.Cell{Text: value, Code: true} })
		s.Table.Rows = append(s.Table.Rows, append(row, report.Cell{Text: fmt.Sprint(run.Replicate)}, report.Cell{Text: run.Failure}))
	}
	if len(failed) > tableFailures {
		s.Notes = []string{fmt.Sprintf("These are the first %d of %s. runs.csv has them all.", tableFailures, count(len(failed)))}
	}
	return s
}
