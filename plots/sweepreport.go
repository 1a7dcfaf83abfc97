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
			{Heading: "Notes from the runs", Notes: mapped(v.NoteTexts(), capitalized)},
			{Heading: comparisonSection, Notes: v.costNotes},
			{Heading: convergenceSection, Notes: v.medianNotes},
		},
	}
	p.CommandHint, p.Command = repeatWith(v.Program, "sweep")
	p.Outcome, p.Verdict = v.outcome()
	for _, m := range v.measures() {
		p.Sections = append(p.Sections, v.costTable(m))
	}
	if rate := v.measure("rate"); rate.wholeRun && v.knows(rate) {
		p.Sections = append(p.Sections, v.costTable(rate))
	}
	failed := filtered(v.Runs, func(r results.SweepRun) bool { return r.Status == results.Failed })
	if len(failed) > 0 {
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
	done, how := reached, "reached an error of "+number(v.Tolerance)
	switch {
	case v.Tolerance == 0:
		done, how = runs-failed, "finished, with no tolerance to reach"
	case math.IsNaN(v.Tolerance) || v.on == "":
		how = "reached their tolerance"
	case v.on != "error":
		how = "reached " + v.on + " ≤ " + number(v.Tolerance)
	}
	sentence := fmt.Sprintf("%s of %s runs %s", count(done), count(runs), how)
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
	s.Notes = truncationNote(tableCells, len(v.Cells), "cells", "summary.csv")
	return s
}

func (v *sweepView) costTable(m measure) report.Section {
	header := []string{"Reached", "Median", "95% interval", "Quartiles", "10% to 90%"}
	s := v.tableByCell(m.title+", by cell", header, func(c results.Cell) []report.Cell {
		cost := m.of(c)
		costCell := func(text string) report.Cell {
			if m.unused(c) {
				return report.Cell{Text: "not used"}
			}
			return report.Cell{Text: text, Numeric: true}
		}
		between := func(low, high float64) report.Cell {
			return costCell(m.intervalText(results.Range{Low: low, High: high}, number))
		}
		return []report.Cell{
			reachedCell(c), costCell(cmp.Or(m.withoutMedian(c), m.rangeText(cost.Median(), number))),
			between(cost.Interval().Low, cost.Interval().High),
			between(cost.AtLeast.Q25, cost.AtMost.Q75), between(cost.AtLeast.Q10, cost.AtMost.Q90),
		}
	})
	if m.wholeRun && slices.ContainsFunc(v.Cells, m.cutOff) {
		s.Notes = append(s.Notes, missingValues+".")
	}
	if m.replacesSome(v.Cells) {
		s.Notes = append(s.Notes, replacement(m)+".")
	}
	if m.Name == "time" {
		s.Text = "A run that was cut off by a limit would have cost more than it had spent. A median that " +
			"depends on such runs is therefore a range, or reads “more than”, and an interval extends to ∞. “Never” " +
			"stands for runs that diverged or had no solution. The confidence interval is that of the median, and a " +
			"dash means that there are too few replicates to give one."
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
	s := report.Section{
		Heading: "Failed runs", Table: report.Table{Header: append(slices.Clone(v.Keys), "Replicate", "Reason")},
	}
	for _, run := range failed[:min(len(failed), tableFailures)] {
		row := mapped(run.Values, func(value string) report.Cell { return report.Cell{Text: value, Code: true} })
		s.Table.Rows = append(s.Table.Rows,
			append(row, report.Cell{Text: fmt.Sprint(run.Replicate)}, report.Cell{Text: run.Failure}))
	}
	s.Notes = truncationNote(tableFailures, len(failed), "failed runs", "runs.csv")
	return s
}

// truncationNote is none if a table of the report has room for all its rows.
func truncationNote(most, all int, rows, file string) []string {
	if all <= most {
		return nil
	}
	return []string{fmt.Sprintf("These are the first %d of %s %s. %s has them all.", most, count(all), rows, file)}
}
