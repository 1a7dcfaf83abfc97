package metrics_test

import (
	"testing"

	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/metrics"
)

// sender sends one value from node 0.
type sender struct {
	events.Handler
	value float64
}

func (s sender) Start(n events.Node) {
	if n.ID() == 0 {
		n.SendVector(0, 0, []float64{s.value})
	}
}

// Rounding 0.25 to 0 can explain a drift of 2·r·0.25 = 2 in mass and in weight, and x* = 2.
func TestAMissIsExcusedOnlyAsFarAsChangedValuesExplainIt(t *testing.T) {
	const held, skipped, failed = metrics.Held, metrics.Skipped, metrics.Failed
	for _, c := range []struct {
		sent  float64
		found metrics.Measurement
		check string
		want  metrics.Verdict
	}{
		{0.25, metrics.Measurement{F: -10}, "conservation", held},
		{0.25, metrics.Measurement{F: -10, Drift: 1.9}, "conservation", skipped},
		{0.25, metrics.Measurement{F: -10, Drift: 2.1}, "conservation", failed},
		{1, metrics.Measurement{F: -10, Drift: 0.1}, "conservation", failed},
		{0.25, metrics.Measurement{F: -4.1, Drift: 1}, "gap_bound", skipped},
		{0.25, metrics.Measurement{F: -3.9, Drift: 1}, "gap_bound", failed},
		{0.25, metrics.Measurement{F: -1, Drift: 9}, "gap_bound", failed},
		{0.25, metrics.Measurement{F: -10, E: -0.01}, "error_terms", failed},
		{0.25, metrics.Measurement{F: -10}, "ascent", skipped},
		{1, metrics.Measurement{F: -10}, "ascent", failed},
		{0.25, metrics.Measurement{F: -10}, "exact_values", failed},
		{1, metrics.Measurement{F: -10}, "exact_values", ""},
	} {
		p := newPuppet(func(p *puppet) {
			p.subject.World = must(events.NewWorld(p.subject.Graph, 1, events.Config{
				Link: events.Link{Quantize: events.Quantizer{Step: 1}},
			}))
			p.subject.World.Start(sender{value: c.sent})
		})
		p.step(0, metrics.Ascent{Rise: -1, Scale: 1, Shortfall: 1})
		p.measurement = c.found
		p.Row()
		var got metrics.Verdict
		for _, check := range p.Checks() {
			if check.Name == c.check {
				got = check.Verdict
			}
		}
		if got != c.want {
			t.Errorf("after sending %v, with %+v, %s is %q, want %q", c.sent, c.found, c.check, got, c.want)
		}
		p.measurement = metrics.Measurement{}
		p.AtRest()
		if exact := c.sent == 1; p.AtRest() != exact {
			t.Errorf("after sending %v, AtRest is %v", c.sent, !exact)
		}
	}
}

func TestAStepIsExcusedOnlyTheShortfallOfWhatItReceived(t *testing.T) {
	for shortfall, want := range map[float64]metrics.Verdict{
		2.1: metrics.Skipped, 1.9: metrics.Failed, 0: metrics.Failed,
	} {
		p := newPuppet(func(p *puppet) {
			p.subject.World = must(events.NewWorld(p.subject.Graph, 1, events.Config{
				Link: events.Link{Quantize: events.Quantizer{Step: 1}},
			}))
			p.subject.World.Start(sender{value: 0.25})
		})
		p.step(0, metrics.Ascent{Rise: -1, Scale: 1, Moved: 2, Shortfall: shortfall})
		wantVerdict(t, "ascent", p.check("ascent"), want, "")
	}
}
