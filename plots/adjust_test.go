package plots

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/results"
)

var threeMethods = []string{`{ name = "admm" }`, `{ name = "extra" }`, `{ name = "diging" }`}

// withRuns gives each cell a run, whose error falls by 1/(2 + the cell's number) in a time unit.
func withRuns(t *testing.T, s *results.Sweep) *results.Sweep {
	s.Dir = t.TempDir()
	for i, c := range s.Cells {
		saveRun(t, filepath.Join(s.Dir, fmt.Sprint(i)), 1/float64(2+i))
		s.Runs = append(s.Runs, results.SweepRun{Values: c.Values, Folder: fmt.Sprint(i), Status: results.Converged})
		s.Cells[i].Runs = 1
	}
	return s
}

func published(t *testing.T) func(publication, error) []figure {
	return func(p publication, err error) []figure {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return p.figures
	}
}

// rates gives each line's label, and how many times its value falls in a time unit.
func rates(c chart.Chart) []string {
	return mapped(layersOf[chart.Line](c), func(l chart.Line) string {
		return fmt.Sprintf("%s: %.0f", l.Label.Plain(), l.Y[0]/interpolate(l.X, l.Y, 1, geometric))
	})
}

func TestLabelsAndOrderFollowTheMethodsThroughASweepsFigures(t *testing.T) {
	s := withRuns(t, gridSweep([]string{"algorithm", "network.loss"}, threeMethods, []string{"0", "0.5"}))
	figures := published(t)(sweepPublication(s, Options{Order: []int{2, 1}, Labels: []string{`$\alpha$`, ""}}))
	medians := figureNamed(t, figures, "median_error")
	if got := rates(medians); !slices.Equal(got, []string{
		"$α$, loss = 0: 4", "$α$, loss = 0.5: 5", "admm, loss = 0: 2", "admm, loss = 0.5: 3",
	}) {
		t.Errorf("the curves are %q", got)
	}
	styles := mapped(layersOf[chart.Line](medians), func(l chart.Line) chart.Style { return l.Style })
	if styles[0].Color != styles[1].Color || styles[0].Color == styles[2].Color || styles[0].Dash != styles[2].Dash ||
		styles[0].Dash == styles[1].Dash {
		t.Errorf("the colour should follow the method and the dash the loss: %v", styles)
	}
	costs := layersOf[chart.Points](figureNamed(t, figures, "time_to_tolerance"))
	if len(costs) != 2 || costs[0].Label.Plain() != "$α$" || !slices.Equal(costs[0].Y, []float64{300, 400}) ||
		costs[0].Style.Color != styles[0].Color {
		t.Errorf("the costs are %+v", costs)
	}

	legend := textsOf(figureNamed(t, published(t)(sweepPublication(s, Options{})), "median_error"))
	if strings.Count(legend, "diging") != 1 || strings.Count(legend, "loss = 0.5") != 1 {
		t.Errorf("the legend should name each colour and each dash once:\n%s", legend)
	}
	eachCell := published(t)(sweepPublication(s, Options{Labels: numbers(6)}))
	if got := strings.Join(rates(figureNamed(t, eachCell, "median_error")),
		" "); got != "1: 2 2: 3 3: 4 4: 5 5: 6 6: 7" {
		t.Errorf("the curves are %s", got)
	}
	for _, o := range []Options{{Labels: numbers(2)}, {Order: []int{4}}} {
		if _, err := sweepPublication(s, o); !errors.Is(err, ErrUnsuitable) ||
			!strings.Contains(err.Error(), "1 admm; 2 extra; 3 diging") {
			t.Errorf("%+v gave %v", o, err)
		}
	}
}

func TestTextsAndRangesGoOnTheCurvesAndLeaveTheReportAlone(t *testing.T) {
	o := Options{Title: "T $x_1$", XLabel: "a_b", YLabel: "50%", XLim: []float64{10, 20},
		YLim: []float64{1e-5, math.Inf(1)}, Labels: []string{"a", "b", "c"}}
	p, err := runPublication(ringRun(5, 100), o)
	figures := published(t)(p, err)
	distance := figureNamed(t, figures, "distance")
	wantAll(t, textsOf(distance), "T $x_{1}$", "a_b", "50%", "\nb\n")
	if axes := o.draw(distance).Plot; axes.X.Min != 10 || axes.X.Max != 20 || axes.Y.Min != 1e-5 || p.page != nil {
		t.Errorf("x is from %v to %v, y from %v, or there is a report", axes.X.Min, axes.X.Max, axes.Y.Min)
	}
	if !figureNamed(t, figures, "network").Title.Empty() {
		t.Error("the network has the title")
	}
	if one := published(t)(runPublication(ringRun(5, 100),
		Options{Title: "T", Figures: []string{"network"}})); len(one) != 1 || one[0].chart.Title.Empty() {
		t.Error("the network lacks the title when it is asked for")
	}
	for _, o := range []Options{{Labels: numbers(4)}, {Figures: []string{"nets"}}} {
		if _, err := runPublication(ringRun(5, 100), o); !errors.Is(err, ErrUnsuitable) {
			t.Errorf("%+v gave %v", o, err)
		}
	}
}

