package events

// Traffic counts the messages and values that were sent, and what became of them. A duplicate is never counted as
// sent or as lost, but it may be counted as stale.
type Traffic struct {
	Messages, MessagesLost, MessagesStale int64
	Values, ValuesLost, ValuesStale       int64
}

// tally is the recent Traffic from one end of a link. Its counters have 32 bits, which saves 48 bytes a link. Before
// one of them could overflow, they are all moved to World.earlierTraffic, which few runs ever need.
type tally struct {
	messages, messagesLost, messagesStale uint32
	values, valuesLost, valuesStale       uint32
}

// tallyLimit bounds the counts of what was sent. The other counts stay below twice the sum of this and of what was
// in flight when the tally was last emptied.
const tallyLimit = 1 << 24

// countSent counts a message from one side of a link.
func (w *World) countSent(edge int32, side int, values int32) {
	t := &w.links[edge].sent[side]
	t.messages++
	t.values += uint32(values)
	w.totals.Messages++
	w.totals.Values += int64(values)
	if t.messages|t.values >= tallyLimit {
		w.emptyTally(edge, side)
	}
}

func (w *World) emptyTally(edge int32, side int) {
	if w.earlierTraffic == nil {
		w.earlierTraffic = make([][2]Traffic, len(w.links))
	}
	t := &w.links[edge].sent[side]
	w.earlierTraffic[edge][side].add(t.widened())
	*t = tally{}
}

func (t *tally) countLost(values int32) {
	t.messagesLost++
	t.valuesLost += uint32(values)
}

func (t *tally) widened() Traffic {
	return Traffic{
		Messages: int64(t.messages), MessagesLost: int64(t.messagesLost), MessagesStale: int64(t.messagesStale),
		Values: int64(t.values), ValuesLost: int64(t.valuesLost), ValuesStale: int64(t.valuesStale),
	}
}

// traffic returns all the traffic so far from one side of a link.
func (w *World) traffic(edge, side int) Traffic {
	t := w.links[edge].sent[side].widened()
	if w.earlierTraffic != nil {
		t.add(w.earlierTraffic[edge][side])
	}
	return t
}

func (t *Traffic) add(u Traffic) {
	t.Messages += u.Messages
	t.MessagesLost += u.MessagesLost
	t.MessagesStale += u.MessagesStale
	t.Values += u.Values
	t.ValuesLost += u.ValuesLost
	t.ValuesStale += u.ValuesStale
}
