package results_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
)

func sampleRun(dir string) *results.Run {
	nan := math.NaN()
	return &results.Run{
		Dir: dir,
		Summary: results.Summary{
			Format: results.Format, Status: results.Limit, Nodes: 2, Edges: 1, Dim: 2, NodeSteps: 3, Fingerprint: "ab",
		},
		Scenario: []byte("graph.nodes = 2\n"),
		Rows: []metrics.Row{
			{N: 1, F: nan, Gap: nan, E: 1e-300},
			{Time: engine.Unit / 3, N: 2, W: 5, F: -1.0 / 3, Gap: math.Inf(1), D: nan, NodeSteps: 3, Messages: 1e12},
		},
		Estimates: [][]float64{{0.1, -2e20}, {3, 4}},
		Nodes: []results.Node{
			{Label: "=SUM(A1)", X: nan, Y: nan, Idle: 2}, {Label: "'Zürich'", Steps: 3,
				Traffic: results.Traffic{ValuesStale: 7}},
		},
		Links:      []results.Link{{A: 1, Busy: 0.5}},
		Timeline:   []results.Span{{Node: 1, Activity: results.Blocked, To: 2}},
		Outages:    []results.Outage{{A: 0, B: 1, To: 1}, {A: 1, B: -1, From: 1, To: 2, Scripted: true}},
		NodeErrors: results.NodeErrors{FirstNodes: []int{0, 1}, Times: []float64{0}, Errors: [][]float64{{1, 2}}},
		Trajectory: []results.Waypoint{{N: 1, X: []float64{1, 2}}, {N: 1, Node: 1, X: []float64{3, 4}}},
		Shares:     []results.Share{{Low: -1, High: -1, Rows: 3}, {Function: 2, Node: 1, Low: 0.5, High: 7, Rows: 1}},
		Delays:     []results.DelayBin{{Low: 32, High: 33, Count: 5}},
	}
}

func begin(t *testing.T, run *results.Run) (w *results.Writer, finish func() error) {
	t.Helper()
	w, err := results.Create(run.Dir, false)
	if err != nil {
		t.Fatal(err)
	}
	return w, func() error {
		w.Scenario(run.Scenario)
		for _, row := range run.Rows {
			w.Row(row)
		}
		for _, p := range run.Trajectory {
			w.Waypoint(p)
		}
		return w.Finish(&run.Summary, results.Ending{
			Estimates: slices.Values(run.Estimates), Nodes: slices.Values(run.Nodes), Links: slices.Values(run.Links),
			Timeline: slices.Values(run.Timeline), Outages: slices.Values(run.Outages),
			NodeErrors: run.NodeErrors, Shares: run.Shares, Delays: run.Delays,
		})
	}
}

func writtenRun(t *testing.T) *results.Run {
	t.Helper()
	run := sampleRun(filepath.Join(t.TempDir(), "run"))
	if _, finish := begin(t, run); finish() != nil {
		t.Fatal("the folder could not be written")
	}
	return run
}

func rewrite(t *testing.T, pattern string, change func(string) string) {
	t.Helper()
	paths, _ := filepath.Glob(pattern)
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err == nil {
			err = os.WriteFile(path, []byte(change(string(text))), 0o666)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestAFolderReadsBackAlsoAfterASpreadsheetSavedIt(t *testing.T) {
	for name, save := range map[string]func(string) string{
		"unchanged":     func(s string) string { return s },
		"mark and CRLF": func(s string) string { return "\ufeff" + strings.ReplaceAll(s, "\n", "\r\n") },
		"semicolons":    strings.NewReplacer(",", ";", ".", ",").Replace,
		"title":         func(s string) string { return "My results\n\n" + s + ",,\n" },
		"UTF-16 with tabs": func(s string) string {
			var bytes []byte
			for _, u := range utf16.Encode([]rune("\ufeff" + strings.ReplaceAll(s, ",", "\t"))) {
				bytes = append(bytes, byte(u), byte(u>>8))
			}
			return string(bytes)
		},
	} {
		want := writtenRun(t)
		rewrite(t, filepath.Join(want.Dir, "*.csv"), save)
		got, err := results.Read(want.Dir)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if diff := cmp.Diff(want, got, cmpopts.EquateNaNs()); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestUnknownValuesAreEmptyCellsAndColumnsAreAsListed(t *testing.T) {
	var names []string
	for _, c := range metrics.Columns() {
		names = append(names, c.Name)
	}
	text, _ := os.ReadFile(filepath.Join(writtenRun(t).Dir, "metrics.csv"))
	if want := strings.Join(names, ",") + "\n0,1,0,,,0,1e-300,"; !strings.HasPrefix(string(text), want) {
		t.Errorf("metrics.csv is\n%s\nwant it to start with\n%s", text, want)
	}
}

func TestADamagedFolderIsRefusedWithTheCause(t *testing.T) {
	replace := func(old, with string) func(string) string {
		return func(s string) string { return strings.Replace(s, old, with, 1) }
	}
	width := len(metrics.Quantities())
	for _, c := range []struct {
		file   string
		damage func(string) string
		want   string
	}{
		{"metrics.csv", replace("1e-300", "n/a"), `line 2: column "E" holds "n/a", which is not a number`},
		{"metrics.csv", func(s string) string { return s[:len(s)-9] },
			fmt.Sprintf("line 3: the row has %d cells, but the header has %d", width-4, width)},
		{"metrics.csv", func(s string) string { return s[:strings.Index(s, "0.33")] }, "cut short"},
		{"summary.json", replace(`"format": 1`, `"format": 2`), "use a newer simrun"},
		{"summary.json", func(s string) string { return s[:40] }, "damaged"},
		{"estimates.csv", replace("1,3,4\n", ""), "does not list the nodes 0 to 1"},
		{"links.csv", replace("1,0,", "9,0,"), "names a node outside 0 to 1"},
	} {
		dir := writtenRun(t).Dir
		rewrite(t, filepath.Join(dir, c.file), c.damage)
		if _, err := results.Read(dir); err == nil || !strings.Contains(err.Error(), c.want) ||
			!strings.Contains(err.Error(), c.file) {
			t.Errorf("got %v, want an error that names %s and says %q", err, c.file, c.want)
		}
	}
}

func TestAFullDiskIsAnErrorAndLeavesNoFolder(t *testing.T) {
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip("needs /dev/full")
	}
	for _, name := range []string{
		"scenario.toml", "estimates.csv", "trajectory.csv", "node_errors.csv", "summary.json",
	} {
		parent := t.TempDir()
		_, finish := begin(t, sampleRun(filepath.Join(parent, "run")))
		hidden, _ := filepath.Glob(filepath.Join(parent, ".*"))
		if err := os.Symlink("/dev/full", filepath.Join(hidden[0], name)); err != nil {
			t.Fatal(err)
		}
		err := finish()
		if left, _ := os.ReadDir(parent); err == nil || !strings.Contains(err.Error(), "no space") || len(left) > 0 {
			t.Errorf("%s: got %v, and %v is left", name, err, left)
		}
	}
}
