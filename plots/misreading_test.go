package plots

import (
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/results"
)

// setRuns gives a cell of a sweep a run for each status. Run r takes the time 100 + r, and has the accuracy 0.75.
func setRuns(s *results.Sweep, cell int, statuses ...results.Status) {
	first := len(s.Runs)
	for r, status := range statuses {
		s.Runs = append(s.Runs, results.SweepRun{
			Values: s.Cells[cell].Values, Status: status,
			Final: map[string]float64{"time": float64(100 + r), "test_accuracy": 0.75},
		})
	}
	s.Cells[cell] = results.SummarizeCell(s.Runs[first:], true)
}

// eight returns eight statuses, of which the given number are Converged.
func eight(converged int, others results.Status) []results.Status {
	return append(slices.Repeat([]results.Status{results.Converged}, converged),
		slices.Repeat([]results.Status{others}, 8-converged)...)
}

func tableOf(t *testing.T, s *results.Sweep, format TableFormat, column string) string {
	t.Helper()
	table, err := Table(s, TableOptions{Format: format, Columns: []string{column}})
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func TestAnAccuracyThatStandsInForADivergedRunIsMarked(t *testing.T) {
	s := gridSweep([]string{"a"}, numbers(3))
	setRuns(s, 0, eight(8, results.Diverged)...)
	setRuns(s, 1, eight(5, results.Diverged)...)
	setRuns(s, 2, eight(4, results.Diverged)...)
	const explanation = "Runs that diverged or failed count as 0 in the last test accuracy"
	wantAll(t, tableOf(t, s, Markdown, "test_accuracy"), "| diverged or failed |", "| 1 | 8/8 | 0/8 | 0.75 |",
		"| 2 | 5/8 | 3/8 | 0.75 (0 to 0.75) |", "| 3 | 4/8 | 4/8 | diverged |", explanation)
	wantAll(t, tableOf(t, s, CSVTable, "test_accuracy"), ",diverged\n", "\n2,8,5,0,0.75,0,0.75,3\n")
	if table := tableOf(t, s, Markdown, "time"); strings.Contains(table, "diverged") {
		t.Errorf("no cost is replaced, but the table is:\n%s", table)
	}
	both, _ := Table(s, TableOptions{Columns: []string{"test_accuracy", "consensus"}})
	wantAll(t, both, explanation+", and as ∞ in the last consensus.")
	v := viewOf(t, s)
	v.options.Figures = []string{"last_test_accuracy"}
	wantAll(t, textsOf(figureNamed(t, drawn(t)(v.costFigures()), "last_test_accuracy")), explanation, "a = 2; a = 3.")
}

func TestAnIntervalWithoutAnUpperEndReadsAsAnInterval(t *testing.T) {
	s := gridSweep([]string{"a"}, numbers(2))
	setRuns(s, 0, eight(8, results.Limit)...)
	const explanation = "no upper bound"
	if table := tableOf(t, s, Markdown, "time"); strings.Contains(table, explanation) {
		t.Errorf("the caption explains what the table lacks:\n%s", table)
	}
	setRuns(s, 1, eight(6, results.Limit)...)
	wantAll(t, tableOf(t, s, Markdown, "time"), "| 6/8 | 104 (100 to ∞) |", explanation)
	wantAll(t, tableOf(t, s, LaTeX, "time"), `\infty`)
	html, _ := viewOf(t, s).page().HTML()
	wantAll(t, string(html), ">100 to ∞<")
}

func TestFiveMethodsDoNotOverprint(t *testing.T) {
	s := gridSweep([]string{"a", "b"}, numbers(5), []string{"p", "q", "r", "s", "t"})
	for cell := range s.Cells {
		setRuns(s, cell, eight(8-cell/20*3, results.Limit)...)
	}
	c := figureNamed(t, drawn(t)(viewOf(t, s).costFigures()), "time_to_tolerance")
	const capWidth = 3.6
	series := layersOf[chart.Points](c)
	for i, p := range series[1:] {
		if p.OnlyInLanes || p.Shift-series[i].Shift <= capWidth {
			t.Errorf("the intervals of %v cover those of %v", p.Label, series[i].Label)
		}
	}
	if labels := layersOf[chart.Annotation](c); len(labels) > 0 {
		t.Errorf("these labels lie among the series: %v", labels)
	}
	wantAll(t, textsOf(c), "p 5/8 at 5;", "t 5/8 at 5.", "side by side")
}

func TestALogAxisOfTimeKeepsTheValueAtTimeZero(t *testing.T) {
	run := ringRun(5, 1000)
	run.Rows[0].VANorm = 15.9
	figures, err := RunFigures(run, Options{Quantities: []string{"v_A_norm"}, XScale: Log})
	if err != nil {
		t.Fatal(err)
	}
	p := figures[0].Plot
	if start := p.X.Norm(0); p.Y.Max < 15.9 || !(0 < start && start < p.X.Norm(p.X.Min)) {
		t.Errorf("the y axis ends at %g, and time 0 is at %g of the x axis", p.Y.Max, start)
	}
}
