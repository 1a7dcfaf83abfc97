package slurm

import (
	"errors"
	"strings"
	"testing"
)

func TestTheArrayLimitIsTheLeastThatTheClusterSets(t *testing.T) {
	for config, want := range map[string]int{
		"":                                 1000,
		"MaxArraySize            = 4001\n": 4001,
		"MaxArraySize = 4001\nSchedulerParameters = bf_continue,max_array_tasks=300\n": 300,
	} {
		if got, err := arrayLimit(config); got != want || err != nil {
			t.Errorf("%q gives %d, %v; want %d", config, got, err, want)
		}
	}
	if _, err := arrayLimit("MaxArraySize = 0"); err == nil {
		t.Error("a cluster without arrays is accepted")
	}
}

func TestOptionsThatWouldHideAJobFromUsAreRefused(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	for options, want := range map[string]string{
		"--array=0-3":       "--array=0-3 cannot be used",
		"-p short -D /tmp":  "-D cannot be used",
		"--time=5 other.sh": `"other.sh" is not an option`,
		"partition=short":   `"partition=short" is not an option`,
		// These pass, and the next check speaks.
		"-p short --time 5 --wait-all-nodes=1 -A lab": "sbatch is not on the PATH",
	} {
		if err := Check(strings.Fields(options)); !errors.Is(err, ErrUsage) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", options, err, want)
		}
	}
}

func TestVariablesThatWouldHideAJobFromUsAreRefused(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	for _, c := range []struct{ sbatch, all, want string }{
		{"far", "", "SBATCH_CLUSTERS sends the jobs to far"},
		{"far", "near", "SBATCH_CLUSTERS sends the jobs to far"},
		{"", "far,near", "a sweep runs on one cluster"},
		{"far", "far", "sbatch is not on the PATH"},
	} {
		t.Setenv("SBATCH_CLUSTERS", c.sbatch)
		t.Setenv("SLURM_CLUSTERS", c.all)
		if err := Check(nil); !errors.Is(err, ErrUsage) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestOnlyALimitOnQueuedJobsCallsForFewerTasks(t *testing.T) {
	const verdict = "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, " +
		"user's size and/or time limits)"
	for name, want := range map[string]bool{
		"": true, "sbatch: error: QOSMaxSubmitJobPerUserLimit\n": true, "sbatch: error: AssocGrpSubmitJobsLimit\n": true,
		"sbatch: error: QOSMaxWallDurationPerJobLimit\n": false,
	} {
		if got := submitLimit.MatchString(name + verdict); got != want {
			t.Errorf("%q: got %t", name, got)
		}
	}
}
