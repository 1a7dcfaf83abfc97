package baselines_test

import (
	"fmt"
	"log"

	"github.com/dyksim/dyksim/algorithms/baselines"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// With f = 0 the optimum is the mean of the anchors. EXTRA finds it although a
// third of its messages are lost.
func Example() {
	g, _, err := topology.New(3, [][2]int{{0, 1}, {1, 2}})
	if err != nil {
		log.Fatal(err)
	}
	p := &problem.Problem{Dim: 1, Anchors: []float64{1, 2, 9}, Terms: make([][]problem.Term, 3)}
	extra, err := baselines.Extra(p, g, baselines.Options{})
	if err != nil {
		log.Fatal(err)
	}
	second, _ := events.Fixed(1)
	world, err := events.NewWorld(g, p.Dim,
		events.Config{Compute: second, Link: events.Link{Latency: second, Loss: 1.0 / 3}})
	if err != nil {
		log.Fatal(err)
	}
	world.Start(extra)
	for world.Step(1000*engine.Unit) != nil {
	}
	fmt.Printf("step %.3f: %.6f %.6f\n", extra.Options().Step, extra.Estimate(0), extra.Estimate(2))
	// Output: step 0.408: [4.000000] [4.000000]
}
