//go:build unix

package main

import (
	"syscall"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
)

// bareRing does the arithmetic of the ring benchmark without any simulation.
type bareRing struct {
	nodes [ringNodes]struct {
		f    convex.Function
		x, z [ringDim]float64
		c    float64
	}
	p [ringDim]float64
}

func newBareRing() *bareRing {
	r, stream := new(bareRing), engine.Seed{}.Stream("anchor", 0)
	for i := range r.nodes {
		r.nodes[i].f = convex.RandomQuadratic(ringDim, engine.Seed{}.Stream("function", i))
		for k := range ringDim {
			r.nodes[i].x[k] = stream.Normal()
		}
	}
	return r
}

func (r *bareRing) prox(i int) {
	n := &r.nodes[i]
	for k := range ringDim {
		r.p[k] = n.x[k] + n.z[k]
	}
	c := n.f.Prox(n.x[:], r.p[:], 1)
	for k := range ringDim {
		n.z[k] = r.p[k] - n.x[k]
		c -= n.z[k] * n.x[k]
	}
	n.c = c
}

func (r *bareRing) average(i int) {
	a, b := &r.nodes[i].x, &r.nodes[(i+1)%ringNodes].x
	for k := range ringDim {
		mean := (a[k] + b[k]) / 2
		a[k], b[k] = mean, mean
	}
}

// cpuTime returns the nanoseconds of CPU that this program has used.
func cpuTime() int64 {
	var usage syscall.Rusage
	syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // It fails only on invalid arguments.
	return usage.Utime.Nano() + usage.Stime.Nano()
}

// bareLoop returns the nanoseconds per node step when the nodes step in order around the ring, without a clock, random
// numbers, a protocol, checks or recording.
func bareLoop(steps int64, edgeStepsPerStep float64) float64 {
	r, owed, start := newBareRing(), 0.0, cpuTime()
	for step := range int(steps) {
		r.prox(step % ringNodes)
		owed += edgeStepsPerStep
		if owed >= 1 {
			owed--
			r.average(step % ringNodes)
		}
	}
	return float64(cpuTime()-start) / float64(steps)
}

// queuedLoop is like bareLoop, but each step is an event that follows an exponential delay. This is the least work that
// any simulation of the ring on this engine must do.
func queuedLoop(steps int64, edgeStepsPerStep float64) float64 {
	type event struct {
		node int32
		edge bool
	}
	var clock engine.Engine[event]
	r, stream := newBareRing(), engine.Seed{}.Stream("delay", 0)
	schedule := func(e event) { clock.After(engine.Time(stream.Exponential()*float64(engine.Unit)), e) }
	for i := range int32(ringNodes) {
		schedule(event{node: i})
	}
	start := cpuTime()
	for left := steps; left > 0; {
		e, _ := clock.Step()
		if e.edge {
			r.average(int(e.node))
		} else {
			r.prox(int(e.node))
			left--
		}
		schedule(event{e.node, !e.edge && stream.Chance(edgeStepsPerStep)})
	}
	return float64(cpuTime()-start) / float64(steps)
}
