package events

import "github.com/dyksim/dyksim/engine"

// OldestInFlight returns the time at which the oldest message that is still on its way was sent, or engine.Never if
// there is none. It looks at every message, so it is meant for the end of a run.
func (w *World) OldestInFlight() engine.Time {
	free := make([]bool, len(w.packets.blocks)*blockSize)
	for _, id := range w.packets.free {
		free[id] = true
	}
	oldest := engine.Never
	for id := range free {
		if !free[id] {
			oldest = min(oldest, w.packets.at(int32(id)).sent)
		}
	}
	return oldest
}
