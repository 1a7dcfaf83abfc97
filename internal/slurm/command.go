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
	// The user's own filters would hide our jobs, and SBATCH_WAIT hold us up.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "SQUEUE_") || strings.HasPrefix(v, "SCANCEL_") || strings.HasPrefix(v, "SBATCH_WAIT=")
	})
	var complaint strings.Builder
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &complaint
	out, err := cmd.Output()
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case err != nil:
		return "", fmt.Errorf("%s failed (%w): %s", name, err, strings.TrimSpace(complaint.String()))
	}
	return string(out), nil
}

// noAnswer matches what a command says when the controller is busy or away. The
// request may have been carried out all the same.
var noAnswer = regexp.MustCompile(`(?i)timed out|unable to contact|zero bytes|standby mode|temporarily|communication \w+ failure|connection (refused|reset)|transport endpoint`)

func unanswered(err error) bool { return err != nil && noAnswer.MatchString(err.Error()) }

const (
	patience     = 10 * time.Minute // a controller may be restarting
	longestPause = 10 * time.Second
)

// retry repeats try while it fails in a way that may pass, until patience runs out.
func (q *Queue) retry(ctx context.Context, mayPass func(error) bool, try func() error) error {
	start := time.Now()
	for failures, pause := 0, time.Second; ; failures, pause = failures+1, min(2*pause, longestPause) {
		err := try()
		if err == nil || ctx.Err() != nil || !mayPass(err) || time.Since(start) > patience {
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

// poll calls look until it is done, ever less often, to spare the controller.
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
