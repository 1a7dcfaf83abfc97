package plots

import (
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/results"
)

func TestTheSplitStacksEachNodesRowsByLabel(t *testing.T) {
	run := ringRun(5, 10)
	if _, drawn := newRunView(run, Options{}).split(); drawn {
		t.Error("a run without data has a figure of it")
	}
	run.Shares = []results.Share{
		{Node: 4, Low: 1, High: 1, Rows: 2}, {Node: 1, Low: -1, High: -1, Rows: 3}, {Node: 1, Low: 1, High: 1, Rows: 7},
		{Function: 1, Node: 1, Low: -1, High: -1, Rows: 1},
	}
	c, _ := newRunView(run, Options{}).split()
	got := mapped(layersOf[chart.Boxes](c), func(b chart.Boxes) [][3]float64 {
		return mapped(b.Corners, func(p chart.Pair) [3]float64 { return [3]float64{(p.X0 + p.X1) / 2, p.Y0, p.Y1} })
	})
	want := [][][3]float64{{{0, 0, 4}, {1, 0, 0}}, {{0, 4, 11}, {1, 0, 2}}}
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 1e-12)); diff != "" {
		t.Errorf("the bars' places, feet and tops differ (-want +got):\n%s", diff)
	}
	wantAll(t, textsOf(c), "2 of the 5 nodes", "fewest rows are 2 and the most 11")
}

func TestTheSplitOfManyNodesAndLabelsSaysWhatItLeavesOut(t *testing.T) {
	run := ringRun(1000, 10)
	for i := range 1000 {
		run.Shares = append(run.Shares, results.Share{
			Node: i, Low: float64(i % 13), High: float64(i % 13), Rows: i + 1,
		})
	}
	c, _ := newRunView(run, Options{}).split()
	wantAll(t, textsOf(c), "100 of the 1,000 nodes", "the most 1,000", "others")
}
