package engine

import (
	"math/bits"
	"slices"
)

// wheel is a hierarchical timing wheel, also known as a radix queue. It reads a time as a number with digits of five
// bits. An entry's level is the most significant digit in which its time differs from base, and its bucket at that
// level is the value of that digit in its time. No entry is earlier than base, so the earliest entries are in the
// lowest occupied bucket of the lowest occupied level.
//
// When that bucket has too many entries to sort, base advances into the bucket's range of times, and the entries are
// redistributed over lower levels. In this way the buckets adapt to delays of any scale.
type wheel struct {
	base       Time           // never later than the clock
	levels     uint64         // a bit for each level that has entries
	occupied   [levels]uint64 // a bit for each bucket that has entries
	buckets    [levels][digits]bucket
	freeChunks *chunk // shared by all buckets
}

const (
	digitBits = 5
	digits    = 1 << digitBits
	levels    = 63/digitBits + 1
	// A chunk takes 448 bytes. If its size were a power of two, all chunks would compete for the same cache sets.
	chunkSize = 27
)

// A bucket is a linked list of chunks, with its entries in the order in which they were added. All buckets share one
// free list of chunks, so memory depends on the number of entries and not on which buckets they crowd into.
type bucket struct{ first, last *chunk }

type chunk struct {
	next    *chunk
	used    int
	entries [chunkSize]entry
}

// add appends an entry to its bucket. Here and below, "% 64" tells the compiler that a shift is in range, which saves
// a check.
func (w *wheel) add(e entry) {
	level := uint(bits.Len64(uint64(e.at^w.base)|1)-1) / digitBits
	digit := uint64(e.at) >> (level * digitBits % 64) % digits
	b := &w.buckets[level][digit]
	c := b.last
	if c == nil || c.used == chunkSize {
		c = w.appendChunk(b)
	}
	w.levels |= 1 << (level % 64)
	w.occupied[level] |= 1 << digit
	c.entries[c.used] = e
	c.used++
}

// takeEarliest moves the entries of the earliest bucket to out, which must be empty, in sorted order. It may move
// none if no entry is at or before limit.
func (w *wheel) takeEarliest(limit Time, out []entry) []entry {
	for w.levels != 0 {
		level := uint(bits.TrailingZeros64(w.levels))
		digit := uint(bits.TrailingZeros64(w.occupied[level]))
		shift := level * digitBits % 64
		if start := (w.base>>shift&^(digits-1) | Time(digit)) << shift; start > limit {
			break
		}
		if c := w.buckets[level][digit].first; c.next == nil {
			w.markEmpty(level, digit)
			return c.drainSorted(slices.Grow(out, chunkSize))
		}
		c := w.detach(level, digit)
		if level > 0 {
			w.redistribute(c, limit)
			continue
		}
		for ; c != nil; c = w.recycle(c) { // All the entries of a bucket at level 0 have the same time.
			out = append(out, c.entries[:c.used]...)
		}
		break
	}
	return out
}

// drainSorted moves a chunk's entries to out with a stable sort. It finds each entry's place by counting those that
// precede it. That takes quadratic time, but for so few entries it is faster than a comparison sort, whose branches
// would be mispredicted.
func (c *chunk) drainSorted(out []entry) []entry {
	entries := c.entries[:c.used]
	out = out[:len(entries)]
	for i, e := range entries {
		place := 0
		for j := range entries {
			// The sign bit is 1 if entry j is earlier, or if it has the same time and j < i.
			place += int(uint64(entries[j].at-e.at+Time(j-i)>>63) >> 63)
		}
		out[place] = e
	}
	c.used = 0
	return out
}

// redistribute takes the chunks of the earliest bucket, advances base, and adds their entries again. The new base is
// the earliest entry's time or limit, whichever is earlier, since the clock is certain to get that far.
func (w *wheel) redistribute(first *chunk, limit Time) {
	base := limit
	for c := first; c != nil; c = c.next {
		for _, e := range c.entries[:c.used] {
			base = min(base, e.at)
		}
	}
	w.base = base
	for c := first; c != nil; c = w.recycle(c) {
		for _, e := range c.entries[:c.used] {
			w.add(e)
		}
	}
}

// removeCancelled removes the entries for which keep returns false, and returns the number of those that remain.
func (w *wheel) removeCancelled(keep func(Handle) bool) (kept int) {
	for level, occupied := range w.occupied {
		for ; occupied != 0; occupied &= occupied - 1 {
			for c := w.detach(uint(level), uint(bits.TrailingZeros64(occupied))); c != nil; c = w.recycle(c) {
				for _, e := range c.entries[:c.used] {
					if keep(e.handle) {
						w.add(e)
						kept++
					}
				}
			}
		}
	}
	return kept
}

// detach empties a bucket and returns its list of chunks. It leaves an empty chunk in the bucket, because the test
// for a missing chunk in add would otherwise be hard to predict.
func (w *wheel) detach(level, digit uint) *chunk {
	b := &w.buckets[level][digit]
	first := b.first
	*b = bucket{}
	w.appendChunk(b)
	w.markEmpty(level, digit)
	return first
}

func (w *wheel) markEmpty(level, digit uint) {
	w.occupied[level] &^= 1 << (digit % 64)
	if w.occupied[level] == 0 {
		w.levels &^= 1 << (level % 64)
	}
}

// appendChunk appends an empty chunk to a bucket, and returns it.
func (w *wheel) appendChunk(b *bucket) *chunk {
	c := w.freeChunks
	if c == nil {
		c = new(chunk)
	}
	w.freeChunks, c.next, c.used = c.next, nil, 0
	if b.last == nil {
		b.first = c
	} else {
		b.last.next = c
	}
	b.last = c
	return c
}

// recycle puts a chunk on the free list, and returns the chunk that followed it in its bucket.
func (w *wheel) recycle(c *chunk) (next *chunk) {
	next, c.next, w.freeChunks = c.next, w.freeChunks, c
	return next
}
