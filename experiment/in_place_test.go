package experiment_test

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/dyksim/dyksim/algorithms/baselines"
	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

const wideScenario = `
graph = { kind = "grid", nodes = 6 }
compute.delay = { kind = "exponential", mean = 1 }
network = { latency = { kind = "exponential", mean = 1 }, loss = 0.2, duplication = 0.2 }
stop.node_steps = 120
record.every = 5
problem.function = [{ kind = "logistic", data = { rows = 12, features = 1030 }, access = "subgradient", weight = 0.01 }]
`

// withRealMessages embeds the scenario's algorithm in another type, which keeps it from reading in place.
func withRealMessages(s *scenarios.Setup) (metrics.Algorithm, error) {
	a, err := s.NewAlgorithm()
	if rival, ok := a.(*baselines.Algorithm); ok {
		return struct{ *baselines.Algorithm }{rival}, err
	}
	return struct{ *dykstra.Algorithm }{a.(*dykstra.Algorithm)}, err
}

func TestReadingInPlaceGivesTheRunThatRealMessagesGive(t *testing.T) {
	const extra, express = "algorithm.name=extra", "algorithm.protocol=express"
	for _, c := range []struct {
		tolerance float64
		set       []string
	}{
		{0, []string{extra}},
		{0, []string{"algorithm.name=nids"}},
		{0, []string{"algorithm.name=diging"}},
		{0, []string{extra, "network.coordinate_loss=0.01"}},
		{0, []string{extra, "network.coordinates_per_message=600"}},
		{0, []string{extra, "network.noise=0.01"}},
		{1e-7, []string{express}},
		{1e-7, []string{express, "algorithm.relaxation=1.9", "network.bandwidth=2000"}},
		{0, []string{express, "network.coordinate_loss=0.01"}},
		{0, []string{express, "network.coordinates_per_message=600"}},
		{0, []string{express, "algorithm.retire_after=3"}},
	} {
		s := parse(t, wideScenario, c.set...)
		got := simulate(t, s, experiment.Options{})
		want := simulate(t, s, experiment.Options{Algorithm: withRealMessages})
		same := cmp.Options{cmpopts.EquateNaNs(), cmpopts.EquateApprox(c.tolerance, c.tolerance)}
		if diff := cmp.Diff(want.Rows, got.Rows, same) + cmp.Diff(want.Links, got.Links, same); diff != "" {
			t.Errorf("%v: %s", c.set, diff)
		}
		wantFailed(t, got, withVerdict(want, metrics.Failed)...)
	}
}

func TestTheErrorsOfWideEstimatesAreUpToDateWhateverIsRecorded(t *testing.T) {
	for _, method := range []string{"name=extra", "protocol=rendezvous", "protocol=express"} {
		var runs []*results.Run
		for _, every := range []string{"step", "1e9"} {
			runs = append(runs, runText(t, wideScenario, "algorithm."+method, "stop.node_steps=20", "record.every="+every))
		}
		if diff := cmp.Diff(lastRow(runs[0]), lastRow(runs[1]), cmpopts.EquateNaNs()); diff != "" {
			t.Errorf("%s: %s", method, diff)
		}
		squared := 0.0
		for _, x := range runs[0].Estimates {
			for k, best := range runs[0].Summary.Optimum.X {
				squared += (x[k] - best) * (x[k] - best)
			}
		}
		if got := lastRow(runs[0]).Dist; !(math.Abs(got-math.Sqrt(squared)) <= 1e-12*got) {
			t.Errorf("%s: dist is %v, want %v", method, got, math.Sqrt(squared))
		}
	}
}
