package results

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"github.com/dyksim/dyksim/metrics"
)

func TestEachMeasureGoesFromItsKeyInTheSummaryToItsColumnOfASweep(t *testing.T) {
	for _, m := range Measures() {
		var summary Summary
		if err := json.Unmarshal([]byte(`{"`+m.Name+`": 0.25}`), &summary); err != nil {
			t.Fatal(err)
		}
		s, dir := &Sweep{Runs: []SweepRun{{Status: Limit, Final: summary.FinalWithMeasures()}}}, t.TempDir()
		s.Cells = []Cell{s.SummarizeCell(s.Runs, false)}
		if err := WriteSweep(s, dir); err != nil {
			t.Fatal(err)
		}
		read, err := ReadSweep(dir)
		if err != nil || len(read.Runs[0].Final) != 1 || m.Over(read.Runs).Median() != (Range{0.25, 0.25}) {
			t.Errorf("%s: the sweep is %+v (%v)", m.Name, read, err)
		}
	}
}

func TestARunWithoutAValueWidensTheMedianOfAMeasure(t *testing.T) {
	m, runs := Measure{Name: "m"}, make([]SweepRun, 3)
	if got := m.Over(runs).Median(); !math.IsNaN(got.Low) {
		t.Errorf("the median of nothing is %v", got)
	}
	runs[0].Final, runs[1].Final = map[string]float64{"m": 2}, map[string]float64{"m": 5}
	if got := m.Over(runs).Median(); got != (Range{2, 5}) {
		t.Errorf("the median is %v, want 2 to 5", got)
	}
}

func TestAProgramsOwnColumnReplacesALaterBuiltInOne(t *testing.T) {
	dir, cell := t.TempDir(), 2.5
	w, err := Create(dir, false)
	if err != nil {
		t.Fatal(err)
	}
	w.AddColumn("iterations", &cell)
	w.Row(metrics.Row{Iterations: 7})
	summary := &Summary{
		Format: Format, Fingerprint: "f", Nodes: 1, Dim: 1, Columns: []string{"iterations", "rate"}, Rate: new(1.0),
	}
	if err := w.Finish(summary, Ending{}); err != nil {
		t.Fatal(err)
	}
	_, own, err := ReadMetrics(dir, []string{"iterations"})
	if err != nil || own[0].Values[0] != cell {
		t.Errorf("the own column is %v (%v)", own, err)
	}
	if rows, err := ReadRows(dir); err != nil || !math.IsNaN(rows[0].Iterations) {
		t.Errorf("the rows are %+v (%v), want the built-in column unknown", rows, err)
	}
	if final := summary.FinalWithMeasures(); len(final) > 0 {
		t.Errorf("the measure stands in for the own column: %v", final)
	}
	if err := WriteSweep(&Sweep{Columns: summary.Columns}, dir); err != nil {
		t.Fatal(err)
	}
	for _, file := range []string{metricsFile, "runs.csv"} {
		names := slices.Sorted(slices.Values(header(t, dir, file)))
		if len(slices.Compact(slices.Clone(names))) < len(names) {
			t.Errorf("%s has a column twice: %q", file, names)
		}
	}
}
