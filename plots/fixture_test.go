package plots

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/results"
)

// decay returns a row per time unit, from 0 to end, with error = rate^time.
func decay(rate float64, end int) []metrics.Row {
	rows := make([]metrics.Row, end+1)
	for t := range rows {
		e, n := math.Pow(rate, float64(t)), int64(t)
		rows[t] = metrics.Row{
			Time: engine.Time(t) * engine.Unit, N: max(n, 1), W: min(n, 1),
			F: 3 - 4*e*e, Gap: 4 * e * e, VANorm: 2 - 2*e, E: e * e, D: e * e / 50,
			Dist: 2 * e, Error: e, Consensus: e / 3,
			NodeSteps: 5 * n, Messages: 10 * n, ValuesSent: 40 * n,
		}
	}
	return rows
}

// ringRun is a made-up run on a ring, with a straggler, a lossy link and an outage.
func ringRun(nodes, end int) *results.Run {
	run := &results.Run{
		Scenario: []byte("name = \"ring\"\n"),
		Rows:     decay(math.Pow(1e-10, 1/float64(end)), end),
		Outages:  []results.Outage{{A: 0, B: 1, From: 10, To: 25, Scripted: true}},
		Summary: results.Summary{
			Name: "ring", Status: results.Converged, Outcome: "It converged.", Nodes: nodes, Edges: nodes,
			Time:    float64(end),
			Optimum: &results.Optimum{X: []float64{0, 0}, Value: 3},
			Floors:  map[string]float64{"gap": 1e-14, "E": 1e-14, "D": 1e-14},
			Checks:  []metrics.Check{{Claim: "F never falls", Verdict: metrics.Held}},
		},
	}
	for i := range nodes {
		run.Nodes = append(run.Nodes, results.Node{X: math.NaN(), Y: math.NaN(), ComputeDelay: 1})
		run.Links = append(run.Links, results.Link{
			A: i, B: (i + 1) % nodes, Idle: 100, Traffic: results.Traffic{Messages: 100, Values: 100},
		})
	}
	run.Nodes[2].ComputeDelay, run.Links[3].ValuesLost, run.Links[0].Blocked = 8, 40, 15
	for i := range min(nodes, 40) {
		run.NodeErrors.FirstNodes = append(run.NodeErrors.FirstNodes, i*max(nodes/40, 1))
		run.Timeline = append(run.Timeline, results.Span{Node: i, Activity: results.Lost, From: 4, To: 4})
		for t := 0.0; t < 90; t += 3 {
			run.Timeline = append(run.Timeline,
				results.Span{Node: i, Activity: results.Computing, From: t, To: t + 1},
				results.Span{Node: i, Activity: results.Blocked, From: t + 1, To: t + 2},
				results.Span{Node: i, Activity: results.Exchanging, From: t + 2, To: t + 2.7})
		}
	}
	for _, row := range evenly(run.Rows, 50) {
		e := &run.NodeErrors
		e.Times, e.Errors = append(e.Times, row.Time.Units()),
			append(e.Errors, slices.Repeat([]float64{row.Error}, len(e.FirstNodes)))
	}
	return run
}

// gridSweep crosses the values of the keys. A cell's median time is 100 more
// than the one before, and the last cell never arrives. It has no runs.
func gridSweep(keys []string, values ...[]string) *results.Sweep {
	s := &results.Sweep{Name: "study", Keys: keys, Tolerance: 1e-6, Cells: []results.Cell{{}}}
	for _, column := range values {
		var crossed []results.Cell
		for _, c := range s.Cells {
			for _, value := range column {
				crossed = append(crossed, results.Cell{Values: append(slices.Clone(c.Values), value)})
			}
		}
		s.Cells = crossed
	}
	for i := range s.Cells {
		c, m := &s.Cells[i], 100*float64(i+1)
		c.Runs, c.Reached = 8, 8
		if i > 0 && i == len(s.Cells)-1 {
			m, c.Reached = math.Inf(1), 0
		}
		c.Time = results.Spread{
			Median: m, Q10: 0.7 * m, Q25: 0.9 * m, Q75: 1.1 * m, Q90: 1.3 * m, Low: 0.8 * m, High: 1.2 * m,
		}
		c.Messages, c.ValuesSent = c.Time, c.Time
	}
	return s
}

func numbers(n int) (texts []string) {
	for i := range n {
		texts = append(texts, fmt.Sprint(i+1))
	}
	return texts
}

func figureNamed(t *testing.T, figures []figure, name string) chart.Chart {
	t.Helper()
	i := slices.IndexFunc(figures, func(f figure) bool { return f.name == name })
	if i < 0 {
		t.Fatalf("no figure %s among %v", name, mapped(figures, func(f figure) string { return f.name }))
	}
	return figures[i].chart
}

// drawn fails the test if figures could not be drawn.
func drawn(t *testing.T) func([]figure, error) []figure {
	return func(figures []figure, err error) []figure { return published(t)(publication{figures: figures}, err) }
}

func layersOf[L chart.Layer](c chart.Chart) (layers []L) {
	for _, layer := range c.Layers {
		if l, ok := layer.(L); ok {
			layers = append(layers, l)
		}
	}
	return layers
}

// textsOf is all the text that is drawn in a chart.
func textsOf(c chart.Chart) string { return strings.Join(c.Draw(chart.TwoColumns).Texts(), "\n") }

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%.2000s", part, text)
		}
	}
}
