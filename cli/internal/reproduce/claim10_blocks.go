package reproduce

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/scenarios"
)

// Blocks of blockSizes different sizes are tried from each of blockStates states. The largest block is the whole path
// of the scenario paper-greedy.
const (
	blockStates = 3
	blockSizes  = 4 // 2, 4, 6 and 8 nodes
)

func blocks() claim {
	c := claim{
		title: "Larger blocks",
		statement: "A set S is one joint maximisation of F (Proposition 3.7). So from the same state, any set that " +
			"contains S gains at least as much, and the set of all nodes and edges closes the gap. Larger blocks " +
			"tend to be faster over a whole run too. No theorem says so, and so the whole runs are tested only for " +
			"convergence.",
		judge: judgeBlocks,
		draw:  drawBlocks,
	}
	needsWholePath := need{"a path of 8 nodes, and the block as the second set of algorithm.schedule",
		func(s *scenarios.Setup) bool {
			return s.Graph.Nodes() == 2*blockSizes && len(s.Graph.Edges()) == 2*blockSizes-1 &&
				len(s.Algorithm.Dykstra.Schedule.Sets) >= 2
		}}
	for state := 1; state <= blockStates; state++ {
		for size := 2; size <= 2*blockSizes; size += 2 {
			c.variants = append(c.variants,
				variant{fmt.Sprintf("greedy-%d-%d", state, size), fmt.Sprint("problem ", state), "paper-greedy",
					[]string{fmt.Sprint("replicate=", state), "algorithm.schedule.1=" + pathBlock(size)},
					[]need{needsWholePath, needsEveryStep}})
		}
	}
	for _, size := range []int{2, 4, 8} {
		c.variants = append(c.variants,
			variant{fmt.Sprint("blocks-", size), fmt.Sprint("blocks of ", size), "paper-blocks",
				[]string{fmt.Sprint("algorithm.block_size=", size)}, []need{needsDykstra}})
	}
	return c
}

// pathBlock returns, as TOML, the set of a path's first nodes and the edges between them.
func pathBlock(size int) string {
	nodes, edges := []string{"0"}, []string{}
	for i := 1; i < size; i++ {
		nodes, edges = append(nodes, fmt.Sprint(i)), append(edges, fmt.Sprintf("[%d,%d]", i-1, i))
	}
	return fmt.Sprintf("{nodes=[%s], edges=[%s]}", strings.Join(nodes, ","), strings.Join(edges, ","))
}

// splitBlockRuns separates the runs that apply a single block, grouped by their starting state, from the whole runs.
func splitBlockRuns(runs []*run) (byState [][]*run, whole []*run) {
	return slices.Collect(slices.Chunk(runs[:blockStates*blockSizes], blockSizes)), runs[blockStates*blockSizes:]
}

// aroundBlock returns the gap before and after the second set of a run.
func aroundBlock(r *run) (before, after float64) {
	if len(r.Rows) < 3 {
		return math.NaN(), math.NaN()
	}
	return r.Rows[1].Gap, r.Rows[2].Gap
}

func judgeBlocks(runs []*run) []Finding {
	byState, whole := splitBlockRuns(runs)
	var greedier, closed tally
	for _, nested := range byState {
		start, smaller := aroundBlock(nested[0])
		for _, r := range nested[1:] {
			before, after := aroundBlock(r)
			greedier.count(before == start && after <= smaller+r.rounding())
			smaller = after
		}
		closed.count(math.Abs(smaller) <= nested[blockSizes-1].rounding())
	}
	findings := []Finding{
		greedier.finding("larger block, same state", "gain ≥ that of the smaller", "pairs"),
		closed.finding("one block of everything", "gap = 0 after one step", "problems"),
	}
	for _, r := range whole {
		findings = append(findings, converges(r.label, r))
	}
	return findings
}

func drawBlocks(runs []*run) []figure {
	byState, whole := splitBlockRuns(runs)
	var shares []chart.Layer
	for i, nested := range byState {
		points := chart.Points{Label: text(nested[0].label), Style: chart.Series(i), Joined: true}
		for _, r := range nested {
			before, after := aroundBlock(r)
			size := len(r.setup.Algorithm.Dykstra.Schedule.Sets[1].Nodes)
			points.X, points.Y = append(points.X, float64(size)), append(points.Y, 1-after/before)
		}
		shares = append(shares, points)
	}
	return []figure{
		{"greedier", "One block, from the same state",
			"Each block contains the one before it. No line may fall, and each must end at 1.",
			plot(countAxis("nodes in the block"), axis("share of the gap closed"), shares...)},
		{"blocks", "Whole runs", "Larger blocks tend to need fewer rounds. They also make the joint minimisations of " +
			"a round more expensive, which this axis does not show.",
			plot(roundAxis, gapAxis, overlay(whole, gapByRound)...)},
	}
}
