package plots

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/results"
)

// measuredRing has the same settings everywhere, and 100 samples of each mean.
func measuredRing() *results.Run {
	run := ringRun(10, 20)
	for i := range 10 {
		run.Nodes[i].ComputeDelay, run.Nodes[i].StepMean, run.Nodes[i].Steps = 1, 1, 100
		run.Links[i] = results.Link{
			A: i, B: (i + 1) % 10, Idle: 20, Latency: 2, AgeMean: 3, Traffic: results.Traffic{Messages: 200},
		}
	}
	return run
}

func TestTheNetworkMarksWhatWasMeasuredToBeSlow(t *testing.T) {
	run := measuredRing()
	run.Nodes[3].StepMean, run.Links[4].Latency = 20, 100
	run.Links[7].Latency, run.Links[7].AgeMean = math.NaN(), 50 // It has never delivered anything.
	// These means are of a single sample, and may be high by chance.
	run.Nodes[5].StepMean, run.Nodes[5].Steps, run.Links[1].Latency, run.Links[1].Messages = 4, 1, 8, 1
	c, _ := newRunView(run, Options{}).network()
	wantAll(t, textsOf(c), "link: latency 2–8, age 3", "slow or stale link: latency 100, age 3–50",
		"node: mean step 1–4", "straggler: mean step 20")
	if links := layersOf[chart.Segments](c); len(links) != 2 || len(links[1].Ends) != 2 {
		t.Errorf("the links are drawn as %+v, want two of them set apart", links)
	}
}

func TestSlowLinksThatLookAlikeShareALineOfTheLegend(t *testing.T) {
	run := measuredRing()
	run.Links[4].Latency, run.Links[7].Latency = 100, 100
	run.Links[7].Values, run.Links[7].ValuesLost = 200, 4
	c, _ := newRunView(run, Options{}).network()
	wantAll(t, textsOf(c), "slow or stale link lost 0–2% of values, latency 100")
}

func TestTheDelayFigureShowsTheShareOfDelaysOfAtLeastEachLength(t *testing.T) {
	run := measuredRing()
	run.Delays = []results.DelayBin{{Count: 5}, {Low: 2, High: 2, Count: 2}, {Low: 32, High: 33, Count: 1}}
	c, _ := newRunView(run, Options{}).delayTail()
	if p := layersOf[chart.Points](c)[0]; !slices.Equal(p.X, []float64{0, 2, 32}) ||
		!slices.Equal(p.Y, []float64{1, 3.0 / 8, 1.0 / 8}) {
		t.Errorf("the tail is %v against %v", p.Y, p.X)
	}
	wantAll(t, textsOf(c), "The greatest of 8 delays is 33.")
}

func TestIterationStandsForIterationsUnlessAProgramHasTakenTheName(t *testing.T) {
	run := ringRun(5, 1)
	run.Rows[1].Iterations = 7
	if x := abscissaNamed("iteration", run).of(run); !slices.Equal(x, []float64{0, 7}) {
		t.Errorf("the iterations are %v", x)
	}
	run.Columns = []results.Column{{Name: "iteration", Values: []float64{0, 3}}}
	if x := abscissaNamed("iteration", run).of(run); x[1] != 3 {
		t.Errorf("the program's own column reads %v", x)
	}
}

// measuredSweep has three cells of 8 runs. In cell k the rates are k + 1 to k + 8, but the last cell has none.
func measuredSweep() *results.Sweep {
	s := gridSweep([]string{"a"}, numbers(3))
	for k, c := range s.Cells {
		for r := range c.Runs {
			final := map[string]float64{"age_mean": float64(9 - k), "n": 40, "iterations": 70}
			if k < 2 {
				final["rate"] = float64(k + r + 1)
			}
			s.Runs = append(s.Runs, results.SweepRun{Values: c.Values, Status: results.Converged, Final: final})
		}
	}
	return s
}

func TestASweepTabulatesAndDrawsTheMeasuresOfItsRuns(t *testing.T) {
	s := measuredSweep()
	table, err := Table(s, TableOptions{Columns: []string{"rate", "round", "iteration"}})
	if err != nil {
		t.Fatal(err)
	}
	wantAll(t, table, "| rate | last n | last iterations |", "| 5.5 (2 to 9) | 40 | 70 |", "| – | 40 |")
	figures := published(t)(sweepPublication(s, Options{Figures: []string{"rate"}}))
	if y := layersOf[chart.Points](figureNamed(t, figures, "rate"))[0].Y; y[0] != 4.5 || y[1] != 5.5 {
		t.Errorf("the rates are drawn at %v", y)
	}
	if !(Outputs{}).OfSweep("rate.png") {
		t.Error("the figure of the rate would not be removed when it is out of date")
	}
}

func TestASweepDrawsItsCostsAgainstWhatWasMeasured(t *testing.T) {
	const name = "time_to_tolerance_vs_age_mean"
	figures := published(t)(sweepPublication(measuredSweep(), Options{X: "age_mean"}))
	if p := layersOf[chart.Points](figureNamed(t, figures, name))[1]; p.X[0] != 8 || p.Y[0] != 200 {
		t.Errorf("the second cell is drawn at %v, %v", p.X, p.Y)
	}
	if !(Outputs{}).OfSweep(name + ".png") {
		t.Error("the figure would not be removed when it is out of date")
	}
	_, err := sweepPublication(measuredSweep(), Options{X: "delay_max"})
	if err == nil || !strings.Contains(err.Error(), "too few runs have a value") {
		t.Errorf("a measure that no run has gives the error %v", err)
	}
}
