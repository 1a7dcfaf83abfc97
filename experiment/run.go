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

// Options adjust a run. Only Algorithm changes what happens in the simulation.
type Options struct {
	// Algorithm, if set, creates the handler to run in place of the scenario's algorithm, and Name is what the results
	// call it. To give an algorithm keys of its own, or to use it in a sweep, register it with [scenarios.Register]
	// instead.
	Algorithm func(*scenarios.Setup) (metrics.Algorithm, error)
	Name      string
	// AcceptsLambda declares that Algorithm weights the anchors by Problem.AnchorWeight, which may be 0, as
	// Problem.Local does. Without it, a problem.lambda other than the number of nodes is refused.
	AcceptsLambda bool
	// AcceptsOneWay declares that Algorithm sends only on Node.OutPorts. Without it, a directed graph is refused.
	AcceptsOneWay bool
	// Trace adds trace.json, in the Chrome trace-event format.
	Trace bool
	// Replace allows the folder to hold an earlier run, which is then replaced.
	Replace bool
	// Progress, if set, is called from time to time with the fraction of the run that is done, as estimated from its
	// limits and its tolerance.
	Progress func(done float64)
}

// ErrUnsuitable is wrapped by the error for a valid scenario whose problem the
// algorithm cannot handle.
var ErrUnsuitable = errors.New("the algorithm cannot handle this problem")

// newAlgorithm creates the run's algorithm, or returns an error that wraps ErrUnsuitable.
func newAlgorithm(setup *scenarios.Setup, o Options) (metrics.Algorithm, error) {
	create := o.Algorithm
	if create == nil {
		create = (*scenarios.Setup).NewAlgorithm
	}
	if o.Algorithm != nil && !o.AcceptsLambda && setup.Problem.AnchorWeight() != 1 {
		return nil, fmt.Errorf("%s: %w: problem.lambda is set, and the program's own algorithm may ignore it: remove "+
			"the key, or weight the anchors by Problem.AnchorWeight and set Options.AcceptsLambda",
			setup.Name, ErrUnsuitable)
	}
	if o.Algorithm != nil && !o.AcceptsOneWay && setup.Graph.Directed() {
		return nil, fmt.Errorf("%s: %w: the graph is directed, and the program's own algorithm may need both "+
			"directions: set graph.directed = false, or send only on Node.OutPorts and set Options.AcceptsOneWay",
			setup.Name, ErrUnsuitable)
	}
	algorithm, err := create(setup)
	if err == nil && algorithm == nil {
		err = errors.New("its constructor returned nil")
	}
	if _, dual := algorithm.(metrics.DualAscent); err == nil && !dual && setup.Stop.On == metrics.OnGap {
		err = errors.New(`it has no dual value, and so no gap: set stop.on = "objective_gap"`)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w: %w", setup.Name, ErrUnsuitable, err)
	}
	return algorithm, nil
}

// Run simulates a scenario and writes its results, without figures, to dir, which must be absent or empty. Cancelling
// ctx ends the run early with the status interrupted, and still leaves a valid folder. If Run returns an error, it
// leaves no folder. It refuses a run that cannot fit in memory: see [scenarios.Scenario.Memory].
func Run(ctx context.Context, s *scenarios.Scenario, dir string, o Options) (*results.Summary, error) {
	return runToFolder(ctx, s, dir, o, s.Inputs())
}

// runToFolder is Run, but copies only the given input files into the folder.
func runToFolder(
	ctx context.Context, s *scenarios.Scenario, dir string, o Options, inputs []scenarios.Input,
) (*results.Summary, error) {
	build := buildIfItFits
	if o.Algorithm != nil { // The estimate is for the scenario's algorithm, which will not run.
		build = (*scenarios.Scenario).Build
	}
	setup, err := build(s)
	if err != nil {
		return nil, err
	}
	sim, err := newSimulation(setup, o)
	if err != nil {
		return nil, err
	}
	if o.Algorithm != nil {
		// The stored scenario still names a built-in algorithm, so mark it as having been run with another.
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
	for _, input := range inputs {
		folder.Input(input.Path, input.Data)
	}
	ownCode := s.Extended() || o.Algorithm != nil
	madeBy := version.Of(ownCode) // Read this now, since the executable may be rebuilt during a long run.
	summary, ending, err := sim.execute(ctx, folder)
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
