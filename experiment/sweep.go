package experiment

import (
	"context"

	"github.com/dyksim/dyksim/experiment/internal/sweep"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// SweepOptions adjust how a sweep is carried out. None changes the course of a run.
type SweepOptions struct {
	// Jobs is the number of runs at a time, by default one for each core. With
	// Slurm it bounds the tasks at a time, by default not at all.
	Jobs int
	// OtherVersion says what becomes of runs that another version of the program
	// left in the folder. By default the sweep is refused.
	OtherVersion VersionPolicy
	// Slurm, if set, has a cluster do the runs.
	Slurm *Slurm
	// Progress, if set, is told how many of the missing runs are done, first with
	// 0. Each batch of trials for tuning is counted likewise, before the runs.
	// Note, if set, is told what else happens. No two calls overlap.
	Progress func(done, missing int)
	Note     func(text string)
}

// VersionPolicy is a way to deal with the runs of another version of the program.
type VersionPolicy string

// The policies. The zero value refuses a folder that holds such runs.
const (
	Rerun VersionPolicy = "rerun" // set them aside, and do them again
	Keep  VersionPolicy = "keep"  // count them, with a warning
)

// Slurm has a sweep's runs done by job arrays. The nodes must see the sweep's
// folder at the same path; they run a copy of this program that is put there.
type Slurm struct {
	// TaskArgs make this program pass the two arguments after them to [SweepTask].
	TaskArgs []string
	// Options are passed on to sbatch.
	Options []string
	// RunsPerTask is by default what takes about a minute, going by a short trial.
	RunsPerTask int
}

// Sweep runs every cell of a scenario's [sweep] table for every replicate, and
// writes the results, without figures, to dir. That must be absent, empty or a
// sweep's folder, in which case only the runs that it lacks are done. Keys that are
// "tune" get their values first, by trials on other replicates.
//
// Nothing is written unless every cell is valid. A run that fails is no error: it
// has the status [results.Failed]. Cancelling ctx keeps the finished runs, and
// returns the context's error.
func Sweep(ctx context.Context, s *scenarios.Scenario, dir string, o SweepOptions) (*results.Sweep, error) {
	return sweep.Run(ctx, s, dir, runInSweep, sweep.Options{
		Jobs: o.Jobs, RerunOthers: o.OtherVersion == Rerun, KeepOthers: o.OtherVersion == Keep,
		Cluster: (*sweep.Cluster)(o.Slurm), Progress: o.Progress, Note: o.Note,
	})
}

// CheckSweep checks every run of a sweep as [Sweep] would, and runs nothing. It
// also reports the cells whose problem the algorithm refuses.
func CheckSweep(ctx context.Context, s *scenarios.Scenario) (warnings []string, err error) {
	return sweep.Check(ctx, s, Check)
}

// SweepTask does the runs of one task of a sweep on [Slurm], as many at a time as
// the task has CPUs. Its arguments are the two that follow Slurm.TaskArgs.
func SweepTask(ctx context.Context, dir, task string) error {
	return sweep.Task(ctx, dir, task, runInSweep)
}

func runInSweep(ctx context.Context, s *scenarios.Scenario, dir string) (*results.Summary, error) {
	if dir != "" {
		return Run(ctx, s, dir, Options{})
	}
	setup, err := s.Build()
	if err != nil {
		return nil, err
	}
	run, err := Simulate(ctx, setup, Options{})
	if err != nil {
		return nil, err
	}
	return &run.Summary, nil
}
