package results

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func sweepOf(key string, values ...string) *Sweep {
	s := &Sweep{Keys: []string{key}}
	for _, value := range values {
		s.Runs = append(s.Runs, SweepRun{Values: []string{value}, Status: Converged})
		s.Cells = append(s.Cells, SummarizeCell(s.Runs[len(s.Runs)-1:], false))
	}
	return s
}

func TestAVariedTableGetsALabelAndAColumnPerKey(t *testing.T) {
	dir := t.TempDir()
	if err := WriteSweep(sweepOf("algorithm", `{ name = "admm" }`, `{ name = "extra", step = 0.1 }`), dir); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"runs.csv", "summary.csv"} {
		text, _ := os.ReadFile(filepath.Join(dir, name))
		lines, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		for column, want := range map[string]string{
			"algorithm_label": "admm|extra, step 0.1", "algorithm.name": "admm|extra", "algorithm.step": "|0.1",
		} {
			if i := slices.Index(lines[0], column); i < 0 || lines[1][i]+"|"+lines[2][i] != want {
				t.Errorf("%s of %s is not %s", column, name, want)
			}
		}
	}
}

func TestASweepKnowsWhatItsToleranceIsOn(t *testing.T) {
	fixed := sweepOf("seed", "1", "2")
	fixed.Scenario = []byte(`stop.on = "gap"`)
	for want, s := range map[string]*Sweep{
		"error": sweepOf("seed", "1"), "gap": fixed, "": sweepOf("stop.on", "gap", "error"),
		"objective_gap": sweepOf("stop.on", `"Objective gap"`, "objective-gap"),
		"consensus":     sweepOf("stop", `{ on = "consensus", time = 1 }`, `{ on = "consensus", time = 2 }`),
	} {
		if got := s.ToleranceOn(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
