package experiment

import (
	"fmt"

	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/scenarios"
)

// setUp makes the algorithm, on functions that count its calls. All else gets the
// functions themselves, in the setup as the algorithm's constructor has left it.
func (s *simulation) setUp(given *scenarios.Setup) (err error) {
	theirs := *given
	theirs.Problem = s.meter.Attach(given.Problem, s.options.Algorithm != nil || !given.Algorithm.Builtin())
	s.algorithm, err = newAlgorithm(&theirs, s.options)
	if err != nil {
		return err
	}
	s.setup = new(theirs)
	s.setup.Problem, s.counted = s.meter.Detach(theirs.Problem)
	if s.counted {
		return nil
	}
	if !given.World.Cost.Neutral() {
		return fmt.Errorf("%s: %w: %s: remove compute.cost", given.Name, ErrUnsuitable, uncounted)
	}
	for _, q := range metrics.Quantities() {
		if q.Calls && given.Stop.Budget(q.Name) > 0 {
			return fmt.Errorf("%s: %w: %s: remove stop.%s", given.Name, ErrUnsuitable, uncounted, q.Name)
		}
	}
	s.remarks.Note("calls_uncounted", "gradients and proxes are empty: %s.", uncounted)
	return nil
}

const uncounted = "a program's own algorithm uses a function that has methods of its own, or that it put in itself, and whose calls cannot be counted"
