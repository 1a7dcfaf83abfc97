package sweep_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/experiment/internal/sweep"
	"github.com/dyksim/dyksim/internal/version"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// resume demands that a sweep does a number of runs, and ends as a fresh one would.
func resume(t *testing.T, s *scenarios.Scenario, dir string, o experiment.SweepOptions, runs int) *results.Sweep {
	t.Helper()
	result, ran := runSweep(t, s, dir, o)
	if ran != runs {
		t.Errorf("the sweep did %d runs, want %d", ran, runs)
	}
	fresh, _ := runSweep(t, s, t.TempDir(), experiment.SweepOptions{})
	if diff := cmp.Diff(sweepTables(t, fresh.Dir), sweepTables(t, dir)); diff != "" {
		t.Errorf("the tables differ from a fresh sweep's:\n%s", diff)
	}
	return result
}

// before returns a runner that calls do as each run starts.
func before(do func(scenario string)) sweep.Runner {
	return func(ctx context.Context, s *scenarios.Scenario, dir string) (*results.Summary, error) {
		do(string(s.TOML()))
		return experiment.Run(ctx, s, dir, experiment.Options{})
	}
}

func TestARepeatedSweepDoesOnlyWhatIsMissing(t *testing.T) {
	dir, o := t.TempDir(), experiment.SweepOptions{}
	resume(t, parse(t, sweepOfLoss), dir, o, 6)
	resume(t, parse(t, sweepOfLoss), dir, o, 0)
	resume(t, parse(t, sweepOfLoss, "sweep.replicates=4"), dir, o, 2)
	resume(t, parse(t, sweepOfLoss, "sweep.vary.network.loss=[0.1, 0.3, 0.0]"), dir, o, 3)
	resume(t, parse(t, sweepOfLoss, "seed=2"), dir, o, 6)
	resume(t, parse(t, sweepOfLoss), dir, o, 0)
}

func TestAnInterruptedRunDoesNotCountAsDone(t *testing.T) {
	dir, s := t.TempDir(), parse(t, sweepOfLoss)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	runner := before(func(scenario string) {
		if strings.Contains(scenario, "replicate = 1") {
			interrupt()
		}
	})
	if _, err := sweep.Run(ctx, s, dir, runner, sweep.Options{Jobs: 1}); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	if kept, _ := os.ReadDir(filepath.Join(dir, "runs")); len(kept) != 2 {
		t.Errorf("%d runs were kept, want 2", len(kept))
	}
	resume(t, s, dir, experiment.SweepOptions{}, 4)
}

func TestARunThatPanicsFailsAloneAndIsTriedAgain(t *testing.T) {
	dir, s := t.TempDir(), parse(t, sweepOfLoss)
	runner := before(func(scenario string) {
		if strings.Contains(scenario, "replicate = 1") && strings.Contains(scenario, "loss = 0.3") {
			panic("out of range")
		}
	})
	result, err := sweep.Run(t.Context(), s, dir, runner, sweep.Options{})
	if err != nil {
		t.Fatal(err)
	}
	want := results.SweepRun{Values: []string{"0.3"}, Replicate: 1, Status: results.Failed,
		Failure: "panic: out of range", Overrides: []string{"network.loss=0.3", "replicate=1"}}
	if c := result.Cells[1]; !cmp.Equal(result.Runs[4], want) || c.Runs != 3 || c.Reached != 2 || c.Failed != 1 {
		t.Errorf("the run is %+v and its cell %+v", result.Runs[4], c)
	}
	resume(t, s, dir, experiment.SweepOptions{}, 1)
}

func TestADamagedRunIsSetAsideAndDoneAgain(t *testing.T) {
	s := sweepText(t, sweepOfLoss)
	putFile(t, "{", s.Dir, s.Runs[0].Folder, "summary.json")
	putFile(t, "mine", s.Dir, s.Runs[0].Folder, "notes.txt")
	if err := os.Remove(filepath.Join(s.Dir, s.Runs[1].Folder, "metrics.csv")); err != nil {
		t.Fatal(err)
	}
	resume(t, parse(t, sweepOfLoss), s.Dir, experiment.SweepOptions{}, 2)
	if notes, _ := filepath.Glob(filepath.Join(s.Dir, "replaced", "*", "notes.txt")); len(notes) != 1 {
		t.Error("the user's file in the run's folder is lost")
	}
}

func TestRunsOfAnotherVersionAreRefusedKeptOrDoneAgain(t *testing.T) {
	first, s := sweepText(t, sweepOfLoss), parse(t, sweepOfLoss)
	summary := filepath.Join(first.Dir, first.Runs[2].Folder, "summary.json")
	putFile(t, strings.Replace(contents(t, summary), version.String(), "0.9.0", 1), summary)

	_, err := experiment.Sweep(t.Context(), s, first.Dir, experiment.SweepOptions{})
	if !errors.Is(err, results.ErrOccupied) || !strings.Contains(err.Error(), "version 0.9.0") {
		t.Errorf("by default: %v", err)
	}
	kept, ran := runSweep(t, s, first.Dir, experiment.SweepOptions{OtherVersion: experiment.Keep})
	if ran != 0 || !mentions(kept.Warnings, "1 of the 6 runs were made by version 0.9.0") {
		t.Errorf("keeping them did %d runs, with the warnings %q", ran, kept.Warnings)
	}
	resume(t, s, first.Dir, experiment.SweepOptions{OtherVersion: experiment.Rerun}, 1)
}

func TestRunsAreKeyedByTheContentsOfTheirFilesWhereverTheFolderMoves(t *testing.T) {
	home, o := t.TempDir(), experiment.SweepOptions{}
	path, dir, moved := filepath.Join(home, "study.toml"), filepath.Join(home, "out"),
		filepath.Join(t.TempDir(), "moved")
	putFile(t, "0 1\n1 2\n", home, "a", "net.txt")
	putFile(t, "0 1\n1 2\n2 0\n", home, "b", "net.txt")
	putFile(t, `graph.file = "a/net.txt"
problem.anchor = { kind = "normal" }
stop.tolerance = 1e-3
sweep = { replicates = 2, vary = { "graph.file" = ["a/net.txt", "b/net.txt"] } }`, path)
	resume(t, load(t, path), dir, o, 4)
	putFile(t, "0 1\n1 2\n2 3\n", home, "b", "net.txt")
	resume(t, load(t, path), dir, o, 2)

	tables, scenario := sweepTables(t, dir), contents(t, dir, "scenario.toml")
	if err := errors.Join(os.Rename(dir, moved), os.RemoveAll(home)); err != nil {
		t.Fatal(err)
	}
	resume(t, load(t, filepath.Join(moved, "scenario.toml")), moved, o, 0)
	if tables != sweepTables(t, moved) || scenario != contents(t, moved, "scenario.toml") {
		t.Error("moving the folder changed its tables or its scenario")
	}
}

func TestASecondSweepInAFolderIsRefusedWhileTheFirstRuns(t *testing.T) {
	dir, s := t.TempDir(), parse(t, sweepOfLoss)
	var second error
	_, first := experiment.Sweep(t.Context(), s, dir, experiment.SweepOptions{Progress: func(done, _ int) {
		if done == 1 {
			_, second = experiment.Sweep(t.Context(), s, dir, experiment.SweepOptions{})
		}
	}})
	if first != nil || !errors.Is(second, results.ErrOccupied) {
		t.Errorf("the first ends with %v and the second with %v", first, second)
	}
	resume(t, s, dir, experiment.SweepOptions{}, 0)
}
