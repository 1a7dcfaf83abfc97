package metrics_test

import (
	"math"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/problem"
)

func (p *puppet) exchange(a, b int, coords ...int32) {
	p.Observe(&events.Event{Kind: events.Exchanged, Node: a, Peer: b, Coords: coords})
}

// apply has a schedule's set exchange over its edges, and be applied.
func (p *puppet) apply(set metrics.AppliedSet) {
	for _, edge := range set.Edges {
		p.exchange(edge, edge+1, 0)
	}
	for _, i := range set.Nodes {
		p.step(i, metrics.Ascent{})
	}
	p.set = &set
	p.Observe(&events.Event{Kind: events.Woken})
	p.set = nil
}

func TestARunArrivesWhenTheLastNodeIsWithinTheTolerance(t *testing.T) {
	for _, scheduled := range []bool{false, true} {
		p := newPuppet(func(p *puppet) { p.scheduled, p.subject.Tolerance = scheduled, 0.5 })
		for _, c := range []struct {
			x    [4]float64
			edge int // the one whose ends moved
			want bool
		}{{[4]float64{2, 2, 0, 0}, 0, false}, {[4]float64{2, 2, 1.5, 2.5}, 2, true},
			{[4]float64{2, 2, 1.4, 2.5}, 1, false}, {[4]float64{2, 2, 2, 2}, 2, true}} {
			p.x = c.x
			p.apply(metrics.AppliedSet{Edges: []int{c.edge}})
			if p.Arrived() != c.want || p.NodeError(3) != math.Abs(c.x[3]-2) {
				t.Errorf("scheduled %v, x = %v: Arrived is %v, and node 3 is off by %v", scheduled, c.x, p.Arrived(),
					p.NodeError(3))
			}
		}
	}
}

func TestWithoutAToleranceOrAnOptimumARunNeverArrives(t *testing.T) {
	exact := newPuppet(func(p *puppet) { p.x = [4]float64{2, 2, 2, 2} })
	blind := newPuppet(func(p *puppet) { p.subject.Optimum, p.subject.Tolerance = nil, 1 })
	row := blind.Row()
	if exact.Arrived() || blind.Arrived() || len(blind.Floors()) > 0 || !math.IsNaN(row.Error) ||
		!math.IsNaN(row.Gap) || !math.IsNaN(blind.NodeError(0)) {
		t.Errorf("Arrived is %v and %v; without an optimum the row is %+v", exact.Arrived(), blind.Arrived(), row)
	}
}

func TestAnOverflowIsNoticedAndRemembered(t *testing.T) {
	for name, overflow := range map[string]func(*puppet){
		"an estimate": func(p *puppet) { p.x[1] = 1e200; p.step(1, metrics.Ascent{}) },
		"F":           func(p *puppet) { p.step(1, metrics.Ascent{Scale: 1e308, Moved: 1e308}) },
		"a NaN":       func(p *puppet) { p.step(1, metrics.Ascent{Moved: math.NaN()}) },
	} {
		p := newPuppet(func(p *puppet) { p.subject.Tolerance = 1 })
		p.step(0, metrics.Ascent{Scale: 1})
		before := p.Overflowed()
		overflow(p)
		if p.step(0, metrics.Ascent{}); before || !p.Overflowed() {
			t.Errorf("%s: Overflowed went from %v to %v", name, before, p.Overflowed())
		}
	}
	// An algorithm without a dual side has only its estimates to show it.
	p := newPuppet(func(p *puppet) { p.subject.Algorithm = struct{ metrics.Algorithm }{p} })
	p.x[1] = math.NaN()
	if p.step(1, metrics.Ascent{}); !p.Overflowed() {
		t.Error("a NaN estimate went unnoticed")
	}
}

func TestAV4NodeNeedsTwoStepsBetweenExchangesThatBringSomething(t *testing.T) {
	p := newPuppet(nil)
	for _, steps := range []int{2, 1, 300, 0, 2} {
		for range steps {
			p.step(0, metrics.Ascent{})
			p.exchange(0, 1)
		}
		p.exchange(1, 0, 0)
	}
	if got := p.check("assumption_3_11"); got.Verdict != metrics.Failed || got.Worst != 2 {
		t.Errorf("got %+v, want two breaches", got)
	}
}

