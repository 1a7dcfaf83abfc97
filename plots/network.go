package plots

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/plots/internal/layout"
	"github.com/dyksim/dyksim/results"
)

const (
	networkNodes  = 1500
	networkLinks  = 5000
	labelledNodes = 40
	// A straggler's step takes at least this many times the median node's.
	stragglerFactor = 2
)

// network draws the graph or, of a large one, the part around its slowest node.
func (v *runView) network() (chart.Chart, bool) {
	if len(v.Nodes) < 2 {
		return v.leaveOut("The network is not drawn, because fewer than two nodes are on record.")
	}
	delays := mapped(v.Nodes, func(n results.Node) float64 { return n.ComputeDelay })
	usual := usualStep{median(delays), usualValue(mapped(v.Nodes, func(n results.Node) float64 { return n.StepMean }))}
	for i, n := range v.Nodes {
		if standsOut(n.StepMean, usual.measured, n.Steps) {
			delays[i] = n.StepMean
		}
	}
	slowest := max(slices.Index(delays, slices.Max(delays)), 0)
	edges := mapped(v.Links, func(l results.Link) [2]int { return [2]int{l.A, l.B} })
	part := layout.Around(len(v.Nodes), edges, slowest, networkNodes, networkLinks)
	at := v.positions(part)

	c := chart.Chart{Bare: true, EqualAspect: true, Height: networkHeight(at, v.options.size())}
	c.Layers = slices.Concat(v.linkLayers(part, at),
		v.nodeLayers(part.Nodes, at, usual, nodeRadius(part, at, c.Height)))
	c.Notes = shownNote(len(part.Edges), len(v.Links), "links")
	if len(part.Nodes) < len(v.Nodes) {
		c.Notes = []chart.Text{note("The %s nodes nearest to node %s, of %s, and %s of the %s links.",
			count(len(part.Nodes)), v.nodeName(slowest), count(len(v.Nodes)),
			count(len(part.Edges)), count(len(v.Links)))}
	}
	return c, true
}

// positions come from the graph's own if it has them all.
func (v *runView) positions(part layout.Part) []layout.Point {
	at := mapped(part.Nodes, func(i int) layout.Point { return layout.Point{X: v.Nodes[i].X, Y: v.Nodes[i].Y} })
	unplaced := slices.ContainsFunc(at, func(p layout.Point) bool { return !linalg.Finite(p.X + p.Y) })
	if unplaced || len(distinct(at)) == 1 {
		return part.Place()
	}
	// A narrow picture, such as a tree by its levels, is widened to fill the page.
	if width, depth := dimensions(at); width > 0 && depth > 2*width {
		for i := range at {
			at[i].X *= 1.2 * depth / width
		}
	}
	return at
}

func networkHeight(at []layout.Point, size chart.Size) float64 {
	width, tallest := size.Interpolate(240, 500), size.Interpolate(200, 320)
	across, up := dimensions(at)
	if needed := width*up/across + 20; needed < tallest {
		return max(needed, 50)
	}
	return tallest
}

func dimensions(at []layout.Point) (width, depth float64) {
	xs := mapped(at, func(p layout.Point) float64 { return p.X })
	ys := mapped(at, func(p layout.Point) float64 { return p.Y })
	return spread(xs, 0, chart.Linear), spread(ys, 0, chart.Linear)
}

// nodeRadius keeps nodes small enough for a typical link to show between them.
func nodeRadius(part layout.Part, at []layout.Point, height float64) float64 {
	radius := min(22/math.Sqrt(float64(len(at))), 3.2)
	if width, depth := dimensions(at); len(part.Edges) > 0 && width+depth > 0 {
		link := median(mapped(part.Edges, func(e layout.Edge) float64 {
			return math.Hypot(at[e.A].X-at[e.B].X, at[e.A].Y-at[e.B].Y)
		}))
		radius = min(radius, 0.25*link*max(height, 200)/max(width, depth))
	}
	return max(radius, 0.2)
}

// usualStep holds the median node's step time, as the scenario sets it and as it was measured.
type usualStep struct{ typical, measured float64 }

// straggles also looks at the measured mean, since a node with a heavy tail may have an ordinary typical step.
func (u usualStep) straggles(n results.Node) bool {
	return n.ComputeDelay > 0 && n.ComputeDelay >= stragglerFactor*u.typical ||
		standsOut(n.StepMean, u.measured, n.Steps)
}

func (v *runView) nodeLayers(nodes []int, at []layout.Point, usual usualStep, radius float64) []chart.Layer {
	normal := chart.Points{Label: chart.Literal("node"), Style: chart.Style{Color: chart.Blue, Radius: radius}}
	slow := chart.Points{Style: chart.Style{Color: chart.Black, Marker: chart.Square, Radius: max(radius, 1.8)}}
	var delays []float64
	means := map[*chart.Points][]float64{}
	var labels []chart.Layer
	for i, node := range nodes {
		points := &normal
		if usual.straggles(v.Nodes[node]) {
			points, delays = &slow, append(delays, v.Nodes[node].ComputeDelay)
		}
		means[points] = append(means[points], positive(v.Nodes[node].StepMean)...)
		points.X, points.Y = append(points.X, at[i].X), append(points.Y, at[i].Y)
		if len(nodes) <= labelledNodes || points == &slow && len(delays) <= 5 {
			labels = append(labels, chart.Annotation{Text: chart.Literal(v.nodeName(node)), X: at[i].X, Y: at[i].Y})
		}
	}
	if len(means[&normal]) > 0 {
		normal.Label = note("node: mean step %s", roughSpan(means[&normal]))
	}
	layers := []chart.Layer{normal}
	if len(delays) > 0 {
		slow.Label = note("straggler: step %s, median %s", span(delays), number(usual.typical))
		if len(means[&slow]) > 0 { // Folders from before version 1.2.0 have no measured means.
			slow.Label = note("straggler: mean step %s", roughSpan(means[&slow]))
		}
		halo := chart.Points{X: slow.X, Y: slow.Y, Style: chart.Style{
			Color: chart.White, Marker: chart.Square, Radius: slow.Style.Radius + 0.8,
		}}
		layers = append(layers, halo, slow)
	}
	return slices.Concat(layers, v.crashMarks(nodes, at, radius), labels)
}

// crashMarks crosses out the nodes that were absent at some time.
func (v *runView) crashMarks(nodes []int, at []layout.Point, radius float64) []chart.Layer {
	absent := map[int]bool{}
	for _, o := range v.Outages {
		absent[o.A] = absent[o.A] || o.Crash
	}
	marks := chart.Points{Label: chart.Literal("node that crashed or joined late"), Style: chart.Style{
		Color: chart.Vermilion, Marker: chart.Cross, Radius: radius + 1.5,
	}}
	for i, node := range nodes {
		if absent[node] {
			marks.X, marks.Y = append(marks.X, at[i].X), append(marks.Y, at[i].Y)
		}
	}
	if len(marks.X) == 0 {
		return nil
	}
	return []chart.Layer{marks}
}
