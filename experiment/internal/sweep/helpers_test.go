package sweep_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

func parse(t testing.TB, text string, overrides ...string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Parse("test.toml", []byte(text), ".", overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func contents(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func mentions(lines []string, phrase string) bool {
	return slices.ContainsFunc(lines, func(line string) bool { return strings.Contains(line, phrase) })
}

func load(t testing.TB, nameOrPath string, overrides ...string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Load(nameOrPath, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// runText does a single run, and reads its folder back.
func runText(t *testing.T, text string, overrides ...string) *results.Run {
	t.Helper()
	dir := t.TempDir()
	if _, err := experiment.Run(t.Context(), parse(t, text, overrides...), dir, experiment.Options{}); err != nil {
		t.Fatal(err)
	}
	run, err := results.Read(dir)
	if err != nil {
		t.Fatal(err)
	}
	return run
}
