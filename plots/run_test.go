package plots

import (
	"bytes"
	"html"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
)

func read(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func reportText(t *testing.T, dir string) string {
	t.Helper()
	return html.UnescapeString(string(read(t, dir, reportName)))
}

// wantFiles checks that dir holds just the named files, that they are the
// paths returned, and that IsOutput knows them.
func wantFiles(t *testing.T, dir string, paths []string, err error, names ...string) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	found, _ := filepath.Glob(filepath.Join(dir, "*"))
	slices.Sort(paths)
	slices.Sort(names)
	if !slices.Equal(found, paths) || !slices.Equal(mapped(found, filepath.Base), names) {
		t.Errorf("the folder holds %v; returned %v; want %v", found, paths, names)
	}
	for _, name := range names {
		if !IsOutput(name) {
			t.Errorf("IsOutput does not know %s", name)
		}
	}
}

func TestRunWritesTheSameFiguresAndReportEachTime(t *testing.T) {
	a, b := t.TempDir(), t.TempDir()
	for _, dir := range []string{a, b} {
		paths, err := Run(ringRun(5, 100), dir, Options{})
		wantFiles(t, dir, paths, err, "F.png", "gap.png", "v_A_norm.png", "E_D.png", "distance.png", "timeline.png",
			"network.png", "node_errors.png", "report.html")
	}
	if !bytes.Equal(read(t, a, reportName), read(t, b, reportName)) {
		t.Error("two reports of one run differ")
	}
	wantAll(t, reportText(t, a), "It converged.", "F never falls", `name = "ring"`, ">simrun run scenario.toml<")
}

func TestChosenQuantitiesComeAloneInEachFormat(t *testing.T) {
	dir := t.TempDir()
	paths, err := Run(ringRun(5, 100), dir, Options{
		Quantities: []string{"error", "F", "error"}, Formats: []Format{SVG, PDF, SVG},
	})
	wantFiles(t, dir, paths, err, "error.svg", "error.pdf", "F.svg", "F.pdf")
}

func TestUnknownQuantitiesAreLeftOutAndNamed(t *testing.T) {
	run, dir := ringRun(5, 100), t.TempDir()
	for i := range run.Rows {
		run.Rows[i].F, run.Rows[i].Gap, run.Rows[i].D = math.NaN(), math.NaN(), math.NaN()
	}
	run.Nodes, run.Timeline, run.NodeErrors = nil, nil, results.NodeErrors{}
	paths, err := Run(run, dir, Options{})
	wantFiles(t, dir, paths, err, "v_A_norm.png", "E_D.png", "distance.png", "report.html")
	wantAll(t, reportText(t, dir), "no value for them: gap, F, D.", "There is no timeline")
	if _, err := Run(run, dir, Options{Quantities: []string{"F"}}); err == nil {
		t.Error("asking for F gave no error")
	}
}

func TestARunWithNothingInItStillGetsAReport(t *testing.T) {
	dir := t.TempDir()
	paths, err := Run(&results.Run{}, dir, Options{})
	wantFiles(t, dir, paths, err, "report.html")
}

func TestAFailedWriteIsAnErrorAndLeavesNoLitter(t *testing.T) {
	dir := t.TempDir()
	if err := os.MkdirAll(filepath.Join(dir, "gap.svg", "mine"), 0o777); err != nil {
		t.Fatal(err)
	}
	_, err := Run(ringRun(5, 10), dir, Options{Quantities: []string{"gap"}, Formats: []Format{SVG}})
	if entries, _ := os.ReadDir(dir); err == nil || len(entries) != 1 {
		t.Fatalf("got %v and %v", err, entries)
	}
	wantAll(t, err.Error(), "cannot write", "gap.svg")
}

func TestIsOutputSparesAUsersFiles(t *testing.T) {
	for _, name := range []string{"", "notes.png", "gap.png.bak", "gap.csv", "my_gap.png", "gap-2.png",
		"median_income.png", "report.pdf", "a/gap.png", "metrics.csv", ".a.png.0123abcd.tmp"} {
		if IsOutput(name) {
			t.Errorf("IsOutput claims %q", name)
		}
	}
	if !IsOutput(".gap.png.0123abcd.tmp") {
		t.Error("IsOutput does not know an unfinished figure")
	}
}

