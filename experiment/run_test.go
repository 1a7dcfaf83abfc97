package experiment_test

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/results"
)

func TestAMovedFoldersScenarioRepeatsTheRunBitForBit(t *testing.T) {
	home := t.TempDir()
	for name, text := range map[string]string{
		"rows.svm": "+1 1:0.5 2:1\n-1 1:-1\n+1 2:2\n-1 1:0.3 2:-1\n",
		"net.txt":  "a b\nb c\n", "delays.txt": "0.5\n1\n4\n",
		"s.toml": `graph.file = "net.txt"
			problem.function = [{ kind = "logistic", data = "rows.svm", access = "subgradient" },
				{ kind = "random_quadratic" }]
			compute.delay = { kind = "empirical", file = "delays.txt" }
			network = { loss = 0.1, failures = { up = { kind = "exponential", mean = 30 }, down = 5 } }
			stop.rounds = 30`,
	} {
		if err := os.WriteFile(filepath.Join(home, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	first := simulate(t, load(t, filepath.Join(home, "s.toml"), "seed=7", "algorithm.protocol=courier"),
		experiment.Options{})
	moved := filepath.Join(t.TempDir(), "moved")
	if err := errors.Join(os.RemoveAll(home), os.Rename(first.Dir, moved)); err != nil {
		t.Fatal(err)
	}
	again := simulate(t, load(t, filepath.Join(moved, "scenario.toml")), experiment.Options{})
	for _, name := range []string{
		"metrics.csv", "estimates.csv", "nodes.csv", "links.csv", "scenario.toml", "summary.json",
	} {
		if contents(t, moved, name) != contents(t, again.Dir, name) {
			t.Errorf("%s differs", name)
		}
	}
}

func TestRecordingAndTracingDoNotChangeARun(t *testing.T) {
	for _, variant := range []string{
		"algorithm.protocol=rendezvous", "algorithm.protocol=courier", "algorithm.mode=scheduled",
	} {
		run := func(o experiment.Options, overrides ...string) *results.Run {
			return simulate(t, load(t, "quickstart", append(overrides, variant, "stop.rounds=25")...), o)
		}
		plain, traced := run(experiment.Options{}), run(experiment.Options{Trace: true}, "record.estimates=true")
		if contents(t, plain.Dir, "metrics.csv") != contents(t, traced.Dir, "metrics.csv") {
			t.Errorf("%s: tracing changed metrics.csv", variant)
		}
		everyStep := run(experiment.Options{}, "record.every=step")
		everyRound := run(experiment.Options{}, "record.every=round")
		for _, other := range []*results.Run{
			traced, everyStep, everyRound, run(experiment.Options{}, "record.every=7.5"),
		} {
			if other.Summary.Fingerprint != plain.Summary.Fingerprint {
				t.Errorf("%s: the fingerprint changed with\n%s", variant, other.Scenario)
			}
		}
		all := contents(t, everyStep.Dir, "metrics.csv")
		for line := range strings.Lines(contents(t, plain.Dir, "metrics.csv") +
			contents(t, everyRound.Dir, "metrics.csv")) {
			if !strings.Contains(all, line) {
				t.Fatalf("%s: recording every step does not give the row %s", variant, line)
			}
		}
		if len(everyRound.Rows) != 26 {
			t.Errorf("%s: %d rows for the start and 25 rounds", variant, len(everyRound.Rows))
		}
	}
}

func TestReplicatesDiffer(t *testing.T) {
	fingerprint := func(replicate string) string {
		return runText(t, `graph = { nodes = 3, kind = 'ring' }
			compute.delay = { kind = 'exponential', mean = 1 }
			stop.rounds = 5`, replicate).Summary.Fingerprint
	}
	if fingerprint("replicate=0") == fingerprint("replicate=1") {
		t.Error("two replicates gave the same run")
	}
}

func TestRowsAtAnIntervalLieOnItsMultiples(t *testing.T) {
	run := simulate(t, load(t, "quickstart", "record.every=0.1", "stop.time=3"), experiment.Options{})
	if len(run.Rows) != 31 {
		t.Fatalf("%d rows, want 31", len(run.Rows))
	}
	for i, row := range run.Rows {
		if row.Time != engine.Time(i)*engine.Unit/10 {
			t.Errorf("row %d is at time %v", i, row.Time.Units())
		}
	}
}

func TestDefaultRowsAreFewAndDenseOnBothKindsOfAxis(t *testing.T) {
	rows := runText(t, "graph = { nodes = 4, kind = 'ring' }\nstop.time = 1e5").Rows
	if len(rows) > 1200 {
		t.Errorf("%d rows", len(rows))
	}
	for i := 1; i < len(rows); i++ {
		if before, now := rows[i-1].Time.Units(), rows[i].Time.Units(); now-before > 5+0.02*now {
			t.Errorf("no row between the times %v and %v", before, now)
		}
	}
}

func TestTimeAndTrafficAddUp(t *testing.T) {
	for _, variant := range []string{
		"algorithm.protocol=rendezvous", "algorithm.protocol=courier", "algorithm.mode=scheduled",
	} {
		run := simulate(t, load(t, "quickstart", variant, "stop.time=500", "compute.pause=[{nodes=[2],from=50,to=80}]"),
			experiment.Options{})
		var steps, byNode, byLink int64
		for i, n := range run.Nodes {
			steps, byNode = steps+n.Steps, byNode+n.Messages
			if total := n.Computing + n.Exchanging + n.Idle + n.Blocked + n.Paused; math.Abs(total-500) > 1e-9 ||
				(n.Paused == 30) != (i == 2) {
				t.Errorf("%s: node %d: %+v", variant, i, n)
			}
			if waited := n.Blocked+n.Idle > 0; waited == strings.HasSuffix(variant, "courier") {
				t.Errorf("%s: node %d was blocked for %v and idle for %v", variant, i, n.Blocked, n.Idle)
			}
		}
		for _, l := range run.Links {
			if byLink += l.Messages; l.Idle < 0 || l.Busy <= 0 || math.Abs(l.Busy+l.Idle+l.Blocked-500) > 1e-9 {
				t.Errorf("%s: link %+v", variant, l)
			}
		}
		if s := run.Summary; steps != s.NodeSteps || byNode != s.Messages || byLink != s.Messages {
			t.Errorf("%s: %d steps and %d or %d messages, but the summary has %d and %d", variant, steps, byNode,
				byLink, s.NodeSteps, s.Messages)
		}
	}
}

func TestATraceIsBoundedAndItsArrowsHaveBothEnds(t *testing.T) {
	run := simulate(t, load(t, "testdata/cases/faults-courier.toml", "stop.time=2e4"), experiment.Options{Trace: true})
	var trace struct {
		TraceEvents []struct {
			Name, Ph     string
			Ts, Dur      int64
			Pid, Tid, ID int
		}
	}
	if err := json.Unmarshal([]byte(contents(t, run.Dir, "trace.json")), &trace); err != nil {
		t.Fatal(err)
	}
	names, open, nodeTracks := map[string]int{}, map[int]bool{}, 0
	busyUntil := map[int]int64{}
	for _, e := range trace.TraceEvents {
		if e.Dur > 0 {
			if e.Ts < busyUntil[e.Tid] {
				t.Fatalf("slices overlap on track %d at %d", e.Tid, e.Ts)
			}
			busyUntil[e.Tid] = e.Ts + e.Dur
		}
		switch names[e.Name]++; {
		case e.Ph == "s" || e.Ph == "f":
			if open[e.ID] != (e.Ph == "f") {
				t.Fatalf("arrow %d is out of order", e.ID)
			}
			open[e.ID] = e.Ph == "s"
		case e.Name == "thread_name" && e.Pid == 1:
			nodeTracks++
		}
	}
	if nodeTracks != 8 || names["message"] != 2*len(open) || len(trace.TraceEvents) > 200_100 {
		t.Errorf("%d node tracks and %d arrows among %v", nodeTracks, len(open), names)
	}
	for _, name := range []string{"computing", "receive", "lost", "stale", "failure"} {
		if names[name] == 0 {
			t.Errorf("the trace has no %q", name)
		}
	}
	if !mentions(run.Summary.Notes, "trace.json covers") {
		t.Errorf("no note says where the trace ends: %q", run.Summary.Notes)
	}
}

func TestAnInterruptedRunLeavesAValidFolder(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	dir := filepath.Join(t.TempDir(), "run")
	interrupt := func(done float64) {
		if done > 0.1 {
			cancel()
		}
	}
	_, err := experiment.Run(ctx, load(t, "testdata/cases/faults-courier.toml"), dir,
		experiment.Options{Progress: interrupt})
	if err != nil {
		t.Fatal(err)
	}
	run, err := results.Read(dir)
	if err != nil {
		t.Fatal(err)
	}
	if wantStatus(t, run, results.Interrupted); run.Summary.Time < 3e4 || run.Summary.Time > 4e4 {
		t.Errorf("it ended at time %v, want just after 30000", run.Summary.Time)
	}
}

func TestAnOverflowEndsAsDivergedWithItsRows(t *testing.T) {
	run := runText(t, `graph = { nodes = 2, kind = "path" }
		problem = { anchor = [[1e10], [0]], function = [
			{ nodes = [1], kind = "quadratic", matrix = [[1e150]], access = "subgradient" }] }
		record.every = "step"`)
	if wantStatus(t, run, results.Diverged); len(run.Rows) < 3 || run.Rows[0].VANorm != 0 {
		t.Errorf("rows: %+v", run.Rows)
	}
}

func TestARunThatCannotReachItsLimitsEnds(t *testing.T) {
	const text = "graph = { nodes = 3, kind = 'path' }\n"
	for warning, overrides := range map[string][]string{
		"without a round closing": {"stop.rounds=5", "network.outage=[{edges=[[0,1]],from=0,to=1e9}]"},
		"without the clock moving": {
			"stop.time=5", "network.latency=0", "algorithm.protocol=naive", "compute.override=[{nodes=[0],delay=0}]",
		},
	} {
		t.Run(warning, func(t *testing.T) {
			t.Parallel()
			run := runText(t, text, overrides...)
			wantStatus(t, run, results.Limit)
			wantWarning(t, run, warning)
		})
	}
}

func TestAWrongGivenOptimumIsPointedOut(t *testing.T) {
	wantWarning(t, runText(t, `graph = { nodes = 2, kind = 'path' }
		problem = { anchor = [[0], [4]], optimum = [2.5] }`), "is 0.5 away")
}

func TestEarlierResultsAndOtherFilesAreKept(t *testing.T) {
	s := load(t, "quickstart", "stop.rounds=2")
	earlier := simulate(t, s, experiment.Options{Trace: true})
	notes := filepath.Join(earlier.Dir, "notes.txt")
	if err := os.WriteFile(notes, []byte("mine"), 0o666); err != nil {
		t.Fatal(err)
	}
	_, err := experiment.Run(t.Context(), s, earlier.Dir, experiment.Options{})
	if !errors.Is(err, results.ErrOccupied) {
		t.Errorf("running into an earlier run gave %v", err)
	}
	_, err = experiment.Run(t.Context(), s, filepath.Dir(earlier.Dir), experiment.Options{Replace: true})
	if !errors.Is(err, results.ErrOccupied) {
		t.Errorf("replacing a folder that holds no run gave %v", err)
	}
	_, err = experiment.Run(t.Context(), load(t, "quickstart", "stop.rounds=3"), earlier.Dir,
		experiment.Options{Replace: true})
	if err != nil {
		t.Fatal(err)
	}
	replaced, err := results.Read(earlier.Dir)
	_, traceErr := os.Stat(filepath.Join(earlier.Dir, "trace.json"))
	if err != nil || replaced.Summary.Rounds != 3 || contents(t, notes) != "mine" || traceErr == nil {
		t.Errorf("after replacing: %v, the old trace: %v", err, traceErr)
	}
}

func TestARunThatOutlastsTheClockSaysSo(t *testing.T) {
	run := runText(t, ring, "compute.delay=1e9", "stop.time=inf")
	wantStatus(t, run, results.Limit)
	wantWarning(t, run, "past the end of the clock")
}
