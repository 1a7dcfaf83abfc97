package experiment

import (
	"context"
	"errors"
	"fmt"

	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/internal/version"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// Options adjust a run. None but Algorithm changes its course.
type Options struct {
	// Algorithm, if set, makes the handler to run in place of the scenario's.
	// Name is what the results call it. One that is registered instead, by
	// scenarios.Register, can also have keys and be swept.
	Algorithm func(*scenarios.Setup) (metrics.Algorithm, error)
	Name      string
	// AcceptsLambda says that Algorithm heeds Problem.AnchorWeight, which may be 0, as
	// Problem.Local does. Without it a problem.lambda other than the number of nodes is refused.
	AcceptsLambda bool
	// AcceptsOneWay says that Algorithm sends only on Node.OutPorts. Without it a directed graph is refused.
	AcceptsOneWay bool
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
	setup, err := s.Build()
	if err == nil {
		_, err = newAlgorithm(setup, Options{})
	}
	if err != nil {
		return nil, err
	}
	return setup, nil
}

func newAlgorithm(setup *scenarios.Setup, o Options) (metrics.Algorithm, error) {
	create := o.Algorithm
	if create == nil {
		create = (*scenarios.Setup).NewAlgorithm
	}
	if o.Algorithm != nil && !o.AcceptsLambda && setup.Problem.AnchorWeight() != 1 {
		return nil, fmt.Errorf("%s: %w: problem.lambda is set, and the program's own algorithm may not heed it: "+
			"remove the key, or weigh the anchors by Problem.AnchorWeight and set Options.AcceptsLambda", setup.Name, ErrUnsuitable)
	}
	if o.Algorithm != nil && !o.AcceptsOneWay && setup.Graph.Directed() {
		return nil, fmt.Errorf("%s: %w: the graph is directed, and the program's own algorithm may need both directions: "+
			"set graph.directed = false, or send only on Node.OutPorts and set Options.AcceptsOneWay", setup.Name, ErrUnsuitable)
	}
	algorithm, err := create(setup)
	if err == nil && algorithm == nil {
		err = errors.New("its constructor returned none")
	}
	if _, dual := algorithm.(metrics.DualAscent); err == nil && !dual && setup.Stop.On == metrics.OnGap {
		err = errors.New(`it has no dual value, and so no gap: set stop.on = "objective_gap"`)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w: %w", setup.Name, ErrUnsuitable, err)
	}
	return algorithm, nil
}

// Run simulates a scenario and writes its results, without figures, to dir,
// which must be absent or empty. Cancelling ctx ends the run early with the
// status interrupted, and still leaves a valid folder. An error leaves none.
func Run(ctx context.Context, s *scenarios.Scenario, dir string, o Options) (*results.Summary, error) {
	setup, err := s.Build()
	if err != nil {
		return nil, err
	}
	sim, err := newSimulation(setup, o)
	if err != nil {
		return nil, err
	}
	if o.Algorithm != nil {
		// The folder's scenario must not pass for a run of the algorithm that it names.
		s, err = s.With("algorithm.custom=" + tomltree.NewString(sim.label()).Inline())
		if err != nil {
			return nil, err
		}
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
	ownCode := s.Extended() || o.Algorithm != nil
	madeBy := version.Of(ownCode) // now, for the program may be built anew while it runs
	summary, ending, err := sim.record(ctx, folder)
	if err != nil {
		return nil, err
	}
	if ownCode {
		summary.Program, summary.Version = version.Program(), madeBy
	}
	if err := folder.Finish(summary, ending); err != nil {
		return nil, fmt.Errorf("writing the results to %s: %w", dir, err)
	}
	return summary, nil
}
