package events_test

import (
	"testing"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
)

// outcome is when an exchange ended, and what got through.
type outcome struct {
	Time   float64
	Coords []int32
}

// exchanges has two nodes exchange some of 8 coordinates, several times in a row.
func exchanges(t *testing.T, c events.Config, coords []int32, count int) (got []outcome, _ *events.World) {
	w := run(pair(t, 8, c), script{
		start: onFirst(func(n events.Node) { n.Exchange(0, coords) }),
		exchanged: func(a, b events.End, through []int32) {
			got = append(got, outcome{a.Now().Units(), append([]int32(nil), through...)})
			if len(got) < count {
				b.Exchange(b.Port, coords)
			}
		},
	}, 100*unit)
	return got, w
}

func TestAnExchangeTakesTheLatencyTheSlowerPropagationAndItsValuesOverTheBandwidth(t *testing.T) {
	c := events.Config{
		Link:        events.Link{Latency: fixed(1), Bandwidth: 4},
		Propagation: [][2]engine.Time{{2 * unit, 5 * unit}},
	}
	got, _ := exchanges(t, c, nil, 1)
	same(t, "all coordinates", got, []outcome{{1 + 5 + 8.0/4, []int32{0, 1, 2, 3, 4, 5, 6, 7}}})

	c.Link.CoordinatesPerMessage = 2
	got, _ = exchanges(t, c, []int32{1, 4, 6}, 3)
	same(t, "two at a time", got, []outcome{{6.5, []int32{1, 4}}, {13, []int32{6, 1}}, {19.5, []int32{4, 6}}})
	run(pair(t, 8, c), script{start: func(n events.Node) {
		same(t, "typical latency", n.TypicalLatency(0).Units(), 6.5)
		same(t, "message sizes", []int{n.MessageSize(0, 1), n.MessageSize(0, 8)}, []int{1, 2})
	}}, 0)
}

// The exchange lasts from 0 to 4.
func TestAnExchangeIsLostIfItsLinkFailsOrAnEndIsPausedWhenItEnds(t *testing.T) {
	pause := func(node int, from, to engine.Time) events.Config {
		return events.Config{Pauses: []events.Pause{{Nodes: []int{node}, From: from * unit, To: to * unit}}}
	}
	outage := func(from, to engine.Time) events.Config {
		return events.Config{Outages: []events.Outage{{Edges: []int{0}, From: from * unit, To: to * unit}}}
	}
	for name, c := range map[string]struct {
		world events.Config
		lost  bool
	}{
		"the caller is paused":       {pause(0, 3, 5), true},
		"the far end is paused":      {pause(1, 0, 5), true},
		"a pause that is over":       {pause(1, 1, 4), false},
		"the link is down at first":  {outage(0, 1), true},
		"the link is down meanwhile": {outage(1, 2), true},
		"the link is down at last":   {outage(4, 5), true},
		"an outage of no length":     {outage(2, 2), false},
		"a later outage":             {outage(5, 6), false},
	} {
		c.world.Link.Latency = fixed(4)
		want, traffic := outcome{4, []int32{3}}, events.Traffic{Messages: 1, Values: 1}
		if c.lost {
			want.Coords, traffic.MessagesLost, traffic.ValuesLost = nil, 1, 1
		}
		got, w := exchanges(t, c.world, []int32{3}, 1)
		same(t, name, got, []outcome{want})
		same(t, name+": traffic", []events.Traffic{w.NodeUsage(0).Sent, w.NodeUsage(1).Sent},
			[]events.Traffic{traffic, traffic})
	}
}

func TestValuesLostFromAnExchangeCountAtBothEnds(t *testing.T) {
	got, w := exchanges(t, events.Config{Link: events.Link{CoordinateLoss: 0.5}}, nil, 20)
	want := events.Traffic{Messages: 20, Values: 160, ValuesLost: 160}
	for _, o := range got {
		want.ValuesLost -= int64(len(o.Coords))
	}
	same(t, "traffic", []events.Traffic{w.NodeUsage(0).Sent, w.NodeUsage(1).Sent}, []events.Traffic{want, want})
}
