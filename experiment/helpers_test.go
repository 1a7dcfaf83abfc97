package experiment_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

func load(t testing.TB, nameOrPath string, overrides ...string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Load(nameOrPath, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func parse(t testing.TB, text string, overrides ...string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Parse("test.toml", []byte(text), ".", overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// simulate runs a scenario and reads its folder back.
func simulate(t *testing.T, s *scenarios.Scenario, o experiment.Options) *results.Run {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "run")
	if _, err := experiment.Run(t.Context(), s, dir, o); err != nil {
		t.Fatal(err)
	}
	run, err := results.Read(dir)
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func runText(t *testing.T, text string, overrides ...string) *results.Run {
	t.Helper()
	return simulate(t, parse(t, text, overrides...), experiment.Options{})
}

func contents(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func wantEstimates(t *testing.T, run *results.Run, x []float64, tolerance float64) {
	t.Helper()
	for i, estimate := range run.Estimates {
		if !(floats.Distance(estimate, x, 2) <= tolerance) {
			t.Fatalf("node %d ends at %v, want %v within %g", i, estimate, x, tolerance)
		}
	}
}

// wantFailed requires that exactly the named checks failed.
func wantFailed(t *testing.T, run *results.Run, names ...string) {
	t.Helper()
	for _, c := range run.Summary.Checks {
		if (c.Verdict == metrics.Failed) != slices.Contains(names, c.Name) {
			t.Errorf("check %s %s: %s", c.Name, c.Verdict, c.Detail)
		}
	}
}

func mentions(lines []string, phrase string) bool {
	return slices.ContainsFunc(lines, func(line string) bool { return strings.Contains(line, phrase) })
}

func wantWarning(t *testing.T, run *results.Run, phrase string) {
	t.Helper()
	if !mentions(run.Summary.Warnings, phrase) {
		t.Errorf("no warning says %q: %q", phrase, run.Summary.Warnings)
	}
}

func wantStatus(t *testing.T, run *results.Run, status results.Status) {
	t.Helper()
	if run.Summary.Status != status {
		t.Fatalf("the status is %s, want %s: %s", run.Summary.Status, status, run.Summary.Outcome)
	}
}
