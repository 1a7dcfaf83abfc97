package dykstra

import (
	"math"

	"github.com/dyksim/dyksim/engine"
)

// token is one end's view of one coordinate of a courier. It alternates between two states: take makes it
// held, and release sends it away again.
type token struct {
	ownMass float64 // the net mass that this end has put in
	// word holds the bits of the far end's mass while the token is held, and the time to resend it while it is
	// away. They share a field because tokens take most of a large run's memory.
	word uint64
	// version rises by one at each edge step. Only the next one is accepted, so
	// the two ends step in strict alternation.
	version uint32
	held    bool
}

// take makes this end the holder, given the far end's mass.
func (t *token) take(farMass float64, version uint32) {
	t.word, t.version, t.held = math.Float64bits(farMass), version, true
}

// mass returns both ends' mass in a token that is held.
func (t *token) mass() float64 { return t.ownMass + math.Float64frombits(t.word) }

// release ends an edge step in which this end added some mass to the token. It returns the token's new
// mass, and makes the token due to be sent.
func (t *token) release(added float64) (mass float64) {
	t.ownMass += added
	mass = t.mass()
	t.word, t.version, t.held = 0, t.version+1, false
	return mass
}

// resendAt and setResendAt are for a token that is away.
func (t *token) resendAt() engine.Time      { return engine.Time(t.word) }
func (t *token) setResendAt(at engine.Time) { t.word = uint64(at) }
