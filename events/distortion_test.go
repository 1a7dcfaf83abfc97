package events_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/topology"
)

// arrivals sends the same entries a number of times, and returns every entry that arrives, in order.
func arrivals(t *testing.T, link events.Link, times int, entries ...events.Entry) ([]events.Entry, *events.World) {
	var got []events.Entry
	kept := slices.Clone(entries)
	w := run(pair(t, 8, events.Config{Link: link}), script{
		start: onFirst(func(n events.Node) {
			for range times {
				n.Send(0, 77, entries)
			}
		}),
		received: func(_ events.Node, m *events.Message) {
			same(t, "the tag", m.Tag, int64(77))
			got = append(got, m.Entries...)
		},
	}, 100*unit)
	same(t, "the sender's entries", entries, kept)
	return got, w
}

func values(entries []events.Entry) (v []float64) {
	for _, e := range entries {
		v = append(v, e.Value)
	}
	return v
}

func TestAValueIsRoundedToTheNearestMultiple(t *testing.T) {
	var entries []events.Entry
	for _, v := range []float64{0.3125, -0.4375, 0.125, 0.375, 2, 1e308, math.Inf(-1)} {
		entries = append(entries, events.Entry{Value: v})
	}
	got, w := arrivals(t, events.Link{Quantize: events.Quantizer{Step: 0.25}}, 1, entries...)
	same(t, "values", values(got), []float64{0.25, -0.5, 0, 0.5, 2, 1e308, math.Inf(-1)})
	same(t, "distortion", w.Distortion(), 0.0625+0.0625+0.125+0.125)
}

func TestHeadersAndControlValuesStayExact(t *testing.T) {
	control := events.Entry{Coord: -3, Version: 5, Value: 0.3}
	got, _ := arrivals(t, events.Link{Quantize: events.Quantizer{Step: 1}, Noise: 1}, 1,
		control, events.Entry{Coord: 9, Version: 7, Value: 0.3})
	if got[0] != control || got[1].Coord != 9 || got[1].Version != 7 || got[1].Value == 0.3 {
		t.Errorf("%v arrived", got)
	}
}

func TestStochasticRoundingIsUnbiasedAndADuplicateIsRoundedAlike(t *testing.T) {
	got, _ := arrivals(t, events.Link{Quantize: events.Quantizer{Step: 0.5, Stochastic: true}, Duplication: 1},
		4000, events.Entry{Value: -0.6})
	v := values(got)
	for pair := range slices.Chunk(v, 2) {
		if pair[0] != pair[1] || pair[0] != -0.5 && pair[0] != -1 {
			t.Fatalf("a value and its duplicate arrived as %v", pair)
		}
	}
	if mean := stat.Mean(v, nil); math.Abs(mean+0.6) > 0.012 { // four standard errors
		t.Errorf("the mean is %v", mean)
	}
}

func TestNoiseFollowsRoundingAndIsDrawnForEachArrival(t *testing.T) {
	got, _ := arrivals(t, events.Link{Quantize: events.Quantizer{Step: 1}, Noise: 0.1, Duplication: 1},
		2000, events.Entry{Value: 2.7})
	mean, deviation := stat.MeanStdDev(values(got), nil)
	if math.Abs(mean-3) > 0.007 || math.Abs(deviation-0.1) > 0.005 || got[0] == got[1] {
		t.Errorf("the mean is %v and the deviation %v, from %v on", mean, deviation, got[:2])
	}
}

func TestRoundingAndNoiseLeaveEveryOtherDrawAsItWas(t *testing.T) {
	link := events.Link{
		Latency: must(events.Exponential(1)), Loss: 0.3, CoordinateLoss: 0.3, Duplication: 0.3, Noise: 1,
	}
	entry := events.Entry{Value: 2}
	noisy, _ := arrivals(t, link, 50, entry)
	link.Quantize = events.Quantizer{Step: 1, Stochastic: true}
	both, changed := arrivals(t, link, 50, entry)
	link.Quantize, link.Noise = events.Quantizer{}, 0
	_, exact := arrivals(t, link, 50, entry)
	same(t, "the noise", both, noisy)
	same(t, "the events", changed.Hash(), exact.Hash())
}

