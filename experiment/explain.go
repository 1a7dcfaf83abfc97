package experiment

import (
	"context"

	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/experiment/internal/explain"
	"github.com/dyksim/dyksim/experiment/internal/sweep"
	"github.com/dyksim/dyksim/internal/sweepdir"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// Explain finds what holds a scenario back. It reruns the scenario with one part of the network improved at a time,
// and writes the ranking to explain.csv in dir. Like [Sweep], it does only the runs that the folder lacks.
//
// The leading improvements are measured on the given number of replicates, and the others on a third as many, but on
// at least 6. With 0, the number is chosen by the length of a run.
func Explain(
	ctx context.Context, s *scenarios.Scenario, dir string, replicates int, o SweepOptions,
) (*results.Explanation, error) {
	if err := explain.Admit(s); err != nil {
		return nil, err
	}
	setup, err := Check(s)
	if err != nil {
		return nil, err
	}
	outputs := []string{sweepdir.Explanation, "explain.png", "report.html"}
	runs, err := sweep.OpenVariants(ctx, s, dir, runImproved, o.internal(), outputs...)
	if err != nil {
		return nil, err
	}
	defer runs.Close()
	e, err := explain.Run(ctx, s, setup, replicates, runs.Do)
	if err != nil {
		return nil, err
	}
	e.Dir = dir
	_, err = runs.Put(sweepdir.Explanation, explain.Encode(e))
	return e, err
}

// runImproved does one run of Explain.
func runImproved(ctx context.Context, s *scenarios.Scenario, v sweep.Variant) (*results.Summary, error) {
	change, err := explain.ParseChange(v.Change)
	if err != nil {
		return nil, err
	}
	setup, err := s.BuildReplicate(uint64(v.Replicate))
	if err != nil {
		return nil, err
	}
	setup.Record = scenarios.Record{}
	sim, err := newSimulation(setup, Options{}, func(world *events.Config) { change.Apply(setup.Graph, world) })
	if err != nil {
		return nil, err
	}
	summary, _, err := sim.execute(ctx, &memoryOutput{})
	return summary, err
}
