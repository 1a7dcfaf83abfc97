package experiment_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
)

const smallRing = `
graph = { kind = "ring", nodes = 5 }
problem = { dim = 4, anchor = { kind = "normal" }, function = [{ kind = "random_quadratic" }] }
compute.delay = { kind = "exponential", mean = 1 }
network.latency = { kind = "pareto", min = 1, shape = 1.1 }
stop = { tolerance = 1e-3, time = 1e5 }
`

func TestWithResendHeldFixedATinyLossChangesNothing(t *testing.T) {
	for _, name := range []string{"extra", "nids", "diging", "dual_proximal", "subgradient"} {
		run := func(resend, loss string) results.Summary {
			return runText(t, smallRing, "algorithm.name="+name, "algorithm.resend="+resend, "network.loss="+loss,
				"stop.node_steps=300").Summary
		}
		off, on := run("auto", "0"), run("auto", "1e-12")
		if !(off.Time > 1.5*on.Time) {
			t.Errorf("%s takes %g without resends, and %g with them", name, off.Time, on.Time)
		}
		if run("true", "0").Fingerprint != on.Fingerprint || run("false", "1e-12").Fingerprint != off.Fingerprint {
			t.Errorf("%s: algorithm.resend does not decide alone", name)
		}
	}
}

func TestWithoutResendsTheFirstLossStopsTheMethodAndIsWarnedOf(t *testing.T) {
	for _, loss := range []string{"network.loss=0.1", "network.coordinate_loss=0.1"} {
		run := runText(t, smallRing, "algorithm.name=extra", "algorithm.resend=false", loss)
		wantStatus(t, run, results.Limit)
		wantWarning(t, run, "resends are off")
		if s := run.Summary; s.ValuesSent != 4*s.Messages {
			t.Errorf("with %s, some of the %d messages were requests", loss, s.Messages)
		}
	}
	wantWarning(t, runText(t, smallRing, "algorithm.name=admm", "algorithm.resend=true"), "no effect")
}

// Every step calls a gradient of the loss and a prox of the other term.
const pricedRing = `
graph = { kind = "ring", nodes = 4 }
compute = { delay = 1, cost = { prox = 20, gradient = 2 } }
algorithm.name = "extra"
stop.node_steps = 20
[problem]
dim = 2
function = [{ kind = "random_quadratic", access = "subgradient" }, SECOND]
`

func TestOnlyNormsAndSetsTakeTheFactorOfACheapProx(t *testing.T) {
	for _, c := range []struct {
		second, setting string
		step            float64
	}{
		{`{ kind = "l1", weight = 1e-9 }`, "seed=1", 20},
		{`{ kind = "l1", weight = 1e-9 }`, "compute.cost.cheap_prox=0.1", 2},
		{`{ kind = "l1", weight = 1e-9 }`, "compute.cost={cheap_prox=3}", 3},
		{`{ kind = "ball", radius = 1 }`, "compute.cost.cheap_prox=3", 3},
		{`{ kind = "box", lower = 0, upper = 1 }`, "compute.cost.cheap_prox=30", 30},
		{`{ kind = "random_quadratic" }`, "compute.cost.cheap_prox=3", 20},
	} {
		run := runText(t, strings.Replace(pricedRing, "SECOND", c.second, 1), c.setting)
		if want := 5 * (c.step + 1); math.Abs(run.Summary.Time-want) > 1e-9 { // Each iteration also takes a latency.
			t.Errorf("%+v: five iterations take %g, want %g", c, run.Summary.Time, want)
		}
	}
}

func connectivityOf(run *results.Run) metrics.Check {
	for _, c := range run.Summary.Checks {
		if c.Name == "connectivity" {
			return c
		}
	}
	return metrics.Check{}
}

