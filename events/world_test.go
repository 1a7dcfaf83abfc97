package events_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/topology"
)

const unit = engine.Unit

// script is a handler made of the functions that a test cares about.
type script struct {
	start, computed, woken func(events.Node)
	received               func(events.Node, *events.Message)
	exchanged              func(a, b events.End, coords []int32)
}

func call(f func(events.Node), n events.Node) {
	if f != nil {
		f(n)
	}
}

func (s script) Start(n events.Node)    { call(s.start, n) }
func (s script) Computed(n events.Node) { call(s.computed, n) }
func (s script) Woken(n events.Node)    { call(s.woken, n) }

func (s script) Received(n events.Node, m *events.Message) {
	if s.received != nil {
		s.received(n, m)
	}
}

func (s script) Exchanged(a, b events.End, coords []int32) { s.exchanged(a, b, coords) }

// onFirst has only node 0 act.
func onFirst(f func(events.Node)) func(events.Node) {
	return func(n events.Node) {
		if n.ID() == 0 {
			f(n)
		}
	}
}

// beacon has node 0 send a vector once a time unit, tagged with its number.
func beacon(dim int, received func(events.Node, *events.Message)) script {
	x := make([]float64, dim)
	send := onFirst(func(n events.Node) {
		n.SendVector(0, int64(n.Now()/unit), x)
		n.SetTimer(unit)
	})
	return script{start: send, woken: send, received: received}
}

func must(d events.Delay, err error) events.Delay {
	if err != nil {
		panic(err)
	}
	return d
}

func fixed(units float64) events.Delay { return must(events.Fixed(units)) }

