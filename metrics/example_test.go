package metrics_test

import (
	"fmt"

	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// Two nodes with f = 0 agree on the mean of their anchors in one exchange.
func ExampleCollector() {
	g, _, _ := topology.New(2, [][2]int{{0, 1}})
	p := &problem.Problem{Dim: 1, Anchors: []float64{0, 4}, Terms: make([][]problem.Term, 2)}
	algorithm, _ := dykstra.New(p, g, dykstra.Options{})
	world, _ := events.NewWorld(g, p.Dim, events.Config{})
	world.Start(algorithm)

	collector := metrics.NewCollector(metrics.Subject{
		World: world, Algorithm: algorithm, Graph: g, Problem: p,
		Optimum: &problem.Optimum{X: []float64{2}, Value: 4}, Tolerance: 1e-9,
	})
	for !collector.Arrived() {
		if collector.Observe(world.Step(engine.Never)) {
			row := collector.Row()
			fmt.Printf("step (%d, %d): F = %v, error = %v\n", row.N, row.W, row.F, row.Error)
		}
	}
	// Output:
	// step (1, 1): F = 0, error = 2
	// step (1, 2): F = 0, error = 2
	// step (1, 3): F = 4, error = 0
}
