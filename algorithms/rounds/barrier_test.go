package rounds_test

import (
	"cmp"
	"slices"
	"testing"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
)

// flightsUntil runs a world, and returns the messages of node 0 in the order sent.
// It misses those that the start sent and lost.
func flightsUntil(w *events.World, units engine.Time) (flights []events.Flight) {
	w.Hooks.Flight = func(f events.Flight) {
		if f.From == 0 {
			flights = append(flights, f)
		}
	}
	for w.Step(units*engine.Unit) != nil {
	}
	slices.SortStableFunc(flights, func(a, b events.Flight) int { return cmp.Compare(a.Sent, b.Sent) })
	return flights
}

// A node waits a trip and a quarter for an iterate, and two and a quarter for an
// answer. It never waits less than half its own step, or 1/256 of the wait so far.
func TestRequestsKeepToTheirTimetable(t *testing.T) {
	for _, c := range []struct{ compute, latency, first, between float64 }{
		{1, 4, 5, 9},
		{14, 4, 7, 9},
		{40, 4, 20, 20},
		{0, 0, 1, 1},
	} {
		w := stamped(t, path(2),
			events.Config{Compute: fixed(c.compute), Link: events.Link{Latency: fixed(c.latency), Loss: 1}}, 1, false)
		flights, want := flightsUntil(w, 10_000), must(engine.FromUnits(c.first))
		for _, f := range flights {
			if f.Sent != want || f.Values != 0 {
				t.Fatalf("%+v: got %+v, want a request at %d", c, f, want)
			}
			want += max(must(engine.FromUnits(c.between)), want/256)
		}
		if want <= 10_000*engine.Unit {
			t.Errorf("%+v: the request at %d is missing", c, want)
		}
	}
}

// Iterate k leaves at 2k. An outage swallows one pair of them: both nodes ask 1.25
// later, and have their answers after 2 more, which sets them back by 2.25.
func TestOneLossCostsOneRequestAndOneResendAtAnyIterate(t *testing.T) {
	for k := range engine.Time(35) {
		c, lost := clean(), 2*(k+1)*engine.Unit
		c.Outages = []events.Outage{{Edges: []int{0}, From: lost, To: lost + 1}}
		w := stamped(t, path(2), c, 3, false)
		iterate(t, w, path(2), 40)
		want := events.Traffic{Messages: 41 + 2, MessagesLost: 1, Values: 3 * (41 + 1), ValuesLost: 3}
		if got := w.NodeUsage(0).Sent; w.Now().Units() != 80+2.25 || got != want {
			t.Fatalf("with iterate %d lost, 40 steps take %v and %+v, want 82.25 and %+v", k+1,
				w.Now().Units(), got, want)
		}
	}
}

// When part of a lone message comes, the rest cannot be on its way. Of several
// messages, it can.
func TestGapsAreAskedForAtOnceOnlyIfNothingElseIsOnItsWay(t *testing.T) {
	for room, want := range map[int]float64{0: 1, 10: 1 + 1.25} {
		c := clean()
		c.Link.CoordinateLoss, c.Link.CoordinatesPerMessage = 0.3, room
		flights := flightsUntil(stamped(t, path(2), c, 20, false), 4)
		request := slices.IndexFunc(flights, func(f events.Flight) bool { return f.Values == 0 })
		if request < 0 || flights[request].Sent.Units() != want {
			t.Errorf("with %d values a message, the flights are %+v, want the first request at %v", room, flights, want)
		}
	}
}

// 200 messages of one value each are more than a link's queue holds.
func TestALongVectorKeepsItsLinkBusyAndLosesNothing(t *testing.T) {
	g := path(2)
	w := stamped(t, g, events.Config{Link: events.Link{Latency: fixed(15), CoordinatesPerMessage: 1, Bandwidth: 1}},
		200, true)
	flights := flightsUntil(w, 215)
	if len(flights) != 200 || w.Totals().NodeSteps != 2 {
		t.Fatalf("%d values arrived by time 215, for %d steps", len(flights), w.Totals().NodeSteps)
	}
	// They join the queue 16 at a time, whenever it has drained.
	for k, f := range flights {
		if want := engine.Time(k/16*16) * engine.Unit; f.Sent != want {
			t.Fatalf("value %d was sent at %d, want %d", k, f.Sent, want)
		}
	}
}
