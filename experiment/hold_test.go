package experiment_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// The error of this run spirals in, so it passes the tolerance several times.
const spiral = `graph = { kind = "ring", nodes = 10 }
problem = { dim = 1, anchor = { kind = "normal" }, lambda = 0.1, function = [{ kind = "random_quadratic" }] }
algorithm = { name = "extra", step = 0.02 }
compute.delay = { kind = "exponential", mean = 1 }
network.latency = { kind = "exponential", mean = 1 }
stop.time = 2000
`

func TestARunEndsWhenItsToleranceHasHeld(t *testing.T) {
	const tolerance, hold = 0.01, 200 * engine.Unit
	// The stretch is found here from a row for every step of a run that has no tolerance.
	var start *metrics.Row
	entries := 0
	for _, row := range runText(t, spiral, "record.every=step").Rows {
		if start != nil && row.Time > start.Time+hold {
			break
		} else if row.Error > tolerance {
			start = nil
		} else if start == nil {
			start, entries = &row, entries+1
		}
	}
	if start == nil || entries < 2 {
		t.Fatalf("the error passes the tolerance %d times, so this tests nothing", entries)
	}
	settings := []string{fmt.Sprint("stop.tolerance=", tolerance), "stop.hold=200"}
	run := runText(t, spiral, settings...)
	wantStatus(t, run, results.Converged)
	if end := run.Rows[len(run.Rows)-1].Time; end != start.Time+hold {
		t.Errorf("the run ends at %v, and the stretch starts at %v", end, start.Time)
	}

	// A limit within the stretch leaves its start as the lower bound on the cost.
	for reached, limit := range []engine.Time{start.Time + hold - 1, start.Time + hold} {
		s := parse(t, spiral, append(settings, fmt.Sprint("stop.time=", limit.Units()))...)
		dir := t.TempDir()
		if _, err := experiment.Sweep(t.Context(), s, dir, experiment.SweepOptions{}); err != nil {
			t.Fatal(err)
		}
		sweep, err := results.ReadSweep(dir)
		if err != nil {
			t.Fatal(err)
		}
		cell := sweep.Cells[0]
		if cell.Reached != reached || mentions(sweep.Warnings, "before that had lasted") != (reached == 0) {
			t.Errorf("until %v, %d runs converged, with the warnings %q", limit, cell.Reached, sweep.Warnings)
		}
		if got := sweep.Runs[0].Final["iterations"]; got != start.Iterations {
			t.Errorf("until %v, the sweep counts %v iterations, want %v", limit, got, start.Iterations)
		}
		for _, cost := range []string{"time", "messages", "values_sent", "node_steps", "gradients"} {
			if got, want := cell.Cost(cost).Median().Low, metrics.QuantityNamed(cost).Value(start); got != want {
				t.Errorf("until %v, %s is %v, want %v", limit, cost, got, want)
			}
		}
	}
}

func TestWhatIsRecordedDoesNotMoveTheEndOfAHold(t *testing.T) {
	for _, text := range []string{
		spiral + "stop.tolerance = 0.01",
		spiral + "stop.tolerance = 1e-4\nstop.on = 'objective_gap'",
		// This run has no event left once it has its answer.
		"graph = { kind = 'path', nodes = 2 }\nalgorithm.name = 'admm'\nnetwork.loss = 1\nstop.tolerance = 10",
	} {
		want := runText(t, text, "stop.hold=50")
		wantStatus(t, want, results.Converged)
		for _, every := range []string{"step", "round", "0.7", "50"} {
			got := runText(t, text, "stop.hold=50", "record.every="+every).Summary
			if got.Outcome != want.Summary.Outcome || got.Fingerprint != want.Summary.Fingerprint {
				t.Errorf("with record.every = %s: %s Otherwise: %s", every, got.Outcome, want.Summary.Outcome)
			}
		}
	}
}

