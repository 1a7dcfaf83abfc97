package experiment_test

//lint:file-ignore SA1019 This file is a program that uses the deprecated ledger.

import (
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/scenarios"
)

// released has only the methods through which version 1.0.0 measured dual ascent.
type released interface {
	events.Exchanger
	Estimate(node int) []float64
	Protocol() dykstra.Protocol
	InV4(node int) bool
	Ledger() *dykstra.Step
	Measure(optimum []float64) dykstra.Measurement
}

func TestAHandlerThatKeepsALedgerIsStillWatchedAsDualAscent(t *testing.T) {
	for _, mode := range []string{"async", "scheduled"} {
		s := load(t, "quickstart", "algorithm.mode="+mode, "stop.rounds=20")
		got := simulate(t, s, experiment.Options{Algorithm: func(s *scenarios.Setup) (metrics.Algorithm, error) {
			a, err := dykstra.New(s.Problem, s.Graph, s.Algorithm.Dykstra)
			return struct{ released }{a}, err
		}})
		want := simulate(t, s, experiment.Options{})
		diff := cmp.Diff(want.Rows, got.Rows, cmpopts.EquateNaNs()) + cmp.Diff(want.Summary.Checks, got.Summary.Checks)
		if diff != "" {
			t.Errorf("%s (-built in +by ledger):\n%.1500s", mode, diff)
		}
	}
}
