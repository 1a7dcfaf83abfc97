package cli

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/plots"
	"github.com/dyksim/dyksim/results"
)

type explainFlags struct {
	sweepFlags
	replicates int
}

func newExplainCommand() *cobra.Command {
	var f explainFlags
	cmd := &cobra.Command{
		Use:   "explain SCENARIO [flags] [-- SBATCH_OPTION...]",
		Short: "Find which nodes, links or faults hold a scenario back",
		Long: `Run a scenario again with one part of its network improved at a time, and rank
the improvements by the time to the tolerance that they save.
Repeating the command does only the runs that are missing.`,
		Example: `  simrun explain quickstart
  simrun explain mine.toml --replicates 100    # narrower intervals`,
		Args: f.readArguments,
		RunE: func(cmd *cobra.Command, args []string) error { return f.explain(cmd, args[0]) },
	}
	f.registerAll(cmd, "write to `DIR`, which must be new, be empty or hold an explanation (default: out/NAME-explain)")
	cmd.Flags().IntVar(&f.replicates, "replicates", 0,
		"measure the leading changes on `N` replicates (default: 18 to 60, by the length of a run)")
	return cmd
}

func (f *explainFlags) explain(cmd *cobra.Command, nameOrPath string) error {
	// With fewer than 12 replicates, nothing could stand out from among all the changes that are tried.
	if cmd.Flags().Changed("replicates") && (f.replicates < 12 || f.replicates > 10_000) {
		return badInput{errors.New("--replicates must be from 12 to 10000")}
	}
	s, err := f.load(cmd, nameOrPath)
	if err != nil {
		return err
	}
	dir := cmp.Or(f.out, defaultFolder(s.Name())+"-explain")
	var e *results.Explanation
	_, err = f.withProgress(cmd, func() (err error) {
		e, err = experiment.Explain(cmd.Context(), s, dir, f.replicates, f.options)
		return err
	})
	if err != nil {
		return err
	}
	printWarnings(cmd, e.Warnings)
	for _, text := range e.Notes {
		f.options.Note("in the unchanged run: " + text)
	}
	isFigure := func(name string) bool { return name == "explain.png" || name == "report.html" }
	err = replaceFigures(dir, isFigure, f.noPlots, func(out string) ([]string, error) {
		return plots.Explain(e, out, plots.Options{})
	})
	return errors.Join(err, printResult(cmd, describeExplanation(e)))
}

func describeExplanation(e *results.Explanation) string {
	const mostLines = 12
	var text strings.Builder
	fmt.Fprintf(&text, "%s: the median time to the tolerance is %s\n\n", e.Name, e.Time.Text(wording.Time))
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "saves\t95% interval\treplicates\tchange (* stands out)")
	shown := 0
	for rank, line := range e.Improvements {
		if line.StandsOut {
			line.Change += " *"
		}
		if rank < mostLines || line.StandsOut || line.Target == "all" {
			shown++
			fmt.Fprintf(table, "%s\t%s\t%d\t%s\n", wording.Percents(line.Gain.Low, line.Gain.High),
				wording.Percents(line.Interval.Low, line.Interval.High), line.Replicates, line.Change)
		}
	}
	table.Flush() // writing to a strings.Builder cannot fail
	fmt.Fprintf(&text, "\n%s\n\nThe table shows %d of %s. The results are in %s\n",
		strings.Join(e.Findings, "\n"), shown, wording.Counted(len(e.Improvements), "change"), e.Dir)
	return text.String()
}