func TestSweepsAreOverlaidWithEachOtherAndWithRuns(t *testing.T) {
	a, b := withRuns(t, gridSweep([]string{"network.loss"}, []string{"0", "0.5"})),
		withRuns(t, gridSweep([]string{"network.loss"}, []string{"0.2", "0", "0.4"}))
	a.Name, b.Name = "a", "b"
	run := ringRun(5, 10)
	figures := published(t)(comparison([]Source{{Sweep: a}, {Run: run}}, Options{Quantities: []string{"error"}}))
	if got := rates(figures[0].chart); !slices.Equal(got, []string{"a: loss = 0: 2", "a: loss = 0.5: 3", "ring: 10"}) {
		t.Errorf("the curves are %q", got)
	}
	costs := layersOf[chart.Points](figureNamed(t,
		published(t)(comparison([]Source{{Sweep: a}, {Sweep: b}}, Options{})), "time_to_tolerance"))
	if p := costs[1]; p.Label.Plain() != "b" || !slices.Equal(p.X, []float64{0, 0.2, 0.4}) ||
		!slices.Equal(p.Y[:2], []float64{200, 100}) {
		t.Errorf("the second sweep's costs are %+v", p)
	}
	b.Tolerance = 1e-3
	if got := published(t)(comparison([]Source{{Sweep: a}, {Sweep: b}}, Options{})); got[0].name != "error" {
		t.Error("the costs of two tolerances are compared")
	}
}

func TestADivergingRunLeavesTheFrameUnlessAllDo(t *testing.T) {
	good, bad := ringRun(5, 50), ringRun(5, 50)
	good.Dir, bad.Dir, bad.Rows = "good", "bad", decay(1000, 50)
	drawn := func(quantity string, runs ...*results.Run) (float64, string) {
		c := published(t)(comparison(sourcesOf(runs), Options{Quantities: []string{quantity}}))[0].chart
		axis := c.Draw(chart.OneColumn).Plot.Y
		return max(axis.Max, -axis.Min), textsOf(c)
	}
	for _, quantity := range []string{"error", "F"} {
		if reach, text := drawn(quantity, good, bad); reach > 1e4 || !strings.Contains(text, "out of the frame: bad.") {
			t.Errorf("the axis of %s reaches %v, with the texts\n%s", quantity, reach, text)
		}
	}
	if reach, _ := drawn("error", bad, bad); reach < 1e150 {
		t.Errorf("the axis ends at %v", reach)
	}
}

func TestAFigureSaysThatItLeavesCurvesOut(t *testing.T) {
	figures := published(t)(sweepPublication(withRuns(t, gridSweep([]string{"a"}, numbers(mostCurves+1))), Options{}))
	wantAll(t, textsOf(figureNamed(t, figures, "median_error")), "12 of the 13 curves")
}

func TestStepsInsideTablesAreNumbersOnAnAxis(t *testing.T) {
	s := gridSweep([]string{"algorithm"}, []string{
		`{ name = "extra", step = 0.5 }`, `{ name = "extra", step = 0.1 }`, `{ name = "extra", step = "auto" }`,
		`{ name = "admm" }`, `{ name = "diging", step = 0.2 }`})
	c := figureNamed(t, drawn(t)(viewOf(t, s).costFigures()), "time_to_tolerance")
	if p := layersOf[chart.Points](c); len(p) != 2 || !slices.Equal(p[0].X, []float64{0.1, 0.5}) ||
		!slices.Equal(p[0].Y, []float64{200, 100}) || c.X.Named() {
		t.Errorf("the series are %+v", p)
	}
	levels := mapped(layersOf[chart.Level](c), func(l chart.Level) string { return fmt.Sprint(l.Label, " ", l.Y) })
	if !slices.Equal(levels, []string{"extra, step = auto 300", "admm 400"}) {
		t.Errorf("the levels are %q", levels)
	}
}

