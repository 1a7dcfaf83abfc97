package experiment_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/results"
)

// On a ring of n nodes, the Metropolis matrix has the second eigenvalue (1 + 2cos(2π/n))/3.
func ringGap(n float64) float64 { return 2 * (1 - math.Cos(2*math.Pi/n)) / 3 }

const averaging = `graph = { kind = "ring", nodes = 10 }
problem = { dim = 2, anchor = { kind = "normal" } }
compute.delay = 1
network.latency = 3
algorithm.name = "nids"
stop.time = 2000
`

func wantNear(t *testing.T, what string, got *float64, want, relative float64) {
	t.Helper()
	if got == nil {
		t.Errorf("%s is unknown, want %v", what, want)
	} else if !(math.Abs(*got-want) <= relative*want) {
		t.Errorf("%s is %v, want %v", what, *got, want)
	}
}

func TestTheMeasuresOfASynchronousRun(t *testing.T) {
	run := runText(t, averaging, "algorithm.name=extra")
	s := run.Summary
	// An iteration waits for 3 and computes for 1, and the age goes from 3 to 7 in each.
	wantNear(t, "blocked_share", s.BlockedShare, 0.75, 1e-9)
	wantNear(t, "spectral_gap", s.SpectralGap, ringGap(10), 1e-9)
	wantNear(t, "delay_max", s.DelayMax, 1, 0)
	wantNear(t, "age_mean", new(s.Final["age_mean"]), 5, 0.005)
	wantNear(t, "age_max", new(s.Final["age_max"]), 7, 0)
	wantNear(t, "iterations", new(s.Final["iterations"]), 500, 0)
	wantNear(t, "a link's latency", &run.Links[0].Latency, 3, 0)
	wantNear(t, "a link's age", &run.Links[0].AgeMean, 5, 0.005)
	wantNear(t, "a node's mean step", &run.Nodes[0].StepMean, 1, 0)
}

func TestTheSpectralGapIsAccurateOrUnknown(t *testing.T) {
	gap := func(overrides ...string) *float64 {
		return runText(t, averaging, append(overrides, "stop.time=1", "algorithm.name=dykstra")...).Summary.SpectralGap
	}
	wantNear(t, "the gap of a ring", gap("graph.nodes=700"), ringGap(700), 1e-4)
	if g := gap("graph.nodes=5000"); g != nil {
		wantNear(t, "the gap of a long ring", g, ringGap(5000), 1e-4)
	}
	if g := gap("graph.directed=true", "algorithm.protocol=push"); g != nil {
		t.Errorf("a directed graph has the gap %v", *g)
	}
}

func TestTheRateIsThatOfTheErrorWhateverIsRecorded(t *testing.T) {
	run := runText(t, averaging, "algorithm.name=dykstra", "stop.time=20000", "record.every=100")
	// The run goes on long after the error has reached its floor, which must not enter the fit.
	from, to := run.Rows[2], run.Rows[5]
	wantNear(t, "the rate", run.Summary.Rate, math.Log(from.Error/to.Error)/(to.Time-from.Time).Units(), 0.15)
	other := runText(t, averaging, "algorithm.name=dykstra", "stop.time=20000")
	if run.Summary.Rate != nil {
		wantNear(t, "the rate with other rows", other.Summary.Rate, *run.Summary.Rate, 0)
	}
}

func TestTheOutcomeOfASynchronousMethodCountsIterationsWhateverTheDelays(t *testing.T) {
	for _, settings := range [][]string{
		{"algorithm.name=extra"},
		{"algorithm.name=extra", `network.latency={ kind = "exponential", mean = 1 }`},
		{"algorithm.name=diging", "algorithm.mixing=live", "network.sensing=true", "network.loss=0.3"},
	} {
		run := runText(t, averaging, append(settings, "stop={ tolerance = 1e-6 }")...)
		fewest := slices.MinFunc(run.Nodes, func(a, b results.Node) int { return int(a.Steps - b.Steps) }).Steps
		if want := fmt.Sprintf("after %d iterations:", fewest); !strings.Contains(run.Summary.Outcome, want) {
			t.Errorf("the outcome is %q, want %q", run.Summary.Outcome, want)
		}
	}
	if outcome := runText(t, averaging, "algorithm.name=admm").Summary.Outcome; !strings.Contains(outcome, " rounds:") {
		t.Errorf("the outcome of an asynchronous method is %q", outcome)
	}
}
