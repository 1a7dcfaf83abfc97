package metrics

import (
	"math/rand/v2"
	"testing"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/topology"
)

func TestStrongConnectivityAgreesWithASearchInEachCoordinate(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for trial, dim := range []int{1, 3, 64, 70} {
		g, _ := topology.Generate(topology.Spec{
			Kind: topology.ErdosRenyi, Nodes: 6, Directed: true,
		}, engine.Seed{}.Stream("graph", trial))
		s := newStrongConnectivity(g, dim)
		for range 3 {
			s.reset(0, g.Nodes())
			delivered := map[[2]int]bool{}
			for open := true; open; {
				edge := r.IntN(len(g.Edges()))
				var coords []int32
				for k := range dim {
					if r.IntN(2) == 0 {
						coords, delivered[[2]int{edge, k}] = append(coords, int32(k)), true
					}
				}
				s.deliver(int(g.Edges()[edge].A), int(g.Edges()[edge].B), coords)
				open = false
				for k := range dim {
					_, _, cut := g.Unreachable(func(edge int) bool { return !delivered[[2]int{edge, k}] })
					if s.unconnected(k) != cut {
						t.Fatalf("coordinate %d of %d: a search says that cut is %v", k, dim, cut)
					}
					open = open || cut
				}
				if (s.missingPaths > 0) != open {
					t.Fatalf("%d paths are missing, but open is %v", s.missingPaths, open)
				}
			}
		}
	}
}
