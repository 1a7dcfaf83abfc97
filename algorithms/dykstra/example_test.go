package dykstra_test

import (
	"fmt"
	"log"

	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// Two nodes project (1, 1) on the intersection of their halfspaces, over a link
// that loses every other message.
func Example() {
	below, _ := convex.Halfspace([]float64{0, 1}, -1)
	left, _ := convex.Halfspace([]float64{1, 1}, -3)
	p := &problem.Problem{Dim: 2, Anchors: []float64{1, 1, 1, 1},
		Terms: [][]problem.Term{{{Function: below}}, {{Function: left}}}}
	g, _, _ := topology.New(2, [][2]int{{0, 1}})

	algorithm, err := dykstra.New(p, g, dykstra.Options{Protocol: dykstra.Courier})
	if err != nil {
		log.Fatal(err)
	}
	delay, _ := events.Exponential(1)
	world, err := events.NewWorld(g, p.Dim, events.Config{Compute: delay, Link: events.Link{Latency: delay, Loss: 0.5}})
	if err != nil {
		log.Fatal(err)
	}
	world.Start(algorithm)
	for world.Step(5000*engine.Unit) != nil {
	}
	fmt.Printf("%.4f %.4f F = %.4f\n", algorithm.Estimate(0), algorithm.Estimate(1), algorithm.MeasureDual(nil).F)
	// Output: [-1.5000 -1.5000] [-1.5000 -1.5000] F = 12.5000
}