func TestAPartitionIsToldFromLinksThatAreDown(t *testing.T) {
	run := ringRun(6, 100)
	run.Outages = append(run.Outages, results.Outage{A: 4, B: 3, From: 20, To: 40, Scripted: true})
	run.Outages = append(run.Outages, results.Outage{A: 2, B: -1, From: 50, To: 60, Scripted: true, Crash: true})
	shaded, c := map[string][]chart.Interval{}, chart.Chart{Layers: newRunView(run, Options{}).shading}
	for _, layer := range layersOf[chart.Intervals](c) {
		shaded[layer.Label.Plain()] = layer.Spans
	}
	crashes := layersOf[chart.Instants](c)[0].X
	if fmt.Sprint(shaded["a node is absent"], shaded["a node is paused"], crashes) != "[{50 60}] [] [50]" {
		t.Errorf("the shading is %v, with crashes at %v", shaded, crashes)
	}
	if fmt.Sprint(shaded["the network is partitioned"], shaded["a link is down"]) != "[{20 25}] [{10 20} {25 40}]" {
		t.Errorf("the shading is %v", shaded)
	}
}

func TestATimelineOfRareShortStepsShowsThem(t *testing.T) {
	var spans []results.Span
	for round := range 20 {
		for node := range 24 {
			from := float64(5000*round + 2*node)
			spans = append(spans, results.Span{Node: node, From: from, To: from + 1})
		}
	}
	if end := timelineEnd(spans, chart.OneColumn); end != 47 {
		t.Errorf("the timeline ends at %v, and the first round at 47", end)
	}
}

func TestATimelineGoesOnPastLongWaitsAfterTheFirstStep(t *testing.T) {
	var spans []results.Span
	for node := range 4 {
		woken := float64(1000 * (node + 1))
		spans = append(spans, results.Span{Node: node, From: 0, To: 1}, results.Span{Node: node, From: 1, To: woken},
			results.Span{Node: node, From: woken, To: woken + 1})
	}
	if end := timelineEnd(spans, chart.OneColumn); end != 4001 {
		t.Errorf("the timeline ends at %v, and the last step at 4001", end)
	}
}

func TestTheNetworkMarksTheNodesThatCrashed(t *testing.T) {
	run := ringRun(6, 100)
	run.Outages = []results.Outage{
		{A: 1, B: -1, From: 50, To: 100, Crash: true}, {A: 1, B: -1, From: 60, To: 70, Crash: true},
		{A: 3, B: -1, From: 50, To: 60}, {A: 4, B: -1, From: 0, To: 10, Crash: true},
	}
	c, _ := newRunView(run, Options{}).network()
	marked := 0
	for _, points := range layersOf[chart.Points](c) {
		if points.Label.Plain() == "node that crashed or joined late" {
			marked += len(points.X)
		}
	}
	if marked != 2 {
		t.Errorf("%d nodes are marked, want nodes 1 and 4", marked)
	}
}

