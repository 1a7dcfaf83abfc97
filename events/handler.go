package events

// Handler is a distributed algorithm. Each method is called at the simulated instant of its event, and takes no
// simulated time. For the algorithm to be truly distributed, a method must use only the state of the node that it is
// given.
type Handler interface {
	// Start is called once for every node, at time 0.
	Start(n Node)
	// Computed is called when the step that [Node.Compute] started is over. Each call counts as one node step.
	Computed(n Node)
	// Received is called when a message arrives, even if the node is computing. The message is valid only during the
	// call.
	Received(n Node, m *Message)
	// Woken is called when the timer that [Node.SetTimer] set expires.
	Woken(n Node)
}

// Exchanger is a Handler that uses [Node.Exchange].
type Exchanger interface {
	Handler
	// Exchanged is called when the exchange that a began with b is over. coords lists the coordinates that got
	// through, which are the same for both ends. It is empty if the exchange was lost, and is valid only during the
	// call. Each end must read the other's values through [End.Receive].
	Exchanged(a, b End, coords []int32)
}

// End is one end of an exchange: a node, and its port on the link.
type End struct {
	Node
	Port int
}

// Entry is one value in a message. Its three fields arrive together or are lost together.
type Entry struct {
	// Coord is the coordinate that Value belongs to. An algorithm that sends several vectors of length m numbers the
	// second from m, the third from 2m, and so on. A negative Coord marks a control value, which is never rounded,
	// gets no noise, and does not count towards completing a round. See also [Auxiliary].
	Coord int32
	// Version is free for the algorithm to use. The world only carries it.
	Version uint32
	Value   float64
}

// A Coord of Auxiliary or less marks a value that belongs to no coordinate, such as a weight. Like a control value,
// it does not count towards completing a round. Unlike one, it is rounded and gets noise.
const Auxiliary = -1 << 30

func (e Entry) isControl() bool { return Auxiliary < e.Coord && e.Coord < 0 }

// Message is the part of one [Node.Send] that has arrived.
type Message struct {
	// Port is the receiver's port on which the message arrived.
	Port int
	// Tag is a header that the sender chose. It is lost only if the whole message is.
	Tag int64
	// Entries holds the entries that were not lost.
	Entries []Entry
	// Scales holds the [Encoding.Scales] of a compressed message.
	Scales []float64

	// stale has a flag for each entry. marked says that MarkStale has been called, and discarded that Discard has.
	stale             []bool
	marked, discarded bool
	complete          bool // MarkComplete has been called.
}

// MarkStale records that Entries[i] was out of date or had already been received. The value is counted as stale, and
// does not count towards completing a round.
func (m *Message) MarkStale(i int) { m.stale[i], m.marked = true, true }

// MarkComplete records that the receiver now knows every coordinate of the sender's vector, as it does once all the
// nonzero values of a sparse vector have arrived. The message then counts for all coordinates towards
// completing a round.
func (m *Message) MarkComplete() { m.complete = true }

// Discard records that the whole message was stale.
func (m *Message) Discard() { m.discarded = true }

// Fresh returns the number of entries that have not been recorded as stale.
func (m *Message) Fresh() (count int) {
	if m.discarded {
		return 0
	}
	for _, stale := range m.stale {
		if !stale {
			count++
		}
	}
	return count
}

// Event describes what a call of [World.Step] did.
type Event struct {
	Kind Kind
	// Node is the node whose handler ran. Peer is the sender of a message, or the other end of an exchange. Coords
	// lists, once each, the coordinates that got through and were not stale. For a Fault, Coords is empty, and Node
	// and Peer have no meaning.
	Node, Peer int
	Coords     []int32
}

// Kind is a kind of [Event].
type Kind uint8

// These are the kinds of event. All but Fault and Changed are named after the handler method that ran.
const (
	// Fault is an event that the handler does not see: a fault began or ended, or a message was lost to one while it
	// was in flight.
	Fault Kind = iota
	Computed
	Received
	Exchanged
	Woken
	// Changed says that Event.Node has crashed, has come back, or has been told of a neighbour's crash.
	Changed
)
