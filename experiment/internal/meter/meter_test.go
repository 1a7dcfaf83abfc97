package meter

import (
	"slices"
	"testing"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/calls"
	"github.com/dyksim/dyksim/problem"
)

func TestASharedFunctionIsChargedToTheNodeThatCallsIt(t *testing.T) {
	square, err := convex.Quadratic([][]float64{{2}}, nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	shared := []problem.Term{{Function: square}}
	p := &problem.Problem{Dim: 1, Terms: [][]problem.Term{shared, shared, shared}}
	m := &Meter{Counts: calls.Counts{ByNode: make([]calls.Kinds, 3)}}
	counted := m.Attach(p, true)
	on := func(node int) convex.Smooth { return counted.Terms[node][0].Function.(convex.Smooth) }
	x, dst := []float64{3}, []float64{0}
	on(0).Value(x)
	on(1).Prox(dst, x, 1)
	on(1).Prox(dst, x, 1)
	on(2).Subgradient(dst, x)
	m.Paused = true
	on(0).Prox(dst, x, 1)
	on(0).Subgradient(dst, x)
	if m.Totals != (calls.Totals{Gradients: 1, Proxes: 2}) {
		t.Errorf("the meter reads %+v", m.Totals)
	}
	got := []events.Called{m.Take(0), m.Take(1), m.Take(2), m.Take(1)}
	if want := []events.Called{0, events.CalledProx, events.CalledGradient, 0}; !slices.Equal(got, want) {
		t.Errorf("the nodes have called %v, want %v", got, want)
	}
	if plain, all := m.Detach(counted); !all || plain.Terms[2][0] != shared[0] || p.Terms[0][0] != shared[0] {
		t.Errorf("the functions did not come back: %v", plain.Terms)
	}
}
