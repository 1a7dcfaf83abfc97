package events

import "github.com/dyksim/dyksim/engine"

// Hooks let a recorder observe the world. Any of them may be nil.
type Hooks struct {
	// Span is called when a node ends an activity other than Idle, unless the activity took no time.
	Span func(Span)
	// Flight is called for each message as soon as its fate is known. An exchange counts as two messages.
	Flight func(Flight)
	// Down is called by [World.Start] for every scripted fault, and for each random failure when it begins.
	Down func(Downtime)
}

// Span is an interval of time that a node spent on one activity.
type Span struct {
	Node     int
	Activity Activity
	From, To engine.Time
}

// Flight describes the journey of one message. If the message was lost, Arrived is when it would have arrived.
type Flight struct {
	From, To      int
	Sent, Arrived engine.Time
	Values        int
	Fate          Fate
}

// Fate says what became of a message.
type Fate uint8

// These are the possible fates of a message.
const (
	Delivered Fate = iota
	Lost
	Stale // The message arrived, but the receiver marked all of it as stale.
)

// Downtime is one fault of a link or a node: a random failure, an outage, a pause or a crash. Edge is -1 for the fault
// of a node, and Node is -1 for the fault of a link.
type Downtime struct {
	Edge, Node int
	From, To   engine.Time
	Scripted   bool
	Crash      bool // The node has crashed or has not yet joined, and is not merely paused.
}

// OpenSpan returns a node's current activity, from its start until now. Hooks.Span has not yet been called for it.
func (w *World) OpenSpan(node int) Span {
	s := &w.nodes[node]
	return Span{Node: node, Activity: s.activity, From: s.since, To: w.Now()}
}

func (w *World) reportFlight(t *transfer, arrived engine.Time, fate Fate) {
	if w.Hooks.Flight != nil {
		w.callFlightHook(t, arrived, fate)
	}
}

// callFlightHook is a separate function so that reportFlight is small enough to be inlined.
func (w *World) callFlightHook(t *transfer, arrived engine.Time, fate Fate) {
	w.Hooks.Flight(Flight{
		From: int(t.from), To: int(t.port.Peer), Sent: t.sent, Arrived: arrived, Values: int(t.values), Fate: fate,
	})
}

func (w *World) reportDown(d Downtime) {
	if w.Hooks.Down != nil {
		w.Hooks.Down(d)
	}
}
