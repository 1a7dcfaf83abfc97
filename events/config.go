package events

import "github.com/dyksim/dyksim/engine"

// Config describes a world: how long its nodes compute, and what its links do to messages. The zero value is a world
// in which nothing takes time and nothing is lost.
type Config struct {
	Seed engine.Seed

	// Compute is the time that a node's step takes. ComputeOverrides replace it on some nodes. If several of them
	// name the same node, the last one applies.
	Compute          Delay
	ComputeOverrides []ComputeOverride
	// Cost scales the time of a step, once [World.PriceSteps] has been called.
	Cost Cost
	// NodeFailures pauses and resumes every node at random, independently of the others. Pauses are scripted.
	NodeFailures *Failures
	Pauses       []Pause
	// Crashes are scripted. Detect is how long after a crash the neighbours are told of it, and may be engine.Never.
	Crashes []Crash
	Detect  engine.Time

	// Link applies to every link that LinkOverrides do not name. If several of them name the same link, the last
	// one applies.
	Link          Link
	LinkOverrides []LinkOverride
	// Propagation is nil, or holds two fixed times for each edge, which are added to its latency. The first applies
	// from end A to end B. The second applies from B to A, and is unused if the graph is directed.
	Propagation [][2]engine.Time
	Outages     []Outage
	// Contacts, if set, keeps every link down except during its contacts. Outages and failures apply as well.
	Contacts *Contacts
	// Sensing lets both ends of a link know whether it is up. Nothing is then sent on a link that is down, although
	// whatever is in flight when it goes down is still lost. See [Node.LinkUp].
	Sensing bool
}

// Lossless reports whether no setting could lose a message or a value. A setting counts even if it happens never to
// take effect. In a lossless world everything arrives, provided that senders wait while [Node.Sending] is true.
func (c *Config) Lossless() bool {
	return c.NodeFailures == nil && len(c.Pauses) == 0 && len(c.Crashes) == 0 &&
		len(c.Outages) == 0 && c.Contacts == nil && c.assessLinks().worst < mayLose
}

// Exact reports whether every link delivers values as they were sent.
func (c *Config) Exact() bool { return !c.assessLinks().distorts }

// ComputeOverride gives some nodes, such as stragglers, a compute delay of their own.
type ComputeOverride struct {
	Nodes []int
	Delay Delay
}

// Link describes how a link treats messages.
type Link struct {
	Latency Delay
	// Loss is the probability that a whole message is lost. For a message that is not, CoordinateLoss is the
	// probability that each of its values is lost, and Duplication the probability that it arrives twice.
	Loss, CoordinateLoss, Duplication float64
	Burst                             *Burst
	// Bandwidth is in values per time unit, for each direction. 0 means unlimited.
	Bandwidth float64
	// CoordinatesPerMessage caps the number of values in a message. 0 means no cap.
	CoordinatesPerMessage int
	Failures              *Failures
	// Quantize rounds each value that is sent. Noise is the standard deviation of the Gaussian noise that is added to
	// each value that arrives. Neither changes a Tag, a Coord, a Version or a control value.
	Quantize Quantizer
	Noise    float64
}

// LinkOverride gives some links settings of their own. Edges holds indices into the graph's edges.
type LinkOverride struct {
	Edges []int
	Link  Link
}

// Burst describes Gilbert–Elliott loss. Before each message, a link in the good state turns bad with the probability
// Enter, and a link in the bad state turns good with the probability Leave. In the bad state, Loss replaces the
// link's own probability of loss.
type Burst struct{ Enter, Leave, Loss float64 }

// Quantizer rounds each value to a multiple of Step. If Step is 0, values are not rounded.
type Quantizer struct {
	Step float64
	// Stochastic rounds up or down at random, without bias. Otherwise a value is rounded to the nearest multiple,
	// and a tie goes to the even one.
	Stochastic bool
}

// Failures makes a link or node fail at random. It first works for a time drawn from Up, is then out of service for
// a time drawn from Down, and so on.
type Failures struct{ Up, Down Delay }

// Outage takes links down from the time From until the time To, which may be engine.Never.
type Outage struct {
	Edges    []int
	From, To engine.Time
}

// Pause stops nodes from the time From until the time To. They keep their state, but messages that reach them in the
// meantime are lost.
type Pause struct {
	Nodes    []int
	From, To engine.Time
}
