package experiment_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
	"github.com/dyksim/dyksim/topology"
)

const triangle = `
name = "scenario"
graph = { nodes = 3, edges = [[0, 1], [1, 2], [0, 2]] }
problem.anchor = [[0], [1], [8]]
network.loss = 0.2
stop.tolerance = 1e-6
record.estimates = true
`

// triangleSetup is the same scenario without TOML.
func triangleSetup(t *testing.T) *scenarios.Setup {
	g, _, err := topology.New(3, [][2]int{{0, 1}, {1, 2}, {0, 2}})
	if err != nil {
		t.Fatal(err)
	}
	s := scenarios.NewSetup(g, &problem.Problem{Dim: 1, Anchors: []float64{0, 1, 8}, Terms: make([][]problem.Term, 3)},
		scenarios.Stop{Tolerance: 1e-6})
	s.World.Link.Loss, s.Record.Estimates = 0.2, true
	return s
}

func TestARunInMemoryIsWhatItsScenarioWritesToAFolder(t *testing.T) {
	for keys, change := range map[string]func(*scenarios.Setup){
		"algorithm.name=dykstra":   func(*scenarios.Setup) {},
		"algorithm.name=extra":     func(s *scenarios.Setup) { s.Algorithm.Name = scenarios.Extra },
		"algorithm.mode=scheduled": func(s *scenarios.Setup) { s.Algorithm.Dykstra.Protocol = dykstra.Scheduled },
		"algorithm={protocol='express',relaxation=1.5}": func(s *scenarios.Setup) {
			s.Algorithm.Dykstra.Protocol, s.Algorithm.Dykstra.Relaxation = dykstra.Express, 1.5
		},
		"graph={nodes=3,edges=[[0,1],[1,2],[2,0]],directed=true} algorithm.protocol=push": func(s *scenarios.Setup) {
			s.Graph, _, _ = topology.NewDirected(3, [][2]int{{0, 1}, {1, 2}, {2, 0}})
			s.Algorithm.Dykstra.Protocol = dykstra.Push
		},
		"problem.lambda=0 stop.on=consensus": func(s *scenarios.Setup) {
			s.Problem.Lambda, s.Stop.On = new(0.0), metrics.OnConsensus
		},
		"network.noise=0.01 network.quantize.step=0.001 stop={messages=500}": func(s *scenarios.Setup) {
			s.World.Link.Noise, s.World.Link.Quantize.Step, s.Stop = 0.01, 0.001, scenarios.Stop{Messages: 500}
		},
		"problem.function=[{kind='l1',nodes=[0]}] " +
			"compute.cost={prox=3,gradient=1} stop={proxes=20}": func(s *scenarios.Setup) {
			l1, _ := convex.L1(1, []float64{0})
			s.Problem.Terms[0] = []problem.Term{{Function: l1}}
			s.World.Cost, s.Stop = events.Cost{Prox: 3, Gradient: 1}, scenarios.Stop{Proxes: 20}
		},
	} {
		setup := triangleSetup(t)
		change(setup)
		got, err := experiment.Simulate(t.Context(), setup, experiment.Options{})
		want := runText(t, triangle, strings.Fields(keys)...)
		diff := cmp.Diff(want, got, cmpopts.EquateNaNs(), cmpopts.EquateEmpty(),
			cmpopts.IgnoreFields(results.Run{}, "Dir", "Scenario"))
		if err != nil || diff != "" {
			t.Errorf("%s: %v (-folder +memory):\n%.2000s", keys, err, diff)
		}
	}
}

