package plots

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/results"
)

const (
	heatTimes  = 160
	heatGroups = 100
)

func (v *runView) nodeErrors() (chart.Chart, bool) {
	e := coarsened(v.NodeErrors)
	if len(e.Times) < 2 || e.Times[0] == e.Times[len(e.Times)-1] || !slices.ContainsFunc(e.Errors, known) {
		return v.leaveOut("There is no map of error by node and time, because errors are not on record at two " +
			"different times.")
	}
	floor := v.Summary.Floors["error"]
	worst := curves{lines: []chart.Line{{X: e.Times, Y: mapped(e.Errors, slices.Max[[]float64]), Floor: floor}}}
	xScale := v.options.XScale.or(worst.movesEarly(chart.Log))

	nodes := max(v.Summary.Nodes, e.FirstNodes[len(e.FirstNodes)-1]+1)
	heat := chart.Heat{
		X:     cellEdges(e.Times),
		Y:     mapped(append(e.FirstNodes, nodes), func(first int) float64 { return float64(first) - 0.5 }),
		Bar:   chart.Axis{Label: chart.Markup("error $‖x_i - x^*‖$"), Scale: v.options.YScale.or(true)},
		Floor: floor,
	}
	for g := range e.FirstNodes {
		heat.Values = append(heat.Values, mapped(e.Errors, func(groups []float64) float64 { return groups[g] }))
	}
	c := chart.Chart{
		X:      chart.Axis{Label: quantityNamed("time").label, Scale: xScale},
		Y:      chart.Axis{Label: chart.Markup("node $i$"), Min: float64(nodes) - 0.5, Max: -0.5, Whole: true},
		Layers: []chart.Layer{heat}, NoGrid: true,
	}
	const namedRows = 16
	if len(e.FirstNodes) < nodes {
		c.Notes = []chart.Text{
			note("Each of the %d rows shows the worst of a group of consecutive nodes.", len(e.FirstNodes)),
		}
	} else if nodes <= namedRows {
		c.Y.Ticks = mapped(e.FirstNodes, func(i int) chart.Tick {
			return chart.Tick{Value: float64(i), Label: chart.Literal(v.nodeName(i))}
		})
	}
	return c, true
}

// coarsened merges neighbouring cells, keeping the largest error, until print
// can tell them apart.
func coarsened(e results.NodeErrors) (out results.NodeErrors) {
	times, groups := min(len(e.Times), len(e.Errors)), len(e.FirstNodes)
	if groups == 0 {
		return out
	}
	perTime, perGroup := (times+heatTimes-1)/heatTimes, (groups+heatGroups-1)/heatGroups
	for g := 0; g < groups; g += perGroup {
		out.FirstNodes = append(out.FirstNodes, e.FirstNodes[g])
	}
	for t := range times {
		if t%perTime == 0 {
			out.Times = append(out.Times, e.Times[t])
			out.Errors = append(out.Errors, slices.Repeat([]float64{math.NaN()}, len(out.FirstNodes)))
		}
		row := out.Errors[t/perTime]
		for g, value := range e.Errors[t][:min(groups, len(e.Errors[t]))] {
			if cell := &row[g/perGroup]; math.IsNaN(*cell) || value > *cell {
				*cell = value
			}
		}
	}
	return out
}

// cellEdges gives each of the rising values the stretch that is nearest to it.
func cellEdges(values []float64) []float64 {
	edges := []float64{values[0]}
	for i := 1; i < len(values); i++ {
		edges = append(edges, (values[i-1]+values[i])/2)
	}
	return append(edges, values[len(values)-1])
}
