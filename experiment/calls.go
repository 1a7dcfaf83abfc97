package experiment

import (
	"fmt"

	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/scenarios"
)

// createAlgorithm sets s.algorithm and s.setup. The algorithm is given functions that count its calls. Everything else
// uses s.setup, which has the original functions and any changes that the algorithm's constructor has made.
func (s *simulation) createAlgorithm(given *scenarios.Setup) (err error) {
	metered := *given
	s.meter.Pricing = !given.World.Cost.Neutral()
	metered.Problem = s.meter.Attach(given.Problem, s.options.Algorithm != nil || !given.Algorithm.Builtin())
	s.algorithm, err = newAlgorithm(&metered, s.options)
	if err != nil {
		return err
	}
	s.setup = new(metered)
	s.setup.Problem, s.counted = s.meter.Detach(metered.Problem)
	if given.Stop.Epochs > 0 && s.meter.Rows == 0 {
		return fmt.Errorf("%s: %w: no function is a built-in loss on data, so there are no epochs to count: "+
			"remove stop.epochs", given.Name, ErrUnsuitable)
	}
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
	s.remarks.Note("calls_uncounted", "gradients, proxes and epochs are empty: %s.", uncounted)
	return nil
}

// uncounted explains why the calls of some run cannot be counted.
const uncounted = "the program's own algorithm uses a function whose calls cannot be counted, because the function " +
	"has extra methods or the algorithm added it to the problem"
