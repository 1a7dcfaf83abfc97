package experiment_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/scenarios"
)

const changedRing = `
graph = { kind = "ring", nodes = 4 }
compute.delay = { kind = "exponential", mean = 1 }
network = { loss = 0.1, coordinate_loss = 0.1 }
stop.time = 1000
[problem]
dim = 2
[[problem.function]]
kind = "random_quadratic"
`

func TestChangedValuesReachEveryAlgorithmAndAreNotLaidAtItsDoor(t *testing.T) {
	for _, method := range [][]string{
		{"algorithm.protocol=rendezvous"}, {"algorithm.protocol=courier"},
		{"algorithm.protocol=express"}, {"algorithm.protocol=push"},
		{"algorithm.mode=scheduled"}, {"algorithm.mode=scheduled", "algorithm.schedule=blocks"},
		{"problem.lambda=400"}, {"problem.lambda=0"}, {"problem.function[0].access=subgradient"},
		{"algorithm.name=admm"}, {"algorithm.name=extra"}, {"algorithm.name=nids"}, {"algorithm.name=diging"},
		{"algorithm.name=dual_proximal"}, {"algorithm.name=subgradient"}, {"algorithm.name=sonata"},
	} {
		exact := runText(t, changedRing, method...).Summary
		for _, change := range []string{
			"network.noise=1e-4", "network.quantize.step=1e-4", "network.quantize={step=1e-4,stochastic=true}",
			"network.override=[{edges=[[0,1]],noise=1e-4}]",
		} {
			s := runText(t, changedRing, append(method, change)...).Summary
			if s.Fingerprint == exact.Fingerprint || s.Messages != exact.Messages ||
				!(s.Final["error"] < exact.Final["error"]+0.3) || !mentions(s.Notes, "arrived changed") {
				t.Errorf("%s with %s: %s %q", method, change, s.Outcome, s.Notes)
			}
			if floor := s.Floors["error"]; floor > 10*exact.Floors["error"] {
				t.Errorf("%s with %s: the floor of rounding has risen to %g", method, change, floor)
			}
			for _, c := range s.Checks {
				conserves := c.Name == "conservation" && strings.Contains(method[0], "courier")
				if c.Verdict == metrics.Failed && !c.Hypothesis || conserves && c.Verdict != metrics.Held {
					t.Errorf("%s with %s: %s %s: %s", method, change, c.Name, c.Verdict, c.Detail)
				}
			}
		}
	}
}

func TestAProtocolThatLosesMassStillFailsUnderSlightNoise(t *testing.T) {
	wantWarning(t, runText(t, changedRing, "algorithm.protocol=naive", "network.noise=1e-7"),
		"check conservation failed")
}

// peeker starts exchanges, and never asks for the values as the link delivered them.
type peeker struct{ alone }

func (peeker) Start(n events.Node)                  { n.Exchange(0, nil) }
func (peeker) Exchanged(_, _ events.End, _ []int32) {}

func TestAnExchangeThatPassesByTheNoiseLeavesNoResult(t *testing.T) {
	setup := triangleSetup(t)
	setup.World.Link.Noise = 0.1
	run, err := experiment.Simulate(t.Context(), setup,
		experiment.Options{Algorithm: func(s *scenarios.Setup) (metrics.Algorithm, error) {
			return peeker{alone{estimate: s.Problem.Anchor}}, nil
		}})
	if run != nil || !errors.Is(err, experiment.ErrUnsuitable) || !strings.Contains(err.Error(), "Receive") {
		t.Errorf("the error is %v", err)
	}
}

// backslider takes steps that raise F by a thousandth less than the theorem requires.
type backslider struct{ *dykstra.Algorithm }

func (b backslider) TakeAscent() metrics.Ascent {
	a := b.Algorithm.TakeAscent()
	a.Rise -= 1e-3 * a.Moved
	return a
}

func TestNoiseExcusesNoFaultOfTheStepsThemselves(t *testing.T) {
	for _, protocol := range []string{"rendezvous", "courier", "push"} {
		s := parse(t, changedRing, "network.noise=1e-3", "problem.function=[]", "problem.anchor={kind='normal'}",
			"algorithm.protocol="+protocol)
		run := simulate(t, s, experiment.Options{Algorithm: func(s *scenarios.Setup) (metrics.Algorithm, error) {
			a, err := dykstra.New(s.Problem, s.Graph, s.Algorithm.Dykstra)
			return backslider{a}, err
		}})
		wantWarning(t, run, "check ascent failed")
	}
}