func TestValidateNamesEveryFlagAndItsChoices(t *testing.T) {
	slope := math.NaN()
	err := Options{
		Formats: []Format{"jpg"}, Quantities: []string{"loss"}, X: "hour", XScale: "a", YScale: Log, Size: "three",
		Fit: "cubic", Slope: &slope,
		Figures: []string{"F"}, Title: `$\frac12$`, XLim: []float64{2, 1}, YLim: []float64{0, 1}, Order: []int{1, 1},
		DPI: 5,
	}.Validate()
	if err == nil {
		t.Fatal("got no error")
	}
	wantAll(t, err.Error(), `--format: "jpg" is not one of png, svg, pdf`, "--y:", "v_A_norm", "--x:", "values_sent",
		"--xscale:", "--figure", "--title:", "--xlim:", "--ylim:", "--order:", "--dpi:", "--size:", "--fit:",
		"--slope:")
}

func TestEveryColumnHasALabel(t *testing.T) {
	for _, name := range builtinColumns() {
		if quantityNamed(name).Label == "" {
			t.Errorf("%s has no label", name)
		}
	}
}

func gapChart(t *testing.T, run *results.Run, o Options) chart.Chart {
	return figureNamed(t, newRunView(run, o).figures(), "gap")
}

func TestCurvesFallBackToStepsWhenTimeStandsStill(t *testing.T) {
	run := ringRun(5, 10)
	for i := range run.Rows {
		run.Rows[i].Time = 0
	}
	if x := layersOf[chart.Line](gapChart(t, run, Options{}))[0].X; x[10] != 50 {
		t.Errorf("x is %v", x)
	}
}