func TestEachRoundAfterTheFirstMustOpenWithAllOfV4(t *testing.T) {
	type set = metrics.AppliedSet
	for name, c := range map[string]struct {
		opening  []set
		breaches float64
	}{
		"together":          {[]set{{Nodes: []int{0, 3}}}, 0},
		"one by one":        {[]set{{Nodes: []int{0}}, {Nodes: []int{3}}}, 0},
		"one is late":       {[]set{{Nodes: []int{0}}, {Nodes: []int{1}}, {Nodes: []int{3}}}, 2},
		"with another node": {[]set{{Nodes: []int{0, 1, 3}}}, 2},
		"after an exchange": {[]set{{Nodes: []int{0}}, {Edges: []int{1}}}, 2},
	} {
		p := newPuppet(func(p *puppet) { p.scheduled, p.v4[3] = true, true })
		for range 3 {
			for _, s := range append(c.opening, set{Nodes: []int{3}}, set{Edges: []int{0, 1, 2}},
				set{Nodes: []int{0, 3}, EndsRound: true}) {
				p.apply(s)
			}
		}
		if got := p.check("assumption_3_11"); got.Worst != c.breaches ||
			c.breaches > 0 && !strings.Contains(got.Detail, "round 2 does not begin") {
			t.Errorf("%s: got %+v, want %v breaches", name, got, c.breaches)
		}
	}
}

func TestCouplingHasDiedOutIfTheSecondHalfOfTheRunHasNone(t *testing.T) {
	p := newPuppet(func(p *puppet) { p.scheduled = true })
	for round := 1; round <= 7; round++ {
		p.apply(metrics.AppliedSet{Coupled: round <= 3, EndsRound: true})
		got := p.check("proposition_3_20")
		if (got.Verdict == metrics.Held) != (round >= 6) || got.Worst != float64(min(round, 3)) ||
			!strings.Contains(got.Detail, "the last in round") {
			t.Errorf("after round %d: %+v", round, got)
		}
	}
}

func TestACheckHoldsOnlyOnceItHasTestedSomething(t *testing.T) {
	p := newPuppet(func(p *puppet) { p.v4[0] = false })
	p.Row()
	p.Row()
	for _, name := range []string{"ascent", "conservation", "error_terms"} {
		wantVerdict(t, name+" before a step", p.check(name), metrics.Skipped, "")
	}
	p.row(metrics.Measurement{})
	wantVerdict(t, "after a step", p.check("conservation"), metrics.Held, "")
	conservation, ascent := p.check("conservation"), p.check("ascent")
	if !strings.Contains(conservation.Detail, "in 1 test ") || !strings.Contains(ascent.Claim, "3.16") {
		t.Errorf("after one step the checks are %+v and %+v", conservation, ascent)
	}

	p = newPuppet(func(p *puppet) { p.measurement.Drift = 1 })
	p.Row()
	wantVerdict(t, "a drift at the start", p.check("conservation"), metrics.Failed, "up to 1")

	prox := problem.Term{Function: must(convex.L1(1, []float64{0}))}
	cut := problem.Term{Function: prox.Function, BySubgradient: true}
	mapped := problem.Term{
		Function: prox.Function, BySubgradient: true, Map: must(convex.NewLinearMap([][]float64{{2}})),
	}
	for want, terms := range map[metrics.Verdict][]problem.Term{
		metrics.Skipped: {prox, cut}, metrics.Held: {prox, mapped},
	} {
		p = newPuppet(func(p *puppet) { p.scheduled, p.subject.Problem.Terms[0] = true, terms })
		p.apply(metrics.AppliedSet{EndsRound: true})
		wantVerdict(t, "duals to couple", p.check("proposition_3_20"), want, "")
	}
}

// At the mean 3, the objective is (r/2)·Σ(3 − x̄_i)² = 38.
func TestEachCriterionIsPeekedAsItsRowWouldHaveIt(t *testing.T) {
	p := newPuppet(func(p *puppet) { p.x, p.measurement.F = [4]float64{-1, 4, 4, 5}, -3 })
	row := p.Row()
	for on, want := range map[metrics.Criterion]float64{
		metrics.OnError: 3, metrics.OnConsensus: 4, metrics.OnGap: 7, metrics.OnObjectiveGap: 48,
	} {
		if p.Peek(on) != want || on.Of(&row) != want {
			t.Errorf("%s is %v, and %v in the row, want %v", on, p.Peek(on), on.Of(&row), want)
		}
	}
	primal := newPuppet(func(p *puppet) { p.subject.Algorithm = struct{ metrics.Algorithm }{p} })
	if gap := primal.Peek(metrics.OnGap); !math.IsNaN(gap) {
		t.Errorf("without a dual side the gap is %v", gap)
	}
}
