package cli

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/internal/memory"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/plots"
	"github.com/dyksim/dyksim/results"
)

type runFlags struct {
	scenarioFlags
	out                   string
	noPlots, trace, force bool
}

func newRunCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run SCENARIO",
		Short: "Simulate a scenario, and write its results and figures",
		Example: `  simrun run quickstart
  simrun run quickstart --set algorithm.protocol=courier --seed 7 --trace
  simrun run out/quickstart/scenario.toml    # repeats that run bit for bit`,
		Args: scenarioArgument,
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.register(cmd)
	cmd.Flags().StringVar(&f.out, "out", "",
		"write to `DIR`, which must be new or empty (default: out/NAME, with a number if that exists)")
	cmd.Flags().BoolVar(&f.force, "force", false, "replace the earlier run in the --out folder")
	cmd.Flags().BoolVar(&f.noPlots, "no-plots", false, "do not write the figures or the report")
	cmd.Flags().BoolVar(&f.trace, "trace", false,
		"write trace.json, a timeline of the events that can be opened in Perfetto")
	return cmd
}

func (f *runFlags) run(cmd *cobra.Command, nameOrPath string) error {
	s, err := f.load(cmd, nameOrPath)
	if err != nil {
		return err
	}
	if s.Sweep() != nil && s.Tuning() == nil {
		printWarnings(cmd, []string{"[sweep] has no effect on a single run: use 'simrun sweep' to run all its cells"})
	}
	if limit, need := memory.Available(), s.Memory(); limit.Admit(need) == nil {
		printWarnings(cmd, limit.Warnings(need))
	}
	dir := f.out
	if dir == "" {
		dir = unusedFolder(s.Name())
	}
	bar, stale := newProgress(), plots.Outputs{Columns: ownColumns(dir), Dir: dir}
	summary, err := experiment.Run(cmd.Context(), s, dir, experiment.Options{
		Trace: f.trace, Replace: f.force,
		Progress: func(done float64) { bar.show(done, "simulating") },
	})
	bar.close()
	if errors.Is(err, results.ErrOccupied) {
		return fmt.Errorf("%w: choose another --out; --force replaces a folder only if it holds an earlier run", err)
	}
	if err != nil {
		return err
	}
	printWarnings(cmd, summary.Warnings)
	return errors.Join(f.draw(dir, stale), printResult(cmd, describeRun(summary, dir)))
}

func (f *runFlags) draw(dir string, stale plots.Outputs) error {
	return replaceFigures(dir, stale.OfRun, f.noPlots, func(out string) ([]string, error) {
		runtime.GC() // free the simulation's memory, so that reading a large network back can reuse it
		run, err := results.Read(dir)
		if err != nil {
			return nil, err
		}
		return plots.Run(run, out, plots.Options{})
	})
}

func describeRun(s *results.Summary, dir string) string {
	var text strings.Builder
	line := func(label, format string, args ...any) {
		fmt.Fprintf(&text, "  %-8s %s\n", label, fmt.Sprintf(format, args...))
	}
	fmt.Fprintf(&text, "%s: %s on %s\n%s\n", s.Name, s.Algorithm, describeSize(s.Nodes, s.Edges, s.Directed, s.Dim),
		s.Outcome)
	line("problem", "%s", s.Problem)
	switch o := s.Optimum; {
	case o == nil:
	case o.X == nil:
		line("optimum", "value %.10g, attained at more than one point", o.Value)
	case o.Unverified:
		line("optimum", "value %.10g, with x* as given and unverified", o.Value)
	default:
		line("optimum", "value %.10g, with x* accurate to %.1g", o.Value, o.Accuracy)
	}
	var final []string
	shown := []string{"gap", "v_A_norm", "E", "D", "error", "consensus", "objective_gap", "test_loss", "test_accuracy"}
	for _, name := range append(shown, s.Columns...) {
		if v, known := s.Final[name]; known {
			final = append(final, fmt.Sprintf("%s %.3g", name, v))
		}
	}
	if v := s.Final["violation"]; v > 0 {
		final = append(final, fmt.Sprintf("violation %.3g", v))
	}
	line("final", "%s", strings.Join(final, ", "))
	var costs []string
	for _, q := range metrics.Quantities() {
		if spent := s.Final[q.Name]; q.Spent != nil && (spent > 0 || !q.Calls) {
			amount := strconv.FormatFloat(math.Round(100*spent)/100, 'f', -1, 64)
			costs = append(costs, amount+" "+strings.ReplaceAll(q.Name, "_", " "))
		}
	}
	line("cost", "%s", strings.Join(costs, ", "))
	var measured []string
	if age, known := s.Final["age_mean"]; known && !slices.Contains(s.Columns, "age_mean") {
		measured = append(measured, "age_mean "+rounded(age))
	}
	for _, m := range results.Measures() {
		if v := m.Of(s); v != nil {
			measured = append(measured, m.Name+" "+rounded(*v))
		}
	}
	if len(measured) > 0 {
		line("measured", "%s", strings.Join(measured, ", "))
	}
	line("checks", "%s", describeChecks(s.Checks))
	for _, note := range s.Notes {
		line("note", "%s", note)
	}
	line("results", "%s (fingerprint %s)", dir, s.Fingerprint)
	return text.String()
}

func describeChecks(checks []metrics.Check) string {
	names := map[metrics.Verdict][]string{}
	for _, c := range checks {
		names[c.Verdict] = append(names[c.Verdict], c.Name)
	}
	text := fmt.Sprintf("%d of %d held", len(names[metrics.Held]), len(checks)-len(names[metrics.Skipped]))
	if len(names[metrics.Skipped]) == len(checks) {
		text = "none applied to this run"
	}
	for _, verdict := range []metrics.Verdict{metrics.Failed, metrics.Skipped} {
		if len(names[verdict]) > 0 {
			text += fmt.Sprintf("; %s: %s", verdict, strings.Join(names[verdict], ", "))
		}
	}
	return text
}
