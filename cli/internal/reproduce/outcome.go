package reproduce

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/dyksim/dyksim/internal/output/csvfile"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/metrics"
)

// Outcome is what a Run found.
type Outcome struct {
	Findings []Finding
	// Failed holds the numbers of the claims with a finding that failed.
	Failed []int
	// Edited holds the files that replaced built-in scenarios.
	Edited []string
}

func (p *Plan) outcome() Outcome {
	o := Outcome{Edited: p.edited}
	for _, t := range p.trials {
		o.Findings = append(o.Findings, t.findings...)
		if t.held() < len(t.findings) {
			o.Failed = append(o.Failed, t.number)
		}
	}
	return o
}

// held counts the findings that held.
func (t *trial) held() (count int) {
	for _, f := range t.findings {
		if f.Verdict == metrics.Held {
			count++
		}
	}
	return count
}

// Sentence summarises the verdicts in one sentence.
func (o Outcome) Sentence() string {
	total, edits := len(claims()), ""
	if len(o.Edited) > 0 {
		edits = ", with " + wording.Counted(len(o.Edited), "edited scenario")
	}
	if len(o.Failed) == 0 {
		return fmt.Sprintf("All %d claims held, in %d tests%s.", total, len(o.Findings), edits)
	}
	numbers := make([]string, len(o.Failed))
	for i, n := range o.Failed {
		numbers[i] = strconv.Itoa(n)
	}
	return fmt.Sprintf("%d of %d claims failed%s: see %s.", len(o.Failed), total, edits, strings.Join(numbers, ", "))
}

// Table returns the findings in aligned columns.
func (o Outcome) Table() string {
	var b strings.Builder
	table := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "claim\texpected\tmeasured\tverdict")
	for _, f := range o.Findings {
		verdict := string(f.Verdict)
		if f.Verdict != metrics.Held {
			verdict = strings.ToUpper(verdict)
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", f.Claim, f.Expected, f.Measured, verdict)
	}
	table.Flush()
	return b.String()
}

func (o Outcome) writeCSV(path string) error {
	var f Finding
	fields := []csvfile.Field{
		csvfile.Text("claim", &f.Claim), csvfile.Text("expected", &f.Expected),
		csvfile.Text("measured", &f.Measured), csvfile.Text("verdict", &f.Verdict),
	}
	return csvfile.WriteAll(path, fields, slices.Values(o.Findings), func(_ int, next Finding) { f = next })
}
