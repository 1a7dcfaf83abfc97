package plots

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/results"
)

func TestTheTuningFigureShowsTheTrialsOnAllReplicates(t *testing.T) {
	s := gridSweep([]string{"algorithm"}, []string{`{ name = "extra", step = "tune" }`, `{ name = "admm" }`})
	trial := func(step, cost float64, runs, reached int) results.Trial {
		return results.Trial{Values: s.Cells[0].Values, Tuned: map[string]float64{"step": step}, Runs: runs,
			Reached: reached, Cost: cost, Error: 1 / step, Chosen: step == 0.25}
	}
	s.Cells[0].Tuned = map[string]float64{"step": 0.25}
	s.Tuning = &results.Tuning{Keys: []string{"step"}, Cost: "values_sent", Replicates: 5, Trials: []results.Trial{
		{Values: s.Cells[0].Values, Runs: 5, Reached: 5, Cost: 45},
		trial(1e-9, 90, 1, 0), trial(0.25, 40, 5, 5), trial(1, math.Inf(1), 5, 0), trial(0.125, 80, 5, 4),
	}}
	c := figureNamed(t, drawn(t)(viewOf(t, s).tuningFigures()), "tuning")
	series := layersOf[chart.Points](c)
	if p := series[0]; len(series) != 1 || !slices.Equal(p.X, []float64{0.125, 0.25, 1}) ||
		!slices.Equal(p.Y, []float64{80, 40, math.Inf(1)}) || !slices.Equal(p.AtLeast, []bool{true, false, false}) {
		t.Errorf("the series are %+v", series)
	}
	wantAll(t, textsOf(c), "best 0.25", "values sent until error")

	s.Cells[1].Tuned = map[string]float64{"step": 3}
	wantAll(t, textsOf(viewOf(t, s).tuningChart("step")), "extra, tuned step: best 0.25", "admm: best 3")

	for i := range s.Tuning.Trials {
		s.Tuning.Trials[i].Reached = 0
	}
	if p := layersOf[chart.Points](viewOf(t, s).tuningChart("step"))[0]; !slices.Equal(p.Y, []float64{8, 4, 1}) {
		t.Errorf("with no arrival the figure shows %v, want the errors", p.Y)
	}

	files, err := Sweep(s, t.TempDir(), Options{})
	names := mapped(files, filepath.Base)
	if err != nil || !slices.Contains(names, "tuning.png") || !(Outputs{}).OfSweep("tuning.png") {
		t.Errorf("the files are %q: %v", names, err)
	}
}
