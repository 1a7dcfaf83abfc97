package engine

import (
	"math/bits"
	"slices"
)

// queue is a monotone priority queue: no entry is pushed with a time earlier than the clock. The earliest few entries
// are kept sorted in front, and the rest wait unsorted in the wheel. These invariants hold between calls:
//
//   - front[next:] is sorted, and each of its entries is strictly earlier than every entry in the wheel.
//   - Entries with the same time are all in one place, either in front or in a single bucket, in the order in which
//     they were pushed. Ties are therefore first in, first out, without a sequence number.
//
// To remove the earliest entry, call refill if the front is empty, and then call popFront.
type queue struct {
	size  int // the number of entries, including those of cancelled events
	front []entry
	next  int // front[:next] has already been popped
	wheel wheel
}

type entry struct {
	at     Time
	handle Handle
}

// frontLimit bounds the number of entries that one insertion into the front may have to move.
const frontLimit = 2 * chunkSize

func (q *queue) frontIsEmpty() bool { return q.next == len(q.front) }

// push adds an entry, which must not be earlier than the clock.
func (q *queue) push(e entry) {
	q.size++
	if q.frontIsEmpty() || e.at > q.front[len(q.front)-1].at {
		q.wheel.add(e)
		return
	}
	q.pushFront(e)
}

// pushFront inserts an entry that is no later than the last one in front. If the front is too long to insert into, it
// is moved back to the wheel instead. An entry that ties with the last one needs no moves, so it is always appended.
func (q *queue) pushFront(e entry) {
	waiting := q.front[q.next:]
	if len(waiting) >= frontLimit && e.at < waiting[len(waiting)-1].at {
		for _, w := range waiting {
			q.wheel.add(w)
		}
		q.wheel.add(e)
		q.front, q.next = q.front[:0], 0
		return
	}
	if q.next > len(waiting)+frontLimit { // Reclaim the space of the entries that have been popped.
		q.front, q.next = append(q.front[:0], waiting...), 0
	}
	q.front = append(q.front, e)
	insertLast(q.front[q.next:])
}

// refill moves the earliest entries from the wheel to the front, which must be empty. It may move none if no entry is
// at or before limit. Because it can advance the wheel's base, the clock must reach the earliest entry or limit
// before the next push.
func (q *queue) refill(limit Time) {
	q.front, q.next = q.wheel.takeEarliest(limit, q.front[:0]), 0
}

// popFront removes and returns the first entry in front, if it is at or before limit. It is separate from refill so
// that it is small enough to be inlined.
func (q *queue) popFront(limit Time) (entry, bool) {
	if q.frontIsEmpty() || q.front[q.next].at > limit {
		return entry{}, false
	}
	q.next++
	q.size--
	return q.front[q.next-1], true
}

// peek visits the entries in front and then the earliest buckets, up to a total of room entries. It stops at the
// first bucket that does not fit as a whole.
func (q *queue) peek(room int, visit func([]entry)) {
	waiting := q.front[q.next:]
	visit(waiting[:min(room, len(waiting))])
	room -= len(waiting)
	for level, occupied := range q.wheel.occupied {
		for ; occupied != 0; occupied &= occupied - 1 {
			first := q.wheel.buckets[level][bits.TrailingZeros64(occupied)].first
			for c := first; c != nil; c = c.next {
				room -= c.used
				if room < 0 {
					return
				}
			}
			for c := first; c != nil; c = c.next {
				visit(c.entries[:c.used])
			}
		}
	}
}

// removeCancelled removes the entries for which keep returns false.
func (q *queue) removeCancelled(keep func(Handle) bool) {
	kept := slices.DeleteFunc(q.front[q.next:], func(e entry) bool { return !keep(e.handle) })
	q.front = q.front[:q.next+len(kept)]
	q.size = len(kept) + q.wheel.removeCancelled(keep)
}

// insertLast is one step of an insertion sort. It moves the last entry to its place among the others, which must be
// sorted. The entry ends up after any others with the same time.
func insertLast(entries []entry) {
	i := len(entries) - 1
	e := entries[i]
	for ; i > 0 && entries[i-1].at > e.at; i-- {
		entries[i] = entries[i-1]
	}
	entries[i] = e
}
