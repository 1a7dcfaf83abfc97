package experiment

import (
	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/scenarios"
)

// newAlgorithm makes the handler that a scenario names.
func newAlgorithm(s *scenarios.Setup) (metrics.Algorithm, error) {
	if s.Algorithm.Name == "bundle" {
		return dykstra.NewBundle(s.Problem, s.Graph, s.Algorithm.Dykstra.Cuts)
	}
	return dykstra.New(s.Problem, s.Graph, s.Algorithm.Dykstra)
}

// algorithmName is what the results call the method and its variant.
func algorithmName(s *scenarios.Setup, o Options) string {
	switch {
	case o.Algorithm != nil && o.Name != "":
		return o.Name
	case o.Algorithm != nil:
		return "custom"
	case s.Algorithm.Name == "dykstra":
		return "dykstra (" + s.Algorithm.Dykstra.Protocol.String() + ")"
	}
	return string(s.Algorithm.Name)
}
