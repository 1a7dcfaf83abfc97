package slurm

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
)

// ErrUsage is wrapped by the errors of Check.
var ErrUsage = errors.New("cannot use Slurm")

// reserved matches the options of sbatch that would stop this package from submitting or tracking its jobs.
var reserved = regexp.MustCompile(`^(-[aDMWQ]|--(array|chdir|clusters?|wait|wrap|test-only|quiet)(=|$))`)

// Check reports, without contacting the cluster, whether Slurm's commands are
// installed and the user's options for sbatch can be passed on.
func Check(options []string) error {
	for i, option := range options {
		isValue := i > 0 && strings.HasPrefix(options[i-1], "-") && !strings.Contains(options[i-1], "=")
		switch {
		case reserved.MatchString(option):
			return fmt.Errorf("%w: the sbatch option %s cannot be used, "+
				"because a sweep submits and watches its own job arrays: remove it", ErrUsage, option)
		case !strings.HasPrefix(option, "-") && !isValue:
			return fmt.Errorf("%w: %q is not an option of sbatch: write it as in --sbatch=--time=10", ErrUsage, option)
		}
	}
	// sbatch reads both variables, and the other commands only the second.
	submitTo, watch := os.Getenv("SBATCH_CLUSTERS"), os.Getenv("SLURM_CLUSTERS")
	switch {
	case submitTo != "" && submitTo != watch:
		return fmt.Errorf("%w: SBATCH_CLUSTERS sends the jobs to %s, where squeue would not look for them: "+
			"unset it, and start the sweep on that cluster", ErrUsage, submitTo)
	case watch == "all" || strings.Contains(watch, ","):
		return fmt.Errorf("%w: SLURM_CLUSTERS is %s, but a sweep runs on one cluster: unset it", ErrUsage, watch)
	}
	for _, name := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(name); err != nil {
			return fmt.Errorf("%w: %s is not on the PATH: start the sweep on a login node of the cluster, or leave out --slurm",
				ErrUsage, name)
		}
	}
	return nil
}
