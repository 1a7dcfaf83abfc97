package scenarios

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/algorithms/baselines"
	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/topology"
)

// Setup holds everything that one run needs. Problem belongs to this run alone. The graph and the slices in the other
// fields are shared with the Scenario: you may replace them, but must not modify them.
type Setup struct {
	Name    string
	Graph   *topology.Graph
	Problem *problem.Problem
	// Optimum is problem.optimum or the planted optimum, or nil if there is neither.
	Optimum   []float64
	World     events.Config
	Algorithm Algorithm
	Stop      Stop
	Record    Record
	// Columns are recorded beside the built-in ones.
	Columns []Column
	// Warnings describe likely mistakes. Notes describe choices that were made on the user's behalf.
	Warnings, Notes []string
	// Remarks gives the kinds of those that reading the scenario produced. A run reports what is in Warnings and
	// Notes, so a program that adds or removes one need not change this.
	Remarks []results.Remark
}

// The built-in values of Algorithm.Name.
const (
	Dykstra      = "dykstra"
	Bundle       = "bundle"
	Subgradient  = "subgradient"
	Extra        = "extra"
	DIGing       = "diging"
	ADMM         = "admm"
	NIDS         = "nids"
	CHOCO        = "choco"
	LEAD         = "lead"
	DualProximal = "dual_proximal"
	SONATA       = "sonata"
)

// Algorithm is a method and its settings. The settings of other methods are zero.
type Algorithm struct {
	Name string
	// Dykstra holds the options of Dykstra. Bundle uses its field Cuts.
	Dykstra dykstra.Options
	// Step is the step size of the baseline methods other than ADMM. Penalty and Relaxation are for ADMM; the
	// relaxation of express is in Dykstra. With 0 the method derives the value from the problem.
	Step, Penalty, Relaxation float64
	// Keys holds the settings of a registered algorithm.
	Keys Values
	// Custom is set in the scenario of a result folder if a program ran its own algorithm in place of this one. It
	// names that algorithm.
	Custom string
	// Resend says whether a synchronous method asks for overdue messages again. If it is nil, the method does so
	// only where the World may lose a message.
	Resend *bool
	// LiveMixing has Subgradient and DIGing take their weights from the links that are up. It needs World.Sensing.
	LiveMixing bool
	// Batch is the number of rows of data that one gradient reads, or 0 for all of them.
	Batch int
	// Compressor, Gamma and Alpha are for CHOCO and LEAD. With 0 the method derives Gamma and Alpha from the compressor.
	Compressor   baselines.Compressor
	Gamma, Alpha float64
}

// Builtin reports whether the method is one of dyksim's own.
func (a Algorithm) Builtin() bool {
	return slices.Contains(algorithmNames()[:builtinAlgorithms], a.Name)
}

// NewSetup returns a setup for a Go program to adjust and run. It has the defaults of a scenario file: Dykstra, seed 1,
// delays of 1, and no losses or failures. A stop without a limit gets the default number of rounds and, if it has a
// tolerance, also ends the run when it stalls.
func NewSetup(g *topology.Graph, p *problem.Problem, stop Stop) *Setup {
	if stop.Rounds == 0 && stop.Time == 0 && !stop.hasBudget() && g != nil {
		stop.Rounds, stop.Stall = defaultRounds(g.Nodes(), stop.Tolerance > 0), stop.Tolerance > 0
	}
	unit, _ := events.Fixed(1) // it is a valid delay
	return &Setup{
		Name: "scenario", Graph: g, Problem: p, Stop: stop, Columns: slices.Clone(columns),
		World: events.Config{Seed: engine.Seed{Base: 1}, Compute: unit, Link: events.Link{Latency: unit}},
		Algorithm: Algorithm{
			Name: Dykstra, Dykstra: dykstra.Options{Schedule: dykstra.Schedule{Generator: dykstra.Matchings}},
		},
	}
}

