package engine

import (
	"container/heap"
	"fmt"
)

// Engine holds the clock and the pending events, which are values of type E.
// The zero value is ready to use. It is not safe for concurrent use.
type Engine[E any] struct {
	now     Time
	queue   queue[E]
	serial  uint64
	pending map[Handle]*entry[E]
}

// Handle names a scheduled event, for [Engine.Cancel]. The zero Handle names none.
type Handle struct{ serial uint64 }

type entry[E any] struct {
	at     Time
	handle Handle
	index  int
	event  E
}

type queue[E any] []*entry[E]

func (q queue[E]) Len() int { return len(q) }
func (q queue[E]) Less(i, j int) bool {
	return q[i].at < q[j].at || q[i].at == q[j].at && q[i].handle.serial < q[j].handle.serial
}
func (q queue[E]) Swap(i, j int) { q[i], q[j] = q[j], q[i]; q[i].index, q[j].index = i, j }
func (q *queue[E]) Push(x any)   { e := x.(*entry[E]); e.index = len(*q); *q = append(*q, e) }
func (q *queue[E]) Pop() any     { e := (*q)[len(*q)-1]; *q = (*q)[:len(*q)-1]; return e }

// Now returns the time on the clock.
func (e *Engine[E]) Now() Time { return e.now }

// Pending returns the number of events still to be delivered.
func (e *Engine[E]) Pending() int { return len(e.queue) }

// At schedules an event for time t. An event at Never is dropped.
func (e *Engine[E]) At(t Time, event E) Handle {
	if t < e.now {
		panic(fmt.Sprintf("engine: event scheduled in the past, at tick %d when the clock reads %d", t, e.now))
	}
	if t == Never {
		return Handle{}
	}
	if e.pending == nil {
		e.pending = map[Handle]*entry[E]{}
	}
	e.serial++
	n := &entry[E]{at: t, handle: Handle{e.serial}, event: event}
	e.pending[n.handle] = n
	heap.Push(&e.queue, n)
	return n.handle
}

// After schedules an event for a delay d from now.
func (e *Engine[E]) After(d Time, event E) Handle {
	if d < 0 {
		panic(fmt.Sprintf("engine: negative delay of %d ticks", d))
	}
	return e.At(e.now.Add(d), event)
}

// Cancel withdraws an event, and reports whether it was still pending.
func (e *Engine[E]) Cancel(h Handle) bool {
	n, ok := e.pending[h]
	if ok {
		delete(e.pending, h)
		heap.Remove(&e.queue, n.index)
	}
	return ok
}

// Step moves the clock to the next event and returns it.
func (e *Engine[E]) Step() (E, bool) { return e.StepUntil(Never) }

// StepUntil is Step for the events at or before limit.
func (e *Engine[E]) StepUntil(limit Time) (event E, ok bool) {
	if len(e.queue) == 0 || e.queue[0].at > limit {
		if limit != Never {
			e.now = max(e.now, limit)
		}
		return event, false
	}
	n := e.queue[0]
	e.Cancel(n.handle)
	e.now = n.at
	return n.event, true
}

// RunUntil hands every event at or before limit to handle.
func (e *Engine[E]) RunUntil(limit Time, handle func(E)) {
	for event, ok := e.StepUntil(limit); ok; event, ok = e.StepUntil(limit) {
		handle(event)
	}
}
