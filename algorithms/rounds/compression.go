package rounds

import (
	"fmt"

	"github.com/dyksim/dyksim/events"
)

// Compression says that an iteration's shared vector is compressed, and how. Advance must leave it in that form.
type Compression struct {
	// Values is the number of values that are sent of it, and so the most that may differ from 0.
	Values int
	// Encoding gives the size of the messages that carry them.
	Encoding events.Encoding
}

// With compression, the sets of missing and pending values hold positions from 0 to Values − 1. An entry has the
// value's real coordinate, and its position as the Version.

// sendCompressed sends b.entries, whose Coords are still positions in the compressed form of v.
func (b *barrier) sendCompressed(n events.Node, port int, tag int64, v []float64) {
	spareZeros := b.width
	for _, value := range v {
		if value != 0 {
			spareZeros--
		}
	}
	if spareZeros < 0 {
		panic(fmt.Sprintf("rounds: node %d shares a vector with %d nonzero values, but Compression.Values is %d: "+
			"compress the vector in Advance, and also in First unless LocalFirstStep is set",
			n.ID(), b.width-spareZeros, b.width))
	}
	b.support = b.support[:0]
	for c, value := range v {
		if value == 0 {
			spareZeros--
		}
		if value != 0 || spareZeros >= 0 {
			b.support = append(b.support, int32(c))
		}
	}
	for j, e := range b.entries {
		c := b.support[e.Coord]
		b.entries[j] = events.Entry{Coord: c, Version: uint32(e.Coord), Value: v[c]}
	}
	n.SendCompressed(port, tag, b.entries, b.compression.Encoding)
}

// storeCompressed is store for a compressed vector. Once all its values are in, the other coordinates are
// known to be 0.
func (b *barrier) storeCompressed(s int, m *events.Message) bool {
	values, before := b.inbox.At(s), b.slots[s].missing
	if int(before) == b.width {
		clear(values)
	}
	for j, e := range m.Entries {
		if b.missing.remove(s, int(e.Version)) {
			values[e.Coord] = e.Value
			b.slots[s].missing--
		} else {
			m.MarkStale(j)
		}
	}
	if before > 0 && b.slots[s].missing == 0 {
		m.MarkComplete()
	}
	return b.slots[s].missing < before
}
