package engine

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// If the size were too small, cancelled events would be removed too late, and could fill the memory.
func TestTheQueueKnowsItsSizeThroughStepsAndCancellations(t *testing.T) {
	var e Engine[int]
	r := rand.New(rand.NewPCG(1, 0))
	for round := range 10_000 {
		h := e.After(Time(r.IntN(1000)), round)
		switch {
		case round%50 == 0:
			e.Step()
		case round%10 > 0:
			e.Cancel(h)
		}
		if round%500 == 0 {
			held := 0
			e.queue.peek(round+1, func(entries []entry) { held += len(entries) })
			if e.queue.size != held || held > 2*e.Pending()+1100 {
				t.Fatalf("round %d: the queue holds %d entries and counts %d, for %d events",
					round, held, e.queue.size, e.Pending())
			}
		}
	}
}

func TestPeekStaysWithinTheRoomThatIsLeft(t *testing.T) {
	var e Engine[int]
	for id := range 5 {
		e.At(Time(id), id)
	}
	if got := e.Peek(append(make([]int, 0, 3), -1)); !slices.Equal(got, []int{-1, 0, 1}) {
		t.Errorf("got %v, want [-1 0 1]", got)
	}
}
