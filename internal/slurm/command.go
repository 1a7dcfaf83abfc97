package slurm

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"time"
)

// call runs a command of Slurm's, and returns its output.
func call(ctx context.Context, input, name string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, name, args...)
	// The user's SQUEUE_ and SCANCEL_ filters could hide our jobs, and SBATCH_WAIT would make sbatch block.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "SQUEUE_") || strings.HasPrefix(v, "SCANCEL_") || strings.HasPrefix(v, "SBATCH_WAIT=")
	})
	var stderr strings.Builder
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &stderr
	out, err := cmd.Output()
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case err != nil:
		return "", fmt.Errorf("%s failed (%w): %s", name, err, strings.TrimSpace(stderr.String()))
	}
	return string(out), nil
}

// noAnswer matches what a command says when the controller is busy or unreachable. The request may still have been
// carried out.
var noAnswer = regexp.MustCompile(`(?i)timed out|unable to contact|zero bytes|standby mode|temporarily` +
	`|communication \w+ failure|connection (refused|reset)|transport endpoint`)

func unanswered(err error) bool { return err != nil && noAnswer.MatchString(err.Error()) }

const (
	retryLimit   = 10 * time.Minute // a controller may be restarting
	longestPause = 10 * time.Second
)

// retry repeats try, with exponential backoff, while it fails with a temporary error and for at most retryLimit.
func (q *Queue) retry(ctx context.Context, isTemporary func(error) bool, try func() error) error {
	start := time.Now()
	for failures, pause := 0, time.Second; ; failures, pause = failures+1, min(2*pause, longestPause) {
		err := try()
		if err == nil || ctx.Err() != nil || !isTemporary(err) || time.Since(start) > retryLimit {
			return err
		}
		if failures == 0 {
			q.Note(fmt.Sprintf("%v: trying again", err))
		}
		if err := sleep(ctx, pause); err != nil {
			return err
		}
	}
}

// poll calls look until it is done, at growing intervals, to limit the load on the controller.
func poll(ctx context.Context, look func() (done bool, err error)) error {
	for pause := 200 * time.Millisecond; ; pause = min(pause*5/4, longestPause) {
		if done, err := look(); done || err != nil {
			return err
		}
		if err := sleep(ctx, pause); err != nil {
			return err
		}
	}
}

func sleep(ctx context.Context, pause time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(pause):
		return nil
	}
}