func TestAFiguresTeXAndCSVAreToldFromAUsersOwn(t *testing.T) {
	dir := t.TempDir()
	paths, err := Run(ringRun(5, 20), dir, Options{Formats: []Format{TeX, CSV}})
	if err != nil || slices.Contains(mapped(paths, filepath.Base), "timeline.csv") {
		t.Fatal(paths, err)
	}
	if err := os.WriteFile(filepath.Join(dir, "gap.tex"), []byte("mine\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, name := range mapped(paths, filepath.Base) {
		if (Outputs{Dir: dir}).OfRun(name) == (name == "gap.tex") {
			t.Errorf("%s is taken for what it is not", name)
		}
	}
}

func TestATableInEachNotation(t *testing.T) {
	s := gridSweep([]string{"algorithm"}, threeMethods)
	cut := results.SweepRun{Values: s.Cells[1].Values, Status: results.Limit, Final: map[string]float64{"time": 1500}}
	s.Cells[1] = results.SummarizeCell([]results.SweepRun{cut}, true)
	for format, want := range map[TableFormat]string{
		Markdown: "| algorithm | reached | time |\n|---|--:|--:|\n| diging | 0/8 | never |\n| a\\|b \\& α | 8/8 | " +
			"100 (80 to 120) |\n| extra | 0/1 | more than 1,500 |\n",
		LaTeX: "\\midrule\ndiging & 0/8 & never \\\\\na\\ensuremath{|}b \\& $\\alpha $ & 8/8 & " +
			"\\dyksimpair{100}{(80 to 120)} \\\\\nextra & 0/1 & \\dyksimpair{more than}{1,500} \\\\\n\\bottomrule",
		CSVTable: "algorithm,runs,reached,failed," +
			"time_median_at_least,time_median,time_ci_low_at_least,time_ci_high\n" +
			"diging,8,0,0,inf,inf,inf,inf\na|b & $α$,8,8,0,100,100,80,120\nextra,1,0,0,1500,inf,,\n",
	} {
		got, err := Table(s, TableOptions{Format: format, Columns: []string{"time"}, Order: []int{3, 1, 2},
			Labels: []string{"", `a|b & $\alpha$`, ""}})
		if err != nil || !strings.Contains(got, want) {
			t.Errorf("%s: %v\n%s", format, err, got)
		}
	}
}

func TestAToleranceOnTheObjectiveBringsTheStandardFigures(t *testing.T) {
	s := gridSweep([]string{"algorithm"}, threeMethods[:2])
	s.Dir, s.Scenario = t.TempDir(), []byte(`stop.on = "objective_gap"`)
	for i, c := range s.Cells {
		rows := decay(0.5, 50)
		for k := range rows {
			rows[k].ObjectiveGap, rows[k].Gradients, rows[k].Proxes = rows[k].Error/2, float64(3*k*i), float64(k*(1-i))
		}
		saveRows(t, filepath.Join(s.Dir, fmt.Sprint(i)), rows)
		final := map[string]float64{
			"time": 50, "values_sent": 2000, "gradients": float64(150 * i), "proxes": float64(50 * (1 - i)),
		}
		s.Runs = append(s.Runs, results.SweepRun{
			Values: c.Values, Folder: fmt.Sprint(i), Status: results.Converged, Final: final,
		})
		s.Cells[i] = results.SummarizeCell(s.Runs[i:], true)
	}
	figures := published(t)(sweepPublication(s, Options{}))
	byGradients := figureNamed(t, figures, "median_objective_gap_vs_gradients")
	if lines := layersOf[chart.Line](byGradients); len(lines) != 1 ||
		math.Abs(interpolate(lines[0].X, lines[0].Y, 6, geometric)-0.125) > 1e-12 {
		t.Errorf("the curves are %v", lines)
	}
	wantAll(t, textsOf(byGradients), "no gradients to count: admm.", "gradient evaluations", "tolerance")
	wantAll(t, textsOf(figureNamed(t, figures, "median_objective_gap_vs_values_sent")), "admm", "extra",
		"objective gap")
	wantAll(t, textsOf(figureNamed(t, figures, "gradients_to_tolerance")), "gradients until objective gap ≤ 10$^{−6}$",
		"no gradients to count: admm.")
	if strings.Contains(textsOf(figureNamed(t, figures, "median_error")), "tolerance") {
		t.Error("the tolerance is drawn on the error")
	}
	for _, f := range figures {
		if !(Outputs{}).OfSweep(f.name + ".png") {
			t.Errorf("OfSweep does not know %s", f.name)
		}
	}
}

func TestALastErrorThatHasDivergedGoesInALane(t *testing.T) {
	s := gridSweep([]string{"algorithm.step"}, numbers(3))
	s.Tolerance = 0
	for i, last := range []float64{1e-9, 1e-3, 1e150} {
		s.Cells[i].Error = results.Spread{Median: last, Low: last / 2, High: last * 2}
	}
	c := figureNamed(t, drawn(t)(viewOf(t, s).costFigures()), "last_error")
	if top := c.Draw(chart.OneColumn).Plot.Y.Max; top > 1 || !strings.Contains(textsOf(c), "> 10$^{6}$") {
		t.Errorf("the axis reaches %v", top)
	}
}

func TestASweepWithoutErrorsIsComparedByTheObjective(t *testing.T) {
	s := gridSweep([]string{"algorithm"}, threeMethods[:2])
	s.Dir, s.Tolerance = t.TempDir(), 0
	for i, c := range s.Cells {
		rows := decay(0.5, 10)
		for k := range rows {
			rows[k].ObjectiveGap, rows[k].Error = rows[k].Error, math.NaN()
		}
		saveRows(t, filepath.Join(s.Dir, fmt.Sprint(i)), rows)
		s.Runs = append(s.Runs, results.SweepRun{Values: c.Values, Folder: fmt.Sprint(i), Status: results.Limit,
			Final: map[string]float64{"objective_gap": 1e-3}})
		s.Cells[i] = results.SummarizeCell(s.Runs[i:], false)
	}
	names := mapped(published(t)(sweepPublication(s, Options{})), func(f figure) string { return f.name })
	if want := []string{"last_objective_gap", "median_objective_gap"}; !slices.Equal(names, want) {
		t.Errorf("got %q, want %q", names, want)
	}
}
