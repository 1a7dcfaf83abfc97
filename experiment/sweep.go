package experiment

import (
	"context"

	"github.com/dyksim/dyksim/experiment/internal/sweep"
	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// SweepOptions adjust how a sweep is carried out. None of them changes the result of a run.
type SweepOptions struct {
	// Jobs is the number of simultaneous runs, by default one for each core. With Slurm it limits the number of
	// simultaneous tasks, which by default is unlimited. Fewer runs are done at a time if no more fit in memory.
	Jobs int
	// OtherVersion says what to do with runs that another version of the program left in the folder. By default the
	// sweep is refused.
	OtherVersion VersionPolicy
	// Slurm, if set, sends the runs to a cluster.
	Slurm *Slurm
	// Progress, if set, is called with the number of missing runs that are done, starting with 0. Before the runs, each
	// batch of tuning trials is reported in the same way. Note, if set, receives messages about anything else that
	// happens. The two are never called concurrently.
	Progress func(done, missing int)
	Note     func(text string)
}

// VersionPolicy is a way to deal with the runs of another version of the program.
type VersionPolicy string

// The policies. The zero value refuses a folder that holds such runs.
const (
	Rerun VersionPolicy = "rerun" // Set those runs aside, and do them again.
	Keep  VersionPolicy = "keep"  // Include them in the results, with a warning.
)

// Slurm configures a sweep whose runs are done by job arrays. The cluster's nodes must see the sweep's folder at the
// same path. They run a copy of this program that is placed in that folder.
type Slurm struct {
	// TaskArgs are the command-line arguments that make this program call [SweepTask] with the two arguments that
	// follow them.
	TaskArgs []string
	// Options are passed on to sbatch.
	Options []string
	// RunsPerTask is the number of runs in one task. By default a short trial chooses it so that a task takes about a
	// minute.
	RunsPerTask int
}

// Sweep runs every cell of a scenario's [sweep] table for every replicate, and writes the results, without figures, to
// dir. The folder must be absent or empty, or hold an earlier sweep, in which case only the missing runs are done. Keys
// with the value "tune" are tuned first, by trials on separate replicates.
//
// Nothing is written unless every cell is valid. A run that fails does not cause an error, but gets the status
// [results.Failed]. Cancelling ctx keeps the finished runs, and returns the context's error.
func Sweep(ctx context.Context, s *scenarios.Scenario, dir string, o SweepOptions) (*results.Sweep, error) {
	return sweep.Run(ctx, s, dir, runInSweep, o.internal())
}

func (o SweepOptions) internal() sweep.Options {
	return sweep.Options{
		Jobs: o.Jobs, RerunOthers: o.OtherVersion == Rerun, KeepOthers: o.OtherVersion == Keep,
		Cluster: (*sweep.Cluster)(o.Slurm), Progress: o.Progress, Note: o.Note,
	}
}

// CheckSweep checks every run of a sweep as [Sweep] would, without running anything. It also reports the cells whose
// problem the algorithm refuses.
func CheckSweep(ctx context.Context, s *scenarios.Scenario) (warnings []string, err error) {
	warnings, _, err = CheckSweepMemory(ctx, s)
	return warnings, err
}

// CheckSweepMemory is like [CheckSweep], and also estimates the memory of the largest run.
func CheckSweepMemory(
	ctx context.Context, s *scenarios.Scenario,
) (warnings []string, largest scenarios.Memory, err error) {
	return sweep.Check(ctx, s, CheckSample)
}

// SweepTask does the runs of one task of a sweep on [Slurm], as many at a time as
// the task has CPUs. Its arguments are the two that follow Slurm.TaskArgs.
func SweepTask(ctx context.Context, dir, task string) error {
	return sweep.Task(ctx, dir, task, runInSweep, new(improver).run)
}

// runInSweep does one run of a sweep. With an empty dir, it does a tuning trial, which writes nothing.
func runInSweep(ctx context.Context, s *scenarios.Scenario, dir string) (*results.Summary, error) {
	if dir != "" {
		return runToFolder(ctx, s, dir, Options{}, nil)
	}
	setup, err := s.Build()
	if err != nil {
		return nil, err
	}
	sim, err := newSimulation(setup, Options{})
	if err != nil {
		return nil, err
	}
	// Otherwise tuning would favour a value at which the run merely dips below the tolerance.
	filled, _ := tomltree.Parse(s.TOML()) // the text was generated from a tree, so it parses
	sim.hold.confirm = filled.Get("stop").Get("hold") == nil
	summary, _, err := sim.execute(ctx, &memoryOutput{})
	return summary, err
}
