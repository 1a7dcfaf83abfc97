package metrics_test

import (
	"slices"
	"testing"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// relaxedAscent is dual ascent for ½x² + ½(x − 2)² on one node, with x = 2 − z and
// F = 2z − z². Each step goes the given fraction of the way to z* = 1.
type relaxedAscent struct {
	events.Handler
	fraction, z float64
	ascent      metrics.Ascent
}

func (h *relaxedAscent) value() float64         { return 2*h.z - h.z*h.z }
func (h *relaxedAscent) Start(n events.Node)    { n.Compute() }
func (h *relaxedAscent) Estimate(int) []float64 { return []float64{2 - h.z} }
func (h *relaxedAscent) InV4(int) bool          { return false }

func (h *relaxedAscent) Computed(n events.Node) {
	before, move := h.value(), h.fraction*(1-h.z)
	h.z += move
	h.ascent = metrics.Ascent{Rise: h.value() - before, Scale: 1, Moved: move * move}
	n.Compute()
}

func (h *relaxedAscent) TakeAscent() metrics.Ascent {
	taken := h.ascent
	h.ascent = metrics.Ascent{}
	return taken
}

func (h *relaxedAscent) MeasureDual([]float64) metrics.Measurement {
	return metrics.Measurement{F: h.value(), Scale: 1, Bound: (1 - h.z) * (1 - h.z) / 2}
}

func TestAnyDualAscentIsMeasuredAndChecked(t *testing.T) {
	for _, c := range []struct {
		fraction, gap, movement float64
		ascent                  metrics.Verdict
	}{{0.5, 1.0 / 16, 5.0 / 16, metrics.Held}, {1.5, 1.0 / 16, 45.0 / 16, metrics.Failed}} {
		g, _, _ := topology.New(1, nil)
		w := must(events.NewWorld(g, 1, events.Config{Compute: must(events.Fixed(1))}))
		embedding := struct{ *relaxedAscent }{&relaxedAscent{fraction: c.fraction}}
		w.Start(embedding)
		collector := metrics.NewCollector(metrics.Subject{
			World: w, Algorithm: embedding, Graph: g, Optimum: &problem.Optimum{X: []float64{1}, Value: 1},
			Problem: &problem.Problem{Dim: 1, Anchors: []float64{2}, Terms: make([][]problem.Term, 1)},
		})
		for range 2 {
			collector.Observe(w.Step(engine.Never))
		}
		if r := collector.Row(); r.Gap != c.gap || r.Movement != c.movement {
			t.Errorf("fraction %v: gap %v and movement %v, want %v and %v", c.fraction, r.Gap, r.Movement, c.gap,
				c.movement)
		}
		verdicts := map[string]metrics.Verdict{}
		for _, check := range collector.Checks() {
			verdicts[check.Name] = check.Verdict
		}
		if verdicts["ascent"] != c.ascent {
			t.Errorf("fraction %v: ascent %q, want %q", c.fraction, verdicts["ascent"], c.ascent)
		}
	}
}

// promising is a relaxedAscent that promises only a share of the usual gain.
type promising struct {
	*relaxedAscent
	share float64
}

func (p promising) AscentShare() float64 { return p.share }

// A step of the fraction θ gains (2 − θ)/θ × ‖Δv_A‖², which at 1.6 is half of ½‖Δv_A‖².
func TestARelaxedMethodIsHeldToTheShareThatItPromises(t *testing.T) {
	for share, want := range map[float64]metrics.Verdict{0.49: metrics.Held, 0.51: metrics.Failed} {
		g, _, _ := topology.New(1, nil)
		w, method := must(events.NewWorld(g, 1, events.Config{})), promising{&relaxedAscent{fraction: 1.6}, share}
		w.Start(method)
		collector := metrics.NewCollector(metrics.Subject{
			World: w, Algorithm: method, Graph: g, Problem: &problem.Problem{
				Dim: 1, Anchors: []float64{2}, Terms: make([][]problem.Term, 1),
			},
		})
		collector.Observe(w.Step(engine.Never))
		if !slices.ContainsFunc(collector.Checks(), func(c metrics.Check) bool {
			return c.Name == "ascent" && c.Verdict == want
		}) {
			t.Errorf("with the share %v the checks are %+v", share, collector.Checks())
		}
	}
}
