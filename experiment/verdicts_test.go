package experiment_test

import (
	"slices"
	"testing"

	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
)

func TestAGivenOptimumIsOnlyAsSureAsItIsRight(t *testing.T) {
	// All anchors are 2, and so is x*.
	const text = "graph = { nodes = 10001, kind = 'ring' }\nproblem.anchor = 2\nstop.rounds = 1"
	run := runText(t, text, "problem.optimum=[2.5]")
	wantWarning(t, run, "is 0.5 away")
	for off, given := range map[float64]string{0.5: "2.5", 1e-10: "2.0000000001000001", 0: "2"} {
		if o := runText(t, text, "graph.nodes=3", "problem.optimum=["+given+"]").Summary.Optimum; o.Accuracy < off ||
			o.Accuracy > 2*off+1e-14 || o.Unverified {
			t.Errorf("%s is called %+v", given, o)
		}
	}
	discs := runText(t, `graph = { nodes = 2, kind = "path" }
		problem = { anchor = [[0, 1], [0, 1]], optimum = [0, 0], function = [
			{ nodes = [0], kind = "ball", radius = 1, center = [-1, 0] },
		{ nodes = [1], kind = "ball", radius = 1, center = [1, 0] }] }`)
	if s := discs.Summary; !s.Optimum.Unverified || !mentions(s.Notes, "taken on trust") {
		t.Errorf("discs that touch have the optimum %+v, and the notes %q", s.Optimum, s.Notes)
	}
}

func withVerdict(run *results.Run, v metrics.Verdict) (names []string) {
	for _, c := range run.Summary.Checks {
		if c.Verdict == v {
			names = append(names, c.Name)
		}
	}
	return names
}

func TestChecksWithNothingToTestAreSkipped(t *testing.T) {
	const scheduled, consensus = "algorithm.mode=scheduled", "problem.function=[]"
	for _, c := range []struct{ overrides, skipped []string }{
		{[]string{consensus}, []string{"assumption_3_11", "proposition_3_20", "error_terms"}},
		{[]string{consensus, scheduled}, []string{"assumption_3_11", "proposition_3_20", "error_terms"}},
		{nil, []string{"proposition_3_20"}},
		{[]string{scheduled}, nil},
		{
			[]string{consensus, "stop.time=0.5"},
			[]string{"connectivity", "assumption_3_11", "proposition_3_20", "ascent", "error_terms", "conservation"},
		},
	} {
		if got := withVerdict(runText(t, ring, c.overrides...), metrics.Skipped); !slices.Equal(got, c.skipped) {
			t.Errorf("%q skips %q, want %q", c.overrides, got, c.skipped)
		}
	}
}

func TestConnectivityFailsOnceVIsCutOrWaits(t *testing.T) {
	for name, overrides := range map[string][]string{
		"a stranded courier":    {"algorithm.protocol=courier", deadLink},
		"a cut at the very end": {"network.partition=[{groups=[[0,1]],from=2999,to=inf}]"},
		"a late cut that ends":  {"network.partition=[{groups=[[0,1]],from=2800,to=4000}]"},
		"a method that waits":   {"algorithm.name=extra", "problem.function=[]", deadLink},
	} {
		t.Run(name, func(t *testing.T) {
			wantFailed(t, runText(t, ring, append(overrides, "stop={time=3000}")...), "connectivity")
		})
	}
	// The ring stays connected without one link.
	wantFailed(t, runText(t, ring, deadLink, "stop={time=3000}"))
	wantFailed(t, runText(t, ring, deadLink, "stop={time=3000}", "algorithm={protocol='courier',retire_after=50}"))
}
