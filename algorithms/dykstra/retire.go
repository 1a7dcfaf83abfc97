package dykstra

import (
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
)

// linkWatch is what one end needs to give a link up.
type linkWatch struct {
	patience        engine.Time // the silence after which it does
	heardAt, sentAt engine.Time
	heardEpoch      int16 // the latest that the far end is known to have reached
}

func (c *courier) watch(n events.Node, port int) *linkWatch {
	return &c.watches[c.graph.FirstPort(n.ID())+port]
}

// retireOrRejoin gives up a silent link, and rejoins one whose far end has been heard.
//
// Giving up starts a new epoch, which the end then announces. The far end
// follows when it hears, by taking its own part back and lending anew. An end
// lends once in an epoch and takes no token of another, so the mass of two
// couriers is never mixed up.
func (c *courier) retireOrRejoin(n events.Node, port int) {
	end, _ := c.port(n.ID(), port)
	switch w := c.watch(n, port); {
	case w.heardEpoch > end.epoch, w.heardEpoch == end.epoch && !end.lent:
		if end.lent {
			c.takeBack(n, port)
		}
		end.epoch, w.heardAt = w.heardEpoch, n.Now()
		c.lend(n, port)
	case end.lent && c.silentTooLong(w, end, n.Now()):
		c.takeBack(n, port)
		end.epoch++
	}
}

// automaticPatience is the least silence, in typical round trips, after which a link
// is given up when Options.RetireAfter is 0.
const automaticPatience = 32

// silentTooLong reports whether an end should give its link up.
//
// A proximal term cannot reach the optimum while weight is lent to a silent link, so
// such runs give links up unasked. That undoes what the link has achieved, and making
// it good can take as long as the run had lasted. The end therefore waits that long
// first, and so loses at most about twice the time of the better choice in hindsight.
func (c *courier) silentTooLong(w *linkWatch, end *courierEnd, now engine.Time) bool {
	silence := now - w.heardAt
	if c.retireAfter > 0 {
		return silence > w.patience
	}
	return silence > w.heardAt && silence/automaticPatience/c.copies > end.resendAfter
}

// heartbeatDue reports whether an end that has no token to send must send an empty
// message. It announces a new epoch, and it keeps a short Options.RetireAfter from
// running out before the first token has gone round.
func (c *courier) heartbeatDue(n events.Node, port int, end *courierEnd) bool {
	needed := c.retireAfter > 0 || c.watches != nil && end.epoch > 0
	return needed && n.Now()-c.watch(n, port).sentAt >= end.resendAfter
}

// lend gives a new courier its weight from this end, at the node's own estimate,
// which leaves that and F as they are. The leading end sends first.
func (c *courier) lend(n events.Node, port int) {
	i := n.ID()
	end, tokens := c.port(i, port)
	var first token
	if n.Leads(port) {
		first.version = 1
	} else {
		first.setResendAt(engine.Never)
	}
	for k, x := range c.x(i) {
		tokens[k] = first
		tokens[k].mine = end.loan * x
	}
	c.nodes[i].weight -= end.loan
	end.lent, end.tokenAt = true, n.Now()
}

// takeBack returns this end's weight and mass to the node. F may fall, since
// what the link has achieved is undone. Should the link come back, it gets twice
// the patience: otherwise passing silences could set the run back for ever.
func (c *courier) takeBack(n events.Node, port int) {
	i := n.ID()
	end, tokens := c.port(i, port)
	x, weight := c.x(i), c.nodes[i].weight
	for k := range x {
		x[k] = (weight*x[k] + tokens[k].mine) / (weight + end.loan)
	}
	c.nodes[i].weight += end.loan
	w := c.watch(n, port)
	end.lent, w.patience = false, w.patience.Add(w.patience)
	c.retirements, c.retiredAt = c.retirements+1, n.Now()
	c.step.Mixed = true
}
