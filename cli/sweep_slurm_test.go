//go:build slurm

package cli

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// These tests need the cluster of .ci/slurm.sh to themselves. It has two nodes of
// one CPU, and allows four tasks in an array and an hour for each.

// clusterUser runs commands in a folder whose name tries the quoting.
type clusterUser struct {
	*testing.T
	home string
}

func newClusterUser(t *testing.T) clusterUser {
	if os.Getenv("SLURM_CONF") == "" {
		t.Fatal("SLURM_CONF is not set: start a cluster with .ci/slurm.sh")
	}
	u := clusterUser{t, filepath.Join(t.TempDir(), `it's 100%j "$HOME" é`)}
	scenario := `graph.file = "net.txt"
problem.anchor = { kind = "normal" }
network.latency = { kind = "exponential", mean = 1 }
stop.tolerance = 1e-3
sweep = { replicates = 3, vary = { "network.loss" = [0, 0.3] } }`
	err := errors.Join(os.Mkdir(u.home, 0o777),
		os.WriteFile(filepath.Join(u.home, "net.txt"), []byte("0 1\n1 2\n2 3\n"), 0o666),
		os.WriteFile(filepath.Join(u.home, "study.toml"), []byte(scenario), 0o666))
	if err != nil {
		t.Fatal(err)
	}
	u.wantQueue(0)
	return u
}

// command is one that has been started.
type command struct {
	*exec.Cmd
	output bytes.Buffer
}

func (u clusterUser) start(name string, args ...string) *command {
	u.Helper()
	c := &command{Cmd: exec.CommandContext(u.Context(), name, args...)}
	c.Dir, c.Stdout, c.Stderr = u.home, &c.output, &c.output
	if err := c.Start(); err != nil {
		u.Fatal(err)
	}
	return c
}

func (u clusterUser) sweep(args ...string) *command {
	return u.start("simrun", append([]string{"sweep", "study.toml", "--no-plots"}, args...)...)
}

// await demands an exit status and some phrases, and returns the output.
func (u clusterUser) await(c *command, status int, phrases ...string) string {
	u.Helper()
	err, output := c.Wait(), c.output.String()
	if c.ProcessState.ExitCode() != status {
		u.Fatalf("%s: %v, want status %d\n%s", c, err, status, output)
	}
	for _, phrase := range phrases {
		if !strings.Contains(output, phrase) {
			u.Errorf("%s does not say %q:\n%s", c, phrase, output)
		}
	}
	return output
}

func (u clusterUser) tasks(args ...string) []string {
	return strings.Fields(u.await(u.start("squeue", append(args, "--noheader", "--array", "--format=%i")...), 0))
}

func (u clusterUser) wantQueue(count int) {
	u.Helper()
	if tasks := u.tasks(); len(tasks) != count {
		u.Fatalf("the queue holds %q, want %d tasks", tasks, count)
	}
}

// awaitTasks returns the tasks in a state, once there are enough.
func (u clusterUser) awaitTasks(state string, count int) []string {
	u.Helper()
	for start := time.Now(); time.Since(start) < time.Minute; time.Sleep(100 * time.Millisecond) {
		if tasks := u.tasks("--states=" + state); len(tasks) == count {
			return tasks
		}
	}
	u.Fatalf("%d tasks never were %s", count, state)
	return nil
}

// release lets a held task and the rest of its array run.
func (u clusterUser) release(task string) {
	job, _, _ := strings.Cut(task, "_")
	u.await(u.start("scontrol", "release", job), 0)
}

// wantLocalResults compares the tables, and so the fingerprints, with a local sweep's.
func (u clusterUser) wantLocalResults(dir string, args ...string) {
	u.Helper()
	u.await(u.sweep(append(args, "--out", "local")...), 0)
	for _, table := range []string{"runs.csv", "summary.csv"} {
		u.await(u.start("diff", filepath.Join("local", table), filepath.Join(dir, table)), 0)
	}
}

func TestSlurmPacksShortRunsAndGivesTheResultsOfALocalSweep(t *testing.T) {
	u := newClusterUser(t)
	u.await(u.sweep("--slurm", "--out", `back\slash`), 0, "tasks 1 to 1 of 1, with 6 runs per task")
	u.wantLocalResults(`back\slash`)
}

