// Sgd is simrun with asynchronous gossip SGD: a node steps along the gradient of a random batch of its rows, and then
// averages with a random neighbour.
//
//	go run ./examples/sgd sweep examples/sgd/batches.toml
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

var step = scenarios.NumberKey{Name: "step", Default: 1, Range: scenarios.Above(0)}
var kind = scenarios.AlgorithmKind{Name: "sgd", Keys: []scenarios.Key{step}, New: newSGD,
	Accepts: scenarios.Accepts{Batch: true, Kinks: true, Gradients: true, Subgradients: true, Lambda: true}}

func main() { cli.Main(kind) }

type sgd []struct {
	f        *problem.Local // the node's function, including the regulariser of weight r
	x, slope []float64
	step, r  float64
	batch    int
}

func newSGD(s *scenarios.Setup) (metrics.Algorithm, error) {
	g, p := make(sgd, s.Graph.Nodes()), s.Problem
	for i := range g {
		g[i].f, g[i].x, g[i].slope = p.Local(i), slices.Clone(p.Anchor(i)), make([]float64, p.Dim)
		g[i].step, g[i].r, g[i].batch = step.In(s.Algorithm.Keys), p.AnchorWeight(), s.Algorithm.Batch
	}
	return g, nil
}

func (g sgd) Estimate(i int) []float64              { return g[i].x }
func (g sgd) Start(n events.Node)                   { n.Compute() }
func (g sgd) Received(events.Node, *events.Message) {}
func (g sgd) Woken(events.Node)                     {}
func (g sgd) Computed(n events.Node) {
	self := &g[n.ID()]
	self.f.BatchGradient(self.slope, self.x, self.batch, n.Random())
	floats.AddScaled(self.x, -self.step, self.slope)
	self.step /= 1 + self.r*self.step // The step falls as 1/k, so that the noise averages out.
	if ports := len(n.Ports()); ports > 0 {
		n.Exchange(n.IntN(ports), nil)
	}
	n.Compute()
}

func (g sgd) Exchanged(a, b events.End, coords []int32) {
	for _, k := range coords {
		x, y := g[a.ID()].x, g[b.ID()].x
		x[k], y[k] = (x[k]+a.Receive(y[k]))/2, (y[k]+b.Receive(x[k]))/2
	}
}
