package dykstra

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// Multiplying the whole objective by r multiplies F by r, and moves no estimate.
func TestAWeightOnTheAnchorsOnlyScalesTheRun(t *testing.T) {
	const nodes = 6
	g := graph("ring", nodes, 1)
	for _, o := range []Options{
		{Protocol: Rendezvous, Cuts: 3}, {Protocol: Courier, RetireAfter: 5 * engine.Unit}, {Protocol: Express},
		{Protocol: Naive},
		{Protocol: Scheduled, Schedule: Schedule{Generator: Blocks}},
	} {
		run := func(r float64) []float64 {
			draw := rand.New(rand.NewPCG(1, 2))
			p := &problem.Problem{Dim: 2, Anchors: normals(draw, 2*nodes), Terms: make([][]problem.Term, nodes),
				Lambda: new(r * nodes)}
			for i := range p.Terms {
				p.Terms[i] = []problem.Term{{Function: must(convex.L2(r/2, normals(draw, 2))), BySubgradient: i%3 == 0}}
			}
			a, w := start(p, g, o, lossyWorld(1))
			advance(w, 60)
			m, ascent := a.MeasureDual([]float64{1, 2}), a.TakeAscent()
			return append(estimates(a), m.F/r, m.Bound/r, m.Drift/r, ascent.Moved/r)
		}
		if got, want := run(1.0/64), run(1); !floats.EqualApprox(got, want, 1e-9) {
			t.Errorf("%v: got %v, want %v", o.Protocol, got, want)
		}
	}
}

// oneParabola has ½(x − 3)² on node 0, and nothing on the others to damp their centres.
func oneParabola(nodes int) *problem.Problem {
	p := consensusOn(make([]float64, nodes)...)
	p.Lambda, p.Terms[0] = new(0.0), []problem.Term{{Function: must(convex.Quadratic([][]float64{{1}}, []float64{-3}, 0))}}
	return p
}

func TestALoneNodeTakesTheStepsOfTheProximalPointMethod(t *testing.T) {
	a, w := start(oneParabola(1), graph("path", 1, 1), Options{Proximal: 3}, constantDelays(1, 1))
	for k := 1.0; k <= 10; k++ {
		advance(w, k+0.5)
		if got, want := a.Estimate(0)[0], 3*(1-math.Pow(0.75, k)); !near(got, want) {
			t.Fatalf("step %v gives %v, want %v", k, got, want)
		}
	}
	if m := a.MeasureDual([]float64{3}); !math.IsNaN(m.F) || !math.IsNaN(m.Bound) || !math.IsNaN(a.TakeAscent().Rise) ||
		m.Drift > 1e-12 {
		t.Errorf("want no F, no bound, no rise and no drift: %+v", m)
	}
}

func TestTheCentresSettleWhateverALinkDoes(t *testing.T) {
	slow, dead := lossyWorld(1), lossyWorld(2)
	slow.Link, slow.Compute = constantDelays(1, 100).Link, constantDelays(1, 1).Compute
	dead.Outages = []events.Outage{{Edges: []int{2}, From: 10 * engine.Unit, To: engine.Never}}
	edgesAlone := Schedule{Sets: []Set{{Nodes: []int{0}}, {Edges: []int{0, 1, 2, 3, 4}}}}
	for name, c := range map[string]struct {
		options Options
		world   events.Config
	}{
		"slow links":            {Options{Protocol: Courier}, slow},
		"a dead link":           {Options{Protocol: Rendezvous}, dead},
		"a retired link":        {Options{Protocol: Courier, RetireAfter: 50 * engine.Unit}, dead},
		"much overshoot":        {Options{Protocol: Express, Relaxation: 1.98}, constantDelays(1, 1)},
		"nodes that never step": {Options{Protocol: Scheduled, Schedule: edgesAlone}, lossyWorld(3)},
	} {
		c.options.Proximal = 1
		a, w := start(oneParabola(5), graph("ring", 5, 1), c.options, c.world)
		off := func(x float64) bool { return !(math.Abs(x-3) < 1e-6) }
		for now := 100.0; now < 2e5 && slices.ContainsFunc(estimates(a), off); now *= 1.5 {
			advance(w, now)
		}
		if x, m := estimates(a), a.MeasureDual(nil); slices.ContainsFunc(x, off) || m.Drift > 1e-9 {
			t.Errorf("%s: the estimates are %v, want 3; the drift is %g", name, x, m.Drift)
		}
	}
}

func TestALinkThatWasGivenUpTooSoonGetsTwiceThePatience(t *testing.T) {
	a := must(New(oneParabola(3), graph("path", 3, 1), Options{Proximal: 1}))
	p := a.handler.(*nodeCentres)
	wait := func() (ticks int) {
		a.state.x(1)[0] = a.state.centres.At(1)[0] + 1
		for before := a.state.centres.At(1)[0]; a.state.centres.At(1)[0] == before; ticks++ {
			p.hear(1, 0, 1)
			p.tick(1)
		}
		return ticks
	}
	first, whileSilent := wait(), wait()
	p.hear(1, 1, 1)
	if got, want := []int{first, whileSilent, wait(), wait()}, []int{33, 1, 1, 64}; !slices.Equal(got, want) {
		t.Errorf("the centre moves after %v ticks, want %v", got, want)
	}
}

