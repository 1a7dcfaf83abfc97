package reproduce

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/dyksim/dyksim/internal/output/report"
	"github.com/dyksim/dyksim/internal/version"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/metrics"
)

const introduction = "The paper is C.H.J. Pang, “Subdifferentiable functions and partial data communication in a " +
	"distributed deterministic asynchronous Dykstra’s algorithm”. It has no experiments, so these runs test its " +
	"statements and do not copy any figures. A run can refute a claim, but cannot prove it. Inequalities allow for " +
	"rounding error, and rates are fitted only to values well above that error. An exponent is the p of a fitted " +
	"curve proportional to nᵖ, and ρ is the factor per round of a fitted curve proportional to ρⁿ."

// writeReport writes claims.csv and report.html.
func (p *Plan) writeReport(dir string, o Outcome) error {
	if err := o.writeCSV(filepath.Join(dir, claimsFile)); err != nil {
		return err
	}
	page := report.Page{
		Title: "The claims of the paper, tested", Outcome: o.Sentence(), Verdict: colour(len(o.Failed) == 0),
		Sections: []report.Section{p.overview()},
		Command:  []string{"simrun", "reproduce"}, Footer: "dyksim " + version.String(),
	}
	if len(p.edited) > 0 {
		page.Warnings = []string{
			"The texts below describe the built-in scenarios, but these files were run instead: " +
				strings.Join(p.edited, ", "),
		}
		page.Warnings = append(page.Warnings, p.Warnings()...)
		page.Command = append(page.Command, "--scenarios", p.folder)
	}
	for _, t := range p.trials {
		page.Sections = append(page.Sections, t.section())
	}
	page.Sections = append(page.Sections, p.runsSection())
	html, err := page.HTML()
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, ReportFile), html, 0o666)
}

func colour(held bool) report.Verdict {
	if held {
		return report.Good
	}
	return report.Bad
}

func badge(v metrics.Verdict) report.Cell {
	return report.Cell{Text: string(v), Verdict: colour(v == metrics.Held)}
}

func (t *trial) heading() string { return fmt.Sprintf("%d. %s", t.number, t.title) }

func (p *Plan) overview() report.Section {
	s := report.Section{
		Text: introduction, Table: report.Table{Header: []string{"Claim", "Tests that held", "Verdict"}},
	}
	for _, t := range p.trials {
		s.Table.Rows = append(s.Table.Rows, []report.Cell{
			{Text: t.heading()}, {Text: fmt.Sprintf("%d of %d", t.held(), len(t.findings)), Numeric: true},
			badge(verdictOf(t.held() == len(t.findings))),
		})
	}
	return s
}

func (t *trial) section() report.Section {
	s := report.Section{
		Heading: t.heading(), Text: t.statement,
		Table: report.Table{Header: []string{"Claim", "Expected", "Measured", "Verdict"}},
	}
	for _, f := range t.findings {
		s.Table.Rows = append(s.Table.Rows, []report.Cell{
			{Text: f.Claim}, {Text: f.Expected}, {Text: f.Measured}, badge(f.Verdict),
		})
	}
	for i, f := range t.figures {
		s.Figures = append(s.Figures, report.Figure{
			Title: f.title, Reading: fmt.Sprintf("%s (%s)", f.reading, f.name), PNG: t.images[i],
		})
	}
	return s
}

func (p *Plan) runsSection() report.Section {
	s := report.Section{
		Heading: "The runs",
		Text: "Each command repeats one run, and draws the figures of that run. The result folders are beside " +
			"this report, and can be given to simrun plot.",
		Table: report.Table{Header: []string{"Claim", "Folder", "Command", "Checks that failed"}},
	}
	for _, t := range p.trials {
		for _, r := range t.runs {
			var failed []string
			for _, c := range r.Summary.Checks {
				if c.Verdict == metrics.Failed {
					failed = append(failed, c.Name)
				}
			}
			s.Table.Rows = append(s.Table.Rows, []report.Cell{
				{Text: fmt.Sprint(t.number)}, {Text: path.Join(runsFolder, r.folder), Numeric: true},
				{Text: wording.Command(r.command()...), Code: true}, {Text: strings.Join(failed, ", ")},
			})
		}
	}
	s.Notes = []string{
		"Two checks are meant to fail. Claim 9 breaks connectivity on purpose. The blocks of claim 10 couple the " +
			"duals of several nodes, which Proposition 3.20 does not cover. Its conditions are sufficient but " +
			"not necessary.",
	}
	return s
}

// command returns the arguments that repeat the run.
func (r *run) command() []string {
	args := []string{"simrun", "run", r.source}
	for _, override := range r.overrides {
		args = append(args, "--set", override)
	}
	return args
}