// Validate applies the rules of a scenario file to a setup that a program has built or changed. The World is checked by
// events.NewWorld, and the Algorithm by NewAlgorithm.
func (s *Setup) Validate() error {
	if s.Graph == nil || s.Problem == nil {
		return errors.New("the setup is incomplete: set both its Graph and its Problem")
	}
	if err := s.Problem.Validate(); err != nil {
		return err
	}
	switch stop, lambda := s.Stop, s.Problem.Lambda; {
	case s.Problem.Nodes() != s.Graph.Nodes():
		return fmt.Errorf("the problem has %d nodes, but the graph has %d: give both the same number",
			s.Problem.Nodes(), s.Graph.Nodes())
	case s.Graph.Directed() && len(s.Graph.Components()) > 1:
		return fmt.Errorf("the graph is not strongly connected, since %s: add edges, or take its LargestComponent",
			describeUnreachable(s.Graph))
	case len(s.Graph.Components()) > 1:
		return errors.New("the graph is not connected: add edges, or take its LargestComponent")
	case lambda != nil && *lambda != 0 && (*lambda < 1/maxWeight || *lambda > maxWeight):
		return fmt.Errorf("the problem's Lambda is %v: give 0, or a number from 1e-100 to 1e100", *lambda)
	case s.Optimum != nil && len(s.Optimum) != s.Problem.Dim:
		return fmt.Errorf("the Optimum has %d numbers: give %d, one for each coordinate, or leave it nil",
			len(s.Optimum), s.Problem.Dim)
	case stop.Rounds < 0 || stop.Time < 0 || !(slices.Min(stop.budgets()) >= 0) || !(stop.Tolerance >= 0),
		stop.Rounds == 0 && !stop.hasBudget() && (stop.Time == 0 || stop.Time == engine.Never):
		return fmt.Errorf("the Stop %+v is not valid: set Rounds, a budget or a finite Time, and make no field negative",
			stop)
	case !slices.Contains(criteria, string(stop.Criterion())):
		return fmt.Errorf("the Stop has the unknown criterion %q in On: give one of %s",
			stop.On, strings.Join(criteria, ", "))
	case s.Record.Every < AutoCadence || s.Record.Every > EveryInterval ||
		s.Record.Every == EveryInterval && s.Record.Interval <= 0:
		return fmt.Errorf("the Record %+v is not valid: set Every to one of the cadences, "+
			"and give EveryInterval an Interval above 0", s.Record)
	}
	for i, c := range s.Columns {
		if err := c.check(s.Columns[:i]); err != nil {
			return err
		}
	}
	return nil
}

// NewAlgorithm makes the handler that s.Algorithm names, if that accepts the problem.
func (s *Setup) NewAlgorithm() (metrics.Algorithm, error) {
	a, kind := s.Algorithm, algorithmKind(s.Algorithm.Name)
	switch {
	case a.Custom != "":
		return nil, fmt.Errorf("algorithm.custom says that another program ran its own algorithm, %s, "+
			"and only that program can repeat the run: run that program, or remove the key to run %s instead", a.Custom, a.Name)
	case kind.Name == "":
		return nil, fmt.Errorf("there is no algorithm %q: register it, or use one of %s",
			a.Name, strings.Join(algorithmNames(), ", "))
	case kind.read != nil && len(a.Keys.names()) > 0:
		return nil, fmt.Errorf("%s does not use Algorithm.Keys: set its own fields of Algorithm", a.Name)
	case kind.read == nil && (a.Step != 0 || a.Penalty != 0 || a.Relaxation != 0):
		return nil, fmt.Errorf("%s does not use Algorithm.Step, Penalty or Relaxation: set Algorithm.Keys", a.Name)
	}
	if field := kind.idleField(a); field != "" {
		return nil, fmt.Errorf("%s does not use Algorithm.%s: leave it at its zero value", a.Label(), field)
	}
	if err := errors.Join(checkValues(kind.Keys, a.Keys, s.Problem.Dim), kind.checkProblem(s.Problem),
		kind.checkGraph(s.Graph, a)); err != nil {
		return nil, err
	}
	return kind.New(s)
}

// idleField names a setting that the method would ignore, or returns "". In a scenario file, its key would get a
// warning.
func (kind AlgorithmKind) idleField(a Algorithm) string {
	takes := func(k Key) bool { return slices.Contains(kind.Keys, k) }
	o, isDykstra := a.Dykstra, kind.Name == Dykstra
	switch {
	case a.Step != 0 && !takes(stepKey):
		return "Step"
	case a.Penalty != 0 && !takes(penaltyKey):
		return "Penalty"
	case a.Relaxation != 0 && !takes(relaxationKey):
		return "Relaxation"
	case a.Gamma != 0 && !takes(gammaKey):
		return "Gamma"
	case a.Alpha != 0 && !takes(alphaKey):
		return "Alpha"
	case a.Compressor != (baselines.Compressor{}) && !hasKey(kind.Keys, compressKey):
		return "Compressor"
	case a.Resend != nil && !a.Synchronous():
		return "Resend"
	case a.Batch != 0 && !kind.Accepts.Batch:
		return "Batch"
	case o.Batch != 0 && !isDykstra && !kind.oneNode:
		return "Dykstra.Batch"
	case a.LiveMixing && !hasKey(kind.Keys, mixingKey):
		return "LiveMixing"
	case o.Proximal != 0 && !isDykstra:
		return "Dykstra.Proximal"
	case o.SuggestedProximal && !isDykstra:
		return "Dykstra.SuggestedProximal"
	case o.Relaxation != 0 && !a.traits().OverRelaxes:
		return "Dykstra.Relaxation"
	case o.RetireAfter != 0 && !a.traits().LendsWeight:
		return "Dykstra.RetireAfter"
	case o.Bits != 0 && !a.traits().LendsWeight:
		return "Dykstra.Bits"
	case o.SHQP && !a.traits().OnSchedule:
		return "Dykstra.SHQP"
	case len(o.Schedule.Sets) > 0 && !a.traits().OnSchedule:
		return "Dykstra.Schedule"
	}
	return ""
}
