package sweep_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

const sweepBase = `
graph = { kind = "ring", nodes = 4 }
problem = { dim = 2, anchor = { kind = "normal" }, function = [{ kind = "random_quadratic" }] }
network.latency = { kind = "exponential", mean = 1 }
stop.tolerance = 1e-3
`

const sweepOfLoss = sweepBase + `
[sweep]
replicates = 3
vary = { "network.loss" = [0, 0.3] }
`

// runSweep returns a sweep's results, and how many runs it had to do.
func runSweep(t *testing.T, s *scenarios.Scenario, dir string, o experiment.SweepOptions) (*results.Sweep, int) {
	t.Helper()
	ran := 0
	o.Progress = func(done, _ int) { ran = done }
	result, err := experiment.Sweep(t.Context(), s, dir, o)
	if err != nil {
		t.Fatal(err)
	}
	return result, ran
}

func sweepText(t *testing.T, text string, overrides ...string) *results.Sweep {
	t.Helper()
	result, _ := runSweep(t, parse(t, text, overrides...), t.TempDir(), experiment.SweepOptions{})
	return result
}

func sweepTables(t *testing.T, dir string) string {
	t.Helper()
	return contents(t, dir, "runs.csv") + contents(t, dir, "summary.csv") + contents(t, dir, "sweep.json")
}

func TestASweepsTablesDoNotDependOnTheJobs(t *testing.T) {
	s := parse(t, sweepOfLoss, `sweep.vary.graph.kind=["erdos_renyi", "star"]`)
	one, _ := runSweep(t, s, t.TempDir(), experiment.SweepOptions{Jobs: 1})
	many, _ := runSweep(t, s, t.TempDir(), experiment.SweepOptions{Jobs: 5})
	if diff := cmp.Diff(sweepTables(t, one.Dir), sweepTables(t, many.Dir)); diff != "" {
		t.Error(diff)
	}
}

func TestEachRunOfASweepIsTheSingleRunWithItsValues(t *testing.T) {
	s := sweepText(t, sweepOfLoss, `sweep.vary.algorithm.protocol=["courier", "rendezvous"]`, "replicate=5")
	var got []string
	for _, r := range s.Runs {
		got = append(got, fmt.Sprint(r.Values, r.Replicate))
		alone := runText(t, sweepBase, "network.loss="+r.Values[0], "algorithm.protocol="+r.Values[1],
			fmt.Sprint("replicate=", r.Replicate))
		if r.Fingerprint != alone.Summary.Fingerprint || r.Final["time"] != alone.Summary.Time {
			t.Errorf("%v, replicate %d, differs from the run alone", r.Values, r.Replicate)
		}
	}
	if len(got) != 12 || got[0] != "[0 courier] 5" || got[5] != "[0 rendezvous] 7" || got[6] != "[0.3 courier] 5" {
		t.Errorf("the runs are %q", got)
	}
}

func TestAReplicateHasTheSameProblemAndOutagesInEveryCell(t *testing.T) {
	s := sweepText(t, sweepOfLoss, `sweep.vary.algorithm.name=["dykstra", "admm"]`, "stop={time=60}",
		`network.failures={up={kind="exponential", mean=10}, down=2}`)
	worlds := map[string][]int{}
	for _, r := range s.Runs {
		run, err := results.Read(filepath.Join(s.Dir, r.Folder))
		if err != nil || len(run.Outages) == 0 {
			t.Fatalf("%s has no outages: %v", r.Folder, err)
		}
		for _, world := range []string{fmt.Sprint(run.Summary.Optimum.X), fmt.Sprint(run.Outages)} {
			worlds[world] = append(worlds[world], r.Replicate)
		}
	}
	for world, replicates := range worlds {
		if !slices.Equal(replicates, slices.Repeat(replicates[:1], 4)) {
			t.Errorf("the replicates %v have %s; want one replicate, in all 4 cells", replicates, world)
		}
	}
}

func TestRunsThatNeverArriveCountAsInfinitelyCostly(t *testing.T) {
	free := sweepText(t, sweepBase, "sweep.replicates=9")
	var times []float64
	for _, r := range free.Runs {
		times = append(times, r.Final["time"])
	}
	slices.Sort(times)
	limit := fmt.Sprint("stop.time=", (times[5]+times[6])/2)
	cell, inf := sweepText(t, sweepBase, "sweep.replicates=9", limit).Cells[0], math.Inf(1)
	want := results.Spread{
		Q10: 0.2*times[0] + 0.8*times[1], Q25: times[2], Median: times[4], Q75: inf, Q90: inf, Low: times[1], High: inf,
	}
	if diff := cmp.Diff(want, cell.Time, cmpopts.EquateApprox(1e-12, 0)); diff != "" || cell.Runs != 9 ||
		cell.Reached != 6 {
		t.Errorf("%d of %d runs arrived, want 6 of 9\n%s", cell.Reached, cell.Runs, diff)
	}
}

func TestASweepReadsBackAsItWasWritten(t *testing.T) {
	for _, overrides := range [][]string{
		{`sweep.vary.name=["=1+1", "a, \"b\""]`, `sweep.vary.algorithm=[{name="diging"}, {protocol="naive"}]`,
			"stop.time=50", "problem.function.0.kind=l1"},
		{"sweep={}", "stop={time=5}"},
		{"sweep.vary.stop.tolerance=[0.1, 0.01]"},
	} {
		written := sweepText(t, sweepOfLoss, overrides...)
		read, err := results.ReadSweep(written.Dir)
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(written, read, cmpopts.EquateNaNs(), cmpopts.EquateEmpty(),
			cmpopts.IgnoreFields(results.SweepRun{}, "Overrides")); diff != "" {
			t.Errorf("%q: %s", overrides, diff)
		}
	}
}

