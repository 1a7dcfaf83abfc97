package experiment_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/results"
)

// One link of a ring is down for a long time, and the graph stays connected.
const longOutage = `
graph = { kind = "ring", nodes = 8 }
compute.delay = { kind = "exponential", mean = 1 }
network = { latency = 0.1, outage = [{ edges = [[0, 1]], from = 5, to = 5000 }] }
stop = { tolerance = 1e-6, time = 4000 }

[problem]
lambda = 0
anchor = { kind = "normal" }
function = [{ kind = "logistic", data = { rows = 80, features = 2 } }]`

func TestTheDefaultProximalTermConvergesDuringAnOutage(t *testing.T) {
	for _, algorithm := range []string{
		`{protocol="courier"}`, `{protocol="express"}`, `{protocol="express", relaxation=1.5}`,
	} {
		run := runText(t, longOutage, "algorithm="+algorithm)
		wantStatus(t, run, results.Converged)
		if len(run.Summary.Warnings) > 0 {
			t.Errorf("%s: %q", algorithm, run.Summary.Warnings)
		}
	}
}

func TestExpressSolvesLeastAbsoluteDeviationsWithItsDefaults(t *testing.T) {
	wantStatus(t, runText(t, `
graph = { kind = "star", nodes = 16 }
problem = { lambda = 0, function = [{ kind = "absolute", data = { rows = 240, features = 3, noise = 1 } }] }
algorithm.protocol = "express"
compute.delay = { kind = "exponential", mean = 1 }
network.latency = 0.1
stop = { tolerance = 1e-6, time = 5000 }`), results.Converged)
}

// The smoothness is 2, and the spectral gap of a ring of five is (5 − √5)/6, so τ = 0.14/√0.46066 = 0.20627.
func TestTheSuggestedProximalWeightIsTheSameAtEveryLambda(t *testing.T) {
	for _, lambda := range []string{"0", "0.1", "30"} {
		run := runText(t, parabolas, "algorithm.proximal=suggested", "problem.lambda="+lambda)
		wantStatus(t, run, results.Converged)
		statesTau := func(note string) bool { return strings.Contains(note, "algorithm.proximal is 0.20627") }
		if !slices.ContainsFunc(run.Summary.Notes, statesTau) {
			t.Errorf("at λ = %s the notes are %q", lambda, run.Summary.Notes)
		}
	}
}
