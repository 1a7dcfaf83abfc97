package plots

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/results"
)

func TestRunsAreLabelledByWhatDiffers(t *testing.T) {
	const long = "[problem]\nanchor = [%d.125, 2.125, 3.125, 4.125, 5.125, 6.125, 7.125]\n"
	for name, c := range map[string]struct{ scenarios, labels, unshown []string }{
		"a number": {
			[]string{
				"seed = 1\n[network]\nloss = 0", "seed = 1\n[network]\nloss = 0.25",
			}, []string{"loss = 0", "loss = 0.25"}, nil},
		"keys that one lacks": {
			[]string{
				"[algorithm]\nname = 'dykstra'\nprotocol = 'courier'", "[algorithm]\nname = 'admm'",
			}, []string{"dykstra", "admm"}, nil},
		"a key that one sets": {
			[]string{"[algorithm]\nretire_after = 5", "[algorithm]"},
			[]string{"retire after = 5", "default retire after"}, nil},
		"a value left to the method": {
			[]string{"algorithm.step = 'auto'", "algorithm.step = 2"}, []string{"step = auto", "step = 2"}, nil},
		"a limit beside a cause": {
			[]string{"seed = 1\nstop.time = 5", "seed = 2\nstop.time = 9"}, []string{"seed = 1", "seed = 2"}, nil},
		"a delay": {
			[]string{
				"[network]\nlatency = 1", "[network]\nlatency = { kind = 'exponential', mean = 2 }",
			}, []string{"latency = 1", "latency = exponential, mean 2"}, nil},
		"a function's key": {
			[]string{
				"[[problem.function]]\naccess = 'prox'", "[[problem.function]]\naccess = 'subgradient'",
			}, []string{"prox", "subgradient"}, nil},
		"a value too long to show": {
			[]string{
				"seed = 1\n" + fmt.Sprintf(long, 1), "seed = 2\n" + fmt.Sprintf(long, 2),
			}, []string{"seed = 1", "seed = 2"}, []string{"problem.anchor"}},
		"only spelling": {[]string{"seed = 1000", "seed = 1e3 # same"}, []string{"out0", "out1"}, nil},
		"no TOML":       {[]string{"[", "]"}, []string{"out0", "out1"}, nil},
	} {
		var runs []*results.Run
		for i, text := range c.scenarios {
			runs = append(runs, &results.Run{Dir: fmt.Sprint("study/out", i), Scenario: []byte(text)})
		}
		if labels, unshown := labelRuns(runs); !slices.Equal(labels, c.labels) || !slices.Equal(unshown, c.unshown) {
			t.Errorf("%s: got %q and %q, want %q and %q", name, labels, unshown, c.labels, c.unshown)
		}
	}
}

func TestAnOverlayNamesTheRunsThatLackAQuantity(t *testing.T) {
	rival, ours := ringRun(5, 20), ringRun(5, 50)
	rival.Dir, ours.Dir = "rival", "ours"
	for i := range rival.Rows {
		rival.Rows[i].F = math.NaN()
	}
	figures := published(t)(comparison([]Source{{Run: rival}, {Run: ours}}, Options{}))
	dual, both := figureNamed(t, figures, "F"), layersOf[chart.Line](figureNamed(t, figures, "error"))
	wantAll(t, textsOf(dual), "No values for: rival.", "optimal value")
	if alone := layersOf[chart.Line](dual); len(alone) != 1 || len(both) != 2 || alone[0].Style != both[1].Style {
		t.Error("a run should keep its style from figure to figure")
	}

	dir := t.TempDir()
	paths, err := Overlay([]*results.Run{rival, ours}, dir, Options{Quantities: []string{"gap"}})
	wantFiles(t, dir, paths, err, "gap.png")
}

func TestSweepsOfMethodsShareTheirAxis(t *testing.T) {
	quick, slow := gridSweep([]string{"algorithm"}, threeMethods), gridSweep([]string{"algorithm"}, threeMethods)
	quick.Scenario, slow.Scenario = []byte("seed = 1"), []byte("seed = 1\nnetwork.latency = 5")
	c := figureNamed(t, published(t)(comparison([]Source{{Sweep: quick}, {Sweep: slow}},
		Options{Figures: []string{"time_to_tolerance"}})), "time_to_tolerance")
	series := mapped(layersOf[chart.Points](c), func(p chart.Points) string { return p.Label.Plain() })
	if !slices.Equal(series, []string{"default latency", "latency = 5"}) || c.X.Label.Plain() != "algorithm" ||
		len(c.X.Ticks) != 3 {
		t.Errorf("the series are %q, over the axis %v", series, c.X)
	}
}
