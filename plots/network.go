package plots

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/chart"
	"github.com/dyksim/dyksim/internal/layout"
	"github.com/dyksim/dyksim/results"
)

const (
	networkNodes  = 1500
	networkLinks  = 5000
	labelledNodes = 40
	// A straggler's step takes at least this many times the median node's.
	stragglerFactor = 2
	// noticeable is the least share of values lost, or of time down, that is marked.
	noticeable = 0.005
)

// network draws the graph or, of a large one, the part around its slowest node.
func (v *runView) network() (figure, bool) {
	if len(v.Nodes) < 2 {
		return v.leaveOut("The network is not drawn, because fewer than two nodes are on record.")
	}
	delays := mapped(v.Nodes, func(n results.Node) float64 { return n.ComputeDelay })
	slowest := max(slices.Index(delays, slices.Max(delays)), 0)
	edges := mapped(v.Links, func(l results.Link) [2]int { return [2]int{l.A, l.B} })
	part := layout.Around(len(v.Nodes), edges, slowest, networkNodes, networkLinks)
	at := v.positions(part)

	c := chart.Chart{Bare: true, EqualAspect: true, Height: networkHeight(at, v.options.size())}
	c.Layers = slices.Concat(v.linkLayers(part, at), v.nodeLayers(part.Nodes, at, median(delays), nodeRadius(part, at, c.Height)))
	switch {
	case len(part.Nodes) < len(v.Nodes):
		c.Notes = append(c.Notes, note("The %s nodes nearest to node %s, of %s, and %s of the %s links.",
			count(len(part.Nodes)), v.nodeName(slowest), count(len(v.Nodes)), count(len(part.Edges)), count(len(v.Links))))
	case len(part.Edges) < len(v.Links):
		c.Notes = append(c.Notes, note("%s of the %s links.", count(len(part.Edges)), count(len(v.Links))))
	}
	reading := "Links are marked by the share of values they lost and of the run they were down, as measured. A straggler’s step takes at least twice as long as the median node’s."
	return figure{networkName, "Network", reading, c}, true
}

// positions are the graph's own if it has them all.
func (v *runView) positions(part layout.Part) []layout.Point {
	at := mapped(part.Nodes, func(i int) layout.Point { return layout.Point{X: v.Nodes[i].X, Y: v.Nodes[i].Y} })
	unplaced := slices.ContainsFunc(at, func(p layout.Point) bool { return !finite(p.X + p.Y) })
	if unplaced || len(distinct(at)) == 1 {
		return part.Place()
	}
	return at
}

func networkHeight(at []layout.Point, size chart.Size) float64 {
	width, tallest := 240.0, 200.0
	if size == chart.TwoColumns {
		width, tallest = 500, 320
	}
	across, up := dimensions(at)
	if needed := width*up/across + 20; needed < tallest {
		return max(needed, 50)
	}
	return tallest
}

func dimensions(at []layout.Point) (width, depth float64) {
	xs, ys := mapped(at, func(p layout.Point) float64 { return p.X }), mapped(at, func(p layout.Point) float64 { return p.Y })
	return spread(xs, 0, chart.Linear), spread(ys, 0, chart.Linear)
}

// linkClass is a set of links that are drawn alike.
type linkClass struct {
	ends       []chart.Pair
	lost, down []float64
}

func share(part, whole float64) float64 {
	if whole > 0 {
		return part / whole
	}
	return 0
}

func lostShare(l results.Link) float64 { return share(float64(l.ValuesLost), float64(l.Values)) }

// lossClass is 0 for a link that loses next to nothing, 2 for one that loses
// far more than is usual, and 1 for the rest. A link that carried few messages
// is not singled out for what may be chance.
func lossClass(lost, usual float64, messages int64) int {
	chance := 4 * math.Sqrt(usual*(1-usual)/float64(max(messages, 1)))
	switch {
	case lost >= 1.5*usual+0.1+chance:
		return 2
	case lost < noticeable && (usual < noticeable || usual-lost > chance):
		return 0
	}
	return 1
}

