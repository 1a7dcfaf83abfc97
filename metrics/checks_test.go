package metrics_test

import (
	"math"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// setting is a run on a path of three nodes in the plane. Node 0 is in V4 and
// the others have a prox; f_i = ½‖x‖², so x* = (1, 2) and the optimal value is 20.
type setting struct {
	problem *problem.Problem
	optimum problem.Optimum
	options dykstra.Options
	world   events.Config
}

func newSetting() *setting {
	f := must(convex.Quadratic([][]float64{{1, 0}, {0, 1}}, nil, 0))
	return &setting{
		problem: &problem.Problem{Dim: 2, Anchors: []float64{0, 4, 2, 3, 4, 5}, Terms: [][]problem.Term{
			{{Function: f, BySubgradient: true}}, {{Function: f}}, {{Function: f}},
		}},
		optimum: problem.Optimum{X: []float64{1, 2}, Value: 20},
		world:   events.Config{Compute: must(events.Fixed(1)), Link: events.Link{Latency: must(events.Fixed(1))}},
	}
}

func (s *setting) schedule(sets ...dykstra.Set) {
	s.options = dykstra.Options{Protocol: dykstra.Scheduled, Schedule: dykstra.Schedule{Sets: sets}}
}

// run takes a row after every step, and hands it to each.
func (s *setting) run(until engine.Time, each func(*events.Event, metrics.Row)) *metrics.Collector {
	g, _, _ := topology.New(3, [][2]int{{0, 1}, {1, 2}})
	a, w := must(dykstra.New(s.problem, g, s.options)), must(events.NewWorld(g, 2, s.world))
	w.Start(a)
	c := metrics.NewCollector(metrics.Subject{
		World: w, Algorithm: a, Graph: g, Problem: s.problem, Optimum: &s.optimum,
	})
	for e := w.Step(until); e != nil; e = w.Step(until) {
		if c.Observe(e) {
			each(e, c.Row())
		}
	}
	return c
}

// skewed is ½‖x‖² with wrong answers, as a user's own function might give.
type skewed struct {
	convex.Subdifferentiable
	slope, stride, conjugate float64
}

func (f skewed) Subgradient(dst, x []float64) float64 {
	value := f.Subdifferentiable.Subgradient(dst, x)
	dst[0] += f.slope
	return value
}

func (f skewed) Prox(dst, p []float64, t float64) float64 {
	return f.Subdifferentiable.Prox(dst, p, t*(1+f.stride))
}

func (f skewed) Conjugate(z, _ []float64) float64 { return f.Value(z) + f.conjugate }

func (s *setting) skew(node int, f skewed) {
	term := &s.problem.Terms[node][0]
	f.Subdifferentiable = term.Function.(convex.Subdifferentiable)
	term.Function = f
}

var (
	v4     = dykstra.Set{Nodes: []int{0}}
	others = dykstra.Set{Nodes: []int{1, 2}}
	edges  = dykstra.Set{Edges: []int{0, 1}}
)

func TestASoundRunPassesEveryCheck(t *testing.T) {
	for _, protocol := range []dykstra.Protocol{dykstra.Rendezvous, dykstra.Courier, dykstra.Scheduled} {
		s := newSetting()
		s.schedule(v4, others, edges, v4)
		s.options.Protocol = protocol
		checks := s.run(400*engine.Unit, func(*events.Event, metrics.Row) {}).Checks()
		if len(checks) != 7 {
			t.Errorf("%v: %d checks", protocol, len(checks))
		}
		for _, c := range checks {
			untested := c.Name == "proposition_3_20" && protocol != dykstra.Scheduled
			if c.Verdict != metrics.Held && !untested {
				t.Errorf("%v: %+v", protocol, c)
			}
		}
	}
}

func TestEachCheckFailsOnARunThatBreaksIt(t *testing.T) {
	for _, c := range []struct {
		check, detail string
		spoil         func(*setting)
	}{
		{"connectivity", "never connected the network in coordinate 1", func(s *setting) {
			s.schedule(v4, others, dykstra.Set{Edges: []int{0, 1}, Coords: []int{0}}, dykstra.Set{Edges: []int{0}}, v4)
		}},
		{"connectivity", "node 2 never stepped", func(s *setting) {
			s.schedule(v4, dykstra.Set{Nodes: []int{1}}, edges, v4)
		}},
		{"connectivity", "in the last", func(s *setting) {
			s.world.Outages = []events.Outage{{Edges: []int{1}, From: 200 * engine.Unit, To: engine.Never}}
		}},
		{"connectivity", "permanently down", func(s *setting) {
			s.world.Outages = []events.Outage{{Edges: []int{1}, From: 399 * engine.Unit, To: engine.Never}}
		}},
		{"connectivity", "from time", func(s *setting) {
			s.schedule(v4, others, edges, v4)
			s.world.Pauses = []events.Pause{{Nodes: []int{1}, From: 200 * engine.Unit, To: 500 * engine.Unit}}
		}},
		{"assumption_3_11", "after the last step of node 0 (part 2)", func(s *setting) {
			s.schedule(v4, others, edges)
		}},
		{"assumption_3_11", "includes node 0 (part 3)", func(s *setting) { s.schedule(others, edges, v4) }},
		{"assumption_3_11", "fewer than two steps", func(s *setting) { s.options.Protocol = dykstra.Naive }},
		{"proposition_3_20", "coupled two duals", func(s *setting) {
			s.schedule(v4, dykstra.Set{Nodes: []int{1, 2}, Edges: []int{0, 1}}, v4)
		}},
		{"ascent", "violated in", func(s *setting) { s.skew(1, skewed{stride: 0.5}) }},
		{"gap_bound", "violated in", func(s *setting) { s.optimum.X = []float64{1, 2.01} }},
		{"gap_bound", "by up to 0.001", func(s *setting) { s.optimum.Value -= 0.001 }},
		{"error_terms", "violated in", func(s *setting) { s.skew(0, skewed{slope: 1, conjugate: -100}) }},
		{"error_terms", "by up to 0.01", func(s *setting) { s.skew(0, skewed{conjugate: 0.01}) }},
		{"conservation", "conservation broke", func(s *setting) { s.options.Protocol = dykstra.Naive }},
	} {
		s := newSetting()
		c.spoil(s)
		var got metrics.Check
		for _, check := range s.run(400*engine.Unit, func(*events.Event, metrics.Row) {}).Checks() {
			if check.Name == c.check {
				got = check
			}
		}
		if got.Verdict != metrics.Failed || !strings.Contains(got.Detail, c.detail) {
			t.Errorf("want %s to fail with %q, got %+v", c.check, c.detail, got)
		}
	}
}

func TestRoundsCloseExactlyWhenEveryNodeSteppedAndEveryCoordinateIsConnected(t *testing.T) {
	s := newSetting()
	s.world.Compute, s.world.Link.CoordinateLoss = must(events.Exponential(1)), 0.4
	// A path is connected only by all its edges.
	stepped, crossed := map[int]bool{}, map[[2]int]bool{}
	n, w := int64(1), int64(0)
	c := s.run(2000*engine.Unit, func(e *events.Event, row metrics.Row) {
		w++
		if row.N != n || row.W != w {
			t.Fatalf("step (%d, %d) is numbered (%d, %d)", n, w, row.N, row.W)
		}
		if e.Kind == events.Computed {
			stepped[e.Node] = true
		}
		for _, k := range e.Coords {
			crossed[[2]int{min(e.Node, e.Peer), int(k)}] = true
		}
		if len(stepped) == 3 && len(crossed) == 4 {
			n, w = n+1, 0
			clear(stepped)
			clear(crossed)
		}
	})
	if c.Rounds() != n-1 || n < 50 {
		t.Errorf("%d rounds, want %d", c.Rounds(), n-1)
	}
}

func TestARowHoldsWhatItsColumnsSay(t *testing.T) {
	s := newSetting()
	s.schedule(v4, others)
	var got metrics.Row
	s.run(2*engine.Unit, func(_ *events.Event, row metrics.Row) { got = row })
	// Node 0 has met the cut at (0, 4) with the one at the origin, and each node
	// now has x_i = z_i = x̄_i/2: (0, 2), (1, 1.5), (2, 2.5), with the mean x*.
	want := metrics.Row{
		Time: 2 * engine.Unit, N: 1, W: 2, NodeSteps: 3,
		F: 15.5, Gap: 4.5, VANorm: math.Sqrt(17.5), E: 2, D: 2,
		Dist: math.Sqrt(2.5), Error: math.Sqrt(1.25), Consensus: math.Sqrt(1.25),
		Movement: 17.5, ZNorm: 2 + math.Sqrt(3.25) + math.Sqrt(10.25),
		Objective: 20, TestLoss: math.NaN(), TestAccuracy: math.NaN(), Gradients: math.NaN(), Proxes: math.NaN(),
		Epochs:  math.NaN(),
		AgeMean: 1, AgeMax: 2, Iterations: 1, // Nothing has been sent, and every node has stepped once.
	}
	for _, column := range metrics.Columns() {
		if a, b := column.Value(&got), column.Value(&want); !(math.Abs(a-b) < 1e-13 || math.IsNaN(a) && math.IsNaN(b)) {
			t.Errorf("%s = %v, want %v", column.Name, a, b)
		}
	}
}
