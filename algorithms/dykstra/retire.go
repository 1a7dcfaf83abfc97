package dykstra

import (
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
)

// linkWatch is what one end needs in order to give a link up.
type linkWatch struct {
	patience        engine.Time // the length of silence after which it gives up, if Options.RetireAfter is set
	heardAt, sentAt engine.Time
	heardEpoch      int16 // the latest epoch that the far end has announced
}

func (c *courier) watch(n events.Node, port int) *linkWatch {
	return &c.watches[c.graph.FirstPort(n.ID())+port]
}

// retireOrRejoin gives up a silent link, or rejoins a link whose far end has been heard again.
//
// An end that gives a link up starts a new epoch, and announces it. When the far end hears of the new
// epoch, it takes its own loan back and lends again. An end lends only once in each epoch, and accepts no
// token from another epoch, so the masses of two couriers are never mixed up.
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
	return c.proximalWeight > 0 && silence > w.heardAt && silence/automaticPatience/c.copies > end.resendAfter
}

// heartbeatDue reports whether an end that has no token to send must send an empty
// message. It announces a new epoch, and it keeps a short Options.RetireAfter from
// running out before the first token has gone round.
func (c *courier) heartbeatDue(n events.Node, port int, end *courierEnd) bool {
	needed := c.retireAfter > 0 || c.watches != nil && end.epoch > 0
	return needed && n.Now()-c.watch(n, port).sentAt >= end.resendAfter
}

// lend gives a new courier this end's part of its weight, placed at the node's own estimate, so that
// neither the estimate nor F changes. The end that leads the link sends first.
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
		tokens[k].ownMass = end.loan * x
	}
	c.nodes[i].weight -= end.loan
	if c.coder != nil {
		c.coder.roundLoan(i, c.graph.FirstPort(i)+port)
	}
	end.lent, end.tokenAt = true, n.Now()
}

// takeBack retires this end of a link. The link's patience doubles; otherwise recurring short silences could set the
// run back for ever.
func (c *courier) takeBack(n events.Node, port int) {
	c.returnLoan(n.ID(), port)
	w := c.watch(n, port)
	w.patience = w.patience.Add(w.patience)
	c.retirements, c.retiredAt = c.retirements+1, n.Now()
	c.step.Mixed = true
}

// returnLoan returns an end's weight and mass to its node. F may fall, because this undoes what the link has achieved.
func (c *courier) returnLoan(i, port int) {
	end, tokens := c.port(i, port)
	x, weight := c.x(i), c.nodes[i].weight
	for k := range x {
		x[k] = (weight*x[k] + tokens[k].ownMass) / (weight + end.loan)
	}
	c.nodes[i].weight += end.loan
	end.lent = false
}
