package metrics_test

import (
	"math"
	"testing"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/metrics"
)

func TestARunIsAtRestOnlyWhileRoundingExplainsAllThatHappens(t *testing.T) {
	shift := func(by float64) func(*puppet) {
		return func(p *puppet) {
			for i := range p.x {
				p.x[i] += by
			}
		}
	}
	for name, c := range map[string]struct {
		happen func(*puppet)
		atRest bool
	}{
		"rounding":              {shift(1e-14), true},
		"a common move":         {shift(1e-9), false},
		"a disagreement":        {func(p *puppet) { p.x[0], p.x[1] = p.x[0]+1e-9, p.x[1]-1e-9 }, false},
		"a rise of F":           {func(p *puppet) { p.measurement.F += 1e-12 }, false},
		"one that is but drift": {func(p *puppet) { p.measurement.F, p.measurement.Drift = 1e-12, 1e-12 }, true},
		"a move there and back": {func(p *puppet) { p.step(0, metrics.Ascent{Scale: 1, Moved: 1e-18}) }, false},
	} {
		p := newPuppet(func(p *puppet) {
			p.x, p.v4[0], p.measurement = [4]float64{1, 1, 1, 1}, false, metrics.Measurement{Scale: 1}
		})
		if p.AtRest() {
			t.Error("the first look finds a rest")
		}
		c.happen(p)
		if got := p.AtRest(); got != c.atRest {
			t.Errorf("after %s, AtRest is %v", name, got)
		}
	}
}

func TestAPeekIsTheCriterionOfTheRow(t *testing.T) {
	s := newSetting()
	s.optimum.Value = 19 // the mean is at x* already, and its gap would be 0
	c := s.run(5*engine.Unit, func(*events.Event, metrics.Row) {})
	row := c.Row()
	for on, want := range map[metrics.Criterion]float64{
		metrics.OnError: row.Error, metrics.OnObjectiveGap: row.ObjectiveGap, metrics.OnGap: math.Abs(row.Gap),
		metrics.OnConsensus: row.Consensus,
	} {
		if got := c.Peek(on); got != want || !(got > 0) {
			t.Errorf("%s is %v, want %v", on, got, want)
		}
	}
	for want, row := range map[float64]metrics.Row{
		2: {ObjectiveGap: -2, Violation: 1}, 3: {ObjectiveGap: 0, Violation: 3},
	} {
		if got := metrics.OnObjectiveGap.Of(&row); got != want {
			t.Errorf("outside a set the criterion is %v, want %v", got, want)
		}
	}
}
