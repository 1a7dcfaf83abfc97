package events

import (
	"testing"
	"unsafe"

	"github.com/dyksim/dyksim/topology"
)

func TestTrafficIsCountedBeyond32Bits(t *testing.T) {
	g, _, _ := topology.New(2, [][2]int{{0, 1}})
	w, err := NewWorld(g, 1, Config{})
	if err != nil {
		t.Fatal(err)
	}
	const values, messages = 1 << 18, 1<<14 + 3
	for range messages {
		w.transmit(1, g.Ports(1)[0], values, false)
		w.links[0].sent[1].countLost(values)
	}
	want := Traffic{Messages: messages, MessagesLost: messages, Values: messages * values, ValuesLost: messages * values}
	if node, link := w.NodeUsage(1).Sent, w.LinkUsage(0).Sent; node != want || link != want {
		t.Errorf("the node has sent %+v and the link %+v, want %+v", node, link, want)
	}
}

// A million nodes fit in 2 GB with little to spare.
func TestALinkFitsInTwoCacheLines(t *testing.T) {
	if size := unsafe.Sizeof(link{}); size > 128 {
		t.Errorf("a link takes %d bytes", size)
	}
}
