package experiment_test

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/results"
)

// crashing has no functions, so the optimum is the mean of the anchors: 4 with node 3, and 2 without it.
const crashing = `
graph = { kind = "ring", nodes = 4 }
problem = { dim = 1, anchor = [[0], [1], [5], [10]] }
compute = { delay = { kind = "exponential", mean = 1 }, crash = [{ nodes = [3], at = 60 }] }
network = { latency = { kind = "exponential", mean = 1 }, loss = 0.1, duplication = 0.1 }
stop = { tolerance = 1e-9, time = 3000 }
`

func TestEachMethodEitherSurvivesACrashOrSaysWhyNot(t *testing.T) {
	const waits = "waits for every node"
	for algorithm, c := range map[string]struct{ joins, restarts, leaves string }{
		"{protocol='rendezvous'}": {}, "{protocol='courier'}": {}, "{protocol='express'}": {}, "{name='admm'}": {},
		"{name='sonata'}":    {"", "", "goes on using the last values"},
		"{protocol='push'}":  {"", "loses the mass", "loses the mass"},
		"{protocol='naive'}": {"conservation broke", "loses the mass", "loses the mass"},
		"{mode='scheduled'}": {"", waits, waits}, "{name='extra'}": {"", waits, waits},
		"{name='diging'}": {"", waits, waits}, "{name='nids'}": {"", waits, waits},
		"{name='diging',mixing='live'}": {"", waits, waits},
	} {
		warnings := map[string]string{"at=0,back=60": c.joins, "at=60,back=70": c.restarts, "at=60": c.leaves}
		for crash, warning := range warnings {
			t.Run(algorithm+crash, func(t *testing.T) {
				run := runText(t, crashing, "algorithm="+algorithm, "compute.crash=[{nodes=[3],"+crash+"}]",
					"network.sensing="+strconv.FormatBool(strings.Contains(algorithm, "live")))
				if warning != "" {
					wantStatus(t, run, results.Limit)
					wantWarning(t, run, warning)
					return
				}
				wantStatus(t, run, results.Converged)
				if mentions(run.Summary.Warnings, "failed") || mentions(run.Summary.Warnings, "node") {
					t.Errorf("there are warnings: %q", run.Summary.Warnings)
				}
				want := 4.0
				if crash == "at=60" {
					want, run.Estimates = 2, run.Estimates[:3]
				}
				wantEstimates(t, run, []float64{want}, 1e-9)
			})
		}
	}
}

func TestTheColumnsFollowTheLiveNodes(t *testing.T) {
	run := runText(t, crashing, "algorithm.protocol=express")
	first, last := run.Rows[0], run.Rows[len(run.Rows)-1]
	if first.Error != 8 || !math.IsNaN(first.Gap) || math.Abs(last.Gap) > 1e-12 || last.Consensus > 2e-9 {
		t.Errorf("the first row is %+v, and the last %+v", first, last)
	}
	if want := (4 + 1 + 9) / 2.0; math.Abs(last.Objective-want) > 1e-12 || run.Summary.Optimum.Value != want {
		t.Errorf("the objective is %v, and its optimum %v, want %v", last.Objective, run.Summary.Optimum.Value, want)
	}
	if errors := run.NodeErrors.Errors; !math.IsNaN(errors[len(errors)-1][3]) || errors[0][3] != 8 {
		t.Errorf("the errors by node are %v at first, and %v in the end", errors[0], errors[len(errors)-1])
	}
	want := results.Outage{A: 3, B: -1, From: 60, To: run.Summary.Time, Scripted: true, Crash: true}
	if run.Outages[0] != want {
		t.Errorf("the outage is %+v", run.Outages[0])
	}
	for _, directed := range []string{"false", "true"} {
		run := runText(t, crashing, "graph={kind='complete',nodes=4,directed="+directed+"}", "algorithm.protocol=naive",
			"compute.crash=[{nodes=[0],at=5}]", "stop={rounds=200}", "network.coordinate_loss=0.1")
		if run.Summary.Rounds != 200 {
			t.Errorf("only %d rounds were completed after node 0 had left", run.Summary.Rounds)
		}
	}
}

func TestRecoveryTimeAgreesWithTheRecordedEstimates(t *testing.T) {
	for back, last := range map[string]engine.Time{"inf": 60 * engine.Unit, "75": 75 * engine.Unit} {
		run := runText(t, crashing, "compute.crash[0].back="+back, "record={every='step',estimates=true}")
		var earlier float64
		before := slices.IndexFunc(run.Trajectory, func(p results.Waypoint) bool { return p.Time >= 60 })
		for _, p := range run.Trajectory[before-4 : before] {
			earlier = max(earlier, math.Abs(p.X[0]-4))
		}
		k := len(run.Rows) - 1
		for run.Rows[k-1].Error <= earlier {
			k--
		}
		wantNear(t, "recovery_time", run.Summary.RecoveryTime, (run.Rows[k].Time - last).Units(), 1e-12)
	}
	for _, override := range []string{
		"algorithm.protocol=push", "algorithm.name=extra", "compute.crash=[]", "stop.time=50",
	} {
		if got := runText(t, crashing, "compute.crash[0].back=70", override).Summary.RecoveryTime; got != nil {
			t.Errorf("with %s, recovery_time is %v", override, *got)
		}
	}
}

// The crash comes so early that even a wrong point is closer to the optimum than the nodes were before it.
func TestAMethodThatCannotRecoverHasNoRecoveryTime(t *testing.T) {
	for algorithm, recovers := range map[string]bool{
		"{protocol='express'}": true, "{protocol='push'}": false, "{name='sonata'}": false,
	} {
		s := runText(t, crashing, "algorithm="+algorithm, "compute.crash[0].at=2", "stop.time=300").Summary
		if known := s.RecoveryTime != nil; known != recovers {
			t.Errorf("%s ends with the error %v, and having a recovery_time is %v", algorithm, s.Final["error"], known)
		}
	}
}

func TestARunWaitsForItsLastCrashUnlessALimitComesFirst(t *testing.T) {
	late := "compute.crash=[{nodes=[3],at=2000,back=2000}]"
	for _, stop := range []string{"tolerance=1e-9", "tolerance=1e-9,on='consensus'", "tolerance=1e-30"} {
		if run := runText(t, crashing, late, "stop={"+stop+"}"); run.Summary.Time < 2000 || run.Summary.Time > 2e4 {
			t.Errorf("with %s: %s", stop, run.Summary.Outcome)
		}
	}
	wantWarning(t, runText(t, crashing, late, "stop={rounds=5}"), "ended before the last crash")
	wantWarning(t, runText(t, crashing, "compute.detect=1e4"), "before every neighbour had learnt")
	// A crash after stop.time is not part of the run.
	if run := runText(t, crashing, "stop.time=50"); run.Summary.Optimum.X[0] != 4 {
		t.Errorf("the optimum is %v", run.Summary.Optimum.X)
	}
}

func TestACrashThatCutsTheGraphIsNamedAndTheRunEnds(t *testing.T) {
	run := runText(t, crashing, "compute.crash=[{nodes=[0,2],at=10}]", "stop={rounds=100}")
	wantWarning(t, run, "no path leads from node 1 to node 3")
	wantFailed(t, run, "connectivity")
}
