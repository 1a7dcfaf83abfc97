package plots

import (
	"testing"

	"github.com/dyksim/dyksim/results"
)

func TestAChangeThatSavesNothingIsNotDrawnAsALeader(t *testing.T) {
	e := &results.Explanation{}
	for node, gain := range []float64{0.03, 0, -0.1} {
		e.Improvements = append(e.Improvements,
			results.Improvement{Nodes: []int{node}, Gain: results.Range{Low: gain, High: gain}})
	}
	if marked := markedChanges(e); len(marked) != 1 || marked[0].Nodes[0] != 0 {
		t.Errorf("the marked changes are %+v, want only that to node 0", marked)
	}
}
