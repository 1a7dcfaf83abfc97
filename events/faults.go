package events

import "github.com/dyksim/dyksim/engine"

// scheduleFaults schedules every scripted fault, and the first random failure of each link and node. It runs before
// the handler starts, so that a scripted fault precedes every other event at the same instant.
func (w *World) scheduleFaults() {
	c := &w.config
	if c.Contacts != nil {
		w.startContacts(c.Contacts)
	}
	for k, o := range c.Outages {
		if w.scheduleScripted(o.From, o.To, beginOutage, endOutage, k) {
			for _, e := range o.Edges {
				w.reportDown(Downtime{Edge: e, Node: -1, From: o.From, To: o.To, Scripted: true})
			}
		}
	}
	for k, p := range c.Pauses {
		if w.scheduleScripted(p.From, p.To, beginPause, endPause, k) {
			for _, i := range p.Nodes {
				w.reportDown(Downtime{Edge: -1, Node: i, From: p.From, To: p.To, Scripted: true})
			}
		}
	}
	for e := range w.links {
		if f := w.links[e].channel.Failures; f != nil {
			w.scheduleRandom(failLink, e, &f.Up)
		}
	}
	if f := c.NodeFailures; f != nil {
		for i := range w.nodes {
			w.scheduleRandom(failNode, i, &f.Up)
		}
	}
}

// scheduleRandom schedules the next failure or repair of a link or node after a random delay, and returns its time.
func (w *World) scheduleRandom(next action, id int, delay *Delay) engine.Time {
	purpose, count := "node failures", len(w.nodes)
	if next == failLink || next == repairLink {
		purpose, count = "link failures", len(w.links)
	}
	at := w.Now().Add(delay.draw(&w.streamsFor(purpose, count)[id]))
	w.clock.At(at, pending{next, int32(id)})
	return at
}

// scheduleScripted schedules the beginning and the end of a scripted fault. One that begins at time 0 takes effect at
// once. It does nothing, and returns false, if the interval is empty.
func (w *World) scheduleScripted(from, to engine.Time, begin, end action, index int) bool {
	if from == to {
		return false
	}
	if from == 0 {
		w.applyFault(pending{begin, int32(index)})
	} else {
		w.clock.At(from, pending{begin, int32(index)})
	}
	w.clock.At(to, pending{end, int32(index)})
	return true
}

// applyFault begins or ends a fault. A random failure schedules its own repair, and a repair schedules the next
// failure.
func (w *World) applyFault(p pending) {
	c, id := &w.config, int(p.id)
	switch p.action {
	case failLink:
		until := w.scheduleRandom(repairLink, id, &w.links[id].channel.Failures.Down)
		w.reportDown(Downtime{Edge: id, Node: -1, From: w.Now(), To: until})
		w.takeDown(id)
	case repairLink:
		w.scheduleRandom(failLink, id, &w.links[id].channel.Failures.Up)
		w.bringUp(id)
	case failNode:
		until := w.scheduleRandom(repairNode, id, &c.NodeFailures.Down)
		w.reportDown(Downtime{Edge: -1, Node: id, From: w.Now(), To: until})
		w.pause(id)
	case repairNode:
		w.scheduleRandom(failNode, id, &c.NodeFailures.Up)
		w.resume(id)
	case beginOutage:
		for _, e := range c.Outages[id].Edges {
			w.takeDown(e)
			w.links[e].dead = w.links[e].dead || c.Outages[id].To == engine.Never
		}
	case endOutage:
		forEach(c.Outages[id].Edges, w.bringUp)
	case beginPause:
		forEach(c.Pauses[id].Nodes, w.pause)
	case endPause:
		forEach(c.Pauses[id].Nodes, w.resume)
	case changeContacts: // TryStep has already made the change.
		w.scheduleContacts()
	default:
		panic("events: unknown action in the event queue")
	}
}

func forEach(ids []int, do func(int)) {
	for _, id := range ids {
		do(id)
	}
}

// takeDown adds one cause for a link to be down. Each call is undone by one call of bringUp.
func (w *World) takeDown(edge int) {
	l := &w.links[edge]
	l.downCauses++
	if l.downCauses == 1 {
		if w.histories == nil {
			w.histories = make([]linkHistory, len(w.links))
		}
		w.histories[edge].changedAt = w.Now()
		// Whatever is in flight is lost, so it no longer keeps the link busy.
		l.busy -= max(l.busyUntil-w.Now(), 0)
		l.busyUntil = w.Now()
	}
}

func (w *World) bringUp(edge int) {
	l := &w.links[edge]
	l.downCauses--
	if l.downCauses == 0 {
		h := &w.histories[edge]
		h.downtime += w.Now() - h.changedAt
		h.changedAt = w.Now()
		if w.config.Sensing {
			w.wakeEnds(edge)
		}
	}
}

// pause adds one cause for a node to be paused. Each call is undone by one call of resume. The first cause takes the
// node's step and timer out of the event queue, and the last call of resume puts them back.
func (w *World) pause(i int) {
	s := &w.nodes[i]
	s.pauses++
	if s.pauses > 1 {
		return
	}
	if s.computing {
		w.clock.Cancel(s.compute.handle)
		s.compute.at -= w.Now() // It now holds the time that the step still needs.
	}
	if s.timerSet {
		w.clock.Cancel(s.timer.handle)
	}
	w.updateActivity(int32(i), s)
}

func (w *World) resume(i int) {
	s := &w.nodes[i]
	s.pauses--
	if s.pauses > 0 {
		return
	}
	if s.computing {
		w.scheduleCompute(int32(i), s)
	}
	if s.timerSet {
		w.scheduleTimer(int32(i), s)
	}
	w.updateActivity(int32(i), s)
}
