package dykstra

import (
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/topology"
)

// strands reports whether a link is to blame for a token or a share that has been awaited for some time. The wait is
// usually about as long as usual, which is in time units. With garbles, a value may be unusable even though it arrives.
//
// A dead link always is to blame. Any other is suspected only after more than a quarter of the run and 50 usual waits.
// Even then the cause may be a slow message or a long step, after which the run goes on unharmed.
func strands(w *events.World, g *topology.Graph, edge int, wait engine.Time, usual float64, garbles bool) bool {
	link, ends := w.LinkUsage(edge), g.Edges()[edge]
	switch {
	case link.Dead:
		return true
	case wait <= w.Now()/4 || wait.Units() <= 50*usual:
		return false
	case w.Contacts() != nil && wait/2 <= w.Contacts().Length(): // The link's next contact is still to come.
		return false
	case link.Down && link.Blocked > wait/2:
		return true
	case timeInLongSteps(w, int(ends.A)).Add(timeInLongSteps(w, int(ends.B))) > wait/4:
		return link.Sent.ValuesLost > link.Sent.Values/10*9 // The link would deliver hardly anything in any case.
	}
	return garbles || link.Sent.ValuesLost > 0
}

// timeInLongSteps estimates how long a node has been held up by its own steps. That is the age of its current step, or
// the time by which all its steps together have exceeded twice their typical length, whichever is greater.
func timeInLongSteps(w *events.World, node int) engine.Time {
	u := w.NodeUsage(node)
	excess := engine.Time(max(0, float64(u.Computing)-2*float64(u.Steps)*float64(u.TypicalCompute)))
	if span := w.OpenSpan(node); span.Activity == events.Computing {
		return max(excess, span.To-span.From)
	}
	return excess
}
