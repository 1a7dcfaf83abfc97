//go:build unix

package main

import (
	"fmt"
	"math"
	"time"
)

func grid(nodes, until string, overrides ...string) job {
	return run(ring, append(overrides, "graph.kind=grid", "problem.dim=4", "graph.nodes="+nodes, "stop.time="+until)...)
}

// scale measures a million nodes. It finds the cost of the steps by subtracting the cost of a run that ends at once.
func (b *bench) scale() error {
	drawn, figures := grid("1e6", "20"), math.Inf(1)
	drawn.inspect = func(folder string) error {
		start := time.Now()
		_, err := output(b.simrun, "plot", folder)
		figures = min(figures, time.Since(start).Seconds())
		return err
	}
	c, err := b.fastest(min(b.repeats, 2), grid("1e6", "1e-9"), drawn, grid("1000", "1e-9"), grid("1000", "4e4"))
	if err != nil {
		return err
	}
	stepCost := func(empty, full cost) float64 { return 1e9 * (full.cpu - empty.cpu) / float64(full.NodeSteps) }
	large, small := stepCost(c[0], c[1]), stepCost(c[2], c[3])
	atMost("A million nodes: seconds for set-up, optimum and result files", "", c[0].wall, 10)
	atMost("A million nodes: seconds more for the figures", "", figures, 2)
	atMost("A million nodes: peak memory in GB", "", c[1].megabytes/1000, 2)
	atMost("A million nodes: CPU per step over that at 1,000", fmt.Sprintf("%.0f and %.0f ns", large, small),
		large/small, 5)
	return nil
}

// couriers measures the peak memory under courier. It runs until the number of messages in flight is steady.
func (b *bench) couriers() error {
	c, err := b.call(grid("1e6", "12", "algorithm.protocol=courier"))
	if err == nil {
		atMost("A million nodes: peak memory in GB under `courier`", "", c.megabytes/1000, 2)
	}
	return err
}
