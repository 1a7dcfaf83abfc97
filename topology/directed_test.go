package topology

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dyksim/dyksim/engine"
)

// closure tells by Warshall's method which nodes lead to which.
func closure(nodes int, edges [][2]int) [][]bool {
	leads := make([][]bool, nodes)
	for a := range leads {
		leads[a] = make([]bool, nodes)
		leads[a][a] = true
	}
	for _, e := range edges {
		leads[e[0]][e[1]] = true
	}
	for via := range nodes {
		for a := range nodes {
			for b := range nodes {
				leads[a][b] = leads[a][b] || leads[a][via] && leads[via][b]
			}
		}
	}
	return leads
}

func TestDirectedGraphsAgreeWithTheirListsOfEdges(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 300 {
		nodes, count := 1+r.IntN(9), r.IntN(20)
		if trial == 0 { // dense enough for Find to sort
			nodes, count = 50, 4000
		}
		edges := make([][2]int, count)
		for k := range edges {
			edges[k] = [2]int{r.IntN(nodes), r.IntN(nodes)}
		}
		g, _, _ := NewDirected(nodes, edges)
		leads, largest := closure(nodes, edges), 0
		for a := range nodes {
			var out, in []int
			mutual := 0
			for p, port := range g.OutPorts(a) {
				out = append(out, int(g.Ports(a)[p].Peer))
				if g.Edges()[port.Edge] != (Edge{int32(a), port.Peer}) {
					t.Fatalf("%v: node %d sends on %v", edges, a, port)
				}
			}
			for p := range g.InPorts(a) {
				in = append(in, int(g.Ports(a)[p].Peer))
			}
			for b := range nodes {
				want := a != b && slices.Contains(edges, [2]int{a, b})
				edge, found := g.Find(a, b)
				if found != want || found && g.Edges()[edge] != (Edge{int32(a), int32(b)}) || slices.Contains(out, b) != want ||
					slices.Contains(in, b) != (a != b && slices.Contains(edges, [2]int{b, a})) {
					t.Fatalf("%v: from %d to %d, Find says %v, and the ports %v and %v", edges, a, b, found, out, in)
				}
				if leads[a][b] && leads[b][a] {
					mutual++
				}
			}
			if len(out) != g.OutDegree(a) || len(in) != g.InDegree(a) ||
				len(slices.Compact(slices.Sorted(slices.Values(out)))) != len(out) {
				t.Fatalf("%v: node %d has the ports %v and %v", edges, a, out, in)
			}
			largest = max(largest, mutual)
		}
		sub, _ := g.LargestComponent()
		if g.Components()[0] != largest || !sub.Directed() || !slices.Equal(sub.Components(), []int{largest}) {
			t.Fatalf("%v: the components are %v, and the largest should have %d nodes", edges, g.Components(), largest)
		}
		if from, to, found := g.Unreachable(nil); found != (largest < nodes) || found && leads[from][to] {
			t.Fatalf("%v: Unreachable gives %d, %d, %v", edges, from, to, found)
		}
	}
}

func TestEveryDirectedKindIsStronglyConnected(t *testing.T) {
	for _, kind := range Kinds() {
		for nodes := 1; nodes < 20; nodes++ {
			g, err := Generate(Spec{Kind: kind, Nodes: nodes, Directed: true}, engine.Seed{}.Stream("graph", 0))
			if err != nil {
				t.Fatal(err)
			}
			if _, _, cut := g.Unreachable(nil); cut || !g.Directed() || slices.Contains(g.repeatedEdges(), true) ||
				slices.ContainsFunc(g.Edges(), isLoop) {
				t.Fatalf("%s of %d nodes has the edges %v", kind, nodes, g.Edges())
			}
		}
	}
}

func TestDirectedKindsHaveTheirEdges(t *testing.T) {
	for spec, want := range map[Spec]string{
		{Kind: Ring, Nodes: 3, Directed: true}:        "[{0 1} {1 2} {2 0}]",
		{Kind: Path, Nodes: 3, Directed: true}:        "[{0 1} {1 2} {1 0} {2 1}]",
		{Kind: Exponential, Nodes: 4, Directed: true}: "[{0 1} {0 2} {1 2} {1 3} {2 3} {2 0} {3 0} {3 1}]",
		{Kind: Exponential, Nodes: 4}:                 "[{0 1} {0 2} {1 2} {1 3} {2 3} {3 0}]",
	} {
		if g, err := Generate(spec, engine.Stream{}); err != nil || fmt.Sprint(g.Edges()) != want {
			t.Errorf("%+v: got %v, %v, want %s", spec, g, err, want)
		}
	}
}

func TestARandomDigraphDrawsEachDirectionByItself(t *testing.T) {
	const nodes, p = 200, 0.3
	g, _ := Generate(Spec{Kind: ErdosRenyi, Nodes: nodes, Directed: true, Probability: new(p)},
		engine.Seed{}.Stream("graph", 0))
	up, both := 0, 0
	for _, e := range g.Edges() {
		if e.A < e.B {
			up++
			if _, back := g.Find(int(e.B), int(e.A)); back {
				both++
			}
		}
	}
	const pairs = nodes * (nodes - 1) / 2
	checkRate(t, "up", up, pairs, p)
	checkRate(t, "down", len(g.Edges())-up, pairs, p)
	checkRate(t, "both ways", both, pairs, p*p)
}
