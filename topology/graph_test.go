package topology

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/internal/input/limits"
)

// checkSimple holds a graph to what the type promises.
func checkSimple(t *testing.T, g *Graph) {
	t.Helper()
	for k, e := range g.Edges() {
		forth, _ := g.Find(int(e.A), int(e.B))
		back, ok := g.Find(int(e.B), int(e.A))
		if e.A == e.B || forth != k || back != k || !ok {
			t.Fatalf("edge %d, %v, is a loop, a repeat or not found", k, e)
		}
	}
	if g.Labels != nil && len(g.Labels) != g.Nodes() || g.Positions != nil && len(g.Positions) != g.Nodes() {
		t.Fatalf("%d labels and %d positions for %d nodes", len(g.Labels), len(g.Positions), g.Nodes())
	}
}

func TestNewMergesRepeatsAndDropsLoopsInOrder(t *testing.T) {
	g, notes, err := New(4, [][2]int{{2, 1}, {3, 3}, {0, 1}, {1, 2}, {2, 1}, {0, 3}})
	if err != nil {
		t.Fatal(err)
	}
	if want := []Edge{{2, 1}, {0, 1}, {0, 3}}; !slices.Equal(g.Edges(), want) {
		t.Errorf("edges %v, want %v", g.Edges(), want)
	}
	if want := []string{"dropped 1 self-loop, such as at node 3",
		"merged 2 repeated edges, such as between nodes 1 and 2"}; !slices.Equal(notes, want) {
		t.Errorf("notes %q, want %q", notes, want)
	}
}

func TestNewRefusesWhatIsOutOfRange(t *testing.T) {
	for _, c := range []struct {
		nodes int
		edge  [2]int
		want  string
	}{
		{2, [2]int{0, 2}, "from 0 to 1"}, {2, [2]int{-1, 0}, "out of range"}, {0, [2]int{}, "at least 1"}, {limits.Nodes + 1,
			[2]int{}, "limit"},
	} {
		if _, _, err := New(c.nodes, [][2]int{c.edge}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestFindAndComponentsAgreeWithAnAdjacencyMatrix(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		const n = 60
		var joined [n][n]bool
		edges := make([][2]int, r.IntN(1<<r.IntN(13)))
		for k := range edges {
			a, b := r.IntN(n), r.IntN(n)
			edges[k], joined[a][b], joined[b][a] = [2]int{a, b}, a != b, a != b
		}
		g, _, _ := New(n, edges)
		checkSimple(t, g)
		var seen [n]bool
		var visit func(a int) int
		visit = func(a int) int {
			size := 1
			seen[a] = true
			for b := range n {
				if _, ok := g.Find(a, b); ok != joined[a][b] {
					t.Fatalf("Find(%d, %d) = %v", a, b, ok)
				} else if ok && !seen[b] {
					size += visit(b)
				}
			}
			return size
		}
		var sizes []int
		for a := range n {
			if !seen[a] {
				sizes = append(sizes, visit(a))
			}
		}
		if slices.SortFunc(sizes, func(a, b int) int { return b - a }); !slices.Equal(g.Components(), sizes) {
			t.Fatalf("components %v, want %v", g.Components(), sizes)
		}
	}
}

func TestLargestComponentKeepsOrderAndLabels(t *testing.T) {
	g, _, _ := New(6, [][2]int{{0, 2}, {5, 3}, {1, 5}})
	g.Labels = strings.Fields("a b c d e f")
	sub, original := g.LargestComponent()
	if got, want := fmt.Sprint(sub.Edges(), sub.Labels, original), "[{2 1} {0 2}] [b d f] [1 3 5]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestKilometersFollowGreatCircles(t *testing.T) {
	g, _, _ := New(6, [][2]int{{0, 1}, {0, 2}, {3, 4}, {0, 5}})
	g.Positions = []Position{{0, 0}, {30, 90}, {180, 0}, {170, 60}, {-10, 60}, {math.NaN(), math.NaN()}}
	if _, ok := g.Kilometers(0); ok {
		t.Error("positions in the plane gave a length")
	}
	g.Geographic = true
	const degree = 111.195
	for edge, want := range []float64{90 * degree, 180 * degree, 60 * degree} {
		if got, ok := g.Kilometers(edge); !ok || math.Abs(got-want) > 0.1 {
			t.Errorf("edge %d: got %v, %v; want %v", edge, got, ok, want)
		}
	}
	if _, ok := g.Kilometers(3); ok {
		t.Error("a node with no position gave a length")
	}
}

func TestComponentRootsComeInTheOrderOfTheSizes(t *testing.T) {
	g, _, _ := New(7, [][2]int{{2, 6}, {5, 3}, {1, 5}})
	if got, want := fmt.Sprint(g.Components(), g.ComponentRoots()), "[3 2 1 1] [1 2 0 4]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
