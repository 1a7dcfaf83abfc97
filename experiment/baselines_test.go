package experiment_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/results"
)

// rivalRing has the optimum (3, 0): the mean of the anchors over 1 + 1.
const rivalRing = `
[graph]
kind = "ring"
nodes = 4
[problem]
anchor = [[1, 2], [5, -2], [7, 4], [11, -4]]
[[problem.function]]
kind = "quadratic"
matrix = [[1, 0], [0, 1]]
[compute]
delay = { kind = "exponential", mean = 1 }
[stop]
rounds = 20000
tolerance = 1e-8
`

func TestEachRivalRunsFromAScenarioAndNamesItsStep(t *testing.T) {
	for name, key := range map[string]string{
		"subgradient": "step", "extra": "step", "diging": "step", "admm": "penalty", "nids": "step",
		"dual_proximal": "step", "sonata": "step",
	} {
		t.Run(name, func(t *testing.T) {
			run := runText(t, rivalRing, "algorithm.name="+name, "stop.tolerance=0.005", "network.loss=0.2",
				"network.coordinate_loss=0.2")
			wantStatus(t, run, results.Converged)
			wantEstimates(t, run, []float64{3, 0}, 0.005)
			if s := run.Summary; s.Algorithm != name || !mentions(s.Notes, "algorithm."+key+" is") {
				t.Errorf("the summary of %s has the notes %q", s.Algorithm, s.Notes)
			}
			given := runText(t, rivalRing, "algorithm.name="+name, "algorithm."+key+"=0.0625", "stop.rounds=1")
			if notes := given.Summary.Notes; !mentions(notes, key+" is 0.0625") ||
				name != "sonata" && !mentions(notes, "where the default is") {
				t.Errorf("the notes are %q", notes)
			}
		})
	}
}

func TestAStepThatIsTooLargeEndsAsDiverged(t *testing.T) {
	for _, name := range []string{"subgradient", "extra", "diging", "nids", "sonata"} {
		for _, step := range []string{"1000", "1e308"} {
			run := runText(t, rivalRing, "algorithm.name="+name, "algorithm.step="+step,
				"problem.function[0].access=subgradient", "network.loss=0.1")
			wantStatus(t, run, results.Diverged)
		}
	}
}

func TestASynchronousRivalRecoversFromEachKindOfLoss(t *testing.T) {
	for _, fault := range []string{
		"network.loss=0.2",
		"network.coordinate_loss=0.2",
		"network.burst={enter=0.1,leave=0.5,loss=1}",
		"network.failures={up=10,down=3}",
		"network.outage=[{edges=[[0,1]],from=3,to=20}]",
		"network.override=[{edges=[[0,1]],loss=0.3}]",
		"compute.failures={up=10,down=3}",
		"compute.pause=[{nodes=[0],from=3,to=20}]",
	} {
		t.Run(fault, func(t *testing.T) {
			wantStatus(t, runText(t, rivalRing, "algorithm.name=extra", fault), results.Converged)
		})
	}
}

func TestWithoutLossASynchronousRivalSendsOneMessageALinkAndStep(t *testing.T) {
	s := runText(t, rivalRing, "algorithm.name=extra", `network.latency={kind="exponential",mean=1}`).Summary
	if want := 2 * (s.NodeSteps + 4); s.Messages != want {
		t.Errorf("%d messages, want %d", s.Messages, want)
	}
}

func TestNIDSSendsOneVectorALinkAndDualProximalTwo(t *testing.T) {
	for name, vectors := range map[string]int64{"nids": 1, "dual_proximal": 2} {
		if s := runText(t, rivalRing, "algorithm.name="+name).Summary; s.ValuesSent != 2*vectors*s.Messages {
			t.Errorf("%s sent %d values in %d messages", name, s.ValuesSent, s.Messages)
		}
	}
}

func TestDualProximalIsRefusedWithoutARegularizer(t *testing.T) {
	_, err := experiment.Check(parse(t, rivalRing, "algorithm.name=dual_proximal", "problem.lambda=0"))
	if !errors.Is(err, experiment.ErrUnsuitable) || !strings.Contains(err.Error(), "problem.lambda = 0: use dykstra") {
		t.Errorf("the error is %v", err)
	}
}

func TestSONATARunsOnOneWayLinksThatLoseThings(t *testing.T) {
	run := runText(t, rivalRing, "algorithm.name=sonata", "graph.directed=true", "network.loss=0.3",
		"network.coordinate_loss=0.3", "network.duplication=0.3")
	wantStatus(t, run, results.Converged)
	wantEstimates(t, run, []float64{3, 0}, 1e-8)
	wantFailed(t, run)
}

func TestADeadLinkStopsASynchronousRivalWithAWarning(t *testing.T) {
	run := runText(t, rivalRing, "algorithm.name=extra", "network.outage=[{edges=[[0,1]],from=3,to=inf}]")
	wantStatus(t, run, results.Limit)
	wantWarning(t, run, "nodes 0 and 1 is down for good")
}

func TestAProblemThatARivalCannotHandleIsRefusedAsUnsuitable(t *testing.T) {
	_, err := experiment.Check(parse(t, rivalRing+"[[problem.function]]\nkind = \"l1\"\nnodes = [2]\n",
		"algorithm.name=diging"))
	if !errors.Is(err, experiment.ErrUnsuitable) || !strings.Contains(err.Error(), "node 2") {
		t.Errorf("the error is %v", err)
	}
}
