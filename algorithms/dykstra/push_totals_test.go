package dykstra

import (
	"slices"
	"testing"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
)

func TestBasesGoWithFourTotalsAndThenWithOneInSixteen(t *testing.T) {
	s, random := newSender(1), engine.Seed{}.Stream("bases", 0)
	var withBases []int
	for version := 1; version < 2*sharesPerBase; version++ {
		s.add(1, []float64{1})
		if len(s.next(nil, 100, &random)) > 2 {
			withBases = append(withBases, version)
		}
	}
	// Of the 1,020 totals after the four, 64 ± 8 should have them.
	if n := len(withBases) - 4; n < 40 || n > 88 || !slices.Equal(withBases[:4], []int{1024, 1025, 1026, 1027}) {
		t.Errorf("the bases went with the versions %v", withBases)
	}
}

func TestTheLastPartOfSomeTotalsIsWhatIsLeft(t *testing.T) {
	s, random := newSender(2), engine.Seed{}.Stream("bases", 0)
	s.add(1, []float64{5, 7})
	first, last := s.next(nil, 2, &random), s.next(nil, 2, &random)
	if len(first) != 2 || !slices.Equal(last, []events.Entry{{Coord: 1, Version: 1, Value: 7}}) || !s.ready() {
		t.Errorf("the parts are %v and %v", first, last)
	}
}

// A copy may have other noise on it than the first to arrive.
func TestATotalIsHeardOnce(t *testing.T) {
	var h receivedTotal
	for _, hear := range []func(events.Entry) bool{h.hearRest, h.hearBase} {
		if !hear(events.Entry{Version: sharesPerBase, Value: 1}) || hear(events.Entry{Version: sharesPerBase, Value: 2}) {
			t.Error("the first is no isNew, or its copy is")
		}
	}
	if h.total != (total{1, 1}) {
		t.Errorf("the total is %v", h.total)
	}
}

// A node merges only with what has weight, so such a mass would be lost.
func TestAMassWaitsWhileItsWeightIsRoundedAway(t *testing.T) {
	c := receivedCoord{heard: receivedTotal{total: total{rest: 3}, version: 1}}
	if c.matches(receivedTotal{version: 1}) || !c.matches(receivedTotal{total: total{rest: 0.5}, version: 1}) {
		t.Error("the mass must be taken when, and only when, the weight has grown")
	}
}
