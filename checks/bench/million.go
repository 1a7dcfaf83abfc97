//go:build unix

package main

import (
	"math"
	"time"
)

func grid(nodes, until string, overrides ...string) job {
	return run(ring, append(overrides, "graph.kind=grid", "problem.dim=4", "graph.nodes="+nodes, "stop.time="+until)...)
}

// scale measures a million nodes. It finds the cost of the steps by subtracting the cost of a run that ends at once.
func scale() {
	drawn, figures := grid("1e6", "20"), math.Inf(1)
	drawn.inspect = func(folder string) {
		start := time.Now()
		output(*simrun, "plot", folder)
		figures = min(figures, time.Since(start).Seconds())
	}
	c := fastest(min(*repeats, 2), grid("1e6", "1e-9"), drawn, grid("1000", "1e-9"), grid("1000", "4e4"))
	stepCost := func(empty, full cost) float64 { return 1e9 * (full.cpu - empty.cpu) / float64(full.NodeSteps) }
	atMost("A million nodes: seconds for set-up, optimum and result files", result{value: c[0].wall}, 10)
	atMost("A million nodes: seconds more for the figures", result{value: figures}, 2)
	atMost("A million nodes: peak memory in GB", result{value: c[1].megabytes / 1000}, 2)
	atMost("A million nodes: CPU per step over that at 1,000",
		ratio(nanoseconds, stepCost(c[0], c[1]), stepCost(c[2], c[3])), 5)
}

// couriers measures the peak memory under courier. It runs until the number of messages in flight is steady.
func couriers() {
	c := grid("1e6", "12", "algorithm.protocol=courier").call()
	atMost("A million nodes: peak memory in GB under `courier`", result{value: c.megabytes / 1000}, 2)
}
