package dykstra

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
)

// courierPair starts two nodes with three coordinates, and returns the end that
// sends the first tokens and the one that awaits them.
func courierPair(o Options, c events.Config) (a *Algorithm, w *events.World, sender, receiver *courierEnd) {
	a, w = start(&problem.Problem{Dim: 3, Anchors: []float64{1, 2, 3, 7, 8, 9}, Terms: make([][]problem.Term, 2)},
		graph("path", 2, 0), o, c)
	sender, receiver = &couriersOf(a).ends[0], &couriersOf(a).ends[1]
	if couriersOf(a).tokens[0].version == 0 {
		sender, receiver = receiver, sender
	}
	return a, w, sender, receiver
}

// arrivals returns the tokens that are taken in until some time, message by message.
func arrivals(w *events.World, until engine.Time) (coords [][]int32) {
	for e := w.Step(until * engine.Unit); e != nil; e = w.Step(until * engine.Unit) {
		if len(e.Coords) > 0 {
			coords = append(coords, slices.Clone(e.Coords))
		}
	}
	return coords
}

func TestTokensThatDoNotFitGoWithTheNextMessage(t *testing.T) {
	for room, want := range map[int][][]int32{0: {{0, 1, 2}, {0, 1, 2}, {0, 1, 2}}, 2: {{0, 1}, {2}}} {
		c := constantDelays(1, 4.5)
		c.Link.CoordinatesPerMessage = room
		_, w, _, _ := courierPair(Options{Protocol: Courier}, c)
		if diff := cmp.Diff(want, arrivals(w, 16)[:len(want)]); diff != "" {
			t.Errorf("with room for %d (-want +got):\n%s", room, diff)
		}
	}
}

func TestAnEndTakesOnlyTokensOfTheCourierThatItHasLentTo(t *testing.T) {
	for name, spoil := range map[string]func(sender, receiver *courierEnd){
		"an older one":  func(_, receiver *courierEnd) { receiver.epoch++ },
		"a newer one":   func(sender, _ *courierEnd) { sender.epoch++ },
		"none is there": func(_, receiver *courierEnd) { receiver.lent = false },
	} {
		_, w, sender, receiver := courierPair(Options{Protocol: Courier}, constantDelays(1, 0.5))
		spoil(sender, receiver)
		if got := arrivals(w, 9); got != nil {
			t.Errorf("%s: the tokens %v were taken", name, got)
		}
	}
}

func TestARunIsUnsettledWhileAnEndStillLendsToACourierThatTheOtherHasLeft(t *testing.T) {
	for state := range 16 {
		a, _, one, other := courierPair(Options{Protocol: Courier}, events.Config{})
		one.lent, other.lent, one.epoch, other.epoch = state&1 != 0, state&2 != 0, int16(state>>2&1), int16(state>>3)
		want := [...]bool{false, other.lent, one.lent, false}[state>>2]
		if a.MeasureDual(nil).Unsettled != want {
			t.Errorf("with the ends %+v and %+v, Unsettled is not %v", *one, *other, want)
		}
	}
}

// A round trip and a turn take 16, so a silence of 800 is long.
func TestExpressSendsEightCopiesARoundTripAndIsNoSoonerStranded(t *testing.T) {
	c := constantDelays(1, 7.5)
	c.Link.Loss = 1
	a, w, sender, _ := courierPair(Options{Protocol: Express}, c)
	advance(w, 800)
	if sent, stranded := w.Totals().Messages, a.Stranded(w); sent != 400 || stranded != nil {
		t.Errorf("%d messages by time 800, and %v stranded", sent, stranded)
	}
	advance(w, 801)
	sender.lent = false // one end's loan is enough for a bias
	if stranded := a.Stranded(w); !slices.Equal(stranded, []int{0}) {
		t.Errorf("%v is stranded at time 801", stranded)
	}
}

func TestTheLedgerOfExpressAddsUpUntilItIsTaken(t *testing.T) {
	a, w, _, _ := courierPair(Options{Protocol: Express}, lossyWorld(0))
	untaken, other, _, _ := courierPair(Options{Protocol: Express}, lossyWorld(0))
	moved := 0.0
	for range 100 {
		w.Step(engine.Never)
		other.Step(engine.Never)
		step := a.TakeAscent()
		moved += step.Moved
		if step.Mixed != (step.Moved > 0) {
			t.Fatalf("with f = 0 only mixing moves a node, but the step is %+v", step)
		}
	}
	if got := untaken.TakeAscent().Moved; moved == 0 || !near(got, moved) {
		t.Errorf("the ledger has %v, want %v", got, moved)
	}
}

// Half of the hub's 4 tokens have a way at the cosine 0.6 to their last.
func TestAVisitMovesTheOvershootByItsShareOfTheTokens(t *testing.T) {
	r := newRelaxation(0, graph("star", 3, 0), 2)
	second := flowTrend{}.with(3, 5).with(4, 0)
	want := 1 - (1-initialBeta)*math.Exp(-adaptationRate*(0.6-neutralCosine)/2)
	if got := r.next(0, second); !near(got, want) {
		t.Errorf("β = %v, want %v", got, want)
	}
}

func TestACentresWaitForALinkDoublesOnlyAfterASilenceThatOutlastedIt(t *testing.T) {
	a, _ := start(consensusOn(0, 0), graph("path", 2, 0), Options{Proximal: 1}, events.Config{})
	for _, c := range []struct{ heardAt, patience int64 }{{16, 16}, {32, 16}, {49, 32}} {
		a.handler.(*nodeCentres).clocks[0] = c.heardAt
		a.handler.(*nodeCentres).hear(0, 0, 1)
		if got := a.handler.(*nodeCentres).links[0].patience; got != c.patience {
			t.Errorf("heard at %d, the link has the patience %d, want %d", c.heardAt, got, c.patience)
		}
	}
}

func couriersOf(a *Algorithm) *courier {
	if e, ok := a.handler.(*express); ok {
		return e.courier
	}
	return a.handler.(*courier)
}
