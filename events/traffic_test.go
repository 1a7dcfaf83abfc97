package events_test

import (
	"testing"

	"github.com/dyksim/dyksim/events"
)

func TestTrafficIsCountedBeyond32Bits(t *testing.T) {
	// Every message is lost as it is sent, so its values are never copied.
	const values, messages = 1 << 18, 1<<14 + 3
	w := pair(t, 1, events.Config{Compute: fixed(1), Link: events.Link{Loss: 1}})
	run(w, sendAfterEachStep(make([]events.Entry, values)...), messages*unit)
	same(t, "a node's traffic", w.NodeUsage(1).Sent, events.Traffic{
		Messages: messages, MessagesLost: messages, Values: messages * values, ValuesLost: messages * values,
	})
	same(t, "the link's values", w.LinkUsage(0).Sent.Values, 2*messages*values)
}
