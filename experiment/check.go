package experiment

import (
	"fmt"

	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/memory"
	"github.com/dyksim/dyksim/scenarios"
	"github.com/dyksim/dyksim/topology"
)

// Check builds a scenario and its algorithm as Run would, without running anything.
func Check(s *scenarios.Scenario) (*scenarios.Setup, error) {
	setup, err := buildIfItFits(s)
	if err == nil {
		_, err = newAlgorithm(setup, Options{})
	}
	if err != nil {
		return nil, err
	}
	return setup, nil
}

// buildIfItFits builds a scenario, unless its run cannot fit in memory.
func buildIfItFits(s *scenarios.Scenario) (*scenarios.Setup, error) {
	if err := memory.Available().Admit(s.Memory()); err != nil {
		return nil, fmt.Errorf("%s: %w", s.Name(), err)
	}
	return s.Build()
}

// CheckSample is like [Check], but does not take the memory of a large run, nor ask whether it fits. It tries the
// algorithm on the setup of [scenarios.Scenario.BuildSample], which it returns.
func CheckSample(s *scenarios.Scenario) (*scenarios.Setup, error) {
	setup, err := s.BuildSample()
	if err != nil {
		return nil, err
	}
	trial := setup
	if setup.Problem.Nodes() < setup.Graph.Nodes() {
		trial = onRing(*setup)
	}
	if _, err = newAlgorithm(trial, Options{}); err == nil {
		return setup, nil
	}
	if trial == setup {
		return nil, err
	}
	// The sample's nodes have other numbers, so prefer the message about the whole problem.
	if memory.Available().Admit(s.Memory()) == nil {
		return Check(s)
	}
	return nil, err
}

// onRing puts a sample's problem on a ring, and drops the settings that name nodes or links of the real graph.
func onRing(s scenarios.Setup) *scenarios.Setup {
	nodes, connect := s.Problem.Nodes(), topology.New
	if s.Graph.Directed() {
		connect = topology.NewDirected
	}
	var edges [][2]int
	for i := range nodes {
		edges = append(edges, [2]int{i, (i + 1) % nodes})
	}
	s.Graph, _, _ = connect(nodes, edges) // a ring is a valid graph
	s.World = events.Config{Seed: s.World.Seed, Compute: s.World.Compute, Link: s.World.Link, Sensing: s.World.Sensing}
	if o := &s.Algorithm.Dykstra; len(o.Schedule.Sets) > 0 {
		o.Schedule = dykstra.Schedule{Generator: dykstra.Matchings}
	}
	return &s
}