func TestTheRowsOfARoundAreSpreadOverIt(t *testing.T) {
	rows := []metrics.Row{{N: 1, W: 0}, {N: 1, W: 1}, {N: 1, W: 4}, {N: 2, W: 1}, {N: 2, W: 2}, {N: 9, W: 3}}
	if got, want := rounds(rows), []float64{0, 0.25, 1, 1.5, 2, 9}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheXAxisIsLogOnlyWhenTheStartWouldBeCrowded(t *testing.T) {
	run := ringRun(5, 1000)
	if gapChart(t, run, Options{}).X.Scale != chart.Linear {
		t.Error("a linear rate got a log x axis")
	}
	for i := range run.Rows {
		run.Rows[i].Gap = 1 / float64(i+1)
	}
	if gapChart(t, run, Options{}).X.Scale != chart.Log ||
		gapChart(t, run, Options{XScale: Linear}).X.Scale != chart.Linear {
		t.Error("a power law should get a log x axis unless told otherwise")
	}
}

func TestTheFittedRateIsPerUnitOfTheChosenAxis(t *testing.T) {
	run, slope := ringRun(5, 300), -1.0
	run.Rows = decay(0.9, 300) // the gap falls by 0.81 a unit of time, or ten messages
	wantAll(t, textsOf(gapChart(t, run, Options{Fit: LinearRate})), "fit ∝ 0.81$^{t}$")
	wantAll(t, textsOf(gapChart(t, run, Options{Fit: LinearRate, X: "messages", Slope: &slope})), "fit ∝ 0.9791$^{k}$",
		"∝ $k^{−1}$")
}

func TestOutagesAreShadedWhereTheyFallOnTheChosenAxis(t *testing.T) {
	got := layersOf[chart.Intervals](gapChart(t, ringRun(5, 100), Options{X: "messages"}))[0].Spans
	if want := []chart.Interval{{From: 100, To: 250}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRandomOutagesAreShadedOnlyIfAllAreOnRecord(t *testing.T) {
	run := ringRun(5, 100)
	run.Outages = append(run.Outages, results.Outage{A: 1, B: 2, From: 50, To: 60})
	for downTime, want := range map[float64]int{10: 2, 30: 1} {
		run.Links[1].Blocked = downTime
		if got := layersOf[chart.Intervals](gapChart(t, run, Options{}))[0].Spans; len(got) != want {
			t.Errorf("with the link down for %v, %v is shaded", downTime, got)
		}
	}
}

func TestTheViewsMarkFaultsAndSayWhatTheyLeaveOut(t *testing.T) {
	small := newRunView(ringRun(5, 100), Options{}).figures()
	wantAll(t, textsOf(figureNamed(t, small, "network")), "straggler: step 8, median 1", "link lost 40% of values",
		"link down 13% of the time")
	wantAll(t, textsOf(figureNamed(t, small, "timeline")), "computing", "exchanging", "blocked", "message lost",
		"link down", "0–1")

	large := newRunView(ringRun(20_000, 100), Options{}).figures()
	wantAll(t, textsOf(figureNamed(t, large, "network")), "The 1,500 nodes nearest to node 2, of 20,000", "straggler")
	wantAll(t, textsOf(figureNamed(t, large, "timeline")), "24 of the 20,000 nodes.")
	wantAll(t, textsOf(figureNamed(t, large, "node_errors")), "worst of a group")
}

func TestALinkIsNotSingledOutForChance(t *testing.T) {
	got := []int{lossClass(0, 0.05, 10), lossClass(0.3, 0.05, 10), lossClass(0, 0.05, 1000), lossClass(0.3, 0.05, 1000)}
	if want := []int{1, 1, 0, 2}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAGapThatTurnsNegativeGetsALinearAxis(t *testing.T) {
	run := ringRun(5, 100)
	for i := range run.Rows {
		run.Rows[i].Gap--
	}
	if gapChart(t, run, Options{}).Y.Scale != chart.Linear {
		t.Error("most of the curve is off the axis")
	}
}

func TestCoarseningTheErrorMapKeepsItsWorstCell(t *testing.T) {
	var e results.NodeErrors
	for i := range 500 {
		e.FirstNodes, e.Times, e.Errors = append(e.FirstNodes, i), append(e.Times, float64(i)),
			append(e.Errors, make([]float64, 500))
	}
	e.Errors[333][77] = 9
	if got := coarsened(e); len(got.Times) > heatTimes || len(got.FirstNodes) > heatGroups ||
		got.Errors[333/4][77/5] != 9 {
		t.Errorf("got %d times and %d groups", len(got.Times), len(got.FirstNodes))
	}
}

func TestThePathIsDrawnOverTheScenariosSets(t *testing.T) {
	run := ringRun(5, 10)
	run.Trajectory = []results.Waypoint{{X: []float64{3, 4}}, {X: []float64{0, 0}}}
	run.Scenario = []byte(`problem.function = [
		{ kind = "ball", center = [1, 0], radius = 2 },
		{ kind = "halfspace", normal = [1, 2], offset = 5 },
	]`)
	c := figureNamed(t, newRunView(run, Options{}).figures(), "path")
	if d := layersOf[chart.Disc](c); len(d) != 1 || d[0].X != 1 || d[0].Y != 0 || d[0].Radius != 2 {
		t.Errorf("the discs are %v", d)
	}
	half := layersOf[chart.Polygon](c)[0]
	for i := range half.X {
		if slack := 5 - half.X[i] - 2*half.Y[i]; i < 2 && math.Abs(slack) > 1e-9 || i >= 2 && slack < 100 {
			t.Errorf("corner %d of the half-plane has slack %v", i, slack)
		}
	}
}

func BenchmarkRun(b *testing.B) {
	for _, c := range []struct {
		name        string
		nodes, rows int
	}{{"5 nodes", 5, 2000}, {"1000 nodes", 1000, 2000}, {"a million nodes", 1e6, 2000}, {"a million rows", 5, 1e6}} {
		b.Run(c.name, func(b *testing.B) {
			run, dir := ringRun(c.nodes, c.rows), b.TempDir()
			for b.Loop() {
				if _, err := Run(run, dir, Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
