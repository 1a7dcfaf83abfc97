package events

import (
	"iter"
	"math/rand/v2"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/topology"
)

// Node is the handle through which a handler acts on one node. It stays valid for the whole run. A node's ends of its
// links are its ports, which are numbered from 0 as in [topology.Graph.Ports].
type Node struct {
	world *World
	id    int32
}

// A node is the world's state for one node. It fills exactly two cache lines. These invariants hold between calls:
//
//   - compute is valid only while computing is set, and timer only while timerSet is.
//   - A valid deadline has an event in the queue, unless the node is paused or the deadline is engine.Never.
//   - While the node is paused, compute.at is the time that the step still needs. timer.at is always an instant.
//   - activity agrees with the counts and flags. Whatever changes one of them must then call updateActivity.
type node struct {
	delay          *Delay
	delays, random engine.Stream // for the compute delays, and for the handler
	compute, timer deadline

	exchanges                    int32 // the number of exchanges under way
	pauses                       int32 // the number of failures and pauses in force, which may overlap
	computing, timerSet, blocked bool
	awaitsLink                   bool // The timer, if it is set, expires when a link comes up.
	slept                        bool // The node has slept since it last started a step.
	activity                     Activity
	since                        engine.Time             // when the current activity began
	spent                        [activities]engine.Time // by activity, up to since
	steps                        int64
}

// A deadline is the time of a node's future event, with the handle that cancels it.
type deadline struct {
	at     engine.Time
	handle engine.Handle
}

func (w *World) makeNodes() {
	c := &w.config
	w.nodes = make([]node, w.graph.Nodes())
	for i := range w.nodes {
		w.nodes[i] = node{delay: &c.Compute, delays: c.Seed.Stream("compute", i), random: c.Seed.Stream("handler", i)}
	}
	for k := range c.ComputeOverrides {
		o := &c.ComputeOverrides[k]
		for _, i := range o.Nodes {
			w.nodes[i].delay = &o.Delay
		}
	}
}

func (n Node) state() *node { return &n.world.nodes[n.id] }

// ID returns the node's number.
func (n Node) ID() int { return int(n.id) }

// Now returns the simulated time.
func (n Node) Now() engine.Time { return n.world.Now() }

// Ports returns the node's ends of its links. The caller must not modify the slice.
func (n Node) Ports() []topology.Port { return n.world.graph.Ports(int(n.id)) }

// OutPorts yields the ports on which the node can send. In an undirected graph, these are all of its ports.
func (n Node) OutPorts() iter.Seq2[int, topology.Port] { return n.world.graph.OutPorts(int(n.id)) }

// InPorts yields the ports on which the node can receive. In an undirected graph, these are all of its ports.
func (n Node) InPorts() iter.Seq2[int, topology.Port] { return n.world.graph.InPorts(int(n.id)) }

// Random returns a random stream that belongs to this node, and from which only the handler draws.
func (n Node) Random() *engine.Stream { return &n.state().random }

// IntN returns a uniformly distributed integer in [0, count), drawn from [Node.Random]. It panics unless count is
// positive.
func (n Node) IntN(count int) int { return rand.New(n.Random()).IntN(count) }

// TypicalCompute returns the typical time that one of the node's steps takes.
func (n Node) TypicalCompute() engine.Time { return n.world.typicalCompute(int(n.id)) }

// Computing reports whether a step is under way.
func (n Node) Computing() bool { return n.state().computing }

// Compute starts a step. [Handler.Computed] is called after the node's compute delay. Compute does nothing if a step
// is already under way.
func (n Node) Compute() {
	w, s := n.world, n.state()
	if s.computing {
		return
	}
	s.computing, s.compute.at, s.blocked = true, s.delay.draw(&s.delays), false
	if w.calls != nil {
		s.compute.at = w.scaledByCost(s.compute.at, w.calls.Next(int(n.id)))
	}
	if s.slept {
		w.creditSleep(s)
	}
	if s.pauses == 0 {
		w.scheduleCompute(n.id, s)
	}
	w.updateActivity(n.id, s)
}

// SetTimer arranges for [Handler.Woken] to be called after a delay. If the node is paused at that time, the call
// comes when it resumes. A node has a single timer, so SetTimer replaces any earlier setting.
func (n Node) SetTimer(after engine.Time) {
	s := n.state()
	s.awaitsLink = s.awaitsLink && s.timerSet
	n.StopTimer()
	s.timerSet, s.timer.at = true, n.Now().Add(max(after, 0))
	if s.pauses == 0 {
		n.world.scheduleTimer(n.id, s)
	}
}

// StopTimer cancels the node's timer, if it is set.
func (n Node) StopTimer() {
	if s := n.state(); s.timerSet {
		s.timerSet = false
		n.world.clock.Cancel(s.timer.handle)
	}
}

// SetBlocked declares whether the node is waiting for other nodes. Such time is counted as blocked rather than idle.
// Starting a step or an exchange unblocks the node.
func (n Node) SetBlocked(blocked bool) {
	s := n.state()
	s.blocked = blocked
	n.world.updateActivity(n.id, s)
}

// scheduleCompute schedules the end of a step. On entry s.compute.at is the time that the step still needs, and on
// return it is the instant at which the step ends.
func (w *World) scheduleCompute(id int32, s *node) {
	s.compute.at = w.Now().Add(s.compute.at)
	s.compute.handle = w.clock.At(s.compute.at, pending{finishCompute, id})
}

func (w *World) scheduleTimer(id int32, s *node) {
	s.timer.handle = w.clock.At(max(s.timer.at, w.Now()), pending{wake, id})
}

func (w *World) finishCompute(id int32) {
	s := &w.nodes[id]
	s.computing = false
	s.steps++
	w.totals.NodeSteps++
	w.countDelays(id)
	w.updateActivity(id, s)
	w.event.Kind, w.event.Node = Computed, int(id)
	if w.crashes != nil {
		w.giveUpSilentLinks(id)
	}
	w.handler.Computed(Node{w, id})
}

func (w *World) wake(id int32) {
	w.nodes[id].timerSet = false
	w.event.Kind, w.event.Node = Woken, int(id)
	w.handler.Woken(Node{w, id})
}
