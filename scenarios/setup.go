package scenarios

import (
	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// Setup is all that one run needs. Problem is the run's own. The graph and the
// lists in the other fields are shared with the Scenario: replace them if need
// be, but do not write into them.
type Setup struct {
	Name    string
	Graph   *topology.Graph
	Problem *problem.Problem
	// Optimum is problem.optimum or the planted optimum, and else nil.
	Optimum   []float64
	World     events.Config
	Algorithm Algorithm
	Stop      Stop
	Record    Record
	// Warnings name what is likely a mistake; Notes say what was decided for the user.
	Warnings, Notes []string
}

// The values of Algorithm.Name.
const (
	Dykstra     = "dykstra"
	Bundle      = "bundle"
	Subgradient = "subgradient"
	Extra       = "extra"
	DIGing      = "diging"
	ADMM        = "admm"
)

// Algorithm is a method and its settings. Those of other methods are zero.
type Algorithm struct {
	Name string
	// Dykstra holds the options of Dykstra, and in Cuts that of Bundle.
	Dykstra dykstra.Options
	// Step serves Subgradient, Extra and DIGing; Penalty and Relaxation serve
	// ADMM. With 0 the method derives the value from the problem.
	Step, Penalty, Relaxation float64
}
