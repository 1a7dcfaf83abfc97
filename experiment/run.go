package experiment

import (
	"context"
	"errors"
	"fmt"

	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// Options adjust a run. None but Algorithm changes its course.
type Options struct {
	// Algorithm, if set, makes the handler to run in place of the scenario's.
	// Name is what the results call it.
	Algorithm func(*scenarios.Setup) (metrics.Algorithm, error)
	Name      string
	// Trace adds trace.json, in the Chrome trace-event format.
	Trace bool
	// Replace allows the folder to hold an earlier run, which this one replaces.
	Replace bool
	// Progress, if set, is called now and then with the share of the run that is
	// done, as far as its limits and its tolerance tell.
	Progress func(done float64)
}

// ErrUnsuitable is wrapped by the error for a valid scenario whose problem the
// algorithm cannot handle.
var ErrUnsuitable = errors.New("the algorithm cannot handle this problem")

// Check builds a scenario and its algorithm as Run would, and runs nothing.
func Check(s *scenarios.Scenario) (*scenarios.Setup, error) {
	setup, _, err := prepare(s, Options{})
	return setup, err
}

func prepare(s *scenarios.Scenario, o Options) (*scenarios.Setup, metrics.Algorithm, error) {
	setup, err := s.Build()
	if err != nil {
		return nil, nil, err
	}
	create := o.Algorithm
	if create == nil {
		create = newAlgorithm
	}
	algorithm, err := create(setup)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w: %w", s.Name(), ErrUnsuitable, err)
	}
	return setup, algorithm, nil
}

// Run simulates a scenario and writes its results, without figures, to dir,
// which must be absent or empty. Cancelling ctx ends the run early with the
// status interrupted, and still leaves a valid folder. An error leaves none.
func Run(ctx context.Context, s *scenarios.Scenario, dir string, o Options) (*results.Summary, error) {
	setup, algorithm, err := prepare(s, o)
	if err != nil {
		return nil, err
	}
	world, err := events.NewWorld(setup.Graph, setup.Problem.Dim, setup.World)
	if err != nil {
		return nil, err
	}
	folder, err := results.Create(dir, o.Replace)
	if err != nil {
		return nil, err
	}
	defer folder.Abandon()
	folder.Scenario(s.TOML())
	for _, input := range s.Inputs() {
		folder.Input(input.Path, input.Data)
	}

	sim := &simulation{setup: setup, options: o, algorithm: algorithm, world: world}
	sim.findReference(ctx)
	if err := sim.start(folder); err != nil {
		return nil, err
	}
	sim.run(ctx)
	ending := sim.recorder.finish()
	summary := sim.summary()
	if err := folder.Finish(summary, ending); err != nil {
		return nil, fmt.Errorf("writing the results to %s: %w", dir, err)
	}
	return summary, nil
}
