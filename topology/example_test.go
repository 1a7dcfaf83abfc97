package topology_test

import (
	"fmt"
	"log"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/topology"
)

func ExampleGenerate() {
	spec := topology.Spec{Kind: topology.SmallWorld, Nodes: 100, Neighbors: 6}
	g, err := topology.Generate(spec, engine.Seed{Base: 1}.Stream("graph", 0))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(g.Edges()), "edges, components", g.Components())
	// Output: 300 edges, components [100]
}

func ExampleParse() {
	g, notes, err := topology.Parse("links.txt", "Oslo Bergen\nBergen Oslo\nBergen Tromsø\n")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Labels, g.Edges())
	fmt.Println(notes[0])
	// Output:
	// [Oslo Bergen Tromsø] [{0 1} {1 2}]
	// links.txt: merged 1 repeated edge, such as between nodes "Oslo" and "Bergen"
}
