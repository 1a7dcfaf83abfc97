package topology

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/engine"
)

func generate(t *testing.T, spec Spec, seed int) *Graph {
	t.Helper()
	g, err := Generate(spec, engine.Seed{}.Stream("graph", seed))
	if err != nil {
		t.Fatal(err)
	}
	checkSimple(t, g)
	return g
}

func TestEveryKindIsSimpleConnectedAndRepeatableAtEverySize(t *testing.T) {
	for _, kind := range Kinds() {
		for nodes := 1; nodes < 70; nodes++ {
			spec := Spec{Kind: kind, Nodes: nodes}
			g := generate(t, spec, 0)
			if !slices.Equal(g.Components(), []int{nodes}) {
				t.Fatalf("%+v has components %v", spec, g.Components())
			}
			if !slices.Equal(g.Edges(), generate(t, spec.Resolved(), 0).Edges()) {
				t.Fatalf("%+v differs from its resolved form", spec)
			}
		}
	}
}

func TestRegularKindsHaveTheirEdges(t *testing.T) {
	for _, c := range []struct {
		spec Spec
		want string
	}{
		{Spec{Kind: Path, Nodes: 3}, "[{0 1} {1 2}]"},
		{Spec{Kind: Ring, Nodes: 3}, "[{0 1} {1 2} {2 0}]"},
		{Spec{Kind: Star, Nodes: 3}, "[{0 1} {0 2}]"},
		{Spec{Kind: Complete, Nodes: 3}, "[{0 1} {0 2} {1 2}]"},
		{Spec{Kind: Grid, Nodes: 5}, "[{0 1} {0 3} {1 2} {1 4} {3 4}]"},
		{Spec{Kind: Grid, Nodes: 3, Columns: math.MaxInt}, "[{0 1} {1 2}]"},
		{Spec{Kind: Tree, Nodes: 5, Branching: 3}, "[{0 1} {0 2} {0 3} {1 4}]"},
		{Spec{Kind: Tree, Nodes: 3, Branching: math.MaxInt}, "[{0 1} {0 2}]"},
		{Spec{Kind: ErdosRenyi, Nodes: 3, Probability: new(1.0)}, "[{0 1} {0 2} {1 2}]"},
		{Spec{Kind: SmallWorld, Nodes: 4, Neighbors: 2, Probability: new(0.0)}, "[{0 1} {1 2} {2 3} {3 0}]"},
	} {
		if got := fmt.Sprint(generate(t, c.spec, 0).Edges()); got != c.want {
			t.Errorf("%+v: got %s, want %s", c.spec, got, c.want)
		}
	}
}

func checkRate(t *testing.T, what string, hits, trials int, p float64) {
	t.Helper()
	if mean := p * float64(trials); math.Abs(float64(hits)-mean) > 4.5*math.Sqrt(mean*(1-p)) {
		t.Errorf("%s: %d of %d, want about %.0f", what, hits, trials, mean)
	}
}

func TestErdosRenyiJoinsEachPairAtItsRate(t *testing.T) {
	const nodes, draws, p = 20, 2000, 0.6 // nearly always connected
	var hits [nodes][nodes]int
	for seed := range draws {
		for _, e := range generate(t, Spec{Kind: ErdosRenyi, Nodes: nodes, Probability: new(p)}, seed).Edges() {
			hits[e.A][e.B]++
		}
	}
	for b := range nodes {
		for a := range b {
			checkRate(t, fmt.Sprint(a, b), hits[a][b], draws, p)
		}
	}
}

func TestGeometricJoinsExactlyThePointsWithinTheRadius(t *testing.T) {
	for seed, radius := range []float64{0.11, 0.125, 0.3, 0.5, 0.7, 2, math.Inf(1)} {
		g := generate(t, Spec{Kind: Geometric, Nodes: 300, Radius: radius}, seed)
		for a, p := range g.Positions {
			for b, q := range g.Positions[:a] {
				if _, ok := g.Find(a, b); ok != (math.Hypot(p.X-q.X, p.Y-q.Y) <= radius) {
					t.Fatalf("radius %v: %v and %v joined: %v", radius, p, q, ok)
				}
			}
		}
	}
}

func TestSmallWorldRewiresItsShareOfEdges(t *testing.T) {
	const nodes = 20_000
	g, far := generate(t, Spec{Kind: SmallWorld, Nodes: nodes, Neighbors: 6, Probability: new(0.25)}, 0), 0
	for _, e := range g.Edges() {
		if (e.B-e.A+nodes)%nodes > 3 {
			far++
		}
	}
	checkRate(t, "rewired", far, 3*nodes, 0.25)
	if dense := generate(t, Spec{Kind: SmallWorld, Nodes: 12, Neighbors: 10, Probability: new(1.0)},
		0); len(dense.Edges()) != 60 {
		t.Errorf("%d edges, want 60", len(dense.Edges()))
	}
}

func TestScaleFreeDegreesFollowThePowerLaw(t *testing.T) {
	const nodes, m = 50_000, 3
	g, withDegree := generate(t, Spec{Kind: ScaleFree, Nodes: nodes, Attach: m}, 0), map[int]int{}
	for node := range nodes {
		withDegree[len(g.Ports(node))]++
	}
	for k := m; k < 20; k++ {
		checkRate(t, fmt.Sprint("degree ", k), withDegree[k], nodes, 2*m*(m+1)/float64(k*(k+1)*(k+2)))
	}
}

func TestBadSpecsAreRefusedWithTheMend(t *testing.T) {
	for want, spec := range map[string]Spec{
		"use one of":         {Kind: "torus", Nodes: 3},
		"at least 1 node":    {Kind: Ring},
		"nodes are past":     {Kind: Ring, Nodes: math.MaxInt},
		"edges are past":     {Kind: Complete, Nodes: 1_000_000},
		"a sparser graph":    {Kind: Geometric, Nodes: 1_000_000, Radius: 0.1},
		"probability = NaN":  {Kind: ErdosRenyi, Nodes: 3, Probability: new(math.NaN())},
		"must be even":       {Kind: SmallWorld, Nodes: 9, Neighbors: 3},
		"columns = -1":       {Kind: Grid, Nodes: 9, Columns: -1},
		"probability from 0": {Kind: ErdosRenyi, Nodes: 9, Probability: new(0.0)},
		"from 1e-300":        {Kind: ErdosRenyi, Nodes: 9, Probability: new(1e-300)},
		"raise radius":       {Kind: Geometric, Nodes: 50, Radius: 1e-300},
	} {
		if _, err := Generate(spec, engine.Stream{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", spec, err, want)
		}
	}
}

func BenchmarkGenerateAMillionNodes(b *testing.B) {
	for _, kind := range slices.DeleteFunc(Kinds(), func(k Kind) bool { return k == Complete }) {
		b.Run(string(kind), func(b *testing.B) {
			for b.Loop() {
				if _, err := Generate(Spec{Kind: kind, Nodes: 1_000_000}, engine.Stream{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
