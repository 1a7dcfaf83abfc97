package baselines

import "github.com/dyksim/dyksim/algorithms/rounds"

// Synchronous reports whether the method iterates in lockstep. The outcome of a run then counts iterations.
func (a *Algorithm) Synchronous() bool {
	_, ok := a.handler.(*rounds.Algorithm)
	return ok
}
