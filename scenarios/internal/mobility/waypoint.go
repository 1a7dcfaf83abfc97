// Package mobility generates the contacts of moving nodes.
package mobility

import (
	"math"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/internal/input/contactfile"
)

// Waypoint describes random waypoint motion in the unit square. Each node starts at a uniformly random point, moves to
// another in a straight line at Speed, and at once sets off for the next. Two nodes are in contact while they are less
// than Radius apart.
type Waypoint struct {
	Nodes                   int
	Radius, Speed, Duration float64
}

// leg is one straight stretch of a path, along which the node is at origin + t·velocity until the time end. Points of
// the plane are complex numbers.
type leg struct {
	origin, velocity complex128
	end              float64
}

// Work estimates how many pairs of legs Contacts examines. A leg is about half a unit long.
func (w Waypoint) Work() float64 {
	return float64(w.Nodes) * float64(w.Nodes) * (1 + 2*w.Speed*w.Duration)
}

// Contacts returns the contacts from time 0 until Duration. Their times are exact, not sampled.
func (w Waypoint) Contacts(seed engine.Seed) (contacts []contactfile.Contact) {
	paths := make([][]leg, w.Nodes)
	for b := range paths {
		paths[b] = w.path(seed.Stream("motion", b))
		for a := range b {
			w.meet(paths[a], paths[b], func(from, to float64) {
				contacts = append(contacts, contactfile.Contact{A: int32(a), B: int32(b), From: from, To: to})
			})
		}
	}
	return contacts
}

func (w Waypoint) path(random engine.Stream) (legs []leg) {
	at := complex(random.Float64(), random.Float64())
	for t := 0.0; t < w.Duration; {
		goal := complex(random.Float64(), random.Float64())
		length := math.Sqrt(dot(goal-at, goal-at))
		velocity := (goal - at) * complex(w.Speed/length, 0)
		legs = append(legs, leg{at - velocity*complex(t, 0), velocity, min(t+length/w.Speed, w.Duration)})
		at, t = goal, legs[len(legs)-1].end
	}
	return legs
}

// meet reports the intervals in which two paths are in contact. A contact that spans several legs comes in pieces, each
// of which starts exactly where the one before ends.
func (w Waypoint) meet(a, b []leg, report func(from, to float64)) {
	for start := 0.0; len(a) > 0 && len(b) > 0; {
		// The nodes are |p + tv| apart, which is least at the time nearest.
		p, v, end := a[0].origin-b[0].origin, a[0].velocity-b[0].velocity, min(a[0].end, b[0].end)
		squaredSpeed := max(dot(v, v), math.SmallestNonzeroFloat64)
		nearest := -dot(p, v) / squaredSpeed
		gap := p + v*complex(nearest, 0)
		if room := w.Radius*w.Radius - dot(gap, gap); room > 0 {
			half := math.Sqrt(room / squaredSpeed)
			if from, to := max(start, nearest-half), min(end, nearest+half); from < to {
				report(from, to)
			}
		}
		if start = end; a[0].end == end {
			a = a[1:]
		} else {
			b = b[1:]
		}
	}
}

func dot(u, v complex128) float64 { return real(u)*real(v) + imag(u)*imag(v) }
