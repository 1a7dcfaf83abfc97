package metrics_test

import (
	"math"
	"testing"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

const epsilon = 0x1p-52

// puppet is a dual ascent that reports whatever a test tells it to, on a path of four
// nodes with r = 4. Each node's part of F has the size (r/2·‖x̄‖² + |value|)/4 = 15.
type puppet struct {
	events.Handler
	*metrics.Collector
	subject metrics.Subject

	x           [4]float64
	v4          [4]bool
	scheduled   bool
	ascent      metrics.Ascent
	measurement metrics.Measurement
	set         *metrics.AppliedSet
}

func newPuppet(prepare func(*puppet)) *puppet {
	g, _, _ := topology.New(4, [][2]int{{0, 1}, {1, 2}, {2, 3}})
	p := &puppet{v4: [4]bool{true}}
	p.subject = metrics.Subject{
		World: must(events.NewWorld(g, 1, events.Config{})), Algorithm: p, Graph: g,
		Problem: &problem.Problem{
			Dim: 1, Anchors: []float64{3, 0, 0, 4}, Lambda: new(16.0), Terms: make([][]problem.Term, 4),
		},
		Optimum: &problem.Optimum{X: []float64{2}, Value: -10},
	}
	if prepare != nil {
		prepare(p)
	}
	p.Collector = metrics.NewCollector(p.subject)
	return p
}

func (p *puppet) Start(events.Node)                         {}
func (p *puppet) Estimate(node int) []float64               { return p.x[node : node+1] }
func (p *puppet) InV4(node int) bool                        { return p.v4[node] }
func (p *puppet) OnSchedule() bool                          { return p.scheduled }
func (p *puppet) TakeAscent() metrics.Ascent                { return p.ascent }
func (p *puppet) MeasureDual([]float64) metrics.Measurement { return p.measurement }

func (p *puppet) TakeSet() (metrics.AppliedSet, bool) {
	if p.set == nil {
		return metrics.AppliedSet{}, false
	}
	return *p.set, true
}

func (p *puppet) step(node int, a metrics.Ascent) {
	p.ascent = a
	p.Observe(&events.Event{Kind: events.Computed, Node: node})
	p.ascent = metrics.Ascent{}
}

// row takes a step, and a row with the given measurement.
func (p *puppet) row(m metrics.Measurement) {
	p.step(1, metrics.Ascent{})
	p.measurement = m
	p.Row()
}

func (p *puppet) check(name string) (found metrics.Check) {
	for _, c := range p.Checks() {
		if c.Name == name {
			found = c
		}
	}
	return found
}

// Rounding is 1e-10 of the numbers' size. Anything more must have a reason.
func TestAnInequalityMayBeMissedByItsAllowanceAndNoMore(t *testing.T) {
	type measurement = metrics.Measurement
	for name, c := range map[string]struct {
		check     string
		allowance float64
		missBy    func(p *puppet, miss float64)
	}{
		"a step must gain half its squared move": {"ascent", 1e-10 * (20 + 8 + 15), func(p *puppet, miss float64) {
			p.step(1, metrics.Ascent{Moved: 8, Rise: 4 - miss, Scale: 20})
		}},
		"also where F is 0": {
			"ascent", 1e-10 * 15, func(p *puppet, miss float64) { p.step(1, metrics.Ascent{Rise: -miss}) },
		},
		"or stands still": {"ascent", 1e-10 * (20 + 15), func(p *puppet, miss float64) {
			p.step(1, metrics.Ascent{Moved: 2 * miss, Scale: 20})
		}},
		"F falls between rows only as links retire": {"ascent", 1e-10 * (40 + 4*15), func(p *puppet, miss float64) {
			p.row(measurement{F: 9})
			p.row(measurement{F: 7, Retirements: 1, Unsettled: true})
			p.row(measurement{F: 5, Retirements: 1})
			p.row(measurement{F: 5 - miss, Retirements: 1, Scale: 40})
		}},
		"each row has the rounding of its own long duals": {"ascent", 2 * epsilon * 1e7 * (1e7 + 3e7) / 4,
			func(p *puppet, miss float64) {
				p.subject.Problem.Terms[2] = []problem.Term{{Function: convex.Simplex(1)}}
				p.Collector = metrics.NewCollector(p.subject)
				p.row(measurement{Largest: 1e7, ZNorm: 1e7})
				p.row(measurement{Largest: 1e7, ZNorm: 3e7, F: -miss})
			}},
		"rounding at an earlier size stays": {"error_terms", 1e-10*4*15 + 16*epsilon*1e9,
			func(p *puppet, miss float64) {
				p.row(measurement{Scale: 1e9})
				p.row(measurement{E: -miss})
			}},
		"D": {"error_terms", 1e-10 * 4 * 15, func(p *puppet, miss float64) { p.row(measurement{D: -miss}) }},
		"every step may round the sum the same way": {"conservation", 7 * (1e-10 + 4*epsilon*20_000),
			func(p *puppet, miss float64) {
				p.row(measurement{Largest: 7})
				for range 20_000 {
					p.step(1, metrics.Ascent{})
				}
				p.row(measurement{Drift: miss})
			}},
		// In the norm of r, the reference is within 4·¼ = 1 of x*, and x within 3 of it.
		"the reference has an error": {"gap_bound", 0.5 + 1*(3+1), func(p *puppet, miss float64) {
			p.subject.Optimum.Accuracy, p.subject.Optimum.ValueAccuracy = 0.25, 0.5
			p.row(measurement{Bound: 4.5, F: -10 - 4.5 + miss})
		}},
		"its square counts": {"gap_bound", 4 * 4, func(p *puppet, miss float64) {
			p.subject.Optimum.Accuracy = 1
			p.row(measurement{F: -10 + miss})
		}},
		"a drift that is rounding moves F by ‖x*‖ times as much": {"gap_bound", 2 * 0.03,
			func(p *puppet, miss float64) {
				p.row(measurement{Largest: 1e9, Drift: 0.03, F: -10 + miss})
			}},
		"any other drift excuses nothing": {"gap_bound", 1e-10 * 4 * 15, func(p *puppet, miss float64) {
			p.row(measurement{Drift: 0.03, F: -10 + miss})
		}},
	} {
		for factor, want := range map[float64]metrics.Verdict{0.99: metrics.Held, 1.01: metrics.Failed} {
			p, miss := newPuppet(nil), factor*c.allowance
			c.missBy(p, miss)
			if got := p.check(c.check); got.Verdict != want || math.Abs(got.Worst/miss-1) > 1e-3 {
				t.Errorf("%s: missed by %g, the check is %+v", name, miss, got)
			}
		}
	}
}

func TestLongDualsExcuseRoundingOnlyWhereThereAreSets(t *testing.T) {
	const allowance = 2 * epsilon * 1e6 * 3e6 / 4
	ball, l1 := must(convex.Ball([]float64{0}, 3)), must(convex.L1(1, []float64{0}))
	for _, c := range []struct {
		f    convex.Function
		miss float64
		want metrics.Verdict
	}{{ball, 0.99 * allowance, metrics.Held}, {ball, 1.01 * allowance, metrics.Failed},
		{l1, 0.01 * allowance, metrics.Failed}} {
		p := newPuppet(func(p *puppet) { p.subject.Problem.Terms[2] = []problem.Term{{Function: c.f}} })
		p.row(metrics.Measurement{Largest: 1e6, ZNorm: 3e6, F: -10 + c.miss})
		p.step(2, metrics.Ascent{Rise: -c.miss})
		for _, name := range []string{"ascent", "gap_bound"} {
			if got := p.check(name); got.Verdict != c.want {
				t.Errorf("%T, missed by %g: %+v", c.f, c.miss, got)
			}
		}
		if floor := p.Floors()["gap"]; (floor >= allowance) != (c.f == ball) {
			t.Errorf("%T: the gap's floor is %g", c.f, floor)
		}
	}
}

func TestFloorsAreRoundingPlusWhatTheReferenceAndTheDriftAdd(t *testing.T) {
	// Without V4, estimates agree to a few ulps of the largest anchor. Cuts get half as many digits.
	// The four nodes weigh r + τ = 16 each.
	for inV4, agreement := range map[bool]float64{false: 4 * epsilon * 4, true: math.Sqrt(epsilon*64/64) / 4} {
		p := newPuppet(func(p *puppet) {
			p.v4[0], p.subject.Optimum.Accuracy, p.subject.Optimum.ValueAccuracy = inV4, 3e-15, 5e-14
		})
		p.row(metrics.Measurement{Scale: 64, Largest: 4, Drift: 32e-15, Proximal: 12})
		rounding, bias := 4*epsilon*64, 3e-15+32e-15/64
		for column, want := range map[string]float64{
			"gap": rounding + 5e-14 + 2*32e-15, "E": rounding, "D": rounding,
			"objective_gap": 4*epsilon*p.subject.Problem.Assess([]float64{0}).Size + 5e-14,
			"consensus":     agreement, "error": agreement + bias, "dist": 2 * (agreement + bias),
		} {
			if got := p.Floors()[column]; math.Abs(got/want-1) > 1e-12 {
				t.Errorf("V4 %v: the floor of %s is %g, want %g", inV4, column, got, want)
			}
		}
	}
}

// Beside the reference's own doubt, 2·2, a drift of 1 can move F by ‖x*‖ ≤ 2 + ½, and
// a drift of 2 in weight by 2·½‖x*‖².
func TestADriftFromChangedValuesIsExcusedUpToTheFurthestOptimum(t *testing.T) {
	for miss, want := range map[float64]metrics.Verdict{12.7: metrics.Skipped, 12.8: metrics.Failed} {
		p := newPuppet(func(p *puppet) {
			p.subject.Optimum.Accuracy = 0.5
			p.subject.World = must(events.NewWorld(p.subject.Graph, 1, events.Config{
				Link: events.Link{Quantize: events.Quantizer{Step: 1}},
			}))
			p.subject.World.Start(sender{value: 0.25})
		})
		p.row(metrics.Measurement{F: -10 + miss, Drift: 1})
		wantVerdict(t, "gap_bound", p.check("gap_bound"), want, "")
	}
}
