// Pushsum shows how to run a new algorithm on dyksim's network. It averages the anchors, which must have one dimension,
// by push-sum. Nodes send running totals, so a later message makes up for any that were lost.
//
//	go run ./examples/pushsum examples/pushsum/lossy-ring.toml out/pushsum
package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/plots"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// share is an amount of push-sum's two quantities. A node's estimate is their ratio.
type share struct{ sum, weight float64 }

// pushSum is the state of each node. The shares that the nodes hold, plus those sent and not yet received, always add
// up to the sum of the anchors and the number of nodes.
type pushSum []struct {
	held, sent share   // sent is the running total of what each neighbour has been given
	received   []share // by port: the newest total from that neighbour
}

func newPushSum(s *scenarios.Setup) (metrics.Algorithm, error) {
	p := make(pushSum, s.Graph.Nodes())
	for i := range p {
		p[i].held, p[i].received = share{s.Problem.Anchor(i)[0], 1}, make([]share, len(s.Graph.Ports(i)))
	}
	return p, nil
}

func (p pushSum) Estimate(i int) []float64 { return []float64{p[i].held.sum / p[i].held.weight} }
func (p pushSum) Start(n events.Node)      { n.Compute() }
func (p pushSum) Woken(events.Node)        {}

func (p pushSum) Computed(n events.Node) {
	self, parts := &p[n.ID()], 1.0
	for range n.OutPorts() {
		parts++
	}
	if self.held.weight > 1e-3 { // A node that receives nothing must keep some weight to divide by.
		self.held = share{self.held.sum / parts, self.held.weight / parts}
		self.sent = share{self.sent.sum + self.held.sum, self.sent.weight + self.held.weight}
	}
	for port := range n.OutPorts() {
		n.SendVector(port, 0, []float64{self.sent.sum, self.sent.weight})
	}
	n.Compute()
}

func (p pushSum) Received(n events.Node, m *events.Message) {
	held, received := &p[n.ID()].held, &p[n.ID()].received[m.Port]
	if len(m.Entries) < 2 || m.Entries[1].Value <= received.weight {
		m.Discard() // The message is incomplete, or a later one has overtaken it.
		return
	}
	total := share{m.Entries[0].Value, m.Entries[1].Value}
	*held, *received = share{held.sum + total.sum - received.sum, held.weight + total.weight - received.weight}, total
}

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: pushsum SCENARIO DIR")
	}
	scenario, dir := must(scenarios.Load(os.Args[1])), os.Args[2]
	options := experiment.Options{Name: "push-sum", Algorithm: newPushSum, AcceptsOneWay: true}
	summary := must(experiment.Run(context.Background(), scenario, dir, options))
	must(plots.Run(must(results.Read(dir)), dir, plots.Options{}))
	fmt.Println(summary.Outcome)
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