// startExchange starts an exchange on one of node 0's two links, of which only the second rounds. The ends will call
// Receive the given numbers of times, and append the results to got.
func startExchange(port, byA, byB int, got *[]float64) *events.World {
	g, _, _ := topology.New(3, [][2]int{{0, 1}, {0, 2}})
	rounding := events.LinkOverride{Edges: []int{1}, Link: events.Link{Quantize: events.Quantizer{Step: 1}}}
	w, _ := events.NewWorld(g, 2, events.Config{LinkOverrides: []events.LinkOverride{rounding}})
	w.Start(script{
		start: onFirst(func(n events.Node) { n.Exchange(port, nil) }),
		exchanged: func(a, b events.End, _ []int32) {
			for range byA {
				*got = append(*got, a.Receive(0.7))
			}
			for range byB {
				*got = append(*got, b.Receive(0.7))
			}
		},
	})
	return w
}

func TestAnExchangeMustBeReceivedAtBothEndsOfALinkThatChangesValues(t *testing.T) {
	var got []float64
	if _, err := startExchange(0, 1, 0, &got).TryStep(unit); err != nil || got[0] != 0.7 {
		t.Errorf("the exact link gave %v and %v", got, err)
	}
	got = nil
	if _, err := startExchange(1, 2, 2, &got).TryStep(unit); err != nil || !slices.Equal(got, []float64{1, 1, 1, 1}) {
		t.Errorf("the link that rounds gave %v and %v", got, err)
	}
	for _, calls := range [][2]int{{0, 0}, {4, 0}, {1, 2}, {2, 1}} {
		if e, err := startExchange(1, calls[0], calls[1], &got).TryStep(unit); e != nil || err != events.ErrUnreceived {
			t.Errorf("%v calls gave %v and %v", calls, e, err)
		}
	}
}

func TestReceivingOneExchangeDoesNotExcuseTheNext(t *testing.T) {
	w := pair(t, 1, events.Config{Link: events.Link{Noise: 1}})
	w.Start(script{
		start: func(n events.Node) { n.Exchange(0, nil) },
		exchanged: func(a, b events.End, _ []int32) {
			if a.ID() == 0 {
				a.Receive(1)
				b.Receive(1)
			}
		},
	})
	_, first := w.TryStep(unit)
	if _, second := w.TryStep(unit); first != nil || second != events.ErrUnreceived {
		t.Errorf("the exchanges gave %v and %v", first, second)
	}
}

// A program that loops until Step returns nil has no other way to learn that its run is invalid.
func TestStepPanicsIfAnExchangeWasNotReceived(t *testing.T) {
	defer func() {
		if cause := recover(); cause != events.ErrUnreceived {
			t.Errorf("Step panicked with %v, want ErrUnreceived", cause)
		}
	}()
	startExchange(1, 0, 0, nil).Step(unit)
}

func TestANegativeOrNonFiniteStepOrNoiseIsRefused(t *testing.T) {
	g, _, _ := topology.New(2, [][2]int{{0, 1}})
	for _, link := range []events.Link{
		{Noise: -1}, {Noise: math.NaN()}, {Quantize: events.Quantizer{Step: math.Inf(1)}},
	} {
		if _, err := events.NewWorld(g, 1, events.Config{Link: link}); err == nil {
			t.Errorf("%+v is accepted", link)
		}
	}
}

func TestAuxiliaryValuesAreRounded(t *testing.T) {
	got, _ := arrivals(t, events.Link{Quantize: events.Quantizer{Step: 1}}, 1,
		events.Entry{Coord: events.Auxiliary, Value: 0.7}, events.Entry{Coord: events.Auxiliary + 1, Value: 0.7})
	same(t, "values", values(got), []float64{1, 0.7})
}
