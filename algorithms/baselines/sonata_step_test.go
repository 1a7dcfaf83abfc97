package baselines

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

func defaultStep(p *problem.Problem, g *topology.Graph, c events.Config) float64 {
	return must(SONATA(p, g, Options{Network: &c})).Options().Step
}

// startPriced starts SONATA in a world that applies compute.cost.
func startPriced(a *Algorithm, g *topology.Graph, c events.Config) *events.World {
	w := must(events.NewWorld(g, len(a.Estimate(0)), c))
	w.PriceSteps(&stage{objective: a.handler.(*sonata).objective})
	w.Start(a)
	return w
}

func allEdges(g *topology.Graph) (edges []int) {
	for e := range g.Edges() {
		edges = append(edges, e)
	}
	return edges
}

// Each setting makes SONATA explode at the step that suits the same graph without it.
func TestTheDefaultStepOfSONATAIsStableOnTheNetworkAsItIsSet(t *testing.T) {
	for name, c := range map[string]struct {
		g   *topology.Graph
		set func(*events.Config)
	}{
		"short messages": {graph("path", 5), func(c *events.Config) { c.Link.CoordinatesPerMessage = 1 }},
		"bandwidth":      {graph("ring", 8), func(c *events.Config) { c.Link.Bandwidth = 1 }},
		"cheap steps":    {graph("ring", 4), func(c *events.Config) { c.Cost.Gradient = 0.2 }},
		"override": {digraph("ring", 4), func(c *events.Config) {
			c.LinkOverrides = []events.LinkOverride{{Edges: []int{0, 1, 2, 3}, Link: events.Link{Latency: fixed(4)}}}
		}},
	} {
		p, world := sample("gradient", c.g.Nodes(), 4, 1), clean()
		p.Lambda = new(0.1)
		c.set(&world)
		best := optimum(p)
		growth := func(step float64) float64 {
			a := must(SONATA(p, c.g, Options{Step: step}))
			before := worstError(a, c.g, best)
			runUntil(startPriced(a, c.g, world), 20_000)
			return worstError(a, c.g, best) / before
		}
		fitted, plain := growth(defaultStep(p, c.g, world)), growth(defaultStep(p, c.g, clean()))
		if !(fitted < 0.5) || plain < 100 {
			t.Errorf("%s: the error is multiplied by %g, and by %g with the step of the plain network", name,
				fitted, plain)
		}
	}
}

func TestANetworkGetsTheSameStepOfSONATAHoweverItIsWritten(t *testing.T) {
	g := digraph("ring", 4)
	p, plain, overridden, byCost, byEdge := sample("gradient", 4, 2, 1), clean(), clean(), clean(), clean()
	plain.Compute, plain.Link.Latency = fixed(0.5), fixed(2)
	overridden.ComputeOverrides = []events.ComputeOverride{{Nodes: []int{0, 1, 2, 3}, Delay: fixed(0.5)}}
	overridden.LinkOverrides = []events.LinkOverride{{Edges: allEdges(g), Link: plain.Link}}
	byCost.Cost.Gradient, byCost.Link.Latency, byCost.Seed.Base = 0.5, fixed(2), 7
	byEdge.Compute, byEdge.Propagation = fixed(0.5), slices.Repeat([][2]engine.Time{{engine.Unit}}, 4)
	want := defaultStep(p, g, plain)
	for k, c := range []events.Config{overridden, byCost, byEdge} {
		if got := defaultStep(p, g, c); got != want {
			t.Errorf("form %d gets the step %g, want %g", k, got, want)
		}
	}
}

// The real run has the function x²/2 in three dimensions, and the rehearsal's start in the first.
func TestARehearsalFollowsTheFirstCoordinateOfARealRun(t *testing.T) {
	g, c := digraph("exponential", 5), clean()
	c.Compute, c.Link = exponential(1), events.Link{Latency: exponential(1), Bandwidth: 4, Loss: 0.2}
	c.LinkOverrides = []events.LinkOverride{
		{Edges: []int{0, 3}, Link: events.Link{Latency: fixed(2), CoordinatesPerMessage: 1}},
		{Edges: []int{1, 4}, Link: events.Link{Bandwidth: 2, CoordinatesPerMessage: 4}},
	}
	c.Pauses = []events.Pause{{Nodes: []int{2}, From: 5 * engine.Unit, To: 15 * engine.Unit}}
	p := &problem.Problem{Dim: 3, Anchors: make([]float64, 15), Terms: make([][]problem.Term, 5)}
	a := must(SONATA(p, g, Options{Step: 0.05}))
	r := newStage(a.handler.(*sonata).objective, g, c).rehearse(0.05)
	for i, x := range r.x.Values {
		a.Estimate(i)[0] = x
	}
	runUntil(start(a, g, c), 40)
	runUntil(r.world, 40)
	for i, x := range r.x.Values {
		if want := a.Estimate(i)[0]; math.Abs(x-want) > 1e-12 || math.Abs(want) < 1e-3 {
			t.Errorf("node %d is at %v in the rehearsal, and at %v in the run", i, x, want)
		}
	}
}

