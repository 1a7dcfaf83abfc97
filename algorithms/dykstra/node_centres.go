package dykstra

import "github.com/dyksim/dyksim/events"

// nodeCentres wraps a protocol, and moves one proximal centre for each node.
//
// Moving the centre also moves x_i, like a momentum term. Only averaging with the neighbours damps it, so a
// node that moves its centre twice without hearing from a neighbour may oscillate with a growing amplitude.
// The centre therefore moves only once each link has brought m fresh values since its last move.
type nodeCentres struct {
	handler
	state   *state
	damping float64 // a factor of at most 1 on each move
	// waitsFor reports whether node i must still wait for the values of one of its links.
	waitsFor func(i, port int) bool
	clocks   []int64        // by node: the number of its steps and exchanges so far
	links    []linkActivity // by port
}

// linkActivity is what one end has received over a link. Its times are on the node's own clock.
type linkActivity struct {
	values  int // the number of fresh values since the centre last moved
	heardAt int64
	// patience is the length of silence after which the node stops waiting for the link. It doubles each
	// time the link is heard again after that.
	patience int64
}

// initialPatience is multiplied by the node's degree.
const initialPatience = 16

func newNodeCentres(h handler, s *state) *nodeCentres {
	c := &nodeCentres{
		handler: h, state: s, damping: 1,
		clocks: make([]int64, len(s.nodes)), links: make([]linkActivity, 2*len(s.graph.Edges())),
	}
	c.waitsFor = c.withinPatience
	for i := range s.nodes {
		c.reset(i)
	}
	return c
}

func (c *nodeCentres) reset(i int) {
	links := c.linksOf(i)
	c.clocks[i] = 0
	for k := range links {
		links[k] = linkActivity{patience: initialPatience * int64(len(links))}
	}
}

func (c *nodeCentres) linksOf(i int) []linkActivity {
	return c.links[c.state.graph.FirstPort(i):c.state.graph.FirstPort(i+1)]
}

func (c *nodeCentres) withinPatience(i, port int) bool {
	link := &c.linksOf(i)[port]
	return c.clocks[i]-link.heardAt <= link.patience
}

func (c *nodeCentres) Computed(n events.Node) {
	c.tick(n.ID())
	c.handler.Computed(n)
}

func (c *nodeCentres) Exchanged(a, b events.End, coords []int32) {
	for _, end := range [...]events.End{a, b} {
		c.tick(end.ID())
		c.hear(end.ID(), end.Port, len(coords))
	}
	c.handler.Exchanged(a, b, coords)
}

func (c *nodeCentres) Received(n events.Node, m *events.Message) {
	c.handler.Received(n, m)
	c.hear(n.ID(), m.Port, m.Fresh())
}

// hear records that some fresh values have arrived over a link.
func (c *nodeCentres) hear(i, port, values int) {
	if values == 0 {
		return
	}
	link := &c.linksOf(i)[port]
	if !c.withinPatience(i, port) {
		link.patience *= 2
	}
	link.values, link.heardAt = link.values+values, c.clocks[i]
}

// tick advances a node's clock, and moves its centre if that is due.
func (c *nodeCentres) tick(i int) {
	c.clocks[i]++
	links := c.linksOf(i)
	// Crashes can leave a node on its own for good, so it then moves its centre even if it has heard from nobody.
	due := len(links) == 0 || c.state.crashing != nil
	for port, link := range links {
		if link.values >= c.state.dim {
			due = true
		} else if c.waitsFor(i, port) {
			return
		}
	}
	if !due {
		return
	}
	for k := range links {
		links[k].values = 0
	}
	c.state.moveCentre(i, c.estimate(i), c.damping)
}
