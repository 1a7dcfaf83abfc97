package baselines

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// iterates runs until every node has taken some steps, and returns each node's
// estimates from the first to that one, end to end.
func iterates(t *testing.T, a *Algorithm, g *topology.Graph, c events.Config, steps int) ([][]float64, *events.World) {
	t.Helper()
	w, seen := start(a, g, c), make([][]float64, g.Nodes())
	for i := range seen {
		seen[i] = slices.Clone(a.Estimate(i))
	}
	for left := steps * g.Nodes(); left > 0; {
		e := w.Step(engine.Never)
		if e == nil || w.Totals().Events > 5_000_000 {
			t.Fatalf("%d steps are left at time %v, after %d events, in %+v", left, w.Now().Units(),
				w.Totals().Events, c)
		}
		if e.Kind == events.Computed && len(seen[e.Node]) <= steps*len(a.Estimate(0)) {
			seen[e.Node] = append(seen[e.Node], a.Estimate(e.Node)...)
			left--
		}
	}
	return seen, w
}

func TestFaultsNeverChangeTheTextbookIterates(t *testing.T) {
	const steps = 12
	families := map[string][]string{
		"subgradient":   {"gradient", "lasso", "two sets"},
		"extra":         {"gradient", "lasso", "constrained"},
		"diging":        {"quadratic", "logistic"},
		"nids":          {"gradient", "lasso", "constrained"},
		"dual_proximal": {"consensus", "quadratic", "lasso", "two sets"},
	}
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 2))
		name := synchronous[int(seed)%len(synchronous)]
		g := graph([]topology.Kind{"path", "star", "complete", "tree", "erdos_renyi"}[r.IntN(5)], 1+r.IntN(6))
		family, dim := families[name][r.IntN(len(families[name]))], []int{1, 2, 3, 5, 5, 32, 45}[r.IntN(7)]
		fresh := func() *problem.Problem { // a prox may remember its earlier calls
			p := sample(family, g.Nodes(), dim, seed)
			if name != "subgradient" {
				p.Lambda = new(float64(1 + seed%7))
			}
			return p
		}
		a := must(methods[name](fresh(), g, Options{}))
		got, _ := iterates(t, a, g, randomWorld(r, g), steps)
		undisturbed, _ := iterates(t, must(methods[name](fresh(), g, Options{})), g, events.Config{}, steps)
		want := textbook(name, fresh(), g, a.Options().Step, steps)
		for i := range got {
			if !slices.Equal(got[i], undisturbed[i]) {
				t.Fatalf("seed %d: the faults changed the iterates of %s on node %d", seed, name, i)
			}
			if !floats.EqualApprox(got[i], want[i], 1e-11) {
				t.Fatalf("seed %d: %s on node %d is %g from the textbook", seed, name, i,
					floats.Distance(got[i], want[i], 2))
			}
		}
	}
}
