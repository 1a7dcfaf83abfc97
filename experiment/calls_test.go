package experiment_test

import (
	"errors"
	"math"
	"testing"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// sharedQuadratic is one function, held by five nodes.
const sharedQuadratic = `graph = { nodes = 5, kind = "ring" }
problem = { dim = 1, anchor = { kind = "normal" }, function = [{ kind = "quadratic", matrix = [[2]] }] }
network.loss = 0.2
stop.rounds = 30`

const bySubgradient = "problem.function.0.access=subgradient"

func TestEachAlgorithmsCallsAreCounted(t *testing.T) {
	for _, c := range []struct {
		overrides []string
		column    string
		atStart   float64
	}{
		{nil, "proxes", 0},
		{[]string{"algorithm.protocol=courier"}, "proxes", 0},
		{[]string{bySubgradient}, "gradients", 5}, // the first models
		{[]string{"algorithm.name=admm"}, "proxes", 0},
		{[]string{"algorithm.name=extra"}, "proxes", 0},
		{[]string{"algorithm.name=extra", bySubgradient}, "gradients", 0},
		{[]string{"algorithm.name=diging"}, "gradients", 5}, // y⁰
		{[]string{"algorithm.name=nids"}, "proxes", 0},
		{[]string{"algorithm.name=nids", bySubgradient}, "gradients", 5}, // ∇s(x⁰)
		{[]string{"algorithm.name=sonata"}, "gradients", 5},              // z⁰
		{[]string{"algorithm.name=dual_proximal"}, "proxes", 0},
		{[]string{"algorithm.name=subgradient"}, "gradients", 0},
	} {
		run := runText(t, sharedQuadratic, append(c.overrides, "record.every=step", "problem.optimum=[0]")...)
		final := run.Summary.Final
		if want := final["node_steps"] + c.atStart; final[c.column] != want ||
			final["gradients"]+final["proxes"] != want {
			t.Errorf("%q: want %v %s alone, got %v", c.overrides, want, c.column, final)
		}
	}
}

// alternating takes a gradient and a prox in turn, and a prox whenever it is asked for an estimate.
type alternating struct {
	parts []*problem.Local
	steps []int
	x     []float64
}

func newAlternating(s *scenarios.Setup) (metrics.Algorithm, error) {
	a := &alternating{steps: make([]int, s.Problem.Nodes()), x: []float64{0}}
	for i := range a.steps {
		a.parts = append(a.parts, s.Problem.Local(i))
	}
	return a, nil
}

func (a *alternating) Start(n events.Node)                   { n.Compute() }
func (a *alternating) Received(events.Node, *events.Message) {}
func (a *alternating) Woken(events.Node)                     {}

func (a *alternating) Estimate(node int) []float64 {
	a.parts[node].Prox(a.x, []float64{1}, 1)
	return a.x
}

func (a *alternating) Computed(n events.Node) {
	if a.steps[n.ID()]%2 == 0 {
		a.parts[n.ID()].Gradient(a.x, []float64{1})
	} else {
		a.parts[n.ID()].Prox(a.x, a.x, 1)
	}
	a.steps[n.ID()]++
	n.Compute()
}

func TestAProgramsOwnAlgorithmIsCountedAndPriced(t *testing.T) {
	// A node's steps are priced as a gradient, a gradient, a prox, and so on: 2, 2, 7, 2, 7, 2.
	s := parse(t, sharedQuadratic, "stop={node_steps=30}", "compute.cost={gradient=2,prox=7}")
	final := simulate(t, s, experiment.Options{Algorithm: newAlternating}).Summary.Final
	if final["gradients"] != 15 || final["proxes"] != 15 || final["time"] != 22 {
		t.Errorf("the last row is %v", final)
	}
}

// curved is a function with an extra method, which only a program's own algorithm would call.
type curved struct{ convex.Subdifferentiable }

func (curved) Hessian() float64 { return 2 }

func TestAFunctionKeepsItsOwnMethodsAndGoesUncounted(t *testing.T) {
	setup, err := parse(t, sharedQuadratic, "stop={time=3}").Build()
	if err != nil {
		t.Fatal(err)
	}
	term := &setup.Problem.Terms[0][0]
	term.Function = curved{term.Function.(convex.Subdifferentiable)}
	own := experiment.Options{Algorithm: func(s *scenarios.Setup) (metrics.Algorithm, error) {
		if _, kept := s.Problem.Terms[0][0].Function.(curved); !kept {
			t.Error("the function is hidden")
		}
		return newAlternating(s)
	}}
	if run, err := experiment.Simulate(t.Context(), setup, own); err != nil || !math.IsNaN(run.Rows[1].Proxes) ||
		!mentions(run.Summary.Notes, "cannot be counted") {
		t.Errorf("the run is %+v (%v)", run, err)
	}
	if run, err := experiment.Simulate(t.Context(), setup, experiment.Options{}); err != nil ||
		run.Summary.Final["proxes"] != run.Summary.Final["node_steps"] {
		t.Errorf("a built-in algorithm's run is %+v (%v)", run, err)
	}
	setup.Stop.Proxes = 5
	if _, err := experiment.Simulate(t.Context(), setup, own); !errors.Is(err, experiment.ErrUnsuitable) {
		t.Errorf("a budget that cannot be kept gives the error %v", err)
	}
	setup.Stop.Proxes, setup.World.Cost.Prox = 0, 2
	if _, err := experiment.Simulate(t.Context(), setup, own); !errors.Is(err, experiment.ErrUnsuitable) {
		t.Errorf("steps that cannot be priced give the error %v", err)
	}
}

func TestACostIsALongerDelayForTheStepsThatItPrices(t *testing.T) {
	const prox, gradient = "compute.delay=4", "compute.delay=0.5"
	for _, c := range [][]string{
		{prox, "algorithm.name=dykstra"}, {prox, "algorithm.protocol=courier"}, {prox, "algorithm.mode=scheduled"},
		{prox, "algorithm.name=admm"}, {prox, "algorithm.name=extra"},
		{gradient, bySubgradient}, {gradient, "algorithm.name=diging"},
		{gradient, "algorithm.name=extra", bySubgradient},
		{"compute.delay=1", "problem.function=[]"},
		{"compute.override=[{nodes=[0,1],delay=4},{nodes=[2],delay=0.5}]",
			"problem.function=[{nodes=[0,1],kind='l1'},{nodes=[1,2],kind='l2',access='subgradient'}]"},
	} {
		priced := runText(t, sharedQuadratic, append([]string{"compute.cost={prox=4,gradient=0.5}"}, c[1:]...)...)
		if slow := runText(t, sharedQuadratic, c...); priced.Summary.Fingerprint != slow.Summary.Fingerprint {
			t.Errorf("%q: %s With that delay: %s", c, priced.Summary.Outcome, slow.Summary.Outcome)
		}
	}
}

func TestASweepOverMethodsThatCallDifferentThingsSaysSo(t *testing.T) {
	const unlike = `sweep.vary.algorithm=[{name="admm"},{name="diging"}]`
	for warned, cases := range map[bool][][]string{
		true:  {{unlike}},
		false: {{unlike, "compute.cost.prox=3"}, {`sweep.vary.algorithm=[{name="admm"},{name="dykstra"}]`}},
	} {
		for _, overrides := range cases {
			s, err := experiment.Sweep(t.Context(), parse(t, sharedQuadratic, overrides...), t.TempDir(),
				experiment.SweepOptions{})
			if err != nil || mentions(s.Warnings, "admm calls proxes, diging calls gradients") != warned {
				t.Errorf("%q: the sweep is %+v (%v)", overrides, s, err)
			}
		}
	}
}

func TestTheObjectiveIsTakenAtTheMeanOfTheEstimates(t *testing.T) {
	// x̂ starts at 3, and x* = 1 has the value ½(1 + 25) + 1.
	run := runText(t, `graph = { nodes = 2, kind = "path" }
		problem = { anchor = [[0], [6]], function = [
			{ nodes = [0], kind = "l1" }, { nodes = [1], kind = "box", upper = 1 }] }
		stop.rounds = 200`)
	first, last := run.Rows[0], run.Rows[len(run.Rows)-1]
	if first.Objective != 12 || math.Abs(first.ObjectiveGap+2) > 1e-12 || first.Violation != 2 ||
		!math.IsNaN(first.TestLoss) {
		t.Errorf("the first row is %+v", first)
	}
	floors := run.Summary.Floors
	if !(math.Abs(last.ObjectiveGap) <= floors["objective_gap"] && last.Violation <= floors["violation"] &&
		floors["objective_gap"]+floors["violation"] < 1e-12) {
		t.Errorf("the last row is %+v, and the floors are %v", last, floors)
	}
}

func TestHeldOutRowsAreJudgedAtTheMeanOfTheEstimates(t *testing.T) {
	setup, err := parse(t, `graph = { nodes = 2, kind = 'path' }
		problem.anchor = [[-1], [5]]
		stop.rounds = 1`).Build()
	if err != nil {
		t.Fatal(err)
	}
	data, err := convex.NewData(1, []int{0, 1, 2, 3, 4}, make([]int32, 4), []float64{1, 1, -1, 2},
		[]float64{1, -1, -1, 1})
	if err != nil {
		t.Fatal(err)
	}
	hinge, _ := convex.Hinge(data, 1)
	setup.Problem.Test = &problem.Test{Parts: []problem.HeldOut{{Data: data, Loss: hinge, Classes: true}}}
	// At x̂ = 2 the second row alone is wrong, and loses 3.
	if run, err := experiment.Simulate(t.Context(), setup, experiment.Options{}); err != nil ||
		run.Rows[0].TestLoss != 0.75 || run.Rows[0].TestAccuracy != 0.75 {
		t.Errorf("the run is %+v (%v)", run, err)
	}
}

func TestTheToleranceAppliesToTheColumnNamed(t *testing.T) {
	for _, on := range []metrics.Criterion{metrics.OnObjectiveGap, metrics.OnGap, metrics.OnConsensus} {
		overrides := []string{"stop.on=" + string(on), "stop.tolerance=1e-5"}
		run := runText(t, ring, overrides...)
		wantStatus(t, run, results.Converged)
		for i, row := range run.Rows {
			value := map[metrics.Criterion]float64{
				"objective_gap": max(math.Abs(row.ObjectiveGap), row.Violation), "gap": row.Gap,
				"consensus": row.Consensus,
			}[on]
			if (value <= 1e-5) != (i == len(run.Rows)-1) {
				t.Errorf("%s is %v in row %d of %d", on, value, i, len(run.Rows))
			}
		}
		for _, every := range []string{"step", "1e6"} {
			again := runText(t, ring, append(overrides, "record.every="+every)...)
			if again.Summary.Fingerprint != run.Summary.Fingerprint {
				t.Errorf("record.every = %s changes the run: %s", every, again.Summary.Outcome)
			}
		}
	}
	wantWarning(t, runText(t, ring, "stop={on='gap',tolerance=1e-30,rounds=1}"),
		"the optimal value is accurate only to")
	_, err := experiment.Check(parse(t, smoothRing, "stop.on=gap", "algorithm.name=admm"))
	if !errors.Is(err, experiment.ErrUnsuitable) {
		t.Errorf("admm with a tolerance on the gap gives the error %v", err)
	}
}