func TestATableThatWasCutShortIsRefused(t *testing.T) {
	dir := sweepText(t, sweepOfLoss).Dir
	lines := strings.SplitAfter(contents(t, dir, "runs.csv"), "\n")
	putFile(t, strings.Join(lines[:4], ""), dir, "runs.csv")
	if _, err := results.ReadSweep(dir); err == nil || !strings.Contains(err.Error(), "do not hold the 6 runs") {
		t.Errorf("got %v", err)
	}
}

func TestCellsThatDifferInAnIdleKeyShareTheirRunsWithoutAWarning(t *testing.T) {
	s := parse(t, sweepBase, `sweep.vary.algorithm.name=["dykstra", "admm"]`,
		`sweep.vary.algorithm.protocol=["courier", "rendezvous"]`)
	result, ran := runSweep(t, s, t.TempDir(), experiment.SweepOptions{})
	if ran != 3 || result.Runs[2].Folder != result.Runs[3].Folder || len(result.Warnings) > 0 {
		t.Errorf("it did %d runs, want 3; the warnings are %q", ran, result.Warnings)
	}
	idle := sweepText(t, sweepOfLoss, "algorithm.step=1")
	if !mentions(idle.Warnings, "algorithm.step: this key has no effect") {
		t.Errorf("a key that no cell reads gets the warnings %q", idle.Warnings)
	}
}

func TestWithoutAToleranceASweepMeasuresTheLastError(t *testing.T) {
	s := sweepText(t, sweepOfLoss, "stop={time=10}")
	errs := []float64{s.Runs[0].Final["error"], s.Runs[1].Final["error"], s.Runs[2].Final["error"]}
	slices.Sort(errs)
	if c := s.Cells[0]; !math.IsNaN(c.Time.Median) || c.Error.Median != errs[1] ||
		!mentions(s.Warnings, "without stop.tolerance") {
		t.Errorf("the cell is %+v, the errors are %v and the warnings %q", c, errs, s.Warnings)
	}
}

func TestASweepOfNoiseIsNotToldToSetATolerance(t *testing.T) {
	noisy := sweepText(t, sweepBase, "stop={time=10}", "sweep.vary.network.noise=[0, 0.1]")
	if mentions(noisy.Warnings, "without stop.tolerance") {
		t.Errorf("the warnings are %q", noisy.Warnings)
	}
}

func TestFaultsThatOnlySomeCellsHaveComeAtOnceAndNothingIsWritten(t *testing.T) {
	s := parse(t, sweepBase, "compute.override=[{nodes=[0], delay=2}]",
		"sweep.vary.graph.nodes=[9, 4]", "sweep.vary.compute.override.nodes=[[0], [5], [7]]", "sweep.replicates=2")
	dir := filepath.Join(t.TempDir(), "out")
	_, err := experiment.Sweep(t.Context(), s, dir, experiment.SweepOptions{})
	invalid, ok := errors.AsType[*scenarios.Error](err)
	if !ok || len(invalid.Faults) != 2 || !strings.Contains(err.Error(), "graph.nodes=4, compute.override.nodes=[7]") {
		t.Errorf("got %v", err)
	}
	if _, err := os.Stat(dir); err == nil {
		t.Error("the folder was made")
	}
}

func TestEveryCellOfEveryStudyIsValid(t *testing.T) {
	studies := slices.DeleteFunc(scenarios.Builtins(), func(b scenarios.Builtin) bool {
		return !strings.HasPrefix(b.Name, "study-")
	})
	if len(studies) == 0 {
		t.Error("there are no studies")
	}
	for _, b := range studies {
		warnings, err := experiment.CheckSweep(t.Context(), load(t, b.Name, "sweep.replicates=1"))
		// A study of the last error has no tolerance on purpose.
		warnings = slices.DeleteFunc(warnings, func(w string) bool {
			return strings.HasPrefix(w, "without stop.tolerance")
		})
		if err != nil || len(warnings) > 0 || !b.Sweep {
			t.Errorf("%s: %v, with the warnings %q", b.Name, err, warnings)
		}
	}
}

func putFile(t *testing.T, text string, path ...string) {
	t.Helper()
	name := filepath.Join(path...)
	if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, []byte(text), 0o666)); err != nil {
		t.Fatal(err)
	}
}

func ExampleSweep() {
	s, err := scenarios.Load("quickstart", "sweep.replicates=3", `sweep.vary.algorithm.protocol=["courier", "naive"]`,
		"stop={tolerance=1e-3, time=5000}")
	if err != nil {
		panic(err)
	}
	dir, err := os.MkdirTemp("", "sweep")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	sweep, err := experiment.Sweep(context.Background(), s, dir, experiment.SweepOptions{})
	if err != nil {
		panic(err)
	}
	for _, cell := range sweep.Cells {
		fmt.Printf("%s: %d of %d runs arrived\n", cell.Values[0], cell.Reached, cell.Runs)
	}
	// Output:
	// courier: 3 of 3 runs arrived
	// naive: 0 of 3 runs arrived
}
