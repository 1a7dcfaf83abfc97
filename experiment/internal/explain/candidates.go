package explain

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/topology"
)

const (
	// maxSingles limits the improvements of single nodes and links that are tried.
	maxSingles = 48
	// maxSuspects limits the nodes and links that are improved together because their settings look bad.
	maxSuspects = 500
)

// network holds the settings that each node and link really has, once the overrides are applied.
type network struct {
	graph  *topology.Graph
	world  *events.Config
	delays []*events.Delay
	links  []*events.Link
}

func newNetwork(g *topology.Graph, w *events.Config) *network {
	n := &network{g, w, slices.Repeat([]*events.Delay{&w.Compute}, g.Nodes()),
		slices.Repeat([]*events.Link{&w.Link}, len(g.Edges()))}
	for k, o := range w.ComputeOverrides {
		for _, node := range o.Nodes {
			n.delays[node] = &w.ComputeOverrides[k].Delay
		}
	}
	for k, o := range w.LinkOverrides {
		for _, edge := range o.Edges {
			n.links[edge] = &w.LinkOverrides[k].Link
		}
	}
	return n
}

// burdens estimates, for each kind and for each node or link, how much there is to improve: a mean delay, a share of
// messages lost, or a share of the time spent down in a run that lasts until horizon. It is 0 if there is nothing.
func (n *network) burdens(horizon float64) (b [len(kinds)][]float64) {
	for _, delay := range n.delays {
		b[compute], b[nodeFailures] = append(b[compute], delay.Mean()), append(b[nodeFailures], 0)
	}
	for edge, l := range n.links {
		of := [len(kinds)]float64{latency: l.Latency.Mean(), loss: l.Loss + l.CoordinateLoss}
		if times := n.world.Propagation; times != nil {
			of[latency] += (times[edge][0].Units() + times[edge][1].Units()) / 2
		}
		if l.Bandwidth > 0 {
			of[bandwidth] = 1 / l.Bandwidth
		}
		if l.Burst != nil && l.Burst.Enter > 0 {
			of[loss] += l.Burst.Loss * l.Burst.Enter / (l.Burst.Enter + l.Burst.Leave)
		}
		if f := l.Failures; f != nil {
			of[linkFailures] = f.Down.Typical().Units() / (f.Up.Typical().Units() + f.Down.Typical().Units())
		}
		for k := latency; k <= linkFailures; k++ {
			b[k] = append(b[k], of[k])
		}
	}
	addDowntime := func(k kind, members []int, from, to engine.Time) {
		for _, i := range members {
			b[k][i] += max(min(to.Units(), horizon)-from.Units(), 0) / horizon
		}
	}
	for _, o := range n.world.Outages {
		addDowntime(linkFailures, o.Edges, o.From, o.To)
	}
	for _, p := range n.world.Pauses {
		addDowntime(nodeFailures, p.Nodes, p.From, p.To)
	}
	return b
}

// candidates are the changes that are worth trying, judging only by the network's settings.
type candidates struct {
	whole []Change // one for each name of a kind
	// singles takes the most promising node or link of each kind in turn. possible counts them before the limit.
	singles  []Change
	possible int
	// suspects improves the nodes and links whose burden is at least twice the median.
	suspects Change
}

func (n *network) candidates(horizon float64) (c candidates) {
	var ranked [len(kinds)][]int
	nodeCuts, linkCuts := cutScores(n.graph)
	for i, burdens := range n.burdens(horizon) {
		k, cuts, usual := kind(i), linkCuts, lowerMedian(burdens)
		if k.onNodes() {
			cuts = nodeCuts
		}
		for index, burden := range burdens {
			if burden > 0 {
				ranked[k] = append(ranked[k], index)
			}
			if burden > usual && burden >= 2*usual {
				c.suspects = append(c.suspects, part{k, index})
			}
		}
		slices.SortStableFunc(ranked[k], func(a, b int) int {
			return cmp.Compare(burdens[b]*(1+cuts[b]), burdens[a]*(1+cuts[a]))
		})
		if k < linkFailures && ranked[k] != nil {
			c.whole = append(c.whole, Change{{k, all}})
		}
		c.possible += len(ranked[k])
	}
	if ranked[linkFailures] != nil || ranked[nodeFailures] != nil || n.world.NodeFailures != nil {
		c.whole = append(c.whole, Change{{linkFailures, all}, {nodeFailures, all}})
	}
	for rank := range maxSingles {
		for k, indices := range ranked {
			if rank < len(indices) && len(c.singles) < maxSingles {
				c.singles = append(c.singles, Change{{kind(k), indices[rank]}})
			}
		}
	}
	return c
}

// cutScores rates each node and link from 0 to 1 by how much it looks like a bottleneck of the graph. A link's score is
// the change of the Fiedler vector across it, and a node has the score of its highest link. The vector is approximated
// by averaging random values with the neighbours for a limited number of steps.
func cutScores(g *topology.Graph) (nodes, links []float64) {
	nodes, links = make([]float64, g.Nodes()), make([]float64, len(g.Edges()))
	x, random := make([]float64, g.Nodes()), engine.Seed{}.Stream("fiedler", 0)
	for i := range x {
		x[i] = random.Normal()
	}
	for range min(2000, 10+20_000_000/(len(nodes)+len(links))) {
		floats.AddConst(-floats.Sum(x)/float64(len(x)), x)
		floats.Scale(1/max(floats.Norm(x, 2), 1e-300), x)
		for k, e := range g.Edges() {
			links[k] = x[e.A] - x[e.B]
		}
		for k, e := range g.Edges() {
			flow := links[k] / float64(2*max(len(g.Ports(int(e.A))), len(g.Ports(int(e.B))))+1)
			x[e.A], x[e.B] = x[e.A]-flow, x[e.B]+flow
		}
	}
	largest := max(floats.Norm(links, math.Inf(1)), 1e-300)
	for k, e := range g.Edges() {
		links[k] = math.Abs(links[k]) / largest
		nodes[e.A], nodes[e.B] = max(nodes[e.A], links[k]), max(nodes[e.B], links[k])
	}
	return nodes, links
}

// lowerMedian returns the middle value, or the lower of the two middle ones. It returns 0 if there are none.
func lowerMedian(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return slices.Sorted(slices.Values(values))[(len(values)-1)/2]
}