// linkLayers colours links by their lossClass and dashes those that were down.
func (v *runView) linkLayers(part layout.Part, at []layout.Point) (layers []chart.Layer) {
	if len(part.Edges) == 0 {
		return nil
	}
	usual := median(mapped(part.Edges, func(e layout.Edge) float64 { return lostShare(v.Links[e.Index]) }))
	var classes [3][2]linkClass
	for _, e := range part.Edges {
		l := v.Links[e.Index]
		lost, down := lostShare(l), share(l.Blocked, l.Busy+l.Idle+l.Blocked)
		loss, dash := lossClass(lost, usual, l.Messages), 0
		if down >= noticeable {
			dash = 1
		}
		class := &classes[loss][dash]
		class.ends = append(class.ends, chart.Pair{X0: at[e.A].X, Y0: at[e.A].Y, X1: at[e.B].X, Y1: at[e.B].Y})
		class.lost, class.down = append(class.lost, lost), append(class.down, down)
	}
	width := min(max(9/math.Sqrt(float64(len(part.Edges))), 0.25), 1)
	styles := []chart.Style{
		{Color: chart.LightGrey, Width: width},
		{Color: chart.Orange, Width: 1.2 * width},
		{Color: chart.Vermilion, Width: max(2.2*width, 1.5)},
	}
	for loss, style := range styles {
		for dash, class := range classes[loss] {
			style.Dash = []chart.Dash{chart.Solid, chart.Dashed}[dash]
			if loss == 0 && dash == 1 {
				style.Color, style.Width = chart.Black, max(width, 0.5)
			}
			if len(class.ends) > 0 {
				layers = append(layers, chart.Segments{Label: class.label(), Ends: class.ends, Style: style})
			}
		}
	}
	return layers
}

func (c linkClass) label() chart.Text {
	var faults []string
	if slices.Max(c.lost) >= noticeable {
		faults = append(faults, "lost "+percents(c.lost)+" of values")
	}
	if slices.Min(c.down) >= noticeable {
		faults = append(faults, "down "+percents(c.down)+" of the time")
	}
	return chart.Literal(strings.TrimSpace("link " + strings.Join(faults, ", ")))
}

func percents(shares []float64) string {
	return span(mapped(shares, func(s float64) float64 { return math.Round(100 * s) })) + "%"
}

// span writes the range of the values, as "2–5" or "3".
func span(values []float64) string {
	return strings.Join(distinct([]string{number(slices.Min(values)), number(slices.Max(values))}), "–")
}

// nodeRadius keeps nodes small enough for a typical link to show between them.
func nodeRadius(part layout.Part, at []layout.Point, height float64) float64 {
	radius := min(22/math.Sqrt(float64(len(at))), 3.2)
	if width, depth := dimensions(at); len(part.Edges) > 0 && width+depth > 0 {
		link := median(mapped(part.Edges, func(e layout.Edge) float64 { return math.Hypot(at[e.A].X-at[e.B].X, at[e.A].Y-at[e.B].Y) }))
		radius = min(radius, 0.25*link*max(height, 200)/max(width, depth))
	}
	return max(radius, 0.2)
}

func (v *runView) nodeLayers(nodes []int, at []layout.Point, usualDelay, radius float64) []chart.Layer {
	normal := chart.Points{Label: chart.Literal("node"), Style: chart.Style{Color: chart.Blue, Radius: radius}}
	slow := chart.Points{Style: chart.Style{Color: chart.Black, Marker: chart.Square, Radius: max(radius, 1.8)}}
	var delays []float64
	var labels []chart.Layer
	for i, node := range nodes {
		points := &normal
		if delay := v.Nodes[node].ComputeDelay; delay > 0 && delay >= stragglerFactor*usualDelay {
			points, delays = &slow, append(delays, delay)
		}
		points.X, points.Y = append(points.X, at[i].X), append(points.Y, at[i].Y)
		if len(nodes) <= labelledNodes || points == &slow && len(delays) <= 5 {
			labels = append(labels, chart.Annotation{Text: chart.Literal(v.nodeName(node)), X: at[i].X, Y: at[i].Y})
		}
	}
	layers := []chart.Layer{normal}
	if len(delays) > 0 {
		slow.Label = chart.Literal(fmt.Sprintf("straggler: step %s, median %s", span(delays), number(usualDelay)))
		layers = append(layers, slow)
	}
	return append(layers, labels...)
}
