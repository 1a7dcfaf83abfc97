package plots

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
)

func viewOf(t *testing.T, s *results.Sweep) *sweepView {
	t.Helper()
	v, err := newSweepView(s, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func replicate(status results.Status, rows []metrics.Row) *results.Run {
	return &results.Run{Summary: results.Summary{Status: status}, Rows: rows}
}

func errorBands(runs ...*results.Run) bands {
	return quartiles(runs, chooseAbscissa("time"), quantityNamed("error"))
}

func TestConvergedRunsStayInTheMedian(t *testing.T) {
	b := errorBands(
		replicate(results.Converged, decay(0.5, 10)),
		replicate(results.Converged, decay(0.25, 5)),
		replicate(results.Converged, decay(0.99, 700)))
	for i, x := range b.x {
		if want := math.Pow(0.5, min(x, 10)); x <= 600 && math.Abs(b.median[i]/want-1) > 1e-9 {
			t.Fatalf("the median at %v is %v, want %v", x, b.median[i], want)
		}
	}
	if b.x[len(b.x)-1] != 700 || b.x[b.running-1] != 10 || b.cutOff {
		t.Errorf("the band ends at %v and the line at %v", b.x[len(b.x)-1], b.x[b.running-1])
	}
}

func TestTheMedianEndsWhereALimitCutARunOff(t *testing.T) {
	b := errorBands(replicate(results.Converged, decay(0.9, 100)), replicate(results.Limit, decay(0.99, 40)))
	last := len(b.x) - 1
	if want := (math.Pow(0.9, 40) + math.Pow(0.99, 40)) / 2; b.x[last] != 40 || !b.cutOff ||
		math.Abs(b.median[last]-want) > 1e-12 {
		t.Errorf("the curve ends at (%v, %v), want (40, %v)", b.x[last], b.median[last], want)
	}
}

func TestADivergedRunCountsAsInfinite(t *testing.T) {
	good := replicate(results.Converged, decay(0.5, 20))
	b := errorBands(good, good, replicate(results.Diverged, decay(10, 5)))
	if last := len(b.x) - 1; b.median[last] != math.Pow(0.5, 20) || !math.IsInf(b.high[last], 1) {
		t.Errorf("the median ends at %v and the upper quartile at %v", b.median[last], b.high[last])
	}
}

func TestTheNumericKeyGoesOnTheAxisInRisingOrder(t *testing.T) {
	s := gridSweep([]string{"algorithm", "network.latency"},
		[]string{`{ name = "dykstra", protocol = "courier" }`, `{ name = "admm" }`},
		[]string{`{ kind = "exponential", mean = 10 }`, `{ kind = "exponential", mean = 2 }`})
	figures := drawn(t)(viewOf(t, s).costFigures())
	c := figureNamed(t, figures, "time_to_tolerance")
	series := layersOf[chart.Points](c)
	if !slices.Equal(series[0].X, []float64{2, 10}) || !slices.Equal(series[0].Y, []float64{200, 100}) ||
		!slices.Equal(series[0].High, []float64{240, 120}) {
		t.Errorf("the first series is %+v", series[0])
	}
	wantAll(t, textsOf(c), "dykstra, courier", "admm", "network latency mean", "never", "time until error ≤ 10$^{−6}$")

	cells := layersOf[chart.Heat](figureNamed(t, figures, "time_to_tolerance_map"))[0].Values
	if !slices.Equal(cells[0], []float64{200, 100}) || !slices.Equal(cells[1], []float64{math.Inf(1), 300}) {
		t.Errorf("the map is %v", cells)
	}
}

func TestValuesThatWouldReadAlikeKeepTheirFullText(t *testing.T) {
	texts := []string{`{ a = "x" }`, `{ b = "x" }`}
	if got := mapped(viewOf(t, gridSweep([]string{"k"}, texts)).keys[0].values,
		func(v sweepValue) string { return v.short }); !slices.Equal(got, texts) {
		t.Errorf("got %q", got)
	}
}

func TestManyKeysAndCellsGiveABoundedSetOfFigures(t *testing.T) {
	v := viewOf(t, gridSweep([]string{"a", "b", "c", "d"}, numbers(40), numbers(30), numbers(10), numbers(1)))
	figures := drawn(t)(v.costFigures())
	if len(figures) != 4*mostPanels || len(v.costNotes) != 1 {
		t.Errorf("got %d figures and the notes %q", len(figures), v.costNotes)
	}
	for _, f := range figures {
		if !IsOutput(f.name + ".pdf") {
			t.Errorf("IsOutput does not know %s", f.name)
		}
	}
	wantAll(t, textsOf(figureNamed(t, figures, "time_to_tolerance-6")), "c = 10", "12 of the 30 values of b.")
}

// saveRun writes a result folder with the rows of a converged run.
func saveRun(t *testing.T, dir string, rate float64) { saveRows(t, dir, decay(rate, 50)) }

func saveRows(t *testing.T, dir string, rows []metrics.Row) {
	t.Helper()
	w, err := results.Create(dir, false)
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows {
		w.Row(row)
	}
	ending := results.Ending{
		Estimates: slices.Values([][]float64{}), Nodes: slices.Values([]results.Node{}),
		Links:    slices.Values([]results.Link{}),
		Timeline: slices.Values([]results.Span{}), Outages: slices.Values([]results.Outage{}),
	}
	if err := w.Finish(&results.Summary{
		Format: results.Format, Status: results.Converged, Fingerprint: "0123456789abcdef", Nodes: 1, Dim: 1,
	}, ending); err != nil {
		t.Fatal(err)
	}
}

func TestASweepsReportCountsEveryRun(t *testing.T) {
	s, out := gridSweep([]string{"network.loss"}, []string{"0", "0.5"}), t.TempDir()
	s.Dir, s.Cells[1].Failed = t.TempDir(), 1
	saveRun(t, filepath.Join(s.Dir, "a"), 0.7)
	s.Runs = []results.SweepRun{
		{Values: []string{"0"}, Folder: "a", Status: results.Converged},
		{Values: []string{"0.5"}, Status: results.Failed, Failure: "out of memory"},
	}
	paths, err := Sweep(s, out, Options{Formats: []Format{SVG}})
	wantFiles(t, out, paths, err, "median_error.svg", "time_to_tolerance.svg", "messages_to_tolerance.svg",
		"values_sent_to_tolerance.svg", "report.html")
	wantAll(t, reportText(t, out), "8 of 16 runs reached an error of 1e-6, and 1 failed", "0 of 8, 1 failed",
		"80 to 120", ">never<", "out of memory", ">simrun sweep scenario.toml<")
	wantAll(t, string(read(t, out, "median_error.svg")), "loss = 0 (1 of 8 runs)", "No values for: loss = 0.5.")
}

func TestASweepOfReplicatesAloneGetsItsCurve(t *testing.T) {
	s, out := gridSweep(nil), t.TempDir()
	s.Dir, s.Runs = t.TempDir(), []results.SweepRun{{Folder: "a", Status: results.Converged}}
	if _, err := Sweep(s, out, Options{}); err == nil {
		t.Error("a missing run gave no error")
	}
	saveRun(t, filepath.Join(s.Dir, "a"), 0.7)
	paths, err := Sweep(s, out, Options{})
	wantFiles(t, out, paths, err, "median_error.png", "report.html")
}

func TestACostThatWasCutOffIsShownAsMoreThanItsBound(t *testing.T) {
	s := gridSweep([]string{"a", "b"}, numbers(2), numbers(2))
	cut := results.SweepRun{
		Values: s.Cells[3].Values, Status: results.Limit, Final: map[string]float64{"time": 50, "values_sent": 70},
	}
	s.Cells[3] = results.SummarizeCell([]results.SweepRun{cut}, true)
	v := viewOf(t, s)
	figures := drawn(t)(v.costFigures())
	curves := figureNamed(t, figures, "values_sent_to_tolerance")
	if p := layersOf[chart.Points](curves)[1]; !slices.Equal(p.Y, []float64{200, 70}) ||
		!slices.Equal(p.AtLeast, []bool{false, true}) {
		t.Errorf("the series is %+v", p)
	}
	html, _ := v.page().HTML()
	all := textsOf(curves) + textsOf(figureNamed(t, figures, "values_sent_to_tolerance_map")) + string(html)
	wantAll(t, all, "more than this", "> 70", ">more than 70<")
	if strings.Contains(all, "never") || strings.Contains(all, "least median time") {
		t.Error("a cell that was cut off at time 50 is ranked behind one that took 100")
	}
}

func TestAProgramsOwnCostIsDrawnAndTabulatedUnderASafeName(t *testing.T) {
	s := gridSweep([]string{"a"}, numbers(3))
	s.Columns, s.Costs = []string{"energy", "../up"}, []string{"energy", "../up"}
	for i, c := range s.Cells {
		cost := results.Cost{AtLeast: results.Spread{Median: float64(7 + i)}}
		cost.AtMost = cost.AtLeast
		c.Costs = map[string]results.Cost{"energy": cost, "../up": cost}
		s.Cells[i] = c
	}
	figures := published(t)(sweepPublication(s, Options{}))
	points := layersOf[chart.Points](figureNamed(t, figures, "energy_to_tolerance"))
	if !slices.Equal(points[0].Y, []float64{7, 8, 9}) {
		t.Errorf("the energy is drawn at %v, want 7, 8 and 9", points[0].Y)
	}
	for _, f := range figures {
		if strings.Contains(f.name, "/") || !(Outputs{Columns: s.Columns}).OfSweep(f.name+".png") {
			t.Errorf("%q is not a safe name, or is not known as that of a figure", f.name)
		}
	}
	table, err := Table(s, TableOptions{Format: CSVTable, Columns: []string{"energy"}})
	if err != nil {
		t.Fatal(err)
	}
	wantAll(t, table, "energy_median_at_least", "\n2,8,8,0,8,8,")
}
