package main

import (
	"math"
	"testing"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/scenarios"
)

func TestSGDConvergesAndKeepsItsCountsAndTestAccuracy(t *testing.T) {
	if err := scenarios.Register(kind); err != nil {
		t.Fatal(err)
	}
	s, err := scenarios.Load("batches.toml", "algorithm.step=10", "stop.tolerance=0", "stop.epochs=100")
	if err != nil {
		t.Fatal(err)
	}
	setup, err := s.Build()
	if err != nil {
		t.Fatal(err)
	}
	run, err := experiment.Simulate(t.Context(), setup, experiment.Options{})
	if err != nil {
		t.Fatal(err)
	}
	// There are 1,600 training rows, so 100 epochs are 16,000 batches of 10.
	last := run.Rows[len(run.Rows)-1]
	if last.Epochs != 100 || last.Gradients != 16000 || last.NodeSteps != 16000 ||
		!(math.Abs(last.ObjectiveGap) < 1e-3) || !(last.TestAccuracy > 0.6) {
		t.Errorf("the last row is %+v", last)
	}
}
