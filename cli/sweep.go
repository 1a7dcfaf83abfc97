package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/internal/memory"
	"github.com/dyksim/dyksim/internal/slurm"
	"github.com/dyksim/dyksim/plots"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

type sweepFlags struct {
	scenarioFlags
	options          experiment.SweepOptions
	slurm            experiment.Slurm
	out              string
	noPlots, onSlurm bool
}

func newSweepCommand() *cobra.Command {
	var f sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep SCENARIO [flags] [-- SBATCH_OPTION...]",
		Short: "Run a scenario for several values of its keys, and summarise the replicates",
		Long: `Run every combination of the values in a scenario's [sweep] table, once for each
replicate, and write statistics and figures. Each combination is called a cell.
Repeating the command does only the runs that are missing.`,
		Example: `  simrun sweep study-loss
  simrun sweep study-loss --set sweep.replicates=50    # adds to the runs above
  simrun sweep quickstart --set sweep.replicates=10 --set 'sweep.vary.network.loss=[0, 0.3, 0.6]'
  simrun sweep mine.toml --slurm -- --partition=short --time=30`,
		Args: f.readArguments,
		RunE: func(cmd *cobra.Command, args []string) error { return f.sweep(cmd, args[0]) },
	}
	f.registerAll(cmd, "write to `DIR`, which must be new, be empty or hold a sweep (default: out/NAME)")
	return cmd
}

// registerAll declares the flags. outUsage is the description of --out.
func (f *sweepFlags) registerAll(cmd *cobra.Command, outUsage string) {
	flags := cmd.Flags()
	flags.SortFlags = false
	f.register(cmd)
	flags.StringVar(&f.out, "out", "", outUsage)
	flags.BoolVar(&f.noPlots, "no-plots", false, "do not write the figures or the report")
	flags.IntVar(&f.options.Jobs, "jobs", 0,
		"do `N` runs at a time (default: one per core); with --slurm, run at most N tasks at a time")
	flags.StringVar((*string)(&f.options.OtherVersion), "other-version", "",
		"`rerun|keep` stored runs that another version made (default: refuse to continue)")
	flags.BoolVar(&f.onSlurm, "slurm", false,
		"run on a Slurm cluster, whose nodes must have access to the --out folder")
	flags.StringArrayVar(&f.slurm.Options, "sbatch", nil,
		"pass `OPTION` to sbatch, like the arguments after --; may be repeated")
	flags.IntVar(&f.slurm.RunsPerTask, "runs-per-task", 0,
		"put `N` runs into each Slurm task (default: as many as take about a minute)")
}

func (f *sweepFlags) readArguments(cmd *cobra.Command, args []string) error {
	if dash := cmd.ArgsLenAtDash(); dash >= 0 {
		args, f.slurm.Options = args[:dash], append(f.slurm.Options, args[dash:]...)
	}
	changed := cmd.Flags().Changed
	switch policy := f.options.OtherVersion; {
	case changed("jobs") && f.options.Jobs < 1:
		return errors.New("--jobs must be at least 1")
	case changed("runs-per-task") && f.slurm.RunsPerTask < 1:
		return errors.New("--runs-per-task must be at least 1")
	case changed("other-version") && policy != experiment.Rerun && policy != experiment.Keep:
		return fmt.Errorf("--other-version is %q: write rerun or keep", policy)
	case f.onSlurm:
		f.slurm.TaskArgs, f.options.Slurm = []string{sweepTaskName}, &f.slurm
	case len(f.slurm.Options) > 0 || changed("runs-per-task"):
		return errors.New("--runs-per-task, --sbatch and options after -- apply only to a cluster: " +
			"add --slurm, or remove them")
	}
	return scenarioArgument(cmd, args)
}

func (f *sweepFlags) sweep(cmd *cobra.Command, nameOrPath string) error {
	s, err := f.load(cmd, nameOrPath)
	if err != nil {
		return err
	}
	dir := f.out
	if dir == "" {
		dir = defaultFolder(s.Name())
	}
	stale := plots.Outputs{Columns: ownColumns(dir), Dir: dir}
	var sweep *results.Sweep
	started, err := f.withProgress(cmd, func() (err error) {
		sweep, err = experiment.Sweep(cmd.Context(), s, dir, f.options)
		return err
	})
	if err != nil {
		return err
	}
	printWarnings(cmd, sweep.Warnings)
	for _, text := range sweep.NoteTexts() {
		f.options.Note(text)
	}
	return errors.Join(f.draw(sweep, stale), printResult(cmd, describeSweep(sweep, started)), sweepFailures(sweep))
}

// withProgress makes f.options show progress and notes, and calls work. It returns the size of the last batch of runs.
func (f *sweepFlags) withProgress(cmd *cobra.Command, work func() error) (started int, err error) {
	// This is a heap ballast. Short runs keep so little memory alive that the garbage collector would pause all jobs
	// after every few runs. The block makes collections rarer, and uses no physical memory as it is never touched.
	defer runtime.KeepAlive(make([]byte, 32<<20))
	bar := newProgress()
	f.options.Progress = func(done, missing int) {
		started = missing
		bar.show(float64(done)/float64(max(missing, 1)), fmt.Sprintf("%d of %d runs", done, missing))
	}
	f.options.Note = func(text string) {
		bar.close()
		cmd.PrintErrln("note:", printable(text))
	}
	err = work()
	bar.close()
	switch {
	case errors.Is(err, slurm.ErrUsage):
		err = badInput{err}
	case errors.Is(err, context.Canceled):
		cmd.PrintErrln("Interrupted. The finished runs are kept: repeat the command to do the rest.")
	}
	return started, err
}

func (f *sweepFlags) draw(s *results.Sweep, stale plots.Outputs) error {
	return replaceFigures(s.Dir, stale.OfSweep, f.noPlots, func(out string) ([]string, error) {
		return plots.Sweep(s, out, plots.Options{})
	})
}

const sweepTaskName = "sweep-task"

// newSweepTaskCommand returns the hidden command that each Slurm task of a sweep runs.
func newSweepTaskCommand() *cobra.Command {
	return &cobra.Command{
		Use:    sweepTaskName + " DIR TASK",
		Hidden: true,
		Args:   cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			return experiment.SweepTask(cmd.Context(), args[0], args[1])
		},
	}
}

func checkSweep(cmd *cobra.Command, s *scenarios.Scenario) error {
	warnings, largest, err := experiment.CheckSweepMemory(cmd.Context(), s)
	if err != nil {
		return err
	}
	printWarnings(cmd, append(warnings, memory.Available().Warnings(largest)...))
	sweep, cells := cmp.Or(s.Sweep(), &scenarios.Sweep{Replicates: 1}), 1
	for _, values := range sweep.Values {
		cells *= len(values)
	}
	return printResult(cmd, fmt.Sprintf("%s is valid: a sweep of %s\nmemory: %v for the largest run\n",
		s.Name(), sweepSize(cells, sweep.Replicates), largest)+describeReadings(s))
}
