package rounds

import (
	"math"
	"math/bits"
)

// wordSize is the number of bits in Entry.Version, which carries one word of a set in a request.
const wordSize = 32

// bitsets is a list of subsets of {0, …, size − 1}. Each takes stride consecutive words, and its bits from size on are
// always 0.
type bitsets struct {
	words        []uint32
	size, stride int
}

func newBitsets(count, size int) bitsets {
	stride := (size + wordSize - 1) / wordSize
	return bitsets{make([]uint32, count*stride), size, stride}
}

func (b *bitsets) at(set int) []uint32 { return b.words[set*b.stride:][:b.stride] }

// fill adds every number below size to a set.
func (b *bitsets) fill(set int) {
	words := b.at(set)
	for w := range words {
		words[w] = math.MaxUint32
	}
	words[b.stride-1] >>= b.stride*wordSize - b.size
}

func (b *bitsets) clear(set int) { clear(b.at(set)) }

// add sets the bits of mask in one word of a set, and returns how many of them were not set before.
func (b *bitsets) add(set, word int, mask uint32) int32 {
	w := &b.at(set)[word]
	added := bits.OnesCount32(mask &^ *w)
	*w |= mask
	return int32(added)
}

// remove removes a number from a set, and reports whether it was present.
func (b *bitsets) remove(set, number int) bool {
	w, bit := &b.at(set)[number/wordSize], uint32(1)<<(number%wordSize)
	was := *w&bit != 0
	*w &^= bit
	return was
}
