// Gossip is simrun with one more algorithm, in which a node takes a gradient step and averages with a random neighbour.
//
//	go run ./examples/gossip sweep examples/gossip/steps.toml
package main

import (
	"slices"

	"github.com/dyksim/dyksim/cli"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/scenarios"
	"gonum.org/v1/gonum/floats"
)

var step = scenarios.NumberKey{Name: "step", Default: 0.05, Range: scenarios.Above(0)}

func main() {
	accepts := scenarios.Accepts{Kinks: true, SeveralNonsmooth: true, Gradients: true, Subgradients: true,
		Maps: true, Lambda: true}
	cli.Main(scenarios.AlgorithmKind{Name: "gossip", Keys: []scenarios.Key{step}, Accepts: accepts, New: newGossip})
}

type gossip []struct {
	f        *problem.Local // the node's function, including the regulariser
	x, slope []float64
	step, r  float64 // r is the regulariser's weight
}

func newGossip(s *scenarios.Setup) (metrics.Algorithm, error) {
	g, p := make(gossip, s.Graph.Nodes()), s.Problem
	for i := range g {
		g[i].f, g[i].x, g[i].slope = p.Local(i), slices.Clone(p.Anchor(i)), make([]float64, p.Dim)
		g[i].step, g[i].r = step.In(s.Algorithm.Keys), p.AnchorWeight()
	}
	return g, nil
}

func (g gossip) Estimate(i int) []float64              { return g[i].x }
func (g gossip) Start(n events.Node)                   { n.Compute() }
func (g gossip) Received(events.Node, *events.Message) {}
func (g gossip) Woken(events.Node)                     {}
func (g gossip) Computed(n events.Node) {
	self := &g[n.ID()]
	self.f.Gradient(self.slope, self.x)
	floats.AddScaled(self.x, -self.step, self.slope)
	self.step /= 1 + self.r*self.step // The step falls as 1/k, so that the nodes come to agree.
	if ports := len(n.Ports()); ports > 0 {
		n.Exchange(n.IntN(ports), nil)
	}
	n.Compute()
}

func (g gossip) Exchanged(a, b events.End, coords []int32) {
	for _, k := range coords {
		x, y := g[a.ID()].x, g[b.ID()].x
		x[k], y[k] = (x[k]+a.Receive(y[k]))/2, (y[k]+b.Receive(x[k]))/2 // Receive applies rounding and noise.
	}
}
