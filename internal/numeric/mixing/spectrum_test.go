package mixing

import (
	"math"
	"testing"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/topology"
)

// On these graphs every edge has the weight 1/(1 + the greatest degree), so I − W is
// that multiple of the Laplacian, whose eigenvalues are known.
func TestTheSpectrumIsTheClosedForm(t *testing.T) {
	for _, c := range []struct {
		kind  topology.Kind
		nodes int
		want  Spectrum
	}{
		{topology.Path, 1, Spectrum{1, 1}},
		{topology.Path, 2, Spectrum{1, 0}},
		{topology.Complete, 7, Spectrum{1, 0}},
		{topology.Star, 10, Spectrum{0.1, 0}},
		{topology.Ring, 6, Spectrum{1.0 / 3, -1.0 / 3}},
		{topology.Path, 200, Spectrum{(2 - 2*math.Cos(math.Pi/200)) / 3, (1 - 2*math.Cos(math.Pi/200)) / 3}},
	} {
		g, err := topology.Generate(topology.Spec{Kind: c.kind, Nodes: c.nodes}, engine.Stream{})
		if err != nil {
			t.Fatal(err)
		}
		if got := SpectrumOf(g); !(math.Abs(got.Gap-c.want.Gap)+math.Abs(got.Least-c.want.Least) < 1e-10) {
			t.Errorf("%s of %d: got %+v, want %+v", c.kind, c.nodes, got, c.want)
		}
	}
}

func TestTheLaplacianOfAStarHasItsNumberOfNodesAsNorm(t *testing.T) {
	for nodes, want := range map[int]float64{1: 0, 9: 9} {
		g, _ := topology.Generate(topology.Spec{Kind: topology.Star, Nodes: nodes}, engine.Stream{})
		if got := LaplacianNorm(g); !(math.Abs(got-want) < 1e-10) {
			t.Errorf("%d nodes: got %v, want %v", nodes, got, want)
		}
	}
}
