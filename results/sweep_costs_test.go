package results

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func ended(status Status, values ...float64) (runs []SweepRun) {
	for _, v := range values {
		runs = append(runs, SweepRun{Status: status, Final: map[string]float64{"values_sent": v}})
	}
	return runs
}

func TestACostThatWasCutOffIsABound(t *testing.T) {
	for want, runs := range map[string][]SweepRun{
		"2":                ended(Converged, 1, 2, 3),
		"more than 500000": ended(Limit, 4e5, 5e5, 6e5),
		"more than 1.99":   ended(Limit, 1.9999),
		"20":               slices.Concat(ended(Converged, 10, 20), ended(Limit, 25)),
		"10 to 20":         slices.Concat(ended(Converged, 10, 20), ended(Limit, 5)),
		"more than 30":     slices.Concat(ended(Converged, 10), ended(Limit, 30), ended(Diverged, 1)),
		"never":            slices.Concat(ended(Converged, 10), ended(Diverged, 1), ended(Infeasible, 1)),
		"0 or more":        slices.Concat(ended(Converged, 10), ended(Failed, 7, 7)),
		"NaN":              ended(Failed, 1),
	} {
		if got := SummarizeCell(runs,
			true).Cost("values_sent").Median().Text(func(v float64) string { return fmt.Sprint(v) }); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// The costs are exponential, with the median ln 2. The dearer a run is, the
// sooner it may be cut off, which no estimate that assumes independence survives.
func TestTheIntervalHoldsTheMedianHoweverRunsAreCutOff(t *testing.T) {
	const trials = 2000
	random, held := rand.New(rand.NewPCG(1, 2)), 0
	for range trials {
		var whole, cut []SweepRun
		for range 11 {
			cost := random.ExpFloat64()
			seen := ended(Converged, cost)
			whole = append(whole, seen...)
			if limit := 1.5 * random.Float64() / (1 + cost); limit < cost {
				seen = ended(Limit, limit)
			}
			cut = append(cut, seen...)
		}
		cost, truth := SummarizeCell(cut, true).Cost("values_sent"), SummarizeCell(whole, true).ValuesSent.Median
		if m := cost.Median(); truth < m.Low || truth > m.High {
			t.Fatalf("the uncut runs' median, %v, is outside %v", truth, m)
		}
		if i := cost.Interval(); i.Low <= math.Ln2 && math.Ln2 <= i.High {
			held++
		}
	}
	if held < 0.95*trials {
		t.Errorf("%d of %d intervals hold the median", held, trials)
	}
}

func TestASweepReadBackHasItsBoundsFromItsRuns(t *testing.T) {
	runs, dir := ended(Limit, 4, 5, 6), t.TempDir()
	cell := SummarizeCell(runs, true)
	cell.Costs = nil // as in a summary.csv without the bounds
	if err := WriteSweep(&Sweep{Tolerance: 1, Runs: runs, Cells: []Cell{cell}}, dir); err != nil {
		t.Fatal(err)
	}
	s, err := ReadSweep(dir)
	if err != nil {
		t.Fatal(err)
	}
	if got := s.Cells[0].Cost("values_sent").Median(); got != (Range{5, math.Inf(1)}) {
		t.Errorf("the median is %v", got)
	}
}

func TestARunThatDivergedEndsAtTheWorstValue(t *testing.T) {
	runs := []SweepRun{{Status: Diverged, Final: map[string]float64{"test_accuracy": 0.9, "test_loss": 1}}}
	if accuracy, loss := LastValues(runs, "test_accuracy").Median,
		LastValues(runs, "test_loss").Median; accuracy != 0 || !math.IsInf(loss, 1) {
		t.Errorf("the accuracy is %v and the loss %v", accuracy, loss)
	}
}

func TestAProgramsOwnColumnReplacesTheBuiltInCostOfThatName(t *testing.T) {
	s := &Sweep{Columns: []string{"bits_sent", "epochs"}, Costs: []string{"epochs"}}
	s.Runs = []SweepRun{{Final: map[string]float64{"bits_sent": 1, "messages": 1}}}
	if got := s.CostColumns()[leadingCosts:]; len(got) != 1 || got[0] != "epochs" || len(s.OptionalCosts()) > 0 {
		t.Errorf("the later costs are %q, and the optional ones %q", got, s.OptionalCosts())
	}
}
