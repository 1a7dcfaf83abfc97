package experiment_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// methods are the overrides of each way to solve a smooth problem exactly.
var methods = [][]string{
	{"algorithm.protocol=rendezvous"},
	{"algorithm.protocol=courier"},
	{"algorithm.protocol=express"},
	{"algorithm.protocol=courier", "problem.function.0.access=subgradient"},
	{"algorithm.mode=scheduled", "algorithm.schedule=matchings"},
	{"algorithm.mode=scheduled", "algorithm.schedule=blocks"},
	{"algorithm.proximal=2"},
	{"algorithm.name=admm"},
	{"algorithm.name=extra"},
	{"algorithm.name=diging"},
	{"algorithm.name=nids"},
	{"algorithm.name=sonata"},
}

// The objective is 5(x² − 3x) + (λ/10) Σ(x − x̄_i)², and the anchors' mean is 3.
const parabolas = `
graph = { kind = "ring", nodes = 5 }
problem = { anchor = [[0], [1], [2], [9], [3]], function = [{ kind = "quadratic", matrix = [[2]], linear = [-3] }] }
stop = { tolerance = 1e-6, time = 1e5 }`

func TestEveryMethodReachesTheClosedFormAtAnyLambda(t *testing.T) {
	for text, lambda := range map[string]float64{"0": 0, "0.5": 0.5, "30": 30, "auto": 5} {
		x := (15 + 3*lambda) / (10 + lambda)
		value := 5*(x*x-3*x) + lambda/10*(5*(x-3)*(x-3)+50)
		for _, method := range methods {
			t.Run(text+" "+strings.Join(method, " "), func(t *testing.T) {
				run := runText(t, parabolas, append(method, "problem.lambda="+text)...)
				wantStatus(t, run, results.Converged)
				wantEstimates(t, run, []float64{x}, 2e-6)
				if got := run.Summary.Optimum.Value; math.Abs(got-value) > 1e-10 {
					t.Errorf("the optimal value is %v, want %v", got, value)
				}
				if gap := run.Summary.Final["gap"]; math.Abs(gap) > 1e-8 {
					t.Errorf("the gap ends at %g", gap)
				}
				for _, name := range []string{"ascent", "gap_bound", "conservation"} {
					if mentions(run.Summary.Warnings, name) {
						t.Error(run.Summary.Warnings)
					}
				}
			})
		}
	}
}

func TestTheSummaryStatesTheProblem(t *testing.T) {
	for want, overrides := range map[string][]string{
		"(λ/n) Σ_i ½‖x − x̄_i‖², with λ = 5, the number of nodes": nil,
		"(λ/2)‖x‖², with λ = 7, the number of nodes":              {"problem.anchor=0", "graph.nodes=7"},
		"(λ/2)‖x‖², with λ = 0.5":                                 {"problem.anchor=0", "problem.lambda=0.5"},
	} {
		if got := runText(t, parabolas, overrides...).Summary.Problem; !strings.Contains(got, want) {
			t.Errorf("the problem is %q, want %q in it", got, want)
		}
	}
}

func TestAProgramsOwnAlgorithmMustSayThatItHeedsLambda(t *testing.T) {
	s := parse(t, parabolas, "problem.lambda=1")
	o := experiment.Options{Algorithm: (*scenarios.Setup).NewAlgorithm}
	if _, err := experiment.Run(t.Context(), s, t.TempDir(), o); !errors.Is(err, experiment.ErrUnsuitable) {
		t.Errorf("the error is %v, want a refusal", err)
	}
	o.AcceptsLambda = true
	wantStatus(t, simulate(t, s, o), results.Converged)
}

const regression = `
graph = { kind = "ring", nodes = 6 }
network.loss = 0.2
stop = { tolerance = 1e-8, time = 1e5 }

[problem]
lambda = 0
function = [
  { kind = "least_squares", data = { rows = 60, features = 5 }, weight = "mean", split = "label" },
  { kind = "l1", weight = 0, shared = true },
]`

