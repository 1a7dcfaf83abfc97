package baselines

import "github.com/dyksim/dyksim/algorithms/rounds"

// Synchronous reports whether the method iterates in lockstep. The outcome of a run then counts iterations.
func (a *Algorithm) Synchronous() bool {
	switch a.handler.(type) {
	case *rounds.Algorithm, *live:
		return true
	}
	return false
}
