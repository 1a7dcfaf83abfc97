package metrics_test

import (
	"testing"

	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/metrics"
)

func TestAFallBetweenRowsIsExcusedOnlyOnceAValueHasChanged(t *testing.T) {
	for sent, want := range map[float64]struct {
		verdict metrics.Verdict
		detail  string
	}{
		0.25: {metrics.Skipped, "by up to 10, which the network's rounding or noise can explain"},
		1:    {metrics.Failed, "by up to 10"},
	} {
		p := newPuppet(func(p *puppet) {
			rounding := events.Config{Link: events.Link{Quantize: events.Quantizer{Step: 1}}}
			p.subject.World = must(events.NewWorld(p.subject.Graph, 1, rounding))
			p.subject.World.Start(sender{value: sent})
		})
		p.step(0, metrics.Ascent{})
		p.row(metrics.Measurement{F: -10})
		p.row(metrics.Measurement{F: -20})
		wantVerdict(t, "ascent", p.check("ascent"), want.verdict, want.detail)
	}
}
