package experiment_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/scenarios"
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
