package plots

import (
	"math"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/plots/internal/layout"
	"github.com/dyksim/dyksim/results"
)

// noticeable is the least share of values lost, or of time down, that is marked.
const noticeable = 0.005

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

// usualLoss is the share of values that the median link lost or, if links
// carried too few messages for that to mean much, the share lost overall.
func usualLoss(links []results.Link) float64 {
	var lost, sent float64
	for _, l := range links {
		lost, sent = lost+float64(l.ValuesLost), sent+float64(l.Values)
	}
	overall := share(lost, sent)
	if overall*median(mapped(links, func(l results.Link) float64 { return float64(l.Messages) })) < 3 {
		return overall
	}
	return median(mapped(links, lostShare))
}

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
	usual := usualLoss(mapped(part.Edges, func(e layout.Edge) results.Link { return v.Links[e.Index] }))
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
	for loss := range classes {
		for _, class := range classes[loss] {
			if len(class.ends) > 0 {
				layers = append(layers, chart.Segments{Label: class.label(), Ends: class.ends,
					Arrows: v.Summary.Directed, Style: class.style(loss, len(part.Edges))})
			}
		}
	}
	return layers
}

// style makes links the bolder, the worse and the rarer they are.
func (c linkClass) style(loss, allLinks int) chart.Style {
	weight := func(links int) float64 { return min(max(9/math.Sqrt(float64(links)), 0.2), 1) }
	s := chart.Style{Color: chart.LightGrey, Width: weight(allLinks)}
	if slices.Min(c.down) >= noticeable {
		s = chart.Style{Color: chart.Grey, Dash: chart.Dashed, Width: weight(len(c.ends))}
	}
	switch {
	case loss == 2:
		s.Color, s.Width = chart.Vermilion, 2*weight(len(c.ends))
	case slices.Max(c.lost) >= noticeable:
		s.Color = chart.Orange
	}
	return s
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