// On a ring with the constant latency 3, each value is 4 steps old when it is used, and σ² = 1/(d + 1).
func TestTheDelayBoundIsItsFormulaAndIsStable(t *testing.T) {
	c := clean()
	c.Link.Latency = fixed(3)
	for g, want := range map[*topology.Graph]float64{graph("ring", 4): 1.0 / 3 / 128,
		digraph("ring", 4): 0.5 / 128 / 8} {
		s := newStage(must(newObjective(alike(4, 1), splitAllByGradient("sonata"), &Options{})), g, c)
		r := s.rehearse(0)
		mixed := r.average(1 << 18).agreed
		if bound, age := delayBound(r, 0.25); !mixed || math.Abs(age-4) > 0.01 || math.Abs(bound/want-1) > 0.01 {
			t.Errorf("the bound is %g and the age %g (mixed: %v), want %g and 4", bound, age, mixed, want)
		}
		if s.rehearse(want).grows(1 << 18) {
			t.Errorf("the step %g is unstable", want)
		}
	}
}

func TestANoteSaysWhyTheDefaultStepOfSONATAIsVerySmall(t *testing.T) {
	for _, c := range []struct {
		g       *topology.Graph
		latency events.Delay
		want    string
	}{
		{graph("ring", 4), exponential(1), "the default."},
		{graph("path", 40), exponential(1), "its spectral gap is 0.0021."},
		{graph("ring", 4), fixed(6), "is 7 steps old on average."},
		{graph("path", 2), fixed(5000), "a cautious bound; tuning may find a much larger one."},
	} {
		world := events.Config{Compute: fixed(1), Link: events.Link{Latency: c.latency}}
		a := must(SONATA(alike(c.g.Nodes(), 1), c.g, Options{Network: &world}))
		if !strings.HasSuffix(a.note, c.want) {
			t.Errorf("the note is %q, want it to end in %q", a.note, c.want)
		}
		if step := a.Options().Step; strings.Contains(c.want, "cautious") && step > 1e-11 {
			t.Errorf("the step is %g under a constant delay of 5000 steps, want less than 1/5000³", step)
		}
	}
}

// A vector takes 10 steps to send. In that time a node all but forgets its own value, so x on a ring of even length
// flips its sign at every hop, almost undamped. The step 1.7e-4 explodes here, although only after 10⁵ steps.
func TestTheDefaultStepOfSONATAHeedsAnOscillationThatIsHardlyDamped(t *testing.T) {
	g, c := graph("ring", 8), clean()
	c.Link.Bandwidth = 1
	p := sample("gradient", 8, 5, 1)
	f := must(newObjective(p, splitAllByGradient("sonata"), &Options{}))
	if step := defaultStep(p, g, c); newStage(f, g, c).rehearse(step * f.smoothness).grows(1 << 23) {
		t.Errorf("the step %g is unstable in a long run", step)
	}
}

// A node that is nearly always paused collects most of z, and releases it in one large step.
func TestTheDefaultStepOfSONATAHeedsScriptedFaults(t *testing.T) {
	g, c := graph("complete", 8), events.Config{Compute: exponential(1), Link: events.Link{Latency: exponential(0.1)}}
	p := alike(8, 1, parabola(1000, true))
	plain := defaultStep(p, g, c)
	for k := range engine.Time(300) {
		c.Pauses = append(c.Pauses, events.Pause{
			Nodes: []int{0}, From: 30 * k * engine.Unit, To: (30*k + 29) * engine.Unit,
		})
	}
	errorWith := func(step float64) float64 {
		a := must(SONATA(p, g, Options{Step: step}))
		runUntil(start(a, g, c), 9000)
		return worstError(a, g, optimum(p))
	}
	if fitted, ignoring := errorWith(defaultStep(p, g, c)), errorWith(plain); !(fitted < 1e-9) || ignoring < 1e-3 {
		t.Errorf("the error is %g, and %g with the step of the network without pauses", fitted, ignoring)
	}
}
