package baselines

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// literalSONATA follows a run as the method's paper would: it keeps every v and ρ there
// has been, and learns from the network only which of them have arrived.
type literalSONATA struct {
	*Algorithm
	t      *testing.T
	p      *problem.Problem
	g      *topology.Graph
	x, z   [][]float64
	v, rho [][][]float64    // by node, then its iteration
	latest map[[3]int]int64 // by receiver, sender and coordinate of the message
	buffer map[[3]int]float64
}

func (l *literalSONATA) gradient(i int) []float64 {
	slope := make([]float64, l.p.Dim)
	l.p.Local(i).Gradient(slope, l.x[i])
	return slope
}

func (l *literalSONATA) Start(n events.Node) {
	i, zero := n.ID(), make([]float64, l.p.Dim)
	l.x = append(l.x, l.p.Anchor(i))
	l.z, l.v, l.rho = append(l.z, l.gradient(i)), append(l.v, [][]float64{nil}), append(l.rho, [][]float64{zero})
	l.Algorithm.Start(n)
}

func (l *literalSONATA) Received(n events.Node, m *events.Message) {
	for _, e := range m.Entries {
		key := [3]int{n.ID(), int(n.Ports()[m.Port].Peer), int(e.Coord)}
		l.latest[key] = max(l.latest[key], m.Tag)
	}
	l.Algorithm.Received(n, m)
}

func (l *literalSONATA) Computed(n events.Node) {
	i, dim := n.ID(), l.p.Dim
	row, column := 1/float64(1+l.g.InDegree(i)), func(j int) float64 { return 1 / float64(1+l.g.OutDegree(j)) }
	v := floats.AddScaledTo(make([]float64, dim), l.x[i], -l.Options().Step, l.z[i])
	x, z := floats.ScaleTo(make([]float64, dim), row, v), l.z[i]
	for j := range l.g.Nodes() {
		if _, linked := l.g.Find(j, i); !linked {
			continue
		}
		for c := range dim {
			if k := l.latest[[3]int{i, j, c}]; k > 0 {
				x[c] += row * l.v[j][k][c]
			} else {
				x[c] += row * v[c]
			}
			key := [3]int{i, j, dim + c}
			z[c] += column(j) * (l.rho[j][l.latest[key]][c] - l.buffer[key])
			l.buffer[key] = l.rho[j][l.latest[key]][c]
		}
	}
	floats.Sub(z, l.gradient(i))
	l.x[i] = x
	floats.Add(z, l.gradient(i))
	l.v[i], l.rho[i] = append(l.v[i], v),
		append(l.rho[i], floats.AddTo(make([]float64, dim), l.rho[i][len(l.rho[i])-1], z))
	floats.Scale(column(i), z)

	l.Algorithm.Computed(n)
	if !floats.EqualApprox(l.Estimate(i), x, 1e-10) {
		l.t.Fatalf("step %d of node %d gives %v, want %v", len(l.v[i])-1, i, l.Estimate(i), x)
	}
}

func eitherKindOfGraph(r *rand.Rand) *topology.Graph {
	kind, nodes := []topology.Kind{"ring", "star", "erdos_renyi", "exponential"}[r.IntN(4)], 3+r.IntN(4)
	if r.IntN(2) == 0 {
		return digraph(kind, nodes)
	}
	return graph(kind, nodes)
}

func TestSONATAIsItsRecurrenceAndConvergesUnderAnyMixOfFaults(t *testing.T) {
	for seed := range uint64(24) {
		r := rand.New(rand.NewPCG(seed, 4))
		g := eitherKindOfGraph(r)
		p, c := sample([]string{"gradient", "logistic"}[r.IntN(2)], g.Nodes(), 3, seed), randomWorld(r, g)
		p.Lambda = new(float64(2 + seed%7))
		w := must(events.NewWorld(g, p.Dim, c))
		w.Start(&literalSONATA{
			Algorithm: must(SONATA(p, g, Options{})), t: t, p: p, g: g, latest: map[[3]int]int64{},
			buffer: map[[3]int]float64{},
		})
		if runUntil(w, 40); w.Totals().NodeSteps < 10 {
			t.Errorf("seed %d: only %d steps were compared", seed, w.Totals().NodeSteps)
		}

		c.Compute, c.ComputeOverrides = exponential(1), nil // so that the budget of steps is one of time
		if e := reaches(must(SONATA(p, g, Options{Network: &c})), g, c, optimum(p), 1e-8, 500_000); !(e <= 1e-8) {
			t.Errorf("seed %d: the run ends %g away, in %+v", seed, e, c)
		}
	}
}