func TestAHoldThatCannotBeMetIsRefused(t *testing.T) {
	for settings, want := range map[string]string{
		"stop.hold=2001": "lower hold, or raise stop.time",
		"stop.hold=1 stop.time=inf stop.rounds=9 compute.delay=0 network.latency=0": "all delays are 0",
	} {
		_, err := scenarios.Parse("test.toml", []byte(spiral+"stop.tolerance = 0.1"), ".", strings.Fields(settings)...)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", settings, err)
		}
	}
}

// At the fastest steps the objective only dips below the tolerance, and then oscillates.
const dipping = `seed = 2
graph = { kind = "ring", nodes = 6 }
compute.delay = { kind = "exponential", mean = 1 }
network.latency = { kind = "exponential", mean = 1 }
stop = { tolerance = 1e-3, on = "objective_gap", time = 600 }
algorithm = { name = "nids", access = "subgradient", step = { tune = [1, 100] } }
sweep.tune.replicates = 2

[problem]
lambda = 0.01

[[problem.function]]
kind = "logistic"
data = { rows = 120, features = 6, noise = 1 }
weight = "mean"
split = { kind = "dirichlet", alpha = 0.5 }
`

func TestTuningRejectsAValueThatOnlyDipsBelowTheTolerance(t *testing.T) {
	for setting, stays := range map[string]bool{"seed=2": true, "stop.hold=300": true, "stop.hold=0": false} {
		sweep, err := experiment.Sweep(t.Context(), parse(t, dipping, setting), t.TempDir(), experiment.SweepOptions{})
		if err != nil {
			t.Fatal(err)
		}
		step := sweep.Cells[0].Tuned["step"]
		for _, replicate := range []int{1_000_000_000, 1_000_000_001} { // those of the trials
			run := runText(t, dipping, fmt.Sprint("algorithm.step=", step), fmt.Sprint("replicate=", replicate),
				"stop={time=600}")
			// The default step takes about 100 time units.
			outside := func(r metrics.Row) bool { return r.Time > 50*engine.Unit && r.ObjectiveGap > 1e-3 }
			if slices.ContainsFunc(run.Rows, outside) == stays {
				t.Errorf("with %s the step is %g, and replicate %d ends with the gap %g", setting, step, replicate,
					run.Summary.Final["objective_gap"])
			}
		}
	}
}

func TestARunThatOnlyDipsSaysSo(t *testing.T) {
	const farApart = "only the mean of the estimates has met the tolerance"
	run := func(settings ...string) *results.Run {
		return runText(t, dipping, append([]string{"replicate=1000000000"}, settings...)...)
	}
	dip := run("algorithm.step=38")
	wantStatus(t, dip, results.Converged)
	wantWarning(t, dip, farApart)
	held := run("algorithm.step=38", "stop.hold=300")
	wantStatus(t, held, results.Limit)
	wantWarning(t, held, "never stayed there")
	if settled := run("algorithm.step=10", "stop.hold=300").Summary; settled.Status != results.Converged ||
		len(settled.Warnings) > 0 {
		t.Errorf("%s The warnings are %q.", settled.Outcome, settled.Warnings)
	}
}

func TestTuningGivesUpOnARunThatKeepsLeavingTheTolerance(t *testing.T) {
	// Without a limit, each of these trials would otherwise take a million rounds.
	const text = `graph = { kind = "path", nodes = 2 }
problem = { dim = 1, anchor = [[0], [1]] }
algorithm = { name = "admm", penalty = { tune = [1, 2] } }
network.noise = 0.1
stop = { tolerance = 0.05, stall = false }
sweep.tune.replicates = 1`
	sweep, err := experiment.Sweep(t.Context(), parse(t, text), t.TempDir(), experiment.SweepOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if first := sweep.Tuning.Trials[0]; first.Reached > 0 || first.Cost > 1e4 ||
		!mentions(sweep.Warnings, "no value reached the tolerance and stayed there") {
		t.Errorf("the first trial is %+v, and the warnings are %q", first, sweep.Warnings)
	}
}