func TestASettingThatWouldBePassedOverOrCrashIsRefused(t *testing.T) {
	wide, _ := convex.NewData(3, []int{0, 1}, []int32{2}, []float64{1}, []float64{1})
	loss, _ := convex.Logistic(wide, 1)
	for phrase, change := range map[string]func(*scenarios.Setup){
		"Algorithm.Step":    func(s *scenarios.Setup) { s.Algorithm.Name, s.Algorithm.Step = scenarios.ADMM, 0.1 },
		"Algorithm.Penalty": func(s *scenarios.Setup) { s.Algorithm.Name, s.Algorithm.Penalty = scenarios.Extra, 2 },
		"Algorithm.Relaxation": func(s *scenarios.Setup) {
			s.Algorithm.Dykstra.Protocol, s.Algorithm.Relaxation = dykstra.Express, 1.5
		},
		"Dykstra.Proximal": func(s *scenarios.Setup) {
			s.Algorithm.Name, s.Algorithm.Dykstra.Proximal = scenarios.ADMM, 1
		},
		"Dykstra.Relaxation":  func(s *scenarios.Setup) { s.Algorithm.Dykstra.Relaxation = 1.5 },
		"Dykstra.RetireAfter": func(s *scenarios.Setup) { s.Algorithm.Dykstra.RetireAfter = 5 },
		"Dykstra.SHQP":        func(s *scenarios.Setup) { s.Algorithm.Dykstra.SHQP = true },
		"Dykstra.Schedule": func(s *scenarios.Setup) {
			s.Algorithm.Dykstra.Schedule.Sets = []dykstra.Set{{Nodes: []int{0}}}
		},
		"Lambda": func(s *scenarios.Setup) { s.Problem.Lambda = new(1e-320) },
		"needs a Loss": func(s *scenarios.Setup) {
			s.Problem.Test = &problem.Test{Parts: []problem.HeldOut{{}}}
		},
		"1 columns": func(s *scenarios.Setup) {
			s.Problem.Test = &problem.Test{Parts: []problem.HeldOut{{Data: wide, Loss: loss}}}
		},
	} {
		setup := triangleSetup(t)
		change(setup)
		if _, err := experiment.Simulate(t.Context(), setup, experiment.Options{}); err == nil ||
			!strings.Contains(err.Error(), phrase) {
			t.Errorf("the error is %v, and should speak of %s", err, phrase)
		}
	}
}

func TestAColumnIsMeasuredAtEveryRow(t *testing.T) {
	setup := triangleSetup(t)
	setup.Columns = []scenarios.Column{
		{Name: "last_x", Measure: func(s metrics.Subject) float64 { return s.Algorithm.Estimate(2)[0] }},
	}
	run, err := experiment.Simulate(t.Context(), setup, experiment.Options{})
	if err != nil {
		t.Fatal(err)
	}
	want := results.Column{Name: "last_x"}
	for _, p := range run.Trajectory {
		if p.Node == 2 {
			want.Values = append(want.Values, p.X[0])
		}
	}
	if !cmp.Equal(run.Columns, []results.Column{want}) || run.Summary.Final["last_x"] != run.Estimates[2][0] {
		t.Errorf("the columns are %v, want %v; the last row is %v", run.Columns, want, run.Summary.Final)
	}
}

func TestTheFolderOfAProgramsOwnHandlerPassesForNoOther(t *testing.T) {
	own := experiment.Options{Name: `it's "mine"`, Algorithm: func(s *scenarios.Setup) (metrics.Algorithm, error) {
		s.Algorithm = scenarios.Algorithm{Name: scenarios.ADMM}
		return s.NewAlgorithm()
	}}
	first := simulate(t, parse(t, triangle), own)
	stored := load(t, first.Dir+"/scenario.toml")
	_, err := experiment.Run(t.Context(), stored, t.TempDir(), experiment.Options{})
	if !errors.Is(err, experiment.ErrUnsuitable) || !strings.Contains(err.Error(), own.Name) ||
		first.Summary.Algorithm != own.Name || first.Summary.Program == "" {
		t.Errorf("without the handler the error is %v, and the summary is %+v", err, first.Summary)
	}
	if again := simulate(t, stored, own); again.Summary.Fingerprint != first.Summary.Fingerprint {
		t.Error("the program does not repeat its run from the folder")
	}
}
