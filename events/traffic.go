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

// tallyLimit leaves room for what a tally can gain without being tested: the far side of exchanges, duplicates, and
// what was in flight when it was last emptied.
const tallyLimit = 1 << 24

func (w *World) countSent(t *tally, values int32) {
	t.messages++
	t.values += uint32(values)
	w.totals.Messages++
	w.totals.Values += int64(values)
}

func (t *tally) full() bool { return t.messages|t.values >= tallyLimit }

// emptyTallies empties both tallies of a link. An exchange adds the same to both, so it need only test one of them.
func (w *World) emptyTallies(edge int32) {
	if w.earlierTraffic == nil {
		w.earlierTraffic = make([][2]Traffic, len(w.links))
	}
	l := &w.links[edge]
	for side := range l.sent {
		w.earlierTraffic[edge][side].add(l.sent[side].widened())
	}
	l.sent = [2]tally{}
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
