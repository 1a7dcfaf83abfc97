package experiment_test

import (
	"encoding/json"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
)

// answer is a reference case's right result. Its rows come from Algorithms 3.5
// and 3.10 with dense duals and a general QP solver for each block.
type answer struct {
	Rows    []map[string]float64
	Nodes   [][]float64 `json:"x_nodes"`
	Optimum results.Optimum
}

func runCase(t *testing.T, name string, overrides ...string) (*results.Run, answer) {
	t.Helper()
	var want answer
	if err := json.Unmarshal([]byte(contents(t, "testdata/cases", name+".expected.json")), &want); err != nil {
		t.Fatal(err)
	}
	run := simulate(t, load(t, "testdata/cases/"+name+".toml", overrides...), experiment.Options{})
	if got := run.Summary.Optimum; floats.Distance(got.X, want.Optimum.X, 2) > 1e-9 ||
		math.Abs(got.Value-want.Optimum.Value) > 1e-9 {
		t.Errorf("the reference optimum is %+v, want %+v", got, want.Optimum)
	}
	return run, want
}

func TestScheduledStepsMatchTheLiteralAlgorithm(t *testing.T) {
	for _, name := range []string{"steps-subgradient", "steps-partial", "steps-joint"} {
		t.Run(name, func(t *testing.T) {
			run, want := runCase(t, name)
			if len(run.Rows) != 1+len(want.Rows) {
				t.Fatalf("%d rows, want the start and %d steps", len(run.Rows), len(want.Rows))
			}
			for i, row := range want.Rows {
				compareRow(t, &run.Rows[i+1], row)
			}
			for i, x := range want.Nodes {
				if floats.Distance(run.Estimates[i], x, 2) > 1e-7 {
					t.Errorf("node %d ends at %v, want %v", i, run.Estimates[i], x)
				}
			}
		})
	}
}

func compareRow(t *testing.T, got *metrics.Row, want map[string]float64) {
	t.Helper()
	compared := map[string]bool{"n": true, "w": true, "F": true, "v_A_norm": true, "E": true, "D": true}
	for _, column := range metrics.Columns() {
		value := column.Value(got)
		expected, defined := want[column.Name]
		if compared[column.Name] && (defined == math.IsNaN(value) || math.Abs(value-expected) > 1e-7) {
			t.Errorf("step (%d, %d): %s = %v, want %v (defined: %v)", got.N, got.W, column.Name, value, expected,
				defined)
		}
	}
}

func TestFaultyRunsReachTheOptimumAndFNeverFalls(t *testing.T) {
	for _, name := range []string{"faults-rendezvous", "faults-courier"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			run, want := runCase(t, name)
			wantEstimates(t, run, want.Optimum.X, 1e-5)
			wantFailed(t, run)
			for i := 1; i < len(run.Rows); i++ {
				if fall := run.Rows[i-1].F - run.Rows[i].F; fall > 1e-12 {
					t.Fatalf("F falls by %g at time %v", fall, run.Rows[i].Time.Units())
				}
			}
		})
	}
}

func TestSmallProblemsThatTripUpToolsOfThisKind(t *testing.T) {
	for name, c := range map[string]struct {
		problem string
		want    []float64
	}{
		"nested intervals": {`anchor = [10], function = [
			{ nodes = [0], kind = "box", lower = 0, upper = 1 },
			{ nodes = [1], kind = "box", lower = 0, upper = 3 }]`, []float64{1}},
		"x stands still for many rounds": {`anchor = [-49, 50], function = [
			{ nodes = [0], kind = "halfspace", normal = [-1, -1], offset = -10 },
			{ nodes = [1], kind = "box", lower = [3, 0], upper = [10, 4] }]`, []float64{6, 4}},
		"not alternating projections": {`anchor = [1, 1], function = [
			{ nodes = [0], kind = "halfspace", normal = [0, 1], offset = 0 },
			{ nodes = [1], kind = "halfspace", normal = [1, 1], offset = 0 }]`, []float64{0, 0}},
	} {
		text := "graph = { nodes = 2, kind = 'path' }\nproblem = { " + c.problem + " }\nstop = { tolerance = 1e-9 }"
		for _, variant := range [][]string{
			{"algorithm.protocol=rendezvous"}, {"algorithm.protocol=courier"}, {"algorithm.mode=scheduled"},
			{"graph.nodes=1", "problem.function.1.nodes=[0]"},
		} {
			t.Run(name+" "+variant[0], func(t *testing.T) {
				run := runText(t, text, variant...)
				wantStatus(t, run, results.Converged)
				wantEstimates(t, run, c.want, 1e-8)
			})
		}
	}
}

func TestDisjointSetsAreReportedAsInfeasible(t *testing.T) {
	run := runText(t, `graph = { nodes = 2, kind = "path" }
		problem.function = [{ nodes = [0], kind = "box", lower = [0], upper = [1] },
			{ nodes = [1], kind = "box", lower = [2], upper = [3] }]`)
	wantStatus(t, run, results.Infeasible)
	if last := run.Rows[len(run.Rows)-1]; run.Summary.Optimum != nil || !math.IsNaN(last.Gap) ||
		!math.IsNaN(last.Error) {
		t.Errorf("an optimum was made up: %+v, %+v", run.Summary.Optimum, last)
	}
}

func TestALostValueIsNotAZero(t *testing.T) {
	const text = `graph = { nodes = 6, kind = "ring" }
		problem.anchor = [5, 5, 5]
		network = { loss = 0.4, coordinate_loss = 0.5 }
		stop.time = 300`
	for _, variant := range []string{
		"algorithm.protocol=rendezvous", "algorithm.protocol=courier", "algorithm.protocol=naive",
		"algorithm.mode=scheduled",
	} {
		wantEstimates(t, runText(t, text, variant), []float64{5, 5, 5}, 1e-14)
	}
}

func TestBundleReportsAlphaAsGapAndAlphaBarAsE(t *testing.T) {
	// For f = x² and x̄ = 3 the first cut is 6x − 9, so x̃_0 = −3, and x* = 1 with the value 3.
	run := runText(t, `graph.nodes = 1
		problem = { anchor = [3], function = [{ kind = "quadratic", matrix = [[2]] }] }
		algorithm.name = "bundle"
		stop.rounds = 100`)
	if first := run.Rows[0]; math.Abs(first.Gap-12) > 1e-12 || first.E != 36 {
		t.Errorf("α_0 = %v and ᾱ_0 = %v, want 12 and 36", first.Gap, first.E)
	}
	wantEstimates(t, run, []float64{1}, 1e-7)
	wantFailed(t, run)
}
