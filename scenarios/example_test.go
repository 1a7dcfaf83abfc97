package scenarios_test

import (
	"fmt"
	"log"

	"github.com/dyksim/dyksim/scenarios"
)

func Example() {
	scenario, err := scenarios.Load("quickstart", "network.loss=0.5")
	if err != nil {
		log.Fatal(err)
	}
	setup, err := scenario.Build()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(setup.Graph.Nodes(), "nodes, loss", setup.World.Link.Loss)
	// Output: 8 nodes, loss 0.5
}

func ExampleError() {
	const text = `[graph]
kind = "ring"
nodes = 10

[network]
latancy = 2
loss = 20`
	_, err := scenarios.Parse("mine.toml", []byte(text), ".")
	fmt.Println(err)
	// Output:
	// mine.toml:6: network.latancy: this key is unknown: did you mean latency?
	// mine.toml:7: network.loss: the value 20 is not valid: give a probability from 0 to 1, such as 0.1 for 10%
}