// Node 1 of this star begins a step at about time 1300 that outlasts the run.
const longStep = `
seed = 3
graph = { kind = "star", nodes = 12 }
problem = { dim = 4, anchor = { kind = "normal" }, function = [{ kind = "random_quadratic" }] }
compute.delay = { kind = "pareto", min = 0.5, shape = 1.5 }
network = { latency = { kind = "exponential", mean = 1 }, bandwidth = 10 }
stop.time = 3000
`

func TestASlowStepOrMessageIsNotTakenForAFaultyLink(t *testing.T) {
	straggler := "compute.override=[{nodes=[1], delay=1e4}]"
	for _, settings := range [][]string{
		{"algorithm.protocol=express"},
		{"algorithm.protocol=courier", "network.loss=0.1"},
		{"algorithm.protocol=push", "network.coordinates_per_message=1"},
		{"algorithm.protocol=rendezvous", straggler, "stop.time=300"},
		{"algorithm.name=extra", straggler},
		{"algorithm.name=admm", "compute.delay=1", "stop.time=100", "network.override=[{edges=[[0, 1]], latency=1e4}]"},
		{"algorithm.protocol=rendezvous", "network.override=[{edges=[[0, 1]], latency=1e4}]"},
	} {
		run := runText(t, longStep, settings...)
		if c := connectivityOf(run); c.Verdict == metrics.Failed || mentions(run.Summary.Warnings, "silent") {
			t.Errorf("%v: connectivity %s (%s), with the warnings %q", settings, c.Verdict, c.Detail, run.Summary.Warnings)
		}
	}
}

func TestHeavyTailsAndALittleLossStrandNothing(t *testing.T) {
	for seed := range 60 {
		run := runText(t, longStep, "algorithm.protocol=courier", "compute.delay.shape=1.1", "network.loss=0.1",
			"graph.nodes=6", "stop.time=600", fmt.Sprint("seed=", seed))
		if mentions(run.Summary.Warnings, "silent") {
			t.Errorf("seed %d: the warnings are %q", seed, run.Summary.Warnings)
		}
	}
}

func TestAFaultyLinkIsNamedEvenIfAnEndIsInALongStep(t *testing.T) {
	for _, fault := range []string{
		"network.outage=[{edges=[[0, 1]], from=500, to=inf}]",
		"network.outage=[{edges=[[0, 1]], from=500, to=1e4}]",
		"network.override=[{edges=[[0, 1]], loss=1}]",
	} {
		for _, protocol := range []string{"courier", "push"} {
			run := runText(t, longStep, fault, "algorithm.protocol="+protocol)
			wantWarning(t, run, "dead or silent link ([0, 1])")
			if c := connectivityOf(run); c.Verdict != metrics.Failed {
				t.Errorf("%s, %s: connectivity %s: %s", protocol, fault, c.Verdict, c.Detail)
			}
		}
	}
}

func TestARunNotesADefaultThatMayHaveSlowedIt(t *testing.T) {
	withL1 := strings.Replace(pricedRing, "SECOND", `{ kind = "l1", weight = 1e-9 }`, 1)
	const cheap, resend = "Set compute.cost.cheap_prox", "With algorithm.resend = true"
	for _, c := range []struct{ scenario, setting, want string }{
		{withL1, "seed=1", cheap},
		{withL1, "compute.cost.cheap_prox=20", ""},
		{withL1, "compute.cost.gradient=20", ""},
		{strings.Replace(pricedRing, "SECOND", `{ kind = "random_quadratic" }`, 1), "seed=1", ""},
		{smallRing, "algorithm.name=extra", resend},
		{smallRing, `algorithm={name="extra", resend=false}`, ""},
		{smallRing, "algorithm.name=admm", ""},
	} {
		notes := runText(t, c.scenario, c.setting).Summary.Notes
		if mentions(notes, cheap) != (c.want == cheap) || mentions(notes, resend) != (c.want == resend) {
			t.Errorf("with %s, want %q, but the notes are %q", c.setting, c.want, notes)
		}
	}
}
