package reproduce

import (
	"fmt"
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/numeric/disjoint"
	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/metrics"
)

func timeVarying() claim {
	return claim{
		title: "Time-varying graphs: Definition 3.2",
		statement: "Each round may use different edges, as long as they connect the nodes in every coordinate. If " +
			"some coordinate is never connected, each component solves its own problem in that coordinate. " +
			"With f = 0, it converges to its own mean.",
		variants: []variant{
			{"varying-trees", "a new tree each round", "paper-time-varying", nil, []need{needsDykstra}},
			{"varying-fixed", "all edges", "paper-time-varying", []string{"algorithm.schedule=matchings"}, nil},
			{"varying-broken", "Definition 3.2 broken", "paper-disconnected", nil,
				[]need{needsNoFunctions, needsSets, needsEstimates}},
		},
		judge: judgeTimeVarying,
		draw:  drawTimeVarying,
	}
}

func judgeTimeVarying(runs []*run) []Finding {
	trees, broken := runs[0], runs[2]
	var farthest float64
	for k := range broken.Summary.Dim {
		for i, mean := range partMeans(broken, k) {
			farthest = max(farthest, math.Abs(broken.Estimates[i][k]-mean))
		}
	}
	check, miss := broken.verdict("connectivity"), broken.last().Error
	return []Finding{
		varies(trees),
		converges(trees.label, trees),
		finding("disconnected: x* is missed", "an error remains, with a warning",
			miss > tolerance && check == metrics.Failed, "error %.3g, connectivity %s", miss, check),
		reaches("disconnected: components' means", farthest),
	}
}

// varies tests that every round connects the nodes, although some edge is used in only some of the rounds. An exchange
// counts as two messages.
func varies(r *run) Finding {
	var changing int
	for _, link := range r.Links {
		if uses := link.Messages / 2; uses > 1 && uses < r.Summary.Rounds {
			changing++
		}
	}
	check := r.verdict("connectivity")
	return finding("the graph does vary", "edges come and go, V connected", changing > 0 && check == metrics.Held,
		"%d of %d edges, connectivity %s", changing, len(r.Links), check)
}

// partMeans returns, for each node, the mean of coordinate k of the anchors in its component. The components are those
// that the schedule connects in that coordinate.
func partMeans(r *run, k int) []float64 {
	p := r.setup.Problem
	var parts disjoint.Sets
	parts.Reset(p.Nodes())
	for _, set := range r.setup.Algorithm.Dykstra.Schedule.Sets {
		for _, e := range set.Edges {
			if edge := r.setup.Graph.Edges()[e]; set.Coords == nil || slices.Contains(set.Coords, k) {
				parts.Join(int(edge.A), int(edge.B))
			}
		}
	}
	sums, means := make([]float64, p.Nodes()), make([]float64, p.Nodes())
	for i := range sums {
		sums[parts.Find(i)] += p.Anchor(i)[k]
	}
	for i := range means {
		part := parts.Find(i)
		means[i] = sums[part] / float64(parts.Size(part))
	}
	return means
}

func drawTimeVarying(runs []*run) []figure {
	return []figure{
		{"time-varying", "Connected and disconnected rounds", "Trees use fewer edges than the whole graph and need " +
			"more rounds, but converge. The disconnected schedule, which runs on a different problem, stalls.",
			plot(roundAxis, errorAxis, overlay(runs, errorByRound)...)},
		{"disconnected", "The coordinate that is never connected", "Each line follows one node through the first " +
			"rounds. The nodes of each component agree on their own mean, and not on x*.",
			splitChart(runs[2])},
	}
}

// splitChart plots every node's estimate in one coordinate: the one in which node 0 ends farthest from x*.
func splitChart(r *run) chart.Chart {
	const maxNodes, maxRows = 50, 13
	best, k := r.Summary.Optimum.X, 0
	for j, v := range r.Estimates[0] {
		if math.Abs(v-best[j]) > math.Abs(r.Estimates[0][k]-best[k]) {
			k = j
		}
	}
	rounds := r.rounds()
	shown := min(len(rounds), maxRows)
	c := plot(roundAxis, axis(fmt.Sprint("coordinate ", k)))
	for i, mean := range partMeans(r, k)[:min(r.Summary.Nodes, maxNodes)] {
		line := chart.Line{
			Label: text("a node"), X: rounds[:shown], Style: chart.Style{Color: chart.Blue, Width: 0.8},
		}
		for _, x := range r.path(i)[:shown] {
			line.Y = append(line.Y, x[k])
		}
		c.Layers = append(c.Layers, line, chart.Level{
			Label: text("a part’s mean"), Y: mean, Style: theoryStyle,
		})
	}
	c.Layers = append(c.Layers, chart.Level{
		Label: text("optimum $x^*$"), Y: best[k],
		Style: chart.Style{Color: chart.Vermilion, Dash: chart.DashDot, Width: 1},
	})
	return c
}
