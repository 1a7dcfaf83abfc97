package mobility

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/internal/input/contactfile"
)

// The nodes are moved in small steps towards the same waypoints, and their distances are compared with the contacts.
func TestContactsAgreeWithSteppedMotion(t *testing.T) {
	const step = 0.05
	w, seed := Waypoint{Nodes: 5, Radius: 0.25, Speed: 0.04, Duration: 200}, engine.Seed{Base: 3}
	contacts := w.Contacts(seed)
	streams, at, goal := make([]engine.Stream, w.Nodes), make([]complex128, w.Nodes), make([]complex128, w.Nodes)
	draw := func(i int) complex128 { return complex(streams[i].Float64(), streams[i].Float64()) }
	for i := range streams {
		streams[i] = seed.Stream("motion", i)
		at[i], goal[i] = draw(i), draw(i)
	}
	seen := map[bool]int{}
	for k := 1; k < int(w.Duration/step); k++ {
		for i := range at {
			left := step * w.Speed
			for cmplx.Abs(goal[i]-at[i]) < left {
				left, at[i], goal[i] = left-cmplx.Abs(goal[i]-at[i]), goal[i], draw(i)
			}
			at[i] += cmplx.Rect(left, cmplx.Phase(goal[i]-at[i]))
			for j := range i {
				now, distance := float64(k)*step, cmplx.Abs(at[i]-at[j])
				listed := slices.ContainsFunc(contacts, func(c contactfile.Contact) bool {
					return int(c.A) == j && int(c.B) == i && c.From <= now && now <= c.To
				})
				if seen[listed]++; listed != (distance < w.Radius) && math.Abs(distance-w.Radius) > 1e-9 {
					t.Fatalf("at time %v nodes %d and %d are %v apart, and in contact: %v", now, j, i, distance, listed)
				}
			}
		}
	}
	if seen[true] < 1000 || seen[false] < 1000 {
		t.Errorf("the pairs were in and out of contact %v times, which tests too little", seen)
	}
}
