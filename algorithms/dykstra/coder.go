package dykstra

import (
	"math/bits"
	"slices"

	"github.com/dyksim/dyksim/events"
)

// coder lets couriers send a few bits for each value, without an error floor.
//
// A token changes hands in strict alternation, so both ends can know each other's mass in it exactly, whatever is lost.
// The holder therefore sends only the change of its own mass. It rounds that change first, and then moves exactly the
// rounded amount, so that the remainder stays in x_i. Mass is conserved, and the rounding shrinks with the changes.
//
// Both ends add the same changes in the same order, so one end's farMass equals the other's ownMass to the last bit,
// except while a change is in transit. The first version of a token that each end sends declares its loan, as a change
// from 0. The edge steps begin after that.
type coder struct {
	*courier
	quantizer
	bits  int
	codes []code // like courier.tokens
	loans int    // the number of loans so far, each of which has lowered F a little

	// Scratch space: two vectors, and the scales of one message.
	wanted, levels, scales []float64
}

// code is the state of one token that only a run with few bits needs.
type code struct {
	farMass float64
	// The latest change of this end's mass is level·scale. It is kept so that every copy of a version is the same.
	scale    float64
	level    int16
	declared bool // true once the far end's loan has arrived
}

func newCoder(c *courier, bits int) *coder {
	return &coder{
		courier: c, quantizer: newQuantizer(bits), bits: bits, codes: make([]code, len(c.tokens)),
		wanted: make([]float64, c.dim), levels: make([]float64, c.dim),
	}
}

// codesOf takes a port among those of all nodes.
func (c *coder) codesOf(port int) []code { return c.codes[port*c.dim:][:c.dim] }

// roundLoan follows lend, and returns to x_i the part of the lent mass that cannot be declared. This lowers F a little.
func (c *coder) roundLoan(i, port int) {
	tokens, x := c.tokens[port*c.dim:][:c.dim], c.x(i)
	for k := range tokens {
		c.wanted[k] = tokens[k].ownMass
	}
	scale := c.round(c.levels, c.wanted)
	c.loans++
	for k, level := range c.levels {
		c.codesOf(port)[k], tokens[k].ownMass = code{scale: scale, level: int16(level)}, level*scale
		x[k] += (c.wanted[k] - tokens[k].ownMass) / c.nodes[i].weight
	}
}

// release adds level·scale to a token that is held, and sends it away. It returns the token's new mass, and the mass
// that was really added, which differs if the sum is rounded. The product itself is exact.
func (c *coder) release(port, k int, level, scale float64) (mass, added float64) {
	t, code := &c.tokens[port*c.dim+k], &c.codes[port*c.dim+k]
	code.level, code.scale = int16(level), scale
	before := t.ownMass
	mass = t.release(level * scale)
	return mass, t.ownMass - before
}

// mix replaces the edge step between a node and the tokens that it holds on one link.
//
// The exact step would move the mass g = κ(x_i − v), with κ = wμ/(w + μ). Moving a mass d instead raises F by
// (⟨d, g⟩ − ½‖d‖²)/κ. The quantizer ensures that ⟨d, g⟩ ≥ ‖d‖², so F rises by at least ½‖d‖²/κ = ½‖Δv_A‖², just as
// Proposition 3.16 says of an exact step.
func (c *coder) mix(i, port int) {
	tokens, x := c.tokens[port*c.dim:][:c.dim], c.x(i)
	weight, mu := c.nodes[i].weight, c.ends[port].weight
	clear(c.wanted)
	for k := range tokens {
		if tokens[k].held {
			c.wanted[k] = weight * (mu*x[k] - tokens[k].mass()) / (weight + mu)
		}
	}
	scale := c.round(c.levels, c.wanted)
	var moved move
	for k := range tokens {
		if tokens[k].held {
			u, v := x[k], tokens[k].mass()/mu
			mass, added := c.release(port, k, c.levels[k], scale)
			x[k] -= added / weight
			moved, c.step.Mixed = moved.weighted(u, x[k], weight).weighted(v, mass/mu, mu), true
		}
	}
	c.step.addMove(moved, 1)
}

// send sends the latest changes of the given tokens in place of their masses. Tokens that were released in different
// turns have different scales. So each value is a whole number, whose low bits hold the level plus top, and whose high
// bits say which of the message's scales applies.
func (c *coder) send(n events.Node, port int, tag int64, entries []events.Entry) {
	codes := c.codesOf(c.graph.FirstPort(n.ID()) + port)
	c.scales = c.scales[:0]
	for j, e := range entries {
		code := &codes[e.Coord]
		index := slices.Index(c.scales, code.scale)
		if index < 0 {
			index, c.scales = len(c.scales), append(c.scales, code.scale)
		}
		entries[j].Value = float64(index<<c.bits) + float64(code.level) + c.top
	}
	indexBits := bits.Len(uint(max(len(c.scales), 1) - 1))
	n.SendCompressed(port, tag, entries, events.Encoding{Bits: c.bits + indexBits, Scales: c.scales})
}

// receive takes in the next version of a token.
func (c *coder) receive(port int, e events.Entry, scales []float64) {
	t, code, word := &c.tokens[port*c.dim+int(e.Coord)], &c.codesOf(port)[e.Coord], int(e.Value)
	code.farMass += (float64(word&(1<<c.bits-1)) - c.top) * scales[word>>c.bits]
	t.take(code.farMass, e.Version)
	if !code.declared && e.Version == 1 {
		t.release(0) // This end has yet to declare its own loan, whose code is still in place.
	}
	code.declared = true
}
