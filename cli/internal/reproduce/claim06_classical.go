package reproduce

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/scenarios"
)

// sameIterate is the relative distance within which two computations of one point count as equal.
const sameIterate = 1e-12

func classical() claim {
	needsOneNodePerSet := need{"one node in each set of algorithm.schedule", func(s *scenarios.Setup) bool {
		return !slices.ContainsFunc(s.Algorithm.Dykstra.Schedule.Sets, func(set dykstra.Set) bool {
			return len(set.Nodes) != 1
		})
	}}
	return claim{
		title: "Classical Dykstra",
		statement: "Suppose that each node holds one convex set, and that each S consists of one node and all the " +
			"edges. Then Algorithm 3.5 is Dykstra’s algorithm of 1983. It must take the same steps as the textbook " +
			"algorithm, and end at the projection on the intersection.",
		variants: []variant{{"classical", "Dykstra", "paper-classical", nil,
			[]need{needsPlaneSets, needsSets, needsOneNodePerSet, needsEveryStep, needsEstimates}}},
		judge: judgeClassical,
		draw:  drawClassical,
	}
}

func judgeClassical(runs []*run) []Finding {
	r := runs[0]
	want := textbookPath(r, true)
	var same tally
	for step := 1; step < len(want); step++ {
		var farthest float64
		for _, w := range r.estimatesAt(step) {
			farthest = max(farthest, floats.Distance(w.X, want[step], 2))
		}
		same.count(farthest <= sameIterate*(1+floats.Norm(want[0], 2)))
	}
	return []Finding{
		same.finding("the textbook's iterates", fmt.Sprintf("equal to %.0e", sameIterate), "steps"),
		converges("the limit is the projection", r),
	}
}

// textbookPath returns one iterate of classical Dykstra for each row of the run: x ← P(x + p) and p ← x + p − P(x + p),
// with one correction p for each set. Without the corrections this is the method of alternating projections.
func textbookPath(r *run, corrected bool) [][]float64 {
	p, order := r.setup.Problem, r.setup.Algorithm.Dykstra.Schedule.Sets
	corrections := make([][2]float64, p.Nodes())
	path := [][]float64{meanAnchor(p)}
	for step := range len(r.Rows) - 1 {
		i := order[step%len(order)].Nodes[0]
		shifted, x := floats.AddTo(make([]float64, 2), path[step], corrections[i][:]), make([]float64, 2)
		p.Terms[i][0].Function.Prox(x, shifted, 1)
		if corrected {
			floats.SubTo(corrections[i][:], shifted, x)
		}
		path = append(path, x)
	}
	return path
}

func drawClassical(runs []*run) []figure {
	r := runs[0]
	paths := [][][]float64{r.path(0), textbookPath(r, false)}
	var lines []chart.Line
	var errors []chart.Layer
	for i, label := range []string{r.label, "alternating projections"} {
		lines = append(lines, planePath(i, label, paths[i]))
		errors = append(errors, r.distances(indices(len(paths[i])), paths[i], r.Summary.Optimum.X).line(i, label))
	}
	plane := planeChart(r, lines...)
	end := paths[1][len(paths[1])-1]
	plane.Layers = append(plane.Layers, chart.Points{X: end[:1], Y: end[1:], Style: chart.Series(1)})
	return []figure{
		{"path", "The path in the plane", "The sets are shaded, and their intersection is the darkest. Alternating " +
			"projections stop at the square, the first point that they find in all the sets. Dykstra continues to " +
			"the nearest such point.",
			plane},
		{"projection", "The distance to the projection", "Only the dual corrections bring the iterates to x*.",
			plot(countAxis("projections"), logAxis("$‖x − x^*‖$"), errors...)},
	}
}