func TestTheProximalWeightIsChosenWithoutARegularizerAndSuggestedWithASmallOne(t *testing.T) {
	// The mean smoothness is 1/6, and δ = 1/3.
	for lambda, want := range map[float64]string{0: "algorithm.proximal is 0.0202073.", 1e-3: "which is 0.02 here",
		1: ""} {
		p := oneParabola(6)
		p.Lambda = &lambda
		a, w := start(p, graph(topology.Ring, 6, 1), Options{}, constantDelays(1, 1))
		_, notes := a.Remarks(w)
		if got := strings.Join(notes, " "); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("at λ = %v the notes are %q, want %q", lambda, got, want)
		}
	}
}

func TestACentreCountsOnlyFreshValuesAndMovesByTheWeightThatIsLeft(t *testing.T) {
	world := constantDelays(1, 1)
	world.ComputeOverrides = []events.ComputeOverride{{Nodes: []int{0}, Delay: must(events.Fixed(100))}}
	a, w := start(oneParabola(2), graph("path", 2, 1), Options{Protocol: Courier, Proximal: 4}, world)
	advance(w, 50)
	if got, sent := a.handler.(*nodeCentres).linksOf(0)[0].values, w.Totals().Messages; got != 1 || sent < 5 {
		t.Errorf("%d copies of one token count as %d values", sent, got)
	}
	// The node has lent half its weight.
	a.state.x(0)[0] = 6
	a.state.moveCentre(0, a.Estimate(0), 1)
	if x, y := a.state.x(0)[0], a.state.centres.At(0)[0]; x != 12 || y != 3 {
		t.Errorf("x = %v and y = %v, want 12 and 3", x, y)
	}
}

// Node i has (1/20)(x − i)². Its curvature is far below the weight that it lends.
func weakParabolas(nodes int) *problem.Problem {
	p := oneParabola(nodes)
	for i := range p.Terms {
		f := must(convex.Quadratic([][]float64{{0.1}}, []float64{-0.1 * float64(i)}, 0))
		p.Terms[i] = []problem.Term{{Function: f}}
	}
	return p
}

func TestASilentLinkOrNodeDoesNotKeepAProximalTermFromTheOptimum(t *testing.T) {
	dead, paused := randomDelays(1, 0, 0), randomDelays(1, 0, 0)
	dead.Outages = []events.Outage{{Edges: []int{0}, From: 5 * engine.Unit, To: engine.Never}}
	paused.Pauses = []events.Pause{{Nodes: []int{2}, From: 5 * engine.Unit, To: 3000 * engine.Unit}}
	for _, o := range []Options{{Protocol: Courier}, {Protocol: Express}, {Protocol: Express, Relaxation: 1.5}} {
		for name, world := range map[string]events.Config{"a dead link": dead, "a long pause": paused} {
			o.Proximal = 2
			a, w := start(weakParabolas(5), graph("ring", 5, 1), o, world)
			advance(w, 2900)
			during := worstError(a, 2)
			advance(w, 9000)
			if after := worstError(a, 2); !(during < 2 && after < 1e-6) || len(a.Stranded(w)) > 0 {
				t.Errorf("%+v, %s: the error is %g at time 2900, and %g at 9000", o, name, during, after)
			}
		}
	}
}

func TestACentreWaitsForASilentLinkWhileWeightIsLentToIt(t *testing.T) {
	world := randomDelays(1, 0, 0)
	world.Outages = []events.Outage{{Edges: []int{0}, From: 5 * engine.Unit, To: engine.Never}}
	for _, protocol := range []Protocol{Courier, Express} {
		o := Options{Protocol: protocol, Proximal: 2, RetireAfter: 1e6 * engine.Unit}
		a, w := start(weakParabolas(5), graph("ring", 5, 1), o, world)
		if advance(w, 3000); !(worstError(a, 2) < 4) {
			t.Errorf("%v: the error has grown to %g", protocol, worstError(a, 2))
		}
	}
}

// A round trip and a turn take 3, so the least patience is 96.
func TestWithAProximalTermALinkIsGivenUpOnceItsSilenceOutlastsTheRunBeforeIt(t *testing.T) {
	for from, want := range map[engine.Time]float64{10: 106, 500: 1000} {
		world := constantDelays(1, 1)
		world.Outages = []events.Outage{{Edges: []int{0}, From: from * engine.Unit, To: engine.Never}}
		for _, protocol := range []Protocol{Courier, Express} {
			a, w := start(oneParabola(2), graph("path", 2, 1), Options{Protocol: protocol}, world)
			advance(w, want-10)
			early := a.MeasureDual(nil).Retirements
			if advance(w, want+5); early != 0 || a.MeasureDual(nil).Retirements != 2 {
				t.Errorf("%v: a link that dies at %d is not given up at about %v", protocol, from, want)
			}
		}
	}
}
