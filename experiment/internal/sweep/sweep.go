// Package sweep runs a scenario over the values of its keys, here or on Slurm, and
// sums the runs up. Package experiment is its public face.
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

	"github.com/dyksim/dyksim/internal/slurm"
	"github.com/dyksim/dyksim/internal/sweepdir"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// Runner does one run, and writes its folder unless dir is empty.
type Runner func(ctx context.Context, s *scenarios.Scenario, dir string) (*results.Summary, error)

// Options are those of experiment.SweepOptions.
type Options struct {
	Jobs int
	// With neither of these, a folder with runs of another version is refused.
	RerunOthers, KeepOthers bool
	Cluster                 *Cluster
	Progress                func(done, missing int)
	Note                    func(text string)
}

// Run does the runs that the sweep in dir lacks, and writes its tables.
func Run(ctx context.Context, s *scenarios.Scenario, dir string, run Runner, o Options) (*results.Sweep, error) {
	w := &sweeper{grid: newGrid(s, run), options: o, workers: cmp.Or(max(o.Jobs, 0), runtime.GOMAXPROCS(0))}
	if o.Cluster != nil {
		if err := slurm.Check(o.Cluster.Options); err != nil {
			return nil, err
		}
		w.workers = runtime.GOMAXPROCS(0)
	}
	var err error
	w.plan, err = w.grid.plan(ctx, w.workers)
	if err != nil {
		return nil, err
	}
	w.folder, err = sweepdir.Open(dir)
	if err != nil {
		return nil, err
	}
	defer w.folder.Close()
	if w.folder.Unlocked != nil {
		w.note("%s cannot be locked (%v): start no other sweep in it while this one runs", dir, w.folder.Unlocked)
	}
	if err := w.complete(ctx); err != nil {
		return nil, err
	}
	sweep := w.summarise()
	if err := w.publish(sweep); err != nil {
		return nil, fmt.Errorf("writing the results to %s: %w", dir, err)
	}
	return sweep, nil
}

// sweeper is one call of Run.
type sweeper struct {
	grid    *grid
	plan    *plan
	folder  *sweepdir.Folder
	options Options
	workers int

	// replaced counts the runs that were set aside.
	replaced int

	tuners []*tuner
	// trialsDone counts the runs that this call did for tuning, and keptTrials holds
	// those that it took from another version.
	trialsDone int
	keptTrials []*sweepRun

	// These are for a sweep on a cluster.
	queue      *slurm.Queue
	arrayLimit int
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

// complete sees to it that every run has a folder or a failure.
func (w *sweeper) complete(ctx context.Context) error {
	if w.options.Cluster != nil {
		if err := w.joinCluster(ctx); err != nil {
			return err
		}
	}
	if err := w.tune(ctx); err != nil {
		return err
	}
	missing, err := w.takeStock(ctx, w.plan.runs)
	if err != nil {
		return err
	}
	w.noteOthers()
	return w.perform(ctx, missing)
}

// perform does runs, here or on the cluster.
func (w *sweeper) perform(ctx context.Context, missing []*sweepRun) error {
	// An earlier sweep keeps its scenario and tables until this one has its own.
	if !sweepdir.Exists(filepath.Join(w.folder.Dir, sweepdir.Manifest)) {
		if err := w.saveScenario(); err != nil {
			return err
		}
	}
	w.progress(0, len(missing))
	if w.options.Cluster != nil && len(missing) > 0 {
		return w.runOnSlurm(ctx, missing)
	}
	var turn sync.Mutex
	done, store := 0, runStore{w.folder.Dir, w.folder.Scratch}
	return inParallel(ctx, len(missing), w.workers, func(i int) {
		missing[i].record(store.make(ctx, w.grid, missing[i].runID))
		turn.Lock()
		defer turn.Unlock()
		if ctx.Err() == nil {
			done++
			w.progress(done, len(missing))
		}
	})
}

func (w *sweeper) saveScenario() error {
	for _, file := range w.grid.files() {
		aside, err := w.folder.Put(file.Path, file.Data)
		if err != nil {
			return err
		}
		if aside != "" {
			w.note("the folder's earlier %s is kept as %s", file.Path, aside)
		}
	}
	return nil
}

// publish puts the scenario and the tables in place. The manifest is the first
// to go and the last to come, so that no reader takes two sweeps' files for one's.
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
	if s.Tuning != nil {
		names = slices.Insert(names, 0, sweepdir.TrialTable)
	} else if sweepdir.Exists(filepath.Join(s.Dir, sweepdir.Trials)) && sweepdir.Exists(filepath.Join(s.Dir, sweepdir.TrialTable)) {
		if _, err := w.folder.SetAside(sweepdir.TrialTable); err != nil { // it is an earlier sweep's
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
