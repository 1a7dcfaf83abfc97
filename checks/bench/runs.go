//go:build unix

package main

import (
	"fmt"
	"math"
)

const (
	ringNodes, ringDim = 100, 10
	ringLoss           = 0.1
	usualEdgeSteps     = 0.44 // edge steps per node step, under rendezvous
)

var ring = fmt.Sprintf(`graph = { kind = "ring", nodes = %d }
problem = { dim = %d, anchor = { kind = "normal" }, function = [{ kind = "random_quadratic" }] }
compute.delay = { kind = "exponential", mean = 1 }
network = { latency = { kind = "exponential", mean = 1 }, loss = %v }
stop.time = 2e5
`, ringNodes, ringDim, ringLoss)

// wholeRun compares a run, from the program's start to its exit, with its arithmetic alone.
func (b *bench) wholeRun() error {
	inf := math.Inf(1)
	bare, queued, step, rendezvous, courier := inf, inf, inf, inf, inf
	for range b.repeats {
		c, err := b.fastest(1, run(ring), run(ring, "algorithm.protocol=courier", "stop.time=5e4"))
		if err != nil {
			return err
		}
		steps := c[0].NodeSteps
		edgeSteps := float64(c[0].Messages) / 2 * (1 - ringLoss) / float64(steps)
		bare, queued = min(bare, bareLoop(steps, edgeSteps)), min(queued, queuedLoop(steps, edgeSteps))
		step = min(step, c[0].perStep())
		rendezvous, courier = min(rendezvous, c[0].perMessage()), min(courier, c[1].perMessage())
	}
	atMost("Ring of 100: CPU per node step over a bare loop's", fmt.Sprintf("%.0f and %.0f ns", step, bare),
		step/bare, 4)
	fmt.Printf("| Ring of 100: the same for the arithmetic and the engine alone | %.0f and %.0f ns | %.3g | | |\n",
		queued, bare, queued/bare)
	atLeast("Ring of 100: million node steps a second", "", 1e3/step, 2)
	atMost("Ring of 100: CPU per message, `courier` over `rendezvous`",
		fmt.Sprintf("%.0f and %.0f ns", courier, rendezvous), courier/rendezvous, 2)
	return nil
}

// protocols compares the CPU time per message of the protocols that use one-way messages.
func (b *bench) protocols() error {
	under := func(protocol string) job { return run(ring, "algorithm.protocol="+protocol, "stop.time=3e4") }
	c, err := b.fastest(b.repeats, under("courier"), under("express"), under("push"))
	if err != nil {
		return err
	}
	for i, name := range []string{"express", "push"} {
		theirs, courier := c[1+i].perMessage(), c[0].perMessage()
		atMost("Ring of 100: CPU per message, `"+name+"` over `courier`",
			fmt.Sprintf("%.0f and %.0f ns", theirs, courier), theirs/courier, 1.5)
	}
	return nil
}

// rivals compares the CPU time per step of two methods with their time in release 1.0.0.
func (b *bench) rivals() error {
	release := "the release"
	if b.release == "" {
		release = "the release (estimated from the bare loop)"
	}
	for _, method := range []struct {
		name, time string
		bareSteps  float64 // the cost of a step in the release, in steps of the bare loop
	}{{"admm", "4e4", 16}, {"extra", "1e5", 39}} {
		j := run(ring, "algorithm.name="+method.name, "stop.time="+method.time)
		now, then := math.Inf(1), math.Inf(1)
		for range b.repeats {
			c, err := b.call(j)
			if err != nil {
				return err
			}
			before, err := b.releasedStep(j, method.bareSteps)
			if err != nil {
				return err
			}
			now, then = min(now, c.perStep()), min(then, before)
		}
		atLeast("Ring of 100: CPU per step of `"+method.name+"`, "+release+" over now",
			fmt.Sprintf("%.0f and %.0f ns", then, now), then/now, 2)
	}
	return nil
}

// releasedStep returns the nanoseconds per step in the release. If that program was not given, it estimates them from
// the bare loop.
func (b *bench) releasedStep(j job, bareSteps float64) (ns float64, err error) {
	if b.release == "" {
		return bareSteps * bareLoop(4e6, usualEdgeSteps), nil
	}
	j.program = b.release
	c, err := b.call(j)
	if err != nil {
		return 0, err
	}
	return c.perStep(), nil
}

// length checks that CPU time grows in proportion to the length of a run, and that memory does not grow.
func (b *bench) length() error {
	c, err := b.fastest(b.repeats, run(ring, "stop.time=1e5"), run(ring, "stop.time=1e6"))
	if err != nil {
		return err
	}
	atMost("Ten times the time: CPU", fmt.Sprintf("%.2f and %.2f s", c[1].cpu, c[0].cpu), c[1].cpu/c[0].cpu, 11)
	atMost("Ten times the time: peak memory", fmt.Sprintf("%.1f and %.1f MB", c[1].megabytes, c[0].megabytes),
		c[1].megabytes/c[0].megabytes, 1.1)
	return nil
}

// sweep checks that two parallel jobs are nearly twice as fast as one.
func (b *bench) sweep() error {
	study := ring + "[sweep]\nreplicates = 12\nvary = { 'network.loss' = [0, 0.1, 0.2, 0.3] }\n"
	on := func(jobs string) job {
		return job{command: "sweep", scenario: study, args: []string{"--jobs", jobs, "--set", "stop.time=1e4"}}
	}
	c, err := b.fastest(b.repeats, on("1"), on("2"))
	if err == nil {
		atLeast("A sweep of 48 runs: one job over two", fmt.Sprintf("%.2f and %.2f s", c[0].wall, c[1].wall),
			c[0].wall/c[1].wall, 1.8)
	}
	return err
}
