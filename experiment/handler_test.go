package experiment_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// alone is an algorithm whose nodes step independently, and send no messages.
type alone struct {
	estimate func(node int) []float64
	step     func(node int)
}

func (a alone) Estimate(node int) []float64         { return a.estimate(node) }
func (a alone) Computed(n events.Node)              { a.step(n.ID()); n.Compute() }
func (alone) Start(n events.Node)                   { n.Compute() }
func (alone) Received(events.Node, *events.Message) {}
func (alone) Woken(events.Node)                     {}

func runAlone(t *testing.T, setup *scenarios.Setup, a alone) (*results.Run, error) {
	setup.Stop = scenarios.Stop{NodeSteps: 9}
	return experiment.Simulate(t.Context(), setup,
		experiment.Options{Algorithm: func(*scenarios.Setup) (metrics.Algorithm, error) { return a, nil }})
}

func TestAnEstimateOfTheWrongLengthIsNeverMeasured(t *testing.T) {
	x := [][]float64{{3}, {3}, {}}
	a := alone{func(i int) []float64 { return x[i] }, func(int) { x[1] = nil }}
	if _, err := runAlone(t, triangleSetup(t), a); !errors.Is(err, experiment.ErrUnsuitable) ||
		!strings.Contains(err.Error(), "length 0 at node 2") {
		t.Errorf("at the start the error is %v", err)
	}
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.Contains(cause, "node 1 has length 0") {
			t.Errorf("later the panic is %s", cause)
		}
	}()
	x[2] = []float64{3}
	runAlone(t, triangleSetup(t), a)
}

func TestAHandlerThatSharesMemoryIsWarnedOf(t *testing.T) {
	const anchors, oneSlice = "wrote into the problem's anchors", "in one slice"
	for _, c := range []struct {
		name, warning string
		buffered      bool
		state         func(s *scenarios.Setup, own []float64, node int) []float64
	}{
		{"its own", "", false, func(_ *scenarios.Setup, own []float64, i int) []float64 { return own[i:][:1] }},
		{
			"its own, through a buffer", "", true,
			func(_ *scenarios.Setup, own []float64, i int) []float64 { return own[i:][:1] },
		},
		{
			"the anchor", anchors, false,
			func(s *scenarios.Setup, _ []float64, i int) []float64 { return s.Problem.Anchor(i) },
		},
		{"one for all", oneSlice, false, func(_ *scenarios.Setup, own []float64, _ int) []float64 { return own[:1] }},
	} {
		setup, own, buffer := triangleSetup(t), make([]float64, 3), []float64{0}
		state := func(i int) []float64 { return c.state(setup, own, i) }
		a := alone{state, func(i int) { state(i)[0] = 3 }}
		if c.buffered {
			a.estimate = func(i int) []float64 { return append(buffer[:0], state(i)...) }
		}
		run, err := runAlone(t, setup, a)
		if err != nil {
			t.Fatal(err)
		}
		wantEstimates(t, run, []float64{3}, 0)
		for _, warning := range []string{anchors, oneSlice} {
			if mentions(run.Summary.Warnings, warning) != (warning == c.warning) {
				t.Errorf("with %s the warnings are %q", c.name, run.Summary.Warnings)
			}
		}
	}
}
