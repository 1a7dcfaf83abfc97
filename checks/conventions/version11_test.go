package conventions

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/plots"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

func version11(name string) string { return filepath.Join(root, "testdata", "version1.1", name) }

// nearly allows for the last bits, which may differ between processors.
var nearly = cmp.Options{cmpopts.EquateNaNs(), cmpopts.EquateApprox(1e-9, 1e-9)}

// after11 ignores the columns that were added after version 1.1.
var after11 = cmp.FilterPath(func(p cmp.Path) bool {
	field, ok := p.Last().(cmp.StructField)
	return ok && p.Index(-2).Type() == reflect.TypeFor[metrics.Row]() && field.Index() >= metrics.ReservedColumns
}, cmp.Ignore())

func readRun(t *testing.T, dir string) *results.Run {
	t.Helper()
	run, err := results.Read(dir)
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func load(t *testing.T, path string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func wantStoredRun(t *testing.T, scenario string, stored *results.Run) {
	t.Helper()
	dir := t.TempDir()
	if _, err := experiment.Run(t.Context(), load(t, scenario), dir, experiment.Options{}); err != nil {
		t.Fatal(err)
	}
	now := readRun(t, dir)
	diff := cmp.Diff(stored.Rows, now.Rows, nearly, after11) + cmp.Diff(stored.Shares, now.Shares, nearly)
	if diff != "" {
		t.Errorf("%s (-stored +now):\n%s", scenario, diff)
	}
}

func TestAVersion11RunOpensWholeAndDraws(t *testing.T) {
	stored := readRun(t, version11("run"))
	if s := stored.Summary; !s.Directed || s.Problem == "" || s.Cost == nil || s.Cost.Prox != 2 ||
		len(stored.Links) != 5 ||
		len(stored.Shares)*len(stored.Timeline)*len(stored.NodeErrors.Times)*len(s.Checks) == 0 {
		t.Errorf("the folder did not open whole: %+v", stored)
	}
	r := stored.Rows[1]
	notPositive := func(v float64) bool { return !(v > 0) }
	if slices.ContainsFunc([]float64{
		r.Objective, r.ObjectiveGap, r.Violation, r.TestLoss, r.TestAccuracy, r.Gradients, r.Proxes,
	}, notPositive) {
		t.Errorf("a column was not read: %+v", r)
	}
	dir := t.TempDir()
	if _, err := plots.Run(stored, dir, plots.Options{}); err != nil {
		t.Fatal(err)
	}
	wantFiles(t, dir, "objective_gap.png", "violation.png", "test_accuracy.png", "split.png", "report.html")
}

func wantFiles(t *testing.T, dir string, names ...string) {
	t.Helper()
	for _, name := range names {
		if _, err := os.Stat(filepath.Join(dir, name)); err != nil {
			t.Error(err)
		}
	}
}

func TestVersion11ScenariosStillGiveTheStoredRuns(t *testing.T) {
	wantStoredRun(t, version11("run.toml"), readRun(t, version11("run")))
	inSweep, _ := filepath.Glob(version11("sweep/runs/*"))
	if len(inSweep) != 3 {
		t.Errorf("the sweep's runs are %q", inSweep)
	}
	for _, dir := range append(inSweep, version11("run")) {
		wantStoredRun(t, filepath.Join(dir, "scenario.toml"), readRun(t, dir))
	}
}

func TestAVersion11SweepOpensWholeAndDraws(t *testing.T) {
	stored, err := results.ReadSweep(version11("sweep"))
	if err != nil {
		t.Fatal(err)
	}
	if len(stored.Cells) != 3 || stored.Tuning == nil {
		t.Fatalf("the folder did not open whole: %+v", stored)
	}
	trials := stored.Tuning.Trials
	chosen := slices.IndexFunc(trials, func(trial results.Trial) bool { return trial.Chosen })
	if step := stored.Cells[0].Tuned["step"]; !(step > 0) || chosen < 0 || trials[chosen].Tuned["step"] != step {
		t.Errorf("the step is %g, from the trials %+v", step, trials)
	}
	cutOff := stored.Cells[2].Cost("node_steps").Median()
	if cutOff.Low < 60 || math.IsInf(cutOff.Low, 1) || !math.IsInf(cutOff.High, 1) {
		t.Errorf("the cell that a budget of 60 steps cut off cost %+v", cutOff)
	}
	dir := t.TempDir()
	if _, err := plots.Sweep(stored, dir, plots.Options{}); err != nil {
		t.Fatal(err)
	}
	wantFiles(t, dir, "tuning.png", "gradients_to_tolerance.png", "median_objective_gap.png", "report.html")
}

func TestAVersion11SweepResumesWithoutARunOrATrial(t *testing.T) {
	stored, err := results.ReadSweep(version11("sweep"))
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"sweep.toml", "sweep/scenario.toml"} {
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS(version11("sweep"))); err != nil {
			t.Fatal(err)
		}
		missing := 0
		now, err := experiment.Sweep(t.Context(), load(t, version11(name)), dir,
			experiment.SweepOptions{OtherVersion: experiment.Keep, Progress: func(_, n int) { missing += n }})
		if err != nil || missing != 0 {
			t.Fatalf("%s: runs or trials were missing: %v", name, err)
		}
		if diff := cmp.Diff(stored.Cells, now.Cells, nearly); diff != "" {
			t.Errorf("%s (-stored +now):\n%s", name, diff)
		}
	}
}