// A short step makes the totals some 10⁴ times the gradients. The optimum is the anchors' mean.
func TestSONATALosesNothingToRoundingInItsTotals(t *testing.T) {
	g, p := digraph("ring", 3), &problem.Problem{
		Dim: 1, Anchors: []float64{1, 0.1, -4.1}, Terms: make([][]problem.Term, 3),
	}
	a := must(SONATA(p, g, Options{Step: 1e-4}))
	s, w := a.handler.(*sonata), start(a, g, faulty())
	runUntil(w, 100_000)
	var held, gradients float64
	for i := range 3 {
		held += s.z.At(i)[0] + (s.totals.At(i)[0] - s.receivedOn((i+1)%3, 1)[0].consumed)
		gradients += s.x.At(i)[0] - p.Anchors[i]
	}
	if lost := math.Abs(held - gradients); !(lost <= 1e-13) {
		t.Errorf("z and the shares on their way are %g from the sum of the gradients, with totals of %v", lost,
			s.totals.Values)
	}
}

// On a ring of six, δ = ⅓. With r = 2 the mild term has h = 2.2, and the stiff one L = 20000.
func TestTheDefaultStepOfSONATAStartsFromItsFormula(t *testing.T) {
	c := faulty()
	step := func(curvature float64) float64 {
		return must(SONATA(alike(6, 2, parabola(curvature, true)), graph("ring", 6),
			Options{Network: &c})).Options().Step
	}
	if got, want := step(0.42), 1/2.2; math.Abs(got/want-1) > 1e-9 {
		t.Errorf("the default is %v, want %v", got, want)
	}
	if got, most := step(19998), 2*3/20000.0; got > most || got < most/4 {
		t.Errorf("the default is %v, want a little below %v", got, most)
	}
}

func TestTheDefaultStepOfSONATAIsSafeWhereValuesCircle(t *testing.T) {
	for _, c := range []struct {
		g                  *topology.Graph
		latency, bandwidth float64
	}{{digraph("ring", 6), 0.5, 0}, {graph("complete", 6), 1, 0}, {graph("complete", 4), 3.5, 0},
		{graph("ring", 4), 0.1, 1}} {
		p, world := sample("gradient", c.g.Nodes(), 2, 1), clean()
		world.Link = events.Link{Latency: fixed(c.latency), Bandwidth: c.bandwidth}
		step := must(SONATA(p, c.g, Options{Network: &world})).Options().Step
		errorWith := func(step float64) float64 {
			a := must(SONATA(p, c.g, Options{Step: step}))
			runUntil(start(a, c.g, world), 30_000)
			return worstError(a, c.g, optimum(p))
		}
		if safe, bold := errorWith(step), errorWith(16*step); !(safe < 0.1) || bold < 10 {
			t.Errorf("on %d nodes with the latency %v, the step %g leaves the error %g, and 16 times that %g",
				c.g.Nodes(), c.latency, step, safe, bold)
		}
	}
}

func TestADeadOneWayLinkIsNoReasonToUseDykstra(t *testing.T) {
	for g, fix := range map[*topology.Graph]string{graph("ring", 3): "use dykstra",
		digraph("ring", 3): "leave the link out"} {
		a := must(SONATA(&problem.Problem{Dim: 1, Anchors: make([]float64, 3), Terms: make([][]problem.Term, 3)}, g,
			Options{Step: 0.1}))
		warnings, _ := a.Remarks(start(a, g,
			events.Config{Outages: []events.Outage{{Edges: []int{1}, To: engine.Never}}}))
		if len(warnings) != 1 || !strings.Contains(warnings[0], fix) {
			t.Errorf("the warnings are %q", warnings)
		}
	}
}

func TestToSONATAADuplicateIsStale(t *testing.T) {
	g, c := digraph("ring", 3), clean()
	c.Link.Duplication = 1
	w := start(must(SONATA(&problem.Problem{Dim: 1, Anchors: make([]float64, 3), Terms: make([][]problem.Term, 3)}, g,
		Options{Step: 0.1})), g, c)
	runUntil(w, 5.5)
	if stale := w.LinkUsage(0).Sent.MessagesStale; stale != 4 {
		t.Errorf("%d of the 4 copies that have arrived were stale", stale)
	}
}
