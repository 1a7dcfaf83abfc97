package results

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dyksim/dyksim/metrics"
)

func TestColumnsAreReadByNameAndMissingOnesAreUnknown(t *testing.T) {
	dir := t.TempDir()
	text := "error,remark,values_sent,messages,node_steps,w,n,time\n0.5,fine,4,3,2,0,1,7\n"
	if err := os.WriteFile(filepath.Join(dir, metricsFile), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	rows, err := ReadRows(dir)
	if err != nil {
		t.Fatal(err)
	}
	given := map[string]float64{
		"error": 0.5, "values_sent": 4, "messages": 3, "node_steps": 2, "w": 0, "n": 1, "time": 7,
	}
	for _, column := range metrics.Columns() {
		got := column.Value(&rows[0])
		if want, known := given[column.Name]; known && got != want || !known && !math.IsNaN(got) {
			t.Errorf("%s is %v", column.Name, got)
		}
	}
}

func TestAnAddedColumnIsWrittenAndReadBack(t *testing.T) {
	dir, cell := t.TempDir(), 0.0
	w, err := Create(dir, false)
	if err != nil {
		t.Fatal(err)
	}
	w.AddColumn("mine", &cell)
	for _, cell = range []float64{2.5, -1} {
		w.Row(metrics.Row{})
	}
	summary := &Summary{Format: Format, Fingerprint: "f", Nodes: 1, Dim: 1, Columns: []string{"mine"}}
	if err := w.Finish(summary, Ending{Estimates: slices.Values([][]float64{{0}}), Nodes: slices.Values([]Node{{}}),
		NodeErrors: NodeErrors{FirstNodes: []int{0}}}); err != nil {
		t.Fatal(err)
	}
	run, err := Read(dir)
	if err != nil || !cmp.Equal(run.Columns, []Column{{"mine", []float64{2.5, -1}}}) {
		t.Errorf("the run is %+v (%v)", run, err)
	}
}

// A script may read the tables by position, so what a later version adds must come after all that 1.1 wrote.
func TestTheColumnsOfVersion11KeepTheirPlaces(t *testing.T) {
	const stored = "../testdata/version1.1/sweep"
	s, err := ReadSweep(stored)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := WriteSweep(s, dir); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"runs.csv", "summary.csv"} {
		was, now := header(t, stored, name), header(t, dir, name)
		if !slices.Equal(now[:min(len(was), len(now))], was) {
			t.Errorf("%s has the columns %q, and had %q", name, now, was)
		}
	}
}

func header(t *testing.T, dir, name string) []string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	line, _, _ := strings.Cut(string(text), "\n")
	return strings.Split(line, ",")
}

func TestAProgramsOwnCostIsSummedUpAndReadBack(t *testing.T) {
	s := &Sweep{Tolerance: 1, Columns: []string{"energy", "other"}, Costs: []string{"energy"}}
	for i, energy := range []float64{9, 2, 4} {
		final := map[string]float64{"energy": energy, "other": 1}
		s.Runs = append(s.Runs, SweepRun{Replicate: i, Status: Converged, Final: final})
	}
	s.Runs[1].Status = Limit // it would have cost 2 or more, so the median lies between 4 and 9
	s.Cells = []Cell{s.SummarizeCell(s.Runs, true)}
	dir := t.TempDir()
	if err := WriteSweep(s, dir); err != nil {
		t.Fatal(err)
	}
	read, err := ReadSweep(dir)
	if err != nil {
		t.Fatal(err)
	}
	if got := read.Cells[0].Cost("energy").Median(); got != (Range{4, 9}) {
		t.Errorf("the median energy is %v, want 4 to 9", got)
	}
	if columns := header(t, dir, "summary.csv"); columns[len(columns)-1] != "energy_q90_at_least" {
		t.Errorf("summary.csv has the columns %q, want those of the energy last", columns)
	}
}
