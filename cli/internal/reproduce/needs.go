package reproduce

import (
	"slices"

	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/scenarios"
)

// need is a condition that a scenario must meet for a judge to interpret its run.
type need struct {
	what string // the rest of a sentence that begins "the claim needs"
	met  func(*scenarios.Setup) bool
}

// maxDenseSize limits the number of rows and columns of the dense matrices that judges use.
const maxDenseSize = 500

var (
	// Every claim has the need needsPapersProblem.
	needsPapersProblem = need{"the paper's problem and algorithm, without problem.lambda, " +
		"algorithm.proximal, network.quantize or network.noise", func(s *scenarios.Setup) bool {
		o := s.Algorithm.Dykstra
		return s.Problem.AnchorWeight() == 1 && o.Proximal == 0 && !o.SuggestedProximal && s.World.Exact()
	}}
	needsBundle = need{`algorithm.name = "bundle"`, func(s *scenarios.Setup) bool {
		return s.Algorithm.Name == scenarios.Bundle
	}}
	needsDykstra = need{`algorithm.name = "dykstra"`, func(s *scenarios.Setup) bool {
		return s.Algorithm.Name == scenarios.Dykstra
	}}
	needsEdgeByEdge = need{`algorithm.schedule = "edge_by_edge"`, func(s *scenarios.Setup) bool {
		o := s.Algorithm.Dykstra
		return o.Protocol == dykstra.Scheduled && len(o.Schedule.Sets) == 0 &&
			o.Schedule.Generator == dykstra.EdgeByEdge
	}}
	needsSets = need{"algorithm.schedule as a list of sets", func(s *scenarios.Setup) bool {
		return len(s.Algorithm.Dykstra.Schedule.Sets) > 0
	}}
	needsEveryStep = need{`record.every = "step"`, func(s *scenarios.Setup) bool {
		return s.Record.Every == scenarios.EveryStep
	}}
	needsEstimates = need{"record.estimates = true", func(s *scenarios.Setup) bool { return s.Record.Estimates }}
	needsFewNodes  = need{"from 3 to 500 nodes", func(s *scenarios.Setup) bool {
		return s.Graph.Nodes() >= 3 && s.Graph.Nodes() <= maxDenseSize
	}}
	needsNoFunctions = need{"f = 0 on every node", func(s *scenarios.Setup) bool { return len(terms(s.Problem)) == 0 }}
	needsPlaneSets   = need{"problem.dim = 2 and one set, without a map, on each node", func(s *scenarios.Setup) bool {
		return s.Problem.Dim == 2 && !slices.ContainsFunc(s.Problem.Terms, func(held []problem.Term) bool {
			return len(held) != 1 || held[0].Map != nil || !isSet(held[0])
		})
	}}
)

func isSet(t problem.Term) bool {
	_, finite := t.Function.(convex.Subdifferentiable)
	return !finite
}

// terms returns the terms of all nodes.
func terms(p *problem.Problem) []problem.Term { return slices.Concat(p.Terms...) }

// meanAnchor returns the mean of the x̄_i.
func meanAnchor(p *problem.Problem) []float64 {
	mean := make([]float64, p.Dim)
	for k, v := range p.Anchors {
		mean[k%p.Dim] += v / float64(p.Nodes())
	}
	return mean
}
