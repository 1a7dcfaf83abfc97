package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

// Queue represents the user's jobs whose working directory is Dir. Their logs are written there too.
type Queue struct {
	// Dir is an absolute path that every node of the cluster can reach.
	Dir string
	// Note is called with a description of each problem that is not fatal.
	Note func(text string)

	// live holds the jobs last known to be queued, for when squeue does not answer.
	live []string
	// answered says that squeue has worked, so a later failure is not caused by its options and is worth a retry.
	answered bool
}

// task is a line of squeue.
type task struct{ job, state, partitions, reason string }

func (q *Queue) tasks(ctx context.Context, options ...string) (tasks []task, err error) {
	var out string
	err = q.retry(ctx, func(err error) bool { return q.answered || unanswered(err) }, func() (err error) {
		out, err = call(ctx, "", "squeue",
			append(options, "--me", "--all", "--array", "--noheader", "--format=%F|%T|%P|%r|%Z")...)
		return err
	})
	if err != nil {
		return nil, err
	}
	q.answered = true
	// Only the first line of a path can be compared, should it have several.
	ours, _, _ := strings.Cut(q.Dir, "\n")
	for line := range strings.Lines(out) {
		if f := strings.SplitN(strings.TrimSuffix(line, "\n"), "|", 5); len(f) == 5 && f[4] == ours {
			tasks = append(tasks, task{job: f[0], state: f[1], partitions: f[2], reason: f[3]})
		}
	}
	return tasks, nil
}

func jobsOf(tasks []task) (jobs []string) {
	for _, t := range tasks {
		jobs = append(jobs, t.job)
	}
	slices.Sort(jobs)
	return slices.Compact(jobs)
}

// Status asks for the tasks that are waiting, running or ending.
func (q *Queue) Status(ctx context.Context) (Status, error) {
	tasks, err := q.tasks(ctx)
	if err == nil {
		q.live = jobsOf(tasks)
	}
	return statusOf(tasks), err
}

// ErrNeverStarts is wrapped by the error of Wait for a job that would be pending for ever.
var ErrNeverStarts = errors.New("can never start")

// Wait returns when no job is left. It calls look with the status after each poll.
func (q *Queue) Wait(ctx context.Context, look func(Status)) error {
	// A reason may be out of date until the scheduler's next pass.
	const grace = 10 * time.Second
	lastStartable := time.Now()
	return poll(ctx, func() (bool, error) {
		s, err := q.Status(ctx)
		if err != nil {
			return false, err
		}
		look(s)
		if s.fix == "" {
			lastStartable = time.Now()
		} else if time.Since(lastStartable) > grace {
			return false, fmt.Errorf("%s %w, because Slurm gives the reason %s: %s", s.Name(), ErrNeverStarts, s.Reason, s.fix)
		}
		return len(s.Jobs) == 0, nil
	})
}

// Cancel ends every job, and waits until they are gone.
func (q *Queue) Cancel() error {
	ctx, stop := context.WithTimeout(context.Background(), time.Minute)
	defer stop()
	var refusal error
	err := poll(ctx, func() (bool, error) {
		if len(q.live) > 0 {
			// scancel also fails for a job that has just ended, so the queue decides.
			_, refusal = call(ctx, "", "scancel", q.live...)
		}
		if unanswered(refusal) {
			return false, nil
		}
		s, err := q.Status(ctx)
		return len(s.Jobs) == 0, err
	})
	if errors.Is(err, context.DeadlineExceeded) {
		err = cmp.Or(refusal, errors.New("they did not end within a minute of being cancelled"))
	}
	if err != nil {
		return fmt.Errorf("jobs may be left in Slurm's queue (%v): list them with squeue --me, and cancel them with scancel",
			err)
	}
	return nil
}
