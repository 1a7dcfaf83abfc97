package sweep

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/dyksim/dyksim/internal/slurm"
	"github.com/dyksim/dyksim/internal/version"
)

// Cluster is experiment.Slurm.
type Cluster struct {
	TaskArgs    []string
	Options     []string
	RunsPerTask int
}

const slurmLogs = "slurm"

// joinCluster finds the folder's queue, and lets the jobs of a sweep that was
// killed finish their runs.
func (w *sweeper) joinCluster(ctx context.Context) error {
	dir, err := filepath.EvalSymlinks(w.folder.Dir)
	if err == nil {
		dir, err = filepath.Abs(dir)
	}
	if err != nil {
		return err
	}
	w.queue = &slurm.Queue{Dir: filepath.Join(dir, slurmLogs), Note: func(text string) { w.note("%s", text) }}
	earlier, err := w.queue.Status(ctx)
	if len(earlier.Jobs) == 0 {
		return err
	}
	w.note("waiting for %s, which an earlier sweep in this folder left", earlier.Name())
	err = w.await(ctx, nil)
	if errors.Is(err, slurm.ErrNeverStarts) {
		w.note("cancelling %s, which can never start", earlier.Name())
		return w.queue.Cancel()
	}
	if err != nil {
		return worse(err, w.queue.Cancel())
	}
	return nil
}

// worse keeps an interruption from hiding that jobs could not be cancelled.
func worse(cause, left error) error {
	if left != nil && errors.Is(cause, context.Canceled) {
		return left
	}
	return errors.Join(cause, left)
}

func (w *sweeper) runOnSlurm(ctx context.Context, missing []*sweepRun) error {
	folder := taskFolder(filepath.Dir(w.queue.Dir))
	err := w.runArrays(ctx, folder, missing)
	if err == nil {
		err = w.collect(ctx, folder, missing)
	} else if left := w.queue.Cancel(); left != nil {
		return worse(err, left) // the jobs still need their folder
	}
	folder.clear()
	removeEmptyLogs(w.queue.Dir)
	return err
}

// runArrays has one array follow another, so the queue never holds more tasks than the limit.
func (w *sweeper) runArrays(ctx context.Context, folder taskFolder, missing []*sweepRun) (err error) {
	if w.arrayLimit == 0 {
		w.arrayLimit, err = w.queue.ArrayLimit(ctx)
		if err != nil {
			return err
		}
	}
	if err := errors.Join(folder.prepare(w.grid), os.MkdirAll(w.queue.Dir, 0o777)); err != nil {
		return fmt.Errorf("preparing the tasks for Slurm: %w", err)
	}
	array := slurm.Array{
		Name: version.Program() + "-" + w.grid.base.Name(), Options: w.options.Cluster.Options, AtOnce: w.options.Jobs,
		Command: slices.Concat([]string{folder.program()}, w.options.Cluster.TaskArgs, []string{string(folder)}),
	}
	perTask, automatic := w.options.Cluster.RunsPerTask, w.options.Cluster.RunsPerTask <= 0
	if automatic {
		perTask = w.runsPerMinute(ctx, missing)
	}
	for rest := missing; len(rest) > 0; {
		if automatic {
			perTask = max(perTask, ceilDiv(len(rest), w.arrayLimit))
		}
		tasks := slices.Collect(slices.Chunk(rest, min(perTask, len(rest))))
		array.Tasks = min(w.arrayLimit, len(tasks))
		if err := folder.assign(array.First, tasks[:array.Tasks]); err != nil {
			return fmt.Errorf("preparing the tasks for Slurm: %w", err)
		}
		job, err := w.queue.Submit(ctx, array)
		switch {
		case errors.Is(err, slurm.ErrTooManyTasks) && array.Tasks > 1:
			w.arrayLimit = array.Tasks / 2
			w.note("%d tasks are over the limit on queued jobs: trying %d", array.Tasks, w.arrayLimit)
			continue
		case errors.Is(err, slurm.ErrTooManyTasks):
			return fmt.Errorf("even one task is %w\nRepeat the sweep when some of your other jobs have ended", err)
		case err != nil:
			return err
		}
		w.note("Slurm job %s has tasks %d to %d of %d; runs per task: %d", job, array.First+1, array.First+array.Tasks, array.First+len(tasks), len(tasks[0]))
		if err := w.await(ctx, missing); err != nil {
			return err
		}
		array.First, rest = array.First+array.Tasks, rest[min(array.Tasks*len(tasks[0]), len(rest)):]
	}
	return nil
}

// await waits for the queue to empty. It tells of each new reason for which tasks
// are pending at once, and of other changes once a minute.
func (w *sweeper) await(ctx context.Context, missing []*sweepRun) error {
	reasons, told, toldAt := map[string]bool{"": true}, "", time.Now()
	return w.queue.Wait(ctx, func(s slurm.Status) {
		news := s.String()
		if len(missing) > 0 {
			done := w.countPresent(missing)
			w.progress(done, len(missing))
			news = fmt.Sprintf("%d of %d runs done; %s", done, len(missing), news)
		}
		if len(s.Jobs) > 0 && (!reasons[s.Reason] || news != told && time.Since(toldAt) >= time.Minute) {
			reasons[s.Reason], told, toldAt = true, news, time.Now()
			w.note("%s", news)
		}
	})
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// runsPerMinute times a few of the runs here, for two seconds at most, and throws
// them away. If that is not enough for them, they are long enough to go alone.
func (w *sweeper) runsPerMinute(ctx context.Context, runs []*sweepRun) int {
	ctx, stop := context.WithTimeout(ctx, 2*time.Second)
	defer stop()
	// Cells differ more than replicates do, and the first replicate leads the list.
	span := min(len(runs), w.grid.cells)
	trials, finished, start := min(span, 5), 0, time.Now()
	for i := 0; i < trials && ctx.Err() == nil; i++ {
		id := runs[(span-1)-i*span/trials].runID
		if _, err := w.grid.run(ctx, id, filepath.Join(w.folder.Scratch, id.Key)); err == nil {
			finished++
		}
	}
	return max(1, int(float64(finished)/max(time.Since(start), time.Millisecond).Minutes()))
}

func (w *sweeper) countPresent(runs []*sweepRun) (done int) {
	present, _ := w.presentRuns() // an error shows again when they are collected
	for _, r := range runs {
		if present[r.folder()] {
			done++
		}
	}
	return done
}

// collect judges the runs by their folders, whatever Slurm says of the tasks.
func (w *sweeper) collect(ctx context.Context, folder taskFolder, runs []*sweepRun) error {
	present, err := w.presentRuns()
	if err == nil {
		err = w.loadRuns(ctx, runs, present)
	}
	for _, r := range runs {
		if r.summary != nil {
			continue
		}
		r.failure = "its Slurm task ended first: see the logs in the sweep's folder " + slurmLogs + ", and repeat the sweep to make it up"
		if reason, err := os.ReadFile(folder.failure(r.Key)); err == nil {
			r.failure = string(reason)
		}
	}
	return err
}

// removeEmptyLogs leaves the logs that have something to say.
func removeEmptyLogs(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		isLog, _ := filepath.Match(slurm.LogPattern, e.Name())
		if info, err := e.Info(); isLog && err == nil && info.Size() == 0 {
			os.Remove(filepath.Join(dir, e.Name()))
		}
	}
}
