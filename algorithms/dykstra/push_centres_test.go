package dykstra

import "testing"

func TestACentreMovesByThePaceForTheWeightThatArrived(t *testing.T) {
	// The Metropolis matrix of a ring of 6 has the gap 1/3, and that of a ring of 12 (2 − √3)/3.
	for nodes, most := range map[int]float64{6: 0.5, 12: 2 * (2 - 1.7320508075688772) / 3} {
		p := consensusOn(make([]float64, nodes)...)
		p.Dim, p.Anchors = 2, make([]float64, 2*nodes)
		push := must(New(p, digraph("ring", nodes, 0), Options{Protocol: Push, Proximal: 3})).handler.(*push)
		// A node's first weight is 4. One coordinate has more now, and one less.
		copy(push.x(0), []float64{3, 4})
		copy(push.weights.At(0), []float64{8, 2})
		copy(push.newWeight.At(0), []float64{2, 1.5})
		push.advanceCentre(0)

		parts, x, y := []float64{most * 2 / 8, most * 1.5 / 4}, push.x(0), push.centres.At(0)
		if !near(y[0], 3*parts[0]) || !near(y[1], 4*parts[1]) || !near(8*x[0]-3*y[0], 8*3) || !near(2*x[1]-3*y[1], 2*4) {
			t.Errorf("%d nodes: x is %v and its centre %v", nodes, x, y)
		}
		if pace := push.paces[0]; !near(pace.elapsed, (parts[0]+parts[1])/2) || !near(pace.peak, 5) {
			t.Errorf("%d nodes: the pace is %+v", nodes, pace)
		}
	}
}
