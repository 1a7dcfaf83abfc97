package plots

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dyksim/dyksim/internal/output/report"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
)

func (v *runView) page() report.Page {
	s := v.Summary
	p := report.Page{
		Title:    cmp.Or(s.Name, "A run"),
		Outcome:  cmp.Or(s.Outcome, fmt.Sprintf("The run ended with status %s.", s.Status)),
		Verdict:  runVerdict(s),
		Facts:    runFacts(s),
		Warnings: s.Warnings,
		Scenario: scenarioText(v.Scenario),
		Footer:   fmt.Sprintf("dyksim %s · fingerprint %s", s.Version, s.Fingerprint),
	}
	p.CommandHint, p.Command = repetition(v.Run)
	if len(s.Checks) > 0 {
		p.Sections = append(p.Sections, checksSection(s.Checks))
	}
	notes := slices.Concat(v.convergenceNotes, s.Notes, optimumNote(s.Optimum))
	p.Sections = append(p.Sections,
		report.Section{Heading: convergenceSection, Text: problemText(s), Notes: notes},
		report.Section{Heading: simulationSection, Notes: v.simulationNotes},
	)
	return p
}

func runVerdict(s results.Summary) report.Verdict {
	broken := slices.ContainsFunc(s.Checks, func(c metrics.Check) bool {
		return c.Verdict == metrics.Failed && !c.Hypothesis
	})
	switch {
	case broken, s.Status == results.Diverged, s.Status == results.Infeasible:
		return report.Bad
	case s.Status == results.Converged:
		return report.Good
	}
	return report.Neutral
}

func runFacts(s results.Summary) []report.Fact {
	links := "Links"
	if s.Directed {
		links = "One-way links"
	}
	facts := []report.Fact{
		{Name: "Algorithm", Value: s.Algorithm},
		{Name: "Status", Value: string(s.Status)},
		{Name: "Nodes", Value: count(s.Nodes)},
		{Name: links, Value: count(s.Edges)},
		{Name: "Dimension", Value: count(s.Dim)},
		{Name: "Simulated time", Value: number(s.Time)},
		{Name: "Rounds", Value: count(s.Rounds)},
		{Name: "Node steps", Value: count(s.NodeSteps)},
		{Name: "Messages", Value: count(s.Messages)},
	}
	for _, m := range results.Measures() {
		if value := m.Of(&s); value != nil {
			facts = append(facts, report.Fact{Name: capitalized(m.Label), Value: number(*value)})
		}
	}
	return facts
}

func checksSection(checks []metrics.Check) report.Section {
	verdicts := map[metrics.Verdict]report.Verdict{metrics.Held: report.Good, metrics.Failed: report.Bad}
	table := report.Table{Header: []string{"Verdict", "Kind", "Claim", "Measured"}}
	for _, c := range checks {
		kind := "conclusion"
		if c.Hypothesis {
			kind = "hypothesis"
		}
		verdict := report.Cell{Text: string(c.Verdict), Verdict: cmp.Or(verdicts[c.Verdict], report.Neutral)}
		table.Rows = append(table.Rows, []report.Cell{verdict, {Text: kind}, {Text: c.Claim}, {Text: c.Detail}})
	}
	text := "A hypothesis is a condition that the convergence theorem (Theorem 3.19) requires of a run. A " +
		"conclusion is what the theorem guarantees if the hypotheses hold."
	return report.Section{Heading: "Checks", Text: text, Table: table}
}

func problemText(s results.Summary) string {
	if s.Problem == "" {
		return ""
	}
	return "The problem: " + s.Problem + "."
}

func optimumNote(o *results.Optimum) []string {
	if o == nil || o.X == nil {
		return nil
	}
	return []string{fmt.Sprintf("Errors are measured against a reference optimum (%s) whose own error is estimated "+
		"at %.1g. Where a curve lies below its rounding floor, all that is known is that the value is no greater "+
		"than that floor.", o.Method, o.Accuracy)}
}

// scenarioText cuts short a scenario that lists a huge graph or problem.
func scenarioText(text []byte) string {
	const most = 200_000
	if len(text) <= most {
		return string(text)
	}
	kept := text[:bytes.LastIndexByte(text[:most], '\n')+1]
	return fmt.Sprintf("%s\n# … and %s more bytes in scenario.toml\n", kept, count(len(text)-len(kept)))
}

// number writes a measurement for reading: three significant digits, or all
// those before the point.
func number(v float64) string {
	switch size := math.Abs(v); {
	case math.IsNaN(v):
		return "–"
	case v >= 100 && v < 1e15:
		return count(int64(math.Round(v)))
	case size > 0 && size < 1e-3:
		return strings.Replace(strconv.FormatFloat(v, 'g', 3, 64), "e-0", "e-", 1)
	}
	return strconv.FormatFloat(v, 'g', 3, 64)
}
