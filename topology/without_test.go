package topology_test

import (
	"testing"

	"github.com/dyksim/dyksim/topology"
)

func TestOnlyAnInnerNodeCutsAPath(t *testing.T) {
	g, _, _ := topology.New(4, [][2]int{{0, 1}, {1, 2}, {2, 3}})
	if _, _, cut := g.UnreachableWithout([]bool{true, false, false, true}, nil); cut {
		t.Error("the path is cut without its ends")
	}
	if from, to, cut := g.UnreachableWithout([]bool{true, false, true, false}, nil); !cut || from != 1 || to != 3 {
		t.Errorf("got %d, %d, %v", from, to, cut)
	}
}
