package experiment_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/scenarios"
	"github.com/dyksim/dyksim/topology"
)

func ExampleRun() {
	s, err := scenarios.Load("quickstart", "algorithm.protocol=courier", "network.loss=0.5")
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	summary, err := experiment.Run(context.Background(), s, dir, experiment.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(summary.Algorithm, summary.Status, summary.Final["error"] <= 1e-6)
	// Output: dykstra (courier) converged true
}

// Three nodes on a path agree on the mean of their anchors, within a constraint.
func ExampleSimulate() {
	graph, _, err := topology.New(3, [][2]int{{0, 1}, {1, 2}})
	if err != nil {
		log.Fatal(err)
	}
	atMostTwo, err := convex.Halfspace([]float64{1}, 2)
	if err != nil {
		log.Fatal(err)
	}
	p := &problem.Problem{
		Dim: 1, Anchors: []float64{0, 1, 8}, Terms: [][]problem.Term{{{Function: atMostTwo}}, nil, nil},
	}
	setup := scenarios.NewSetup(graph, p, scenarios.Stop{Tolerance: 1e-6})
	setup.World.Link.Loss = 0.3
	setup.Algorithm = scenarios.Algorithm{Name: scenarios.ADMM, Penalty: 1}

	run, err := experiment.Simulate(context.Background(), setup, experiment.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("from an error of %.0f to x = %.4f\n", run.Rows[0].Error, run.Estimates[2][0])
	// Output: from an error of 6 to x = 2.0000
}