// pair returns a world of two nodes and one link.
func pair(t testing.TB, dim int, c events.Config) *events.World {
	t.Helper()
	g, _, err := topology.New(2, [][2]int{{0, 1}})
	if err != nil {
		t.Fatal(err)
	}
	w, err := events.NewWorld(g, dim, c)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func run(w *events.World, h events.Handler, until engine.Time) *events.World {
	w.Start(h)
	for w.Step(until) != nil {
	}
	return w
}

func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func TestCappedMessagesRotateThroughAllCoordinates(t *testing.T) {
	var got [][]int32
	w := pair(t, 5, events.Config{Link: events.Link{CoordinatesPerMessage: 2}})
	run(w, beacon(5, func(_ events.Node, m *events.Message) {
		got = append(got, []int32{m.Entries[0].Coord, m.Entries[len(m.Entries)-1].Coord})
	}), 4*unit)
	same(t, "coordinates", got, [][]int32{{0, 1}, {2, 3}, {4, 0}, {1, 2}, {3, 4}})
}

func TestBandwidthQueuesMessagesAndFewerValuesTravelFaster(t *testing.T) {
	var arrivals []float64
	w := pair(t, 8, events.Config{Link: events.Link{Latency: fixed(1), Bandwidth: 4}})
	run(w, script{
		start: onFirst(func(n events.Node) {
			n.SendVector(0, 0, make([]float64, 2))
			n.SendVector(0, 0, make([]float64, 8))
			same(t, "sending", n.Sending(0), true)
		}),
		received: func(n events.Node, _ *events.Message) { arrivals = append(arrivals, n.Now().Units()) },
	}, 10*unit)
	same(t, "arrivals", arrivals, []float64{1 + 2.0/4, 1 + 10.0/4})
}

func TestAFullQueueDropsMessages(t *testing.T) {
	w := run(pair(t, 1, events.Config{Link: events.Link{Bandwidth: 0.25}}), beacon(1, nil), 4000*unit)
	// A quarter of the 4001 get through, and 64 are still queued.
	if lost := w.LinkUsage(0).Sent.MessagesLost; lost < 2930 || lost > 2940 {
		t.Errorf("%d messages were dropped, want about 2936", lost)
	}
}

func TestPropagationDependsOnTheDirection(t *testing.T) {
	arrivals := make([]float64, 2)
	c := events.Config{Link: events.Link{Latency: fixed(1)}, Propagation: [][2]engine.Time{{2 * unit, 5 * unit}}}
	run(pair(t, 1, c), script{
		start:    func(n events.Node) { n.Send(0, 0, nil) },
		received: func(n events.Node, _ *events.Message) { arrivals[n.ID()] = n.Now().Units() },
	}, 10*unit)
	same(t, "arrivals", arrivals, []float64{6, 3})
}

func TestAnOutageLosesWhatIsSentDuringItAndWhatIsInFlight(t *testing.T) {
	var tags []int64
	w := pair(t, 1, events.Config{
		Link: events.Link{Latency: fixed(1.5)},
		Outages: []events.Outage{
			{Edges: []int{0}, From: 3 * unit, To: 5 * unit},
			{Edges: []int{0}, From: 4 * unit, To: 6 * unit},
		},
	})
	run(w, beacon(1, func(_ events.Node, m *events.Message) { tags = append(tags, m.Tag) }), 9*unit)
	same(t, "arrived", tags, []int64{0, 1, 6, 7})
	same(t, "usage", w.LinkUsage(0), events.LinkUsage{Busy: 6 * unit, Blocked: 3 * unit,
		Sent: events.Traffic{Messages: 10, MessagesLost: 4, Values: 10, ValuesLost: 4}})
}

func TestAPausedNodeKeepsItsStepAndTimerAndHearsNothing(t *testing.T) {
	var log []string
	note := func(what string) func(events.Node) {
		return func(n events.Node) { log = append(log, what+" "+strings.Repeat("|", int(n.Now()/unit))) }
	}
	w := pair(t, 1, events.Config{
		Compute: fixed(3), Link: events.Link{Latency: fixed(2)},
		Pauses: []events.Pause{{Nodes: []int{1}, From: unit, To: 5 * unit}},
	})
	run(w, script{
		start: func(n events.Node) {
			if n.ID() == 0 {
				n.Send(0, 0, nil)
				return
			}
			n.Compute()
			n.SetTimer(2 * unit)
		},
		computed: note("computed"), woken: note("woken"),
		received: func(n events.Node, _ *events.Message) { note("received")(n) },
	}, 10*unit)
	same(t, "events", log, []string{"woken |||||", "computed |||||||"})
	same(t, "usage", w.NodeUsage(1), events.NodeUsage{
		TypicalCompute: 3 * unit, Steps: 1, Computing: 3 * unit, Paused: 4 * unit, Idle: 3 * unit,
	})
}

func TestOnlyTheLastTimerFiresAndAStoppedOneNever(t *testing.T) {
	var woken []float64
	run(pair(t, 1, events.Config{}), script{
		start: func(n events.Node) {
			n.SetTimer(2 * unit)
			n.SetTimer(9 * unit)
			n.SetTimer(5 * unit)
			if n.ID() == 1 {
				n.StopTimer()
			}
		},
		woken: func(n events.Node) { woken = append(woken, n.Now().Units()) },
	}, 20*unit)
	same(t, "wake-ups", woken, []float64{5})
}

func TestStaleValuesAreCountedAndLeftOutOfTheEvent(t *testing.T) {
	w := pair(t, 3, events.Config{})
	w.Start(beacon(3, func(_ events.Node, m *events.Message) {
		if m.MarkStale(1); m.Tag == 1 {
			m.Discard()
		}
	}))
	var fresh [][]int32
	for e := w.Step(unit); e != nil; e = w.Step(unit) {
		if e.Kind == events.Received {
			fresh = append(fresh, slices.Clone(e.Coords))
		}
	}
	same(t, "fresh coordinates", fresh, [][]int32{{0, 2}, nil})
	same(t, "traffic", w.NodeUsage(0).Sent, events.Traffic{Messages: 2, MessagesStale: 1, Values: 6, ValuesStale: 4})
}

func TestFailuresDoNotDependOnTheHandler(t *testing.T) {
	failures := &events.Failures{Up: must(events.Exponential(5)), Down: must(events.Exponential(2))}
	downtimes := func(h events.Handler) (list []events.Downtime) {
		link := events.Link{Latency: must(events.Exponential(1)), Loss: 0.5, Failures: failures}
		w := pair(t, 2, events.Config{NodeFailures: failures, Link: link})
		w.Hooks.Down = func(d events.Downtime) { list = append(list, d) }
		run(w, h, 200*unit)
		return list
	}
	quiet := downtimes(script{})
	if len(quiet) < 50 {
		t.Fatalf("only %d failures", len(quiet))
	}
	same(t, "failures", downtimes(beacon(2, nil)), quiet)
}

func TestEventsDoNotAllocate(t *testing.T) {
	link := events.Link{Latency: must(events.Uniform(0, 3)), CoordinateLoss: 0.2, Duplication: 0.2}
	w := run(pair(t, 4, events.Config{Link: link}), beacon(4, nil), 5000*unit)
	if allocations := testing.AllocsPerRun(2000, func() { w.Step(engine.Never) }); allocations != 0 {
		t.Errorf("%v allocations per event", allocations)
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	g, _, _ := topology.New(2, [][2]int{{0, 1}})
	for want, c := range map[string]events.Config{
		"Loss is invalid: 1.5":  {Link: events.Link{Loss: 1.5}},
		"Burst is invalid: NaN": {Link: events.Link{Burst: &events.Burst{Enter: math.NaN()}}},
		"no node 2":             {ComputeOverrides: []events.ComputeOverride{{Nodes: []int{2}}}},
		"no edge 1":             {Outages: []events.Outage{{Edges: []int{1}}}},
		"after it ends":         {Outages: []events.Outage{{From: 2, To: 1}}},
		"no end":                {Pauses: []events.Pause{{To: engine.Never}}},
		"both 0":                {NodeFailures: &events.Failures{}},
	} {
		if _, err := events.NewWorld(g, 1, c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
	for _, units := range []float64{math.NaN(), -1, math.Inf(1), 1e-12, 1e10} {
		if _, err := events.Fixed(units); err == nil {
			t.Errorf("the delay %v was accepted", units)
		}
	}
}

func TestAFailureJustAfterASendLosesTheMessage(t *testing.T) {
	// The link is down from 1 to 1.5 and from 2.5 to 3. The step that ends at 2.5
	// was queued before that failure, and its message would arrive at 3.5.
	link := events.Link{Latency: fixed(1), Failures: &events.Failures{Up: fixed(1), Down: fixed(0.5)}}
	w := run(pair(t, 1, events.Config{Compute: fixed(2.5), Link: link}), script{
		start:    onFirst(events.Node.Compute),
		computed: func(n events.Node) { n.SendVector(0, 0, []float64{1}) },
	}, 10*unit)
	same(t, "traffic", w.LinkUsage(0).Sent, events.Traffic{Messages: 1, MessagesLost: 1, Values: 1, ValuesLost: 1})
}