func TestSlurmRunsAProgramsOwnAlgorithm(t *testing.T) {
	u := newClusterUser(t)
	args := []string{"sweep", "study.toml", "--no-plots", "--set", "algorithm.name=my_admm", "--out", "own"}
	u.await(u.start("mine", append(args, "--slurm")...), 0, "6 runs done now", "3/3")
	u.await(u.start("mine", args...), 0, "0 runs done now")
}

func TestSlurmGetsNoArrayAboveItsLimit(t *testing.T) {
	u := newClusterUser(t)
	u.await(u.sweep("--slurm", "--runs-per-task", "1", "--jobs", "2"), 0, "tasks 1 to 4 of 6", "tasks 5 to 6 of 6")
	u.wantLocalResults("out/study")
}

func TestACancelledSlurmTaskIsMadeUpOnTheNextCall(t *testing.T) {
	u := newClusterUser(t)
	first := u.sweep("--slurm", "--runs-per-task", "2", "--", "--hold")
	held := u.awaitTasks("pending", 3)
	u.await(u.start("scancel", held[1]), 0)
	u.release(held[0])
	u.await(first, 1, "2 of 6 runs failed", "its Slurm task ended before the run")
	u.await(u.sweep("--slurm"), 0, "2 runs done now")
	u.wantLocalResults("out/study")
}

func TestCtrlCLeavesNoSlurmJobAndNoUnfinishedRun(t *testing.T) {
	u := newClusterUser(t)
	endless := u.sweep("--slurm", "--runs-per-task", "2", "--set", "stop={time=1e9}", "--sbatch", "--job-name=mine")
	u.awaitTasks("running", 2)
	if named := u.tasks("--name=mine"); len(named) != 3 {
		t.Errorf("the tasks with the user's name are %q", named)
	}
	if err := endless.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	u.await(endless, 130)
	u.wantQueue(0)
	if runs := u.await(u.start("ls", "-A", "out/study/runs"), 0); runs != "" {
		t.Errorf("these runs count as done: %s", runs)
	}
}

func TestTheSlurmJobOfAKilledSweepIsAwaitedAndNotRepeated(t *testing.T) {
	u := newClusterUser(t)
	killed := u.sweep("--slurm", "--", "--begin=now+5")
	u.awaitTasks("pending", 1)
	if err := killed.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	u.await(killed, -1)
	u.await(u.sweep("--slurm"), 0, "which an earlier sweep in this folder left", "0 runs done now")
	u.wantLocalResults("out/study")
}

func TestSlurmPassesOnWhyARunOrASubmissionFailed(t *testing.T) {
	u := newClusterUser(t)
	u.await(u.sweep("--slurm", "--", "-p", "absent"), 1, "invalid partition")
	u.await(u.sweep("--slurm", "--set", "problem.function.0.kind=l1", "--set",
		`sweep.vary.algorithm.name=["diging", "admm"]`),
		1, "6 of 12 runs failed", "diging does not support term 0")
}

func TestASlurmJobOverItsPartitionsLimitEndsTheSweep(t *testing.T) {
	u := newClusterUser(t)
	u.await(u.sweep("--slurm", "--", "--time=2:00:00"), 1, "1 pending (PartitionTimeLimit)", "can never start",
		"less --time")
	u.wantQueue(0)
}

func TestASlurmJobWhoseSubmissionTimedOutIsNotSubmittedAgain(t *testing.T) {
	u := newClusterUser(t)
	sbatch, err := exec.LookPath("sbatch")
	if err != nil {
		t.Fatal(err)
	}
	bin := t.TempDir()
	deaf := "#!/bin/sh\n" + sbatch +
		" \"$@\" >>submitted\necho 'sbatch: error: Socket timed out on send/recv operation' >&2\nexit 1\n"
	if err := os.WriteFile(filepath.Join(bin, "sbatch"), []byte(deaf), 0o777); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	u.await(u.sweep("--slurm"), 0, "trying again", "6 runs done now")
	if jobs := strings.Fields(u.await(u.start("cat", "submitted"), 0)); len(jobs) != 1 {
		t.Errorf("the jobs are %q", jobs)
	}
}

func TestSlurmTunesAsALocalSweepDoes(t *testing.T) {
	u := newClusterUser(t)
	tuned := []string{"--set", `algorithm={name="admm", penalty="tune"}`}
	u.await(u.sweep(append(tuned, "--slurm")...), 0, "tuning 2 cells", "tuned penalty")
	u.wantLocalResults("out/study", tuned...)
	u.await(u.start("diff", "local/trials.csv", "out/study/trials.csv"), 0)
}
