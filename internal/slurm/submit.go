package slurm

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dyksim/dyksim/internal/wording"
)

// Array is a job array, in which task i runs Command with First + i as its last argument.
type Array struct {
	Name         string
	Command      []string
	First, Tasks int
	// AtOnce bounds the tasks that run at one time, unless it is 0.
	AtOnce int
	// Options are the user's own, for sbatch.
	Options []string
}

// LogPattern matches the names of the tasks' logs.
const LogPattern = "task-*.log"

// ErrTooManyTasks is wrapped by the error for a rejected array that might be accepted if it were smaller.
var ErrTooManyTasks = errors.New("over the limit on queued jobs")

// submitLimit matches a refusal that names a limit such as MaxSubmitJobs, or that
// names none: sbatch gives the name on a line before its verdict.
var submitLimit = regexp.MustCompile(`SubmitJob|^.*Job violates accounting/QOS policy`)

// Submit queues an array, and returns its job number.
func (q *Queue) Submit(ctx context.Context, a Array) (job string, err error) {
	earlier, err := q.remembered(ctx)
	if err != nil {
		return "", err
	}
	inDoubt := false
	err = q.retry(ctx, unanswered, func() (err error) {
		if inDoubt {
			job, err = q.findSubmitted(ctx, earlier)
			if job != "" || err != nil {
				return err
			}
		}
		inDoubt = true
		job, err = q.sbatch(ctx, a)
		return err
	})
	switch {
	case err == nil:
		q.live = append(q.live, job)
	case submitLimit.MatchString(err.Error()):
		err = fmt.Errorf("%w: %w", ErrTooManyTasks, err)
	}
	return job, err
}

// remembered returns the jobs that Slurm knows of, also those that have ended.
func (q *Queue) remembered(ctx context.Context) ([]string, error) {
	tasks, err := q.tasks(ctx, "--states=all")
	return jobsOf(tasks), err
}

// findSubmitted returns the job, if any, that was queued by a call of sbatch that got no answer. It first gives a busy
// controller time to process the request.
func (q *Queue) findSubmitted(ctx context.Context, earlier []string) (string, error) {
	if err := sleep(ctx, longestPause); err != nil {
		return "", err
	}
	jobs, err := q.remembered(ctx)
	for _, job := range jobs {
		if !slices.Contains(earlier, job) {
			return job, nil
		}
	}
	return "", err
}

var jobNumber = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)

func (q *Queue) sbatch(ctx context.Context, a Array) (string, error) {
	indices := fmt.Sprintf("--array=0-%d", a.Tasks-1)
	if a.AtOnce > 0 {
		indices += "%" + strconv.Itoa(a.AtOnce)
	}
	// Of two options the later wins, so the user's may replace our first ones.
	args := slices.Concat([]string{"--job-name=" + a.Name, "--output=" + q.logPath(), "--open-mode=append"},
		a.Options, []string{"--parsable", "--chdir=" + q.Dir, indices})
	script := fmt.Sprintf("#!/bin/sh\nexec %s \"$((%d + SLURM_ARRAY_TASK_ID))\"\n", wording.Command(a.Command...), a.First)
	out, err := call(ctx, script, "sbatch", args...)
	if err != nil {
		return "", err
	}
	job := jobNumber.FindStringSubmatch(out)
	if job == nil {
		return "", fmt.Errorf("sbatch printed %q instead of a job number: "+
			"check with squeue --me whether the job was submitted", out)
	}
	return job[1], nil
}

// logPath keeps Slurm from reading the folder's name as a pattern. A backslash
// anywhere turns patterns off, and then all tasks share one log.
func (q *Queue) logPath() string {
	if strings.Contains(q.Dir, `\`) {
		return strings.ReplaceAll(q.Dir, `\`, `\\`) + "/task-all.log"
	}
	return strings.ReplaceAll(q.Dir, "%", "%%") + "/task-%A_%a.log"
}

// ArrayLimit returns the most tasks that the cluster allows in one array.
func (q *Queue) ArrayLimit(ctx context.Context) (int, error) {
	var config string
	err := q.retry(ctx, unanswered, func() (err error) {
		config, err = call(ctx, "", "scontrol", "show", "config")
		return err
	})
	switch {
	case unanswered(err) || ctx.Err() != nil:
		return 0, err
	case err != nil:
		q.Note(fmt.Sprintf("%v: assuming that a job array may have up to %d tasks", err, defaultArrayLimit))
	}
	return arrayLimit(config)
}

const defaultArrayLimit = 1000

var limitSetting = regexp.MustCompile(`(?:MaxArraySize|max_array_tasks)\s*=\s*(\d+)`)

func arrayLimit(config string) (int, error) {
	var limits []int
	for _, setting := range limitSetting.FindAllStringSubmatch(config, -1) {
		if n, err := strconv.Atoi(setting[1]); err == nil {
			limits = append(limits, n)
		}
	}
	switch {
	case limits == nil:
		return defaultArrayLimit, nil
	case slices.Min(limits) == 0:
		return 0, errors.New("this cluster allows no job arrays (MaxArraySize is 0): " +
			"run the sweep within one job, without --slurm")
	}
	return slices.Min(limits), nil
}
