package experiment

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/experiment/internal/sweep"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

func toExplain(t *testing.T, overrides ...string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Parse("test.toml", []byte(`graph = { kind = "ring", nodes = 3 }
problem = { dim = 1, anchor = { kind = "normal" }, function = [{ kind = "random_quadratic" }] }
algorithm.name = "extra"
network.latency = 3
stop.tolerance = 1e-6`), "", overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// With constant delays, each of EXTRA's iterations takes one step and one latency, here 1 + 3.
func TestExplainFindsTheGainsOfTheClosedForm(t *testing.T) {
	e, err := Explain(t.Context(), toExplain(t), t.TempDir(), 12, SweepOptions{})
	if err != nil {
		t.Fatal(err)
	}
	whole := slices.DeleteFunc(e.Improvements, func(line results.Improvement) bool { return line.Target != "all" })
	for i, want := range []float64{1.5 / 4, 0.5 / 4} {
		if line := whole[i]; math.Abs(line.Gain.Low-want) > 0.01 {
			t.Errorf("line %d is %+v, want the gain %v", i, line, want)
		}
	}
}

func TestRemovingLossLeavesResendsOn(t *testing.T) {
	const jitter, removeLoss = `network.latency={ kind = "exponential", mean = 3 }`, `[{"Kind":3,"Index":-1}]`
	fingerprint := func(change string, overrides ...string) string {
		v := sweep.Variant{Replicate: 4, Change: change}
		run, err := new(improver).run(t.Context(), toExplain(t, append(overrides, jitter)...), v)
		if err != nil {
			t.Fatal(err)
		}
		return run.Fingerprint
	}
	lossless := toExplain(t, jitter, "algorithm.resend=true", "replicate=4")
	resending, err := Run(t.Context(), lossless, t.TempDir(), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := fingerprint(removeLoss, "network.loss=0.2"); got != resending.Fingerprint || got == fingerprint("[]") {
		t.Error("the run without loss is not that of the lossless scenario with algorithm.resend = true")
	}
}

func TestReplicatesOfAnExplanationShareARandomGraph(t *testing.T) {
	s := toExplain(t, "graph.kind=erdos_renyi", "graph.nodes=12")
	own, _ := s.Build()
	other, _ := s.BuildReplicate(5)
	if own.Graph != other.Graph || own.Problem.Anchors[0] == other.Problem.Anchors[0] || other.World.Seed.Replicate != 5 {
		t.Error("another replicate must have the same graph, but other anchors and delays")
	}
}

func TestAChangedRunOfSONATAKeepsTheDefaultStepOfItsReplicate(t *testing.T) {
	const removeLoss = `[{"Kind":3,"Index":-1}]` // There is no loss, so this changes nothing.
	var m improver
	for _, replicate := range []int{0, 1, 0} {
		var fingerprints []string
		for _, change := range []string{"[]", removeLoss} {
			v := sweep.Variant{Replicate: replicate, Change: change}
			run, err := m.run(t.Context(), toExplain(t, "algorithm.name=sonata"), v)
			if err != nil {
				t.Fatal(err)
			}
			fingerprints = append(fingerprints, run.Fingerprint)
		}
		if fingerprints[0] != fingerprints[1] {
			t.Errorf("replicate %d has another step with a change than without", replicate)
		}
	}
}

// The survivors converge long before the node returns, so a change can save only a part of the time after that.
func TestExplainLeavesACrashAsItIs(t *testing.T) {
	const back = 1000
	s := toExplain(t, "algorithm.name=admm", fmt.Sprintf("compute.crash=[{ nodes = [1], at = 5, back = %d }]", back))
	e, err := Explain(t.Context(), s, t.TempDir(), 12, SweepOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if best := e.Improvements[0].Gain.Low; e.Time.Low <= back || best <= 0 || best > 1-back/e.Time.Low {
		t.Errorf("the run takes %v, and the best change saves the share %v", e.Time, best)
	}
	if !slices.ContainsFunc(e.Warnings, func(w string) bool { return strings.HasPrefix(w, "crashes are left") }) {
		t.Errorf("the warnings are %q", e.Warnings)
	}
}
