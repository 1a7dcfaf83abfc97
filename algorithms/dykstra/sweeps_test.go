package dykstra

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
)

// scripted is the function of both ends of an edge. Its prox goes where the script says.
type scripted struct {
	convex.Function
	script func(sweep int) float64
	calls  int
}

func (f *scripted) Prox(dst, _ []float64, _ float64) float64 {
	dst[0] = f.script(f.calls / 2)
	f.calls++
	return 0
}

// The numbers have the size 1e6, and a sweep changes a dual by twice the move of x.
func TestAJointStepSweepsUntilItsDualsRestOrOnlyRoundingMovesThem(t *testing.T) {
	wobble := func(by float64) func(int) float64 { return func(sweep int) float64 { return by * float64(sweep%2) } }
	for name, c := range map[string]struct {
		script  func(int) float64
		sweeps  int
		warning string
	}{
		"2·2⁻²⁸ is below 1e-14 of the size": {func(sweep int) float64 { return math.Exp2(-float64(sweep)) }, 1 + 28, ""},
		"noise gets 30 sweeps to fall":      {wobble(4e-6), 2 + 31, ""},
		"above 1e-11 it is no noise":        {wobble(6e-6), 20_000, "1 joint steps stopped short"},
	} {
		f, p := &scripted{Function: convex.Simplex(1), script: c.script}, consensusOn(5e5, 5e5)
		p.Terms, p.Lambda = [][]problem.Term{{{Function: f}}, {{Function: f}}}, new(2000.0)
		a, w := start(p, graph("path", 2, 0), Options{Protocol: Scheduled, Schedule: Schedule{Generator: Blocks}},
			events.Config{})
		nextSet(a, w)
		warnings, _ := a.Remarks(w)
		if got := strings.Join(warnings, ""); f.calls != 2*c.sweeps || (got == "") != (c.warning == "") ||
			!strings.HasPrefix(got, c.warning) {
			t.Errorf("%s: %d sweeps and the warnings %q, want %d", name, f.calls/2, warnings, c.sweeps)
		}
	}
}

// The models 6x − 9 and 2x − 1 of x² stay, and the edge takes both nodes to −2.
func TestEIsMeasuredWhereAJointStepLeavesItsNodes(t *testing.T) {
	square := problem.Term{Function: must(convex.Quadratic([][]float64{{2}}, nil, 0)), BySubgradient: true}
	p := consensusOn(3, 1)
	p.Terms = [][]problem.Term{{square}, {square}}
	a, w := start(p, graph("path", 2, 0), Options{Protocol: Scheduled,
		Schedule: Schedule{Sets: []Set{{Nodes: []int{0, 1}, Edges: []int{0}}}}}, events.Config{})
	nextSet(a, w)
	if e := a.MeasureDual(nil).E; e != (4+21)+(4+5) {
		t.Errorf("E = %v, want 34", e)
	}
}

func TestTheGreedyStepCouplesDualsOnceItHasTwoHalfspaces(t *testing.T) {
	schedule := Schedule{Sets: []Set{{Nodes: []int{0}}, {Edges: []int{0}}, {Nodes: []int{1}}, {Edges: []int{0}}}}
	a, w := start(wedge(0.5, 0), graph("path", 2, 0), Options{Protocol: Scheduled, SHQP: true, Schedule: schedule},
		events.Config{})
	for k, want := range []bool{false, false, false, true} {
		w.Step(0)
		if set, _ := a.TakeSet(); set.Coupled != want {
			t.Errorf("set %d: Coupled is %v", k+1, set.Coupled)
		}
	}
}

// The halfspaces face away from each other, so F rises without end. One projection
// would lengthen the second dual by 3/2.
func TestTheGreedyStepLengthensDualsByABoundedMultipleOfAProjection(t *testing.T) {
	q := shqp{halfspaces: []halfspace{{length: 1e6, excess: 1}, {length: 1e6, excess: 3}}, gram: []float64{8, -4, -4, 2}}
	if got := floats.Sum(q.solve()); math.Abs(got/(1.5*maxGrowth)-1) > 1e-6 {
		t.Errorf("the duals grow by %g, want %g", got, 1.5*maxGrowth)
	}
}

// The projection moves x by just under or just over 1e-5 of its size.
func TestTheGreedyStepLeavesOutADualThatIsMostlyRounding(t *testing.T) {
	for anchor, want := range map[float64]int{1000.009: 0, 1000.011: 1} {
		p := consensusOn(anchor)
		p.Terms[0], p.Lambda = []problem.Term{{Function: must(convex.Halfspace([]float64{1}, 1000))}}, new(100.0)
		a, w := start(p, graph("path", 1, 0), Options{Protocol: Scheduled, SHQP: true}, events.Config{})
		nextSet(a, w)
		if got := len(a.handler.(*scheduled).joint.shqp.halfspaces); got != want {
			t.Errorf("from %v, the step has %d halfspaces, want %d", anchor, got, want)
		}
	}
}

func TestTheGreedyStepAscendsAtAnglesTooNarrowForItsSolver(t *testing.T) {
	for slope := 1e-3; slope > 1e-9; slope /= 1.5 {
		a, w := start(wedge(slope, 0), graph("path", 2, 0), Options{Protocol: Scheduled, SHQP: true}, events.Config{})
		for range 20 {
			nextSet(a, w)
			step, z := a.TakeAscent(), a.MeasureDual(nil).ZNorm
			if step.Rise < step.Moved/2-1e-15*(1+z*z) { // x is rounded at the size of z, and c holds ⟨z, x⟩
				t.Fatalf("at the slope %g, a step is %+v", slope, step)
			}
		}
	}
}

// Node 4 shares coordinate 1 with two others, and node 1 with one.
func TestAMisreadValueCountsOnceInTheMeanOfItsOwnGroup(t *testing.T) {
	a := must(New(&problem.Problem{Dim: 3, Anchors: make([]float64, 15), Terms: make([][]problem.Term, 5)},
		graph("path", 5, 0), Options{Protocol: Scheduled}))
	j := &a.handler.(*scheduled).joint
	for _, from := range []int{0, 2, 3} {
		j.tie(from, from+1, []int32{1})
	}
	j.receptionErrors = []receptionError{{node: 1, coord: 1, excess: 6}, {node: 4, coord: 1, excess: 6}}
	j.minimise(nil)
	if pair, triple := a.Estimate(1)[1], a.Estimate(4)[1]; pair != 3 || triple != 2 {
		t.Errorf("the nodes moved by %v and %v, want 3 and 2", pair, triple)
	}
}
