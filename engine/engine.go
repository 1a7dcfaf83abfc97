package engine

import (
	"fmt"
	"math"
)

// Engine holds the clock and the pending events, which are values of type E. It delivers events in order of time, and
// events with the same time in the order in which they were scheduled. The clock never runs backwards, and no pending
// event is earlier than the clock. Each operation takes amortised constant time.
//
// The zero value is ready to use. An Engine must not be copied after its first use, and is not safe for concurrent
// use.
type Engine[E any] struct {
	now     Time
	pending int // the number of events that are scheduled, and neither delivered nor cancelled
	slots   []slot[E]
	free    uint32 // the head of the free list: 1 + the index of a slot, or 0 if the list is empty
	// The queue holds one handle for each pending event. Cancellation is lazy: a cancelled event's handle stays in
	// the queue, out of date, until it reaches the front or Cancel cleans the queue.
	queue queue
}

// Handle identifies a scheduled event, for [Engine.Cancel]. The zero Handle identifies no event.
type Handle struct{ slot, generation uint32 }

// A slot stores one pending event, or is free. Its generation starts at 1, and increases whenever its event is
// delivered or cancelled. A handle is therefore pending exactly as long as its generation equals that of its slot.
type slot[E any] struct {
	generation uint32
	nextFree   uint32 // like Engine.free
	event      E
}

// Now returns the time on the clock.
func (e *Engine[E]) Now() Time { return e.now }

// Pending returns the number of events still to be delivered.
func (e *Engine[E]) Pending() int { return e.pending }

// At schedules an event for the time t. An event for the time [Never] is dropped. At panics if t is in the past.
func (e *Engine[E]) At(t Time, event E) Handle {
	if t < e.now {
		panic(fmt.Sprintf("engine: an event was scheduled in the past, for tick %d when it is tick %d", t, e.now))
	}
	if t == Never {
		return Handle{}
	}
	if e.free == 0 {
		e.addSlot()
	}
	s := &e.slots[e.free-1]
	h := Handle{e.free - 1, s.generation}
	e.free, s.event = s.nextFree, event
	e.pending++
	e.queue.push(entry{t, h})
	return h
}

// After schedules an event for the time d from now. A time past the end of the clock counts as [Never]. After panics
// if d is negative.
func (e *Engine[E]) After(d Time, event E) Handle {
	if d < 0 {
		panic("engine: an event was scheduled after a negative delay")
	}
	return e.At(e.now.Add(d), event)
}

// Cancel withdraws an event, and reports whether it was still pending. A cancelled event never advances the clock.
func (e *Engine[E]) Cancel(h Handle) bool {
	if !e.isPending(h) {
		return false
	}
	e.release(h)
	// Clean the queue when more than half of it is cancelled. That takes linear time, which is amortised over the
	// cancellations since the last cleaning.
	const slack = 1024
	if e.queue.size > 2*e.pending+slack {
		e.queue.removeCancelled(e.isPending)
	}
	return true
}

// Step advances the clock to the next event, and returns that event. If no event is pending, it returns false and
// leaves the clock unchanged.
func (e *Engine[E]) Step() (E, bool) { return e.StepUntil(Never) }

// StepUntil is like [Engine.Step], but delivers only an event at or before limit. If there is none, it returns false
// and advances the clock to limit, unless limit is [Never] or in the past.
func (e *Engine[E]) StepUntil(limit Time) (event E, ok bool) {
	for e.pending > 0 {
		if e.queue.frontIsEmpty() {
			e.queue.refill(limit)
		}
		next, ok := e.queue.popFront(limit)
		if !ok {
			break
		}
		if s := &e.slots[next.handle.slot]; s.generation == next.handle.generation {
			e.now, event = next.at, s.event
			e.release(next.handle)
			return event, true
		}
	}
	if limit != Never {
		e.now = max(e.now, limit)
	}
	return event, false
}

// RunUntil passes each event at or before limit to handle, which may schedule and cancel other events. It then
// advances the clock as [Engine.StepUntil] does.
func (e *Engine[E]) RunUntil(limit Time, handle func(E)) {
	for event, ok := e.StepUntil(limit); ok; event, ok = e.StepUntil(limit) {
		handle(event)
	}
}

// Peek appends some of the earliest pending events to dst, in no particular order and without exceeding the capacity
// of dst. It may append none, and it does not change the engine. A large model can use it to prefetch the memory that
// those events will need.
func (e *Engine[E]) Peek(dst []E) []E {
	e.queue.peek(cap(dst)-len(dst), func(entries []entry) {
		for _, next := range entries {
			if e.isPending(next.handle) {
				dst = append(dst, e.slots[next.handle.slot].event)
			}
		}
	})
	return dst
}

// addSlot adds one slot, which becomes the whole free list. It quadruples the capacity when that runs out. Unused
// capacity is never touched and so costs no physical memory, whereas the small growth steps of append would leave
// behind garbage four times the size of the slots.
func (e *Engine[E]) addSlot() {
	if len(e.slots) == cap(e.slots) {
		e.slots = append(make([]slot[E], 0, 4*len(e.slots)), e.slots...)
	}
	e.slots = append(e.slots, slot[E]{generation: 1})
	e.free = uint32(len(e.slots))
}

func (e *Engine[E]) isPending(h Handle) bool {
	return int(h.slot) < len(e.slots) && e.slots[h.slot].generation == h.generation
}

// release frees the slot of a pending event, which puts its handle out of date. It clears the event, so that whatever
// the event points to can be garbage collected.
func (e *Engine[E]) release(h Handle) {
	e.slots[h.slot] = slot[E]{generation: h.generation + 1, nextFree: e.free}
	e.pending--
	// A slot that has used up its generations is never reused, so no handle is ever issued twice.
	if h.generation+1 != math.MaxUint32 {
		e.free = h.slot + 1
	}
}
