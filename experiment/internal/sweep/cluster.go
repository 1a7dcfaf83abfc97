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
	"github.com/dyksim/dyksim/internal/wording"
)

// Cluster has the fields of experiment.Slurm, which documents them.
type Cluster struct {
	TaskArgs    []string
	Options     []string
	RunsPerTask int
}

// slurmLogs is the subfolder of a sweep that holds the logs of its tasks.
const slurmLogs = "slurm"

// joinCluster sets up w.queue. If an earlier sweep in this folder was killed and left jobs behind, it waits for them to
// finish their runs.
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
	w.note("waiting for %s, which an earlier sweep in this folder left in the queue", earlier.Name())
	err = w.await(ctx, nil)
	if errors.Is(err, slurm.ErrNeverStarts) {
		w.note("cancelling %s, which can never start", earlier.Name())
		return w.queue.Cancel()
	}
	if err != nil {
		return withCancelError(err, w.queue.Cancel())
	}
	return nil
}

// withCancelError combines the error that ended a sweep with the one, if any, from cancelling its jobs. An interruption
// is dropped in that case, since callers do not print it and would hide that jobs are left.
func withCancelError(cause, cancelErr error) error {
	if cancelErr != nil && errors.Is(cause, context.Canceled) {
		return cancelErr
	}
	return errors.Join(cause, cancelErr)
}

func (w *sweeper) runOnSlurm(ctx context.Context, missing []*sweepRun) error {
	folder := taskFolder(filepath.Dir(w.queue.Dir))
	err := w.runArrays(ctx, folder, missing)
	if err == nil {
		err = w.collect(ctx, folder, missing)
	} else if cancelErr := w.queue.Cancel(); cancelErr != nil {
		return withCancelError(err, cancelErr) // the jobs may still be running, so their folder must stay
	}
	folder.clear()
	removeEmptyLogs(w.queue.Dir)
	return err
}

// runArrays submits job arrays one after another, so that the queue never holds more than arrayLimit of our tasks.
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
		Name:    version.Program() + "-" + w.grid.base.Name(),
		Options: w.options.Cluster.Options,
		AtOnce:  w.options.Jobs,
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
			w.note("%d tasks exceed the limit on queued jobs, so trying again with %d", array.Tasks, w.arrayLimit)
			continue
		case errors.Is(err, slurm.ErrTooManyTasks):
			return fmt.Errorf("even one task is %w\nRepeat the sweep when some of your other jobs have ended", err)
		case err != nil:
			return err
		}
		w.note("Slurm job %s has tasks %d to %d of %d, with %s per task",
			job, array.First+1, array.First+array.Tasks, array.First+len(tasks), wording.Counted(len(tasks[0]), "run"))
		if err := w.await(ctx, missing); err != nil {
			return err
		}
		array.First, rest = array.First+array.Tasks, rest[min(array.Tasks*len(tasks[0]), len(rest)):]
	}
	return nil
}

// await waits until the sweep has no jobs in the queue. It reports a new reason for which tasks are pending or held
// at once, and other changes at most once a minute.
func (w *sweeper) await(ctx context.Context, missing []*sweepRun) error {
	seenReasons, reported, reportedAt := map[string]bool{"": true}, "", time.Now()
	return w.queue.Wait(ctx, func(s slurm.Status) {
		status := s.String()
		if len(missing) > 0 {
			done := w.countPresent(missing)
			w.progress(done, len(missing))
			status = fmt.Sprintf("%d of %d runs done; %s", done, len(missing), status)
		}
		isNew := !seenReasons[s.Reason] || !seenReasons[s.Hold]
		if len(s.Jobs) > 0 && (isNew || status != reported && time.Since(reportedAt) >= time.Minute) {
			seenReasons[s.Reason], seenReasons[s.Hold] = true, true
			reported, reportedAt = status, time.Now()
			w.note("%s", status)
		}
	})
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// runsPerMinute estimates how many runs take a minute. It times a few of them locally, for at most two seconds, and
// discards their results. If none finishes in that time, each is long enough to be a task of its own.
func (w *sweeper) runsPerMinute(ctx context.Context, runs []*sweepRun) int {
	ctx, stop := context.WithTimeout(ctx, 2*time.Second)
	defer stop()
	// Sample across the cells, which differ more than replicates do. The list begins with one run of each cell.
	span := min(len(runs), w.grid.cells)
	samples, finished, start := min(span, 5), 0, time.Now()
	for i := 0; i < samples && ctx.Err() == nil; i++ {
		id := runs[(span-1)-i*span/samples].runID
		if _, err := w.grid.run(ctx, id, filepath.Join(w.folder.Scratch, id.Key)); err == nil {
			finished++
		}
	}
	return max(1, int(float64(finished)/max(time.Since(start), time.Millisecond).Minutes()))
}

func (w *sweeper) countPresent(runs []*sweepRun) (done int) {
	present, _ := w.presentRuns() // collect will meet the same error, and report it
	for _, r := range runs {
		if present[r.folder()] {
			done++
		}
	}
	return done
}

// collect loads the runs that the tasks have finished, and marks the others as failed. Only the folder counts, whatever
// state Slurm reports for a task.
func (w *sweeper) collect(ctx context.Context, folder taskFolder, runs []*sweepRun) error {
	present, err := w.presentRuns()
	if err == nil {
		err = w.loadRuns(ctx, runs, present)
	}
	for _, r := range runs {
		if r.summary != nil {
			continue
		}
		r.failure = "its Slurm task ended before the run finished: see the logs in the sweep's subfolder " +
			slurmLogs + ", and repeat the sweep to do the run again"
		if reason, err := os.ReadFile(folder.failure(r.Key)); err == nil {
			r.failure = string(reason)
		}
	}
	return err
}

// removeEmptyLogs deletes the empty logs, so that those with an error are easy to find.
func removeEmptyLogs(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		isLog, _ := filepath.Match(slurm.LogPattern, e.Name())
		if info, err := e.Info(); isLog && err == nil && info.Size() == 0 {
			os.Remove(filepath.Join(dir, e.Name()))
		}
	}
}
