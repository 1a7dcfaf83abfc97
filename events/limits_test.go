package events_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/topology"
)

func TestATypicalDelayIsTheMeanOrForAHeavyTailTheMedian(t *testing.T) {
	for want, d := range map[engine.Time]events.Delay{
		3 * unit:        must(events.Uniform(1, 5)),
		2 * unit:        must(events.Uniform(2, 2)),
		4 * unit:        must(events.Exponential(4)),
		5 * unit:        must(events.Lognormal(5, 0)),
		12 * unit:       must(events.Pareto(3, 0.5)),
		6 * unit:        must(events.Empirical([]float64{1, 2, 15})),
		1:               must(events.Uniform(0, 1e-9)),
		1_414_213_562:   must(events.Pareto(1, 2)),
		1_259_921_050:   must(events.Pareto(1, 3)), // rounded up
		engine.Never:    must(events.Pareto(1, 0.01)),
		engine.Time(0):  must(events.Pareto(0, 1)),
		engine.Unit / 2: fixed(0.5),
	} {
		same(t, "typical delay", d.Typical(), want)
	}
	edge := must(events.Pareto(0x1p31/1e9, 1.0/32))
	same(t, "a median of 2⁶³ ticks", edge.Typical(), engine.Never)
}

func TestADelayOutOfRangeIsRefusedByName(t *testing.T) {
	refusal := func(_ events.Delay, err error) error { return err }
	for want, err := range map[string]error{
		"swap them":     refusal(events.Uniform(2, 1)),
		"sigma is -1":   refusal(events.Lognormal(1, -1)),
		"sigma is +Inf": refusal(events.Lognormal(1, math.Inf(1))),
		"shape is 0":    refusal(events.Pareto(1, 0)),
		"shape is +Inf": refusal(events.Pareto(1, math.Inf(1))),
		"no samples":    refusal(events.Empirical(nil)),
		"sample 2:":     refusal(events.Empirical([]float64{1, -1})),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

func TestSettingsAreRefusedJustOutsideTheirRange(t *testing.T) {
	g, _, _ := topology.New(3, [][2]int{{0, 1}, {1, 2}})
	for want, c := range map[string]events.Config{
		"": {
			Propagation: make([][2]engine.Time, 2), Pauses: []events.Pause{{Nodes: []int{0, 2}}},
			NodeFailures: &events.Failures{Up: fixed(1)},
		},
		"Duplication is invalid":    {Link: events.Link{Duplication: -0.1}},
		"Bandwidth is invalid: -1":  {Link: events.Link{Bandwidth: -1}},
		"Bandwidth is invalid: NaN": {Link: events.Link{Bandwidth: math.NaN()}},
		"CoordinatesPerMessage":     {Link: events.Link{CoordinatesPerMessage: -1}},
		"no node -1":                {Pauses: []events.Pause{{Nodes: []int{-1}}}},
		"start at 0 or later":       {Outages: []events.Outage{{From: -1}}},
		"1 pairs of propagation":    {Propagation: make([][2]engine.Time, 1)},
		"edge 0 has a negative ":    {Propagation: [][2]engine.Time{{0, -1}, {-1, 0}}},
	} {
		_, err := events.NewWorld(g, 1, c)
		if (err == nil) != (want == "") ||
			err != nil && (!strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n")) {
			t.Errorf("got the error %v, want a single one with %q", err, want)
		}
	}
}

func TestAQueueHoldsSixtyFourFullMessagesBehindTheOneThatIsLeaving(t *testing.T) {
	w := pair(t, 4, events.Config{Link: events.Link{Bandwidth: 4}})
	run(w, script{start: onFirst(func(n events.Node) { n.SetTimer(7 * unit) }), woken: func(n events.Node) {
		same(t, "sending", n.Sending(0), false)
		for range 70 {
			n.SendVector(0, 0, make([]float64, 4))
		}
		n.SetTimer(65 * unit)
	}}, 72*unit)
	same(t, "dropped in two bursts", w.LinkUsage(0).Sent.MessagesLost, 2*(70-65))
}

func TestAnEventListsEachCoordinateOfSeveralVectorsOnceAndNoControlValue(t *testing.T) {
	w := pair(t, 3, events.Config{})
	var fates []events.Fate
	w.Hooks.Flight = func(f events.Flight) { fates = append(fates, f.Fate) }
	w.Start(script{start: onFirst(func(n events.Node) {
		n.Send(0, 0, []events.Entry{{Coord: -1}, {Coord: 3}, {Coord: 5}, {Coord: 2}})
		n.Send(0, 0, nil)
	})})
	same(t, "event", *w.Step(0), events.Event{Kind: events.Received, Node: 1, Peer: 0, Coords: []int32{0, 2}})
	same(t, "idle with a message on its way", w.Idle(), false)
	w.Step(0)
	same(t, "idle", w.Idle(), true)
	same(t, "fates", fates, []events.Fate{events.Delivered, events.Delivered})
}

func TestTheHashTellsRunsApartByTimeKindPlaceAndSize(t *testing.T) {
	var seen []uint64
	for node := range 2 {
		for _, act := range []func(events.Node){
			events.Node.Compute,
			func(n events.Node) { n.SetTimer(0) },
			func(n events.Node) { n.SetTimer(1) },
			func(n events.Node) { n.SendVector(0, 0, []float64{0}) },
			func(n events.Node) { n.SendVector(0, 0, []float64{0, 0}) },
			func(n events.Node) { n.SetTimer(0); n.SendVector(0, 0, []float64{0}) },
		} {
			hash := run(pair(t, 2, events.Config{}), script{start: func(n events.Node) {
				if n.ID() == node {
					act(n)
				}
			}}, unit).Hash()
			if slices.Contains(seen, hash) {
				t.Errorf("run %d has the hash of run %d", len(seen), slices.Index(seen, hash))
			}
			seen = append(seen, hash)
		}
	}
}

func TestAMessageCountsItsFreshValues(t *testing.T) {
	var fresh []int
	run(pair(t, 3, events.Config{}), beacon(3, func(_ events.Node, m *events.Message) {
		fresh = append(fresh, m.Fresh())
		m.MarkStale(1)
		fresh = append(fresh, m.Fresh())
		m.Discard()
		fresh = append(fresh, m.Fresh())
	}), 0)
	same(t, "fresh values", fresh, []int{3, 2, 0})
}

func TestACostIsNeutralOnlyIfBothFactorsAreOne(t *testing.T) {
	for cost, want := range map[events.Cost]bool{{}: true, {Prox: 1}: true, {Prox: 2}: false, {Gradient: 2}: false} {
		same(t, "neutral", cost.Neutral(), want)
	}
}

// Steps take 100, and node 0 sends at the given time.
func TestACloseCallComesWithinAHundredthOfAStepAfterALongerJourney(t *testing.T) {
	for _, c := range []struct {
		sent    engine.Time
		latency float64
		want    int64
	}{{0, 99, 1}, {0, 98.9, 0}, {0, 101, 1}, {0, 101.1, 0}, {98, 1, 0}} {
		w := run(pair(t, 1, events.Config{Compute: fixed(100), Link: events.Link{Latency: fixed(c.latency)}}), script{
			start:    func(n events.Node) { n.Compute(); n.SetTimer(c.sent * unit) },
			computed: events.Node.Compute,
			woken:    onFirst(func(n events.Node) { n.Send(0, 0, nil) }),
		}, 150*unit)
		if got, _ := w.CloseCalls(); got != c.want {
			t.Errorf("%+v: %d close calls", c, got)
		}
	}
}

func TestTheHigherNumberLeadsIfEitherEndHasRandomSteps(t *testing.T) {
	for seed := range uint64(16) {
		random := []events.ComputeOverride{{Nodes: []int{int(seed % 2)}, Delay: must(events.Exponential(1))}}
		w := pair(t, 1, events.Config{Seed: engine.Seed{Base: seed}, ComputeOverrides: random})
		run(w, script{start: func(n events.Node) {
			same(t, "leads", n.Leads(0), n.ID() == 1)
		}}, 0)
	}
}

func TestAStepOfNoTimeDoesNotOvertakeAMessage(t *testing.T) {
	w := pair(t, 1, events.Config{})
	w.Start(script{start: func(n events.Node) {
		if n.ID() == 0 {
			n.Send(0, 0, nil)
		} else {
			n.Compute()
		}
	}})
	same(t, "first event", w.Step(0).Kind, events.Received)
}

func TestAsManyValuesAsAVectorHasNeedNotCoverIt(t *testing.T) {
	w := pair(t, 2, events.Config{})
	w.Start(script{start: onFirst(func(n events.Node) { n.Send(0, 0, []events.Entry{{Coord: 1}, {Coord: 3}}) })})
	same(t, "the coordinates", w.Step(0).Coords, []int32{1})
}
