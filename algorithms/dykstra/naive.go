package dykstra

import (
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
)

// naive has each node send its estimate to every neighbour after each turn, and
// average with whatever arrives. The sender does not move to match, so
// Σ x_i + Σ z drifts.
type naive struct{ *state }

func newNaive(s *state, _ Options) handler { return &naive{s} }

func (v *naive) Start(n events.Node) {
	v.startModels(n.ID())
	v.Woken(n)
}

// Woken begins a turn.
func (v *naive) Woken(n events.Node) { v.computeTurn(n) }

func (v *naive) Computed(n events.Node) {
	if !v.finishStep(n) || n.SleepIfIsolated() {
		return
	}
	i := n.ID()
	var slowest engine.Time
	for p := range n.OutPorts() {
		slowest = max(slowest, n.TypicalLatency(p))
		if !n.Sending(p) {
			n.SendVector(p, 0, v.x(i))
		}
	}
	if n.TypicalCompute() == 0 {
		// If turns take no time, starting the next one at once would stop the clock.
		n.SetTimer(slowest)
		return
	}
	v.Woken(n)
}

func (v *naive) Received(n events.Node, m *events.Message) {
	x := v.x(n.ID())
	for _, e := range m.Entries {
		mean := (x[e.Coord] + e.Value) / 2
		v.step.addMove(move{}.with(x[e.Coord], mean), v.fullWeight)
		x[e.Coord], v.step.Mixed = mean, true
	}
}