// At a solution the loss has the slope −weight·sign(x_k), or a lesser one where x_k = 0.
func TestLeastSquaresAndLassoMeetTheirOptimalityConditionsUnderLoss(t *testing.T) {
	for _, weight := range []float64{0, 0.3} {
		for _, name := range []string{"admm", "dykstra"} {
			s := parse(t, regression, "algorithm.name="+name, fmt.Sprint("problem.function.1.weight=", weight))
			run := simulate(t, s, experiment.Options{})
			wantStatus(t, run, results.Converged)
			setup, err := s.Build()
			if err != nil {
				t.Fatal(err)
			}
			x, slope, part, zeros := run.Estimates[3], make([]float64, 5), make([]float64, 5), 0
			for _, terms := range setup.Problem.Terms {
				terms[0].Function.(convex.Smooth).Subgradient(part, x)
				floats.Add(slope, part)
			}
			for k, v := range x {
				miss := math.Abs(slope[k] + math.Copysign(weight, v))
				if math.Abs(v) <= 1e-8 {
					zeros, miss = zeros+1, math.Abs(slope[k])-weight
				}
				if miss > 1e-7 {
					t.Errorf("%s, weight %v: x[%d] = %v has the slope %v", name, weight, k, v, slope[k])
				}
			}
			if (zeros > 0) != (weight > 0) || zeros == len(x) {
				t.Errorf("%s, weight %v: x = %v", name, weight, x)
			}
		}
	}
}

func TestManyMinimizersLeaveTheDistancesEmptyAndTheValueKnown(t *testing.T) {
	run := runText(t, regression, "problem.function.0.data={rows=6,features=9}", "stop.on=objective_gap",
		"problem.optimum=0")
	wantStatus(t, run, results.Converged)
	wantWarning(t, run, "problem.optimum is not used")
	s, last := run.Summary, run.Rows[len(run.Rows)-1]
	if s.Optimum.X != nil || math.Abs(s.Optimum.Value) > 1e-12 || !math.IsNaN(last.Error) || !math.IsNaN(last.Dist) ||
		!mentions(s.Notes, "not unique") {
		t.Errorf("the optimum is %+v, the last row %+v and the notes %q", s.Optimum, last, s.Notes)
	}
}

func TestSeparableDataHaveNoMinimizer(t *testing.T) {
	run := runText(t, regression, "problem.function.0.kind=logistic", "problem.function.0.data.noise=0",
		"stop.time=100")
	wantWarning(t, run, "separates the two classes")
	if s := run.Summary; s.Optimum != nil || !strings.Contains(s.Outcome, "no minimiser") {
		t.Errorf("the optimum is %+v, and the outcome %q", s.Optimum, s.Outcome)
	}
}

func TestTheBundleMethodTakesAnyLambdaButZero(t *testing.T) {
	const text = `
algorithm.name = "bundle"
graph.nodes = 1
problem = { lambda = 0.5, anchor = 5, function = [{ kind = "l1" }] }`
	wantEstimates(t, runText(t, text), []float64{3}, 1e-12)
	if _, err := experiment.Check(parse(t, text, "problem.lambda=0")); !errors.Is(err, experiment.ErrUnsuitable) {
		t.Errorf("the error is %v, want a refusal", err)
	}
}

func TestDivergenceDoesNotRaiseTheFloorOfTheObjectiveGap(t *testing.T) {
	run := runText(t, regression, "problem.function.0={kind='least_squares',data={rows=60}}",
		"algorithm={name='extra',step=30}", "problem.function.0.access=subgradient", "stop.time=200")
	if s := run.Summary; !(s.Final["objective_gap"] > 1e20) || !(s.Floors["objective_gap"] < 1e-9) {
		t.Errorf("the gap ends at %v, and its floor is %v", s.Final["objective_gap"], s.Floors["objective_gap"])
	}
}
