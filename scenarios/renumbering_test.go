package scenarios

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// networkVariants returns the overrides for each algorithm of the table that runs on a
// network: its defaults, each other option of its choices, and each generated schedule.
func networkVariants() (variants [][]string) {
	for _, kind := range algorithmKinds[:builtinAlgorithms] {
		if kind.oneNode {
			continue
		}
		name := "algorithm.name=" + kind.Name
		variants = append(variants, []string{name})
		for _, k := range kind.Keys {
			if choice, ok := k.(ChoiceKey); ok && choice.Name != modeKey.name {
				for _, option := range choice.Options[1:] {
					variants = append(variants, []string{name, "algorithm." + choice.Name + "=" + option})
				}
			}
		}
	}
	for _, generator := range slices.Sorted(maps.Keys(generators)) {
		variants = append(variants, []string{"algorithm.mode=scheduled", "algorithm.schedule=" + generator})
	}
	return variants
}

// renumber gives node i the number to[i], and lists the edges by their new ends.
func renumber(t *testing.T, s *Setup, to []int) {
	var edges [][2]int
	for _, e := range s.Graph.Edges() {
		edges = append(edges, [2]int{min(to[e.A], to[e.B]), max(to[e.A], to[e.B])})
	}
	slices.SortFunc(edges, func(a, b [2]int) int { return cmp.Or(a[0]-b[0], a[1]-b[1]) })
	g, _, err := topology.New(len(to), edges)
	if err != nil {
		t.Fatal(err)
	}
	p := *s.Problem
	p.Anchors, p.Terms = slices.Clone(p.Anchors), slices.Clone(p.Terms)
	for i, j := range to {
		copy(p.Anchor(j), s.Problem.Anchor(i))
		p.Terms[j] = s.Problem.Terms[i]
	}
	s.Graph, s.Problem = g, &p
}

// timePerDigit is the time to the tolerance over the digits that were gained. It
// also measures a method that is cut off short of the tolerance.
func timePerDigit(t *testing.T, s *Setup, optimum []float64) float64 {
	a, err := s.NewAlgorithm()
	if err != nil {
		t.Fatal(err)
	}
	w, err := events.NewWorld(s.Graph, s.Problem.Dim, s.World)
	if err != nil {
		t.Fatal(err)
	}
	w.Start(a)
	worstError := func() (worst float64) {
		for i := range s.Graph.Nodes() {
			worst = max(worst, floats.Distance(a.Estimate(i), optimum, 2))
		}
		return worst
	}
	first := worstError()
	for w.Now() < s.Stop.Time && worstError() > s.Stop.Tolerance {
		for until := w.Now() + 2*engine.Unit; w.Step(until) != nil; {
		}
	}
	return w.Now().Units() / math.Log10(first/worstError())
}

// followsTheNumbering names the exceptions, which docs/model.md gives too. naive has no
// time to the tolerance, and the wrong point that it reaches follows the order of its
// averages. A grid can be cut into blocks in many ways, of which the numbering picks one.
func followsTheNumbering(variant []string, graph string) bool {
	return slices.Contains(variant, "algorithm.protocol=naive") ||
		slices.Contains(variant, "algorithm.schedule=blocks") && graph == "grid"
}

// Constant delays put many events at one instant, where their order follows the
// nodes' numbers. That order must not decide how fast a method is.
func TestRenumberingTheNodesLeavesTheTimeAlone(t *testing.T) {
	const text = `problem = { dim = 2, anchor = { kind = "normal" }, function = [{ kind = "random_quadratic" }] }
		stop = { tolerance = 1e-4, time = 1000 }`
	const seeds, nodes = 16, 12
	for _, variant := range networkVariants() {
		for _, graph := range []string{"ring", "grid", "complete", "star"} {
			if followsTheNumbering(variant, graph) {
				continue
			}
			var logRatios []float64
			for seed := range uint64(seeds) {
				s := build(t, parse(t, text, ".",
					append(variant, "graph.kind="+graph, fmt.Sprint("graph.nodes=", nodes), fmt.Sprint("seed=", seed))...))
				optimum, err := problem.Solve(t.Context(), s.Problem)
				if err != nil {
					t.Fatal(err)
				}
				asGenerated := timePerDigit(t, s, optimum.X)
				renumber(t, s, rand.New(rand.NewPCG(seed, 0)).Perm(nodes))
				logRatios = append(logRatios, math.Log(timePerDigit(t, s, optimum.X)/asGenerated))
			}
			mean, deviation := stat.MeanStdDev(logRatios, nil)
			if allowed := 0.02 + 3*stat.StdErr(deviation, seeds); !(math.Abs(mean) <= allowed) {
				t.Errorf("%s on a %s: renumbered, it takes %.2f times as long, where chance explains %.2f",
					strings.Join(variant, " "), graph, math.Exp(mean), math.Exp(allowed))
			}
		}
	}
}
