// Package sweep runs a scenario for each combination of the values of some keys, locally or on Slurm, and summarises
// the runs. Package experiment provides its public API.
//
// A cell is one combination of values, and a replicate is a repetition of a cell with other random numbers. Each run is
// stored under a hash of its scenario, so a sweep that is repeated or extended does only the runs that are missing.
package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"

	"github.com/dyksim/dyksim/internal/memory"
	"github.com/dyksim/dyksim/internal/slurm"
	"github.com/dyksim/dyksim/internal/sweepdir"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// Runner performs one run, and writes its result folder, without the input files, unless dir is empty.
type Runner func(ctx context.Context, s *scenarios.Scenario, dir string) (*results.Summary, error)

// Options are those of experiment.SweepOptions.
type Options struct {
	Jobs int
	// If neither of these is set, a folder that holds runs of another version of the program is refused.
	RerunOthers, KeepOthers bool
	Cluster                 *Cluster
	Progress                func(done, missing int)
	Note                    func(text string)
}

// Run performs the runs that the sweep in dir lacks, and writes its tables.
func Run(ctx context.Context, s *scenarios.Scenario, dir string, run Runner, o Options) (*results.Sweep, error) {
	has := func(name string) bool { return sweepdir.Exists(filepath.Join(dir, name)) }
	if has(sweepdir.Explanation) && !has(sweepdir.Manifest) {
		return nil, fmt.Errorf("%w: %s holds an explanation: choose another --out", results.ErrOccupied, dir)
	}
	w, err := newSweeper(newGrid(s, run), o)
	if err != nil {
		return nil, err
	}
	w.plan, err = w.grid.plan(ctx, w.workers)
	if err != nil {
		return nil, err
	}
	if err := w.open(dir); err != nil {
		return nil, err
	}
	defer w.folder.Close()
	if err := w.complete(ctx); err != nil {
		return nil, err
	}
	sweep := w.summarise()
	if err := w.publish(sweep); err != nil {
		return nil, fmt.Errorf("writing the results to %s: %w", dir, err)
	}
	return sweep, nil
}

// sweeper holds the state of one call of Run, which goes through these stages:
//
//  1. grid.plan validates every run. Nothing has been written yet.
//  2. The folder is opened and locked until Run returns.
//  3. complete tunes the cells that ask for it, which replaces the plan, and then loads or performs each run.
//  4. summarise builds the tables from the runs' summaries, and publish writes them.
//
// Only the goroutine of Run changes these fields. A worker writes only to the one sweepRun that it was given.
type sweeper struct {
	grid    *grid
	plan    *plan
	folder  *sweepdir.Folder
	options Options
	workers int

	// replaced counts the stored runs that were set aside to be done again.
	replaced int

	tuners []*tuner
	// trialsDone counts the tuning runs that this call performed. keptTrials holds the stored tuning runs of another
	// version that it used.
	trialsDone int
	keptTrials []*sweepRun

	// These are set only for a sweep on a cluster. arrayLimit is the largest number of tasks to submit at once.
	queue      *slurm.Queue
	arrayLimit int
}

func newSweeper(g *grid, o Options) (*sweeper, error) {
	if o.Cluster != nil {
		return &sweeper{grid: g, options: o, workers: runtime.GOMAXPROCS(0)}, slurm.Check(o.Cluster.Options)
	}
	return &sweeper{grid: g, options: o, workers: cmp.Or(max(o.Jobs, 0), runtime.GOMAXPROCS(0))}, nil
}

// open locks the folder. Unless it returns an error, the caller must close w.folder.
func (w *sweeper) open(dir string) (err error) {
	w.folder, err = sweepdir.Open(dir)
	if err == nil && w.folder.Unlocked != nil {
		w.note("%s cannot be locked (%v), so do not start another sweep in it while this one is running", dir,
			w.folder.Unlocked)
	}
	return err
}

func (w *sweeper) note(format string, args ...any) {
	if w.options.Note != nil {
		w.options.Note(fmt.Sprintf(format, args...))
	}
}

func (w *sweeper) progress(done, missing int) {
	if w.options.Progress != nil {
		w.options.Progress(done, missing)
	}
}

// complete ensures that every run of the plan has either a summary or a failure.
func (w *sweeper) complete(ctx context.Context) error {
	if w.options.Cluster != nil {
		if err := w.joinCluster(ctx); err != nil {
			return err
		}
	} else {
		for _, warning := range memory.Available().Warnings(w.plan.largestNeed()) {
			w.note("for the largest cell: %s", warning)
		}
	}
	if err := w.tune(ctx); err != nil {
		return err
	}
	missing, err := w.findMissing(ctx, w.plan.runs)
	if err != nil {
		return err
	}
	w.noteUnusedRuns()
	return w.perform(ctx, missing)
}

// perform does the given runs, locally or on the cluster, and records their results in them.
func (w *sweeper) perform(ctx context.Context, missing []*sweepRun) error {
	// If the folder holds a finished sweep, its scenario must go on matching its tables until publish replaces both.
	save := w.saveScenario
	if sweepdir.Exists(filepath.Join(w.folder.Dir, sweepdir.Manifest)) {
		save = w.holdInputs
	}
	if err := save(); err != nil {
		return err
	}
	w.progress(0, len(missing))
	if w.options.Cluster != nil && len(missing) > 0 {
		return w.runOnSlurm(ctx, missing)
	}
	var progressLock sync.Mutex
	done, store := 0, runStore{w.folder.Dir, w.folder.Scratch}
	return inParallel(ctx, len(missing), w.workers, func(i int) {
		missing[i].record(store.make(ctx, w.grid, missing[i].runID))
		progressLock.Lock()
		defer progressLock.Unlock()
		if ctx.Err() == nil {
			done++
			w.progress(done, len(missing))
		}
	})
}

// holdInputs stores the input files of the new runs, so that these can be repeated even if the sweep is interrupted.
func (w *sweeper) holdInputs() error {
	for _, file := range w.grid.base.SweepInputs() {
		if err := w.folder.Hold(file.Path, file.Data); err != nil {
			return err
		}
	}
	return nil
}

func (w *sweeper) saveScenario() error {
	for _, file := range w.grid.files() {
		aside, err := w.folder.Put(file.Path, file.Data)
		if err != nil {
			return err
		}
		if aside != "" {
			w.note("the folder held a different %s, which is kept as %s", file.Path, aside)
		}
	}
	return nil
}

// publish moves the scenario and the tables into place. The manifest is removed first and written last, so that a
// reader never combines the files of two different sweeps.
func (w *sweeper) publish(s *results.Sweep) error {
	if err := results.WriteSweep(s, w.folder.Scratch); err != nil {
		return err
	}
	if err := os.Remove(filepath.Join(s.Dir, sweepdir.Manifest)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := w.saveScenario(); err != nil {
		return err
	}
	names := []string{sweepdir.RunsTable, sweepdir.CellTable, sweepdir.Manifest}
	exists := func(name string) bool { return sweepdir.Exists(filepath.Join(s.Dir, name)) }
	if s.Tuning != nil {
		names = slices.Insert(names, 0, sweepdir.TrialTable)
	} else if exists(sweepdir.Trials) && exists(sweepdir.TrialTable) {
		if _, err := w.folder.SetAside(sweepdir.TrialTable); err != nil { // it belongs to an earlier sweep
			return err
		}
	}
	for _, name := range names {
		if err := os.Rename(filepath.Join(w.folder.Scratch, name), filepath.Join(s.Dir, name)); err != nil {
			return err
		}
	}
	return nil
}
