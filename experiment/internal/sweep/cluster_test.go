//go:build unix

package sweep_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/experiment/internal/sweep"
	"github.com/dyksim/dyksim/results"
)

const taskArgument = "sweep-task"

// TestMain lets the copy of this program that a sweep makes do a task.
func TestMain(m *testing.M) {
	if len(os.Args) != 4 || os.Args[1] != taskArgument {
		m.Run()
	} else if err := experiment.SweepTask(context.Background(), os.Args[2], os.Args[3]); err != nil {
		fmt.Println(err)
	}
}

// standIn is a cluster played by testdata/slurm.sh, which explains its files.
type standIn struct {
	*testing.T
	state, dir string
	options    experiment.Slurm
	notes      []string
	onNote     func(text string)
}

// onStandIn runs a test on a clock that skips the waits.
func onStandIn(t *testing.T, test func(c *standIn)) {
	state, script := t.TempDir(), contents(t, "testdata", "slurm.sh")
	for _, name := range []string{"sbatch", "squeue", "scancel", "scontrol"} {
		if err := os.WriteFile(filepath.Join(state, name), []byte(script), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", state+string(os.PathListSeparator)+os.Getenv("PATH"))
	synctest.Test(t, func(t *testing.T) {
		test(&standIn{T: t, state: state, dir: t.TempDir(), onNote: func(string) {},
			options: experiment.Slurm{TaskArgs: []string{taskArgument}, RunsPerTask: 2}})
	})
}

func (c *standIn) set(file, text string) {
	if err := os.WriteFile(filepath.Join(c.state, file), []byte(text), 0o666); err != nil {
		c.Fatal(err)
	}
}

func (c *standIn) want(file, want string) {
	c.Helper()
	text, _ := os.ReadFile(filepath.Join(c.state, file))
	if got := strings.Join(strings.Fields(string(text)), " "); got != want {
		c.Errorf("%s: %q, want %q, with the notes %q", file, got, want, c.notes)
	}
}

func (c *standIn) sweep(ctx context.Context, text string) (*results.Sweep, error) {
	return experiment.Sweep(ctx, parse(c, text), c.dir,
		experiment.SweepOptions{Slurm: &c.options, Note: func(text string) {
			c.notes = append(c.notes, text)
			c.onNote(text)
		}})
}

// complete demands the tables of a local sweep.
func (c *standIn) complete(text string) {
	c.Helper()
	if _, err := c.sweep(c.Context(), text); err != nil {
		c.Fatal(err)
	}
	if diff := cmp.Diff(sweepTables(c.T, sweepText(c.T, text).Dir), sweepTables(c.T, c.dir)); diff != "" {
		c.Errorf("the tables differ from a local sweep's:\n%s", diff)
	}
}

// interrupt presses Ctrl-C once the job is pending, as some commands begin to time out.
func (c *standIn) interrupt(timeouts string, commands ...string) error {
	ctx, cancel := context.WithCancel(c.Context())
	defer cancel()
	c.set("reason", "Priority")
	c.onNote = func(text string) {
		if strings.Contains(text, "(Priority)") {
			for _, name := range commands {
				c.set(name+".timeouts", timeouts)
			}
			cancel()
		}
	}
	_, err := c.sweep(ctx, sweepOfLoss)
	c.onNote = func(string) {}
	return err
}

func (c *standIn) hasProgram() bool {
	programs, _ := filepath.Glob(filepath.Join(c.dir, ".sweep", "tasks", "program", "*"))
	return len(programs) == 1
}

func TestATimeoutChangesNothingThatIsSubmitted(t *testing.T) {
	for _, file := range []string{"squeue.timeouts", "scontrol.timeouts", "sbatch.timeouts", "sbatch.unheard"} {
		for _, when := range []string{"first", "later"} {
			t.Run(file+" "+when, func(t *testing.T) {
				onStandIn(t, func(c *standIn) {
					c.set("array_limit", "2")
					if when == "first" {
						c.set(file, "1")
					}
					c.onNote = func(text string) {
						if when == "later" && strings.Contains(text, "tasks 1 to 2") {
							c.set(file, "1")
						}
					}
					c.complete(sweepOfLoss)
					c.want("arrays", "2 1")
				})
			})
		}
	}
}

func TestAControllerThatStaysSilentEndsTheSweep(t *testing.T) {
	onStandIn(t, func(c *standIn) {
		c.set("scontrol.timeouts", "1000")
		start := time.Now()
		if _, err := c.sweep(c.Context(), sweepOfLoss); err == nil ||
			!strings.Contains(err.Error(), "Socket timed out") || time.Since(start) < 10*time.Minute {
			c.Errorf("after %v: %v", time.Since(start), err)
		}
		c.want("arrays", "")
	})
}

func TestCtrlCCancelsThroughTimeouts(t *testing.T) {
	onStandIn(t, func(c *standIn) {
		if err := c.interrupt("2", "squeue", "scancel"); !errors.Is(err, context.Canceled) || c.hasProgram() {
			c.Errorf("got %v, and the program is left: %t", err, c.hasProgram())
		}
		c.want("cancelled", "1")
	})
	onStandIn(t, func(c *standIn) {
		c.interrupt("1000", "squeue")
		c.want("cancelled", "1")
	})
}

func TestJobsThatCannotBeCancelledKeepTheirProgram(t *testing.T) {
	onStandIn(t, func(c *standIn) {
		if err := c.interrupt("1000", "scancel"); err == nil || !strings.Contains(err.Error(), "jobs may be left") ||
			!c.hasProgram() {
			c.Fatalf("got %v, and the program is left: %t", err, c.hasProgram())
		}
		c.set("reason", "")
		c.complete(sweepOfLoss)
		c.want("arrays", "3")
	})
}

func TestAJobThatCanNeverStartEndsTheSweep(t *testing.T) {
	for reason, advice := range map[string]string{
		"PartitionTimeLimit": "less --time", "QOSMaxWallDurationPerJobLimit": "less --time",
		"PartitionConfig":   "within the limits",
		"AssocMaxMemPerJob": "within the limits", "InvalidAccount": "--account",
		"DependencyNeverSatisfied": "--dependency",
	} {
		onStandIn(t, func(c *standIn) {
			c.set("reason", reason)
			ctx, stop := context.WithTimeout(c.Context(), time.Minute)
			defer stop()
			if _, err := c.sweep(ctx, sweepOfLoss); err == nil || !strings.Contains(err.Error(), reason) ||
				!strings.Contains(err.Error(), advice) {
				c.Errorf("%s: got %v", reason, err)
			}
			c.want("cancelled", "1")
		})
	}
}

func TestAnEarlierJobThatCanNeverStartIsReplaced(t *testing.T) {
	onStandIn(t, func(c *standIn) {
		c.interrupt("1000", "scancel")
		c.set("scancel.timeouts", "0")
		c.set("reason", "PartitionTimeLimit")
		c.onNote = func(text string) {
			if strings.Contains(text, "can never start") {
				c.set("reason", "")
			}
		}
		c.complete(sweepOfLoss)
		c.want("cancelled", "1")
	})
}

func TestAReasonThatMayClearIsShownAndWaitedOut(t *testing.T) {
	for reason, partitions := range map[string]string{
		"QOSMaxJobsPerUserLimit": "short", "ReqNodeNotAvail, UnavailableNodes:n1": "short", "PartitionDown": "short",
		"PartitionTimeLimit": "short,long",
	} {
		onStandIn(t, func(c *standIn) {
			c.set("reason", reason)
			c.set("partitions", partitions)
			time.AfterFunc(90*time.Second, func() { c.set("reason", "") })
			c.complete(sweepOfLoss)
			want := "0 of 6 runs done; tasks of Slurm job 1: 0 running, 3 pending (" + reason + ")"
			if len(c.notes) != 2 || c.notes[1] != want {
				c.Errorf("the notes are %q, want one of the job and %q", c.notes, want)
			}
		})
	}
}

func TestHeldTasksAndNodesThatMayBeDownAreWaitedForWithAdvice(t *testing.T) {
	held := func(why, who string) string {
		return "0 running, 0 pending, 3 held (" + why + "); the held tasks will not start until " + who +
			" scontrol release 1"
	}
	for _, test := range []struct{ state, reason, want string }{
		{"PENDING", "JobHeldUser", held("JobHeldUser", "you run")},
		{"PENDING", "JobHeldAdmin", held("JobHeldAdmin", "an administrator runs")},
		{"PENDING", "launch failed requeued held", held("launch failed requeued held", "you run")},
		{"REQUEUE_HOLD", "None", held("REQUEUE_HOLD", "you run")},
		{"PENDING", "PartitionNodeLimit", "3 pending (PartitionNodeLimit); either the partition's nodes are down"},
	} {
		onStandIn(t, func(c *standIn) {
			c.set("state", test.state)
			c.set("reason", test.reason)
			time.AfterFunc(20*time.Second, func() { c.set("reason", "") })
			c.complete(sweepOfLoss)
			if len(c.notes) != 2 || !strings.Contains(c.notes[1], test.want) {
				c.Errorf("the notes are %q, want one of the job and one with %q", c.notes, test.want)
			}
		})
	}
}

func TestALimitOnQueuedJobsIsMet(t *testing.T) {
	onStandIn(t, func(c *standIn) {
		c.set("submit_limit", "4")
		c.options.RunsPerTask = 1
		c.complete(sweepOfLoss)
		c.want("arrays", "3 3")
	})
	onStandIn(t, func(c *standIn) {
		c.set("submit_limit", "2")
		c.options.RunsPerTask = 0
		// These runs seem to take a minute each, and so would go alone.
		if _, err := c.slowSweep(); err != nil {
			c.Fatal(err)
		}
		c.want("arrays", "1")
		resume(c.T, parse(c, sweepOfLoss), c.dir, experiment.SweepOptions{}, 0)
	})
	onStandIn(t, func(c *standIn) {
		c.set("submit_limit", "0")
		if _, err := c.sweep(c.Context(), sweepOfLoss); err == nil ||
			!strings.Contains(err.Error(), "your other jobs") {
			c.Errorf("got %v", err)
		}
	})
}

func (c *standIn) slowSweep() (*results.Sweep, error) {
	slow := before(func(string) { time.Sleep(time.Minute) })
	return sweep.Run(c.Context(), parse(c, sweepOfLoss), c.dir, slow,
		sweep.Options{Cluster: (*sweep.Cluster)(&c.options)})
}

func TestTuningOnSlurmChoosesAsItDoesHere(t *testing.T) {
	onStandIn(t, func(c *standIn) {
		c.options.RunsPerTask = 15
		c.complete(sweepOfTuning)
		if diff := cmp.Diff(contents(c.T, sweepText(c.T, sweepOfTuning).Dir, "trials.csv"),
			contents(c.T, c.dir, "trials.csv")); diff != "" {
			c.Error(diff)
		}
	})
}

func TestALostTrialDoesNotSwayTheChoice(t *testing.T) {
	onStandIn(t, func(c *standIn) {
		c.options.RunsPerTask = 100
		c.onNote = func(text string) {
			if strings.Contains(text, "Slurm job 2 has") {
				c.set("2.queued", "")
			}
		}
		if _, err := c.sweep(c.Context(), sweepOfTuning); err == nil ||
			!strings.Contains(err.Error(), "its Slurm task ended before the run") {
			c.Errorf("got %v", err)
		}
		c.complete(sweepOfTuning)
	})
}
