package dykstra_test

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// The links round 0.25, 2.875 and 6.25 to 0, 3 and 6.
func TestEachEndAveragesWithWhatItReceived(t *testing.T) {
	onEdges := func(edges ...int) dykstra.Options {
		return dykstra.Options{Protocol: dykstra.Scheduled, Schedule: dykstra.Schedule{Sets: []dykstra.Set{{Edges: edges}}}}
	}
	for name, c := range map[string]struct {
		options dykstra.Options
		edges   [][2]int
		want    []float64
	}{
		"rendezvous":   {dykstra.Options{}, [][2]int{{0, 1}}, []float64{(0.25 + 3) / 2, (2.875 + 0) / 2}},
		"a set of one": {onEdges(0), [][2]int{{0, 1}}, []float64{(0.25 + 3) / 2, (2.875 + 0) / 2}},
		"a set of a hub": {onEdges(0, 1), [][2]int{{0, 1}, {0, 2}},
			[]float64{(0.25 + 3 + 6) / 3, (0 + 2.875 + 6.25) / 3, (0 + 2.875 + 6.25) / 3}},
	} {
		nodes := len(c.want)
		g, _, _ := topology.New(nodes, c.edges)
		a, err := dykstra.New(&problem.Problem{Dim: 1, Anchors: []float64{0.25, 2.875, 6.25}[:nodes],
			Terms: make([][]problem.Term, nodes)}, g, c.options)
		if err != nil {
			t.Fatal(err)
		}
		unit, _ := events.Fixed(1)
		w, _ := events.NewWorld(g, 1, events.Config{Compute: unit,
			Link: events.Link{Latency: unit, Quantize: events.Quantizer{Step: 1}}})
		w.Start(a)
		before := a.MeasureDual(nil).F
		for left := len(c.edges); left > 0; {
			if w.Step(engine.Never).Kind == events.Exchanged {
				left--
			}
		}
		var got []float64
		for i := range nodes {
			got = append(got, a.Estimate(i)...)
		}
		if !floats.EqualApprox(got, c.want, 1e-14) {
			t.Errorf("%s gives %v, want %v", name, got, c.want)
		}
		rise := []float64{a.TakeAscent().Rise}
		if !floats.EqualApprox(rise, []float64{a.MeasureDual(nil).F - before}, 1e-13) {
			t.Errorf("%s records the rise %v, and F rose by %v", name, rise, a.MeasureDual(nil).F-before)
		}
	}
}
