package plots

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/plots/internal/layout"
	"github.com/dyksim/dyksim/results"
)

// noticeable is the least share of values lost, or of time down, that is marked.
const noticeable = 0.005

// linkClass is a set of links that are drawn alike.
type linkClass struct {
	ends       []chart.Pair
	lost, down []float64
	// latency and age hold the measured means, where they are known.
	latency, age []float64
}

// linkKind is what sets a class of links apart.
type linkKind struct {
	loss int // see lossClass
	// down and slow are 0 or 1. A slow link has a high latency, or a high age that nothing else explains.
	down, slow int
}

// positive returns the values above 0, and so leaves out those that are unknown.
func positive(values ...float64) []float64 {
	return filtered(values, func(v float64) bool { return v > 0 })
}

// usualValue returns the median of the values that are known, or NaN.
func usualValue(values []float64) float64 {
	if !known(values) {
		return math.NaN()
	}
	return median(filtered(values, func(v float64) bool { return !math.IsNaN(v) }))
}

// standsOut reports whether a measured mean is at least stragglerFactor times the usual one. A mean of few samples must
// be higher still, so that chance marks only about one in a thousand exponential delays.
func standsOut(mean, usual float64, samples int64) bool {
	return mean > 0 && mean >= usual*max(stragglerFactor, 1+9/math.Sqrt(float64(max(samples, 1))))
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

// linkLayers colours links by their lossClass, dashes those that were down, and sets the slow ones off in bold.
func (v *runView) linkLayers(part layout.Part, at []layout.Point) (layers []chart.Layer) {
	if len(part.Edges) == 0 {
		return nil
	}
	links := mapped(part.Edges, func(e layout.Edge) results.Link { return v.Links[e.Index] })
	usual := usualLoss(links)
	usualLatency := usualValue(mapped(links, func(l results.Link) float64 { return l.Latency }))
	usualAge := usualValue(mapped(links, func(l results.Link) float64 { return l.AgeMean }))
	classes := map[linkKind]*linkClass{}
	for _, e := range part.Edges {
		l := v.Links[e.Index]
		lost, down := lostShare(l), share(l.Blocked, l.Busy+l.Idle+l.Blocked)
		kind := linkKind{loss: lossClass(lost, usual, l.Messages)}
		if down >= noticeable {
			kind.down = 1
		}
		arrived := (l.Messages - l.MessagesLost) / 2 // An exchange counts as two messages, and has one latency.
		if standsOut(l.Latency, usualLatency, arrived) ||
			kind.loss < 2 && kind.down == 0 && standsOut(l.AgeMean, usualAge, arrived) {
			kind.slow = 1
			if kind.loss == 1 { // An ordinary loss does not change how a slow link is drawn, so it needs no class.
				kind.loss = 0
			}
		}
		class := cmp.Or(classes[kind], &linkClass{})
		classes[kind] = class
		class.latency = append(class.latency, positive(l.Latency)...)
		class.age = append(class.age, positive(l.AgeMean)...)
		class.ends = append(class.ends, chart.Pair{X0: at[e.A].X, Y0: at[e.A].Y, X1: at[e.B].X, Y1: at[e.B].Y})
		class.lost, class.down = append(class.lost, lost), append(class.down, down)
	}
	for _, kind := range slices.SortedFunc(maps.Keys(classes), func(a, b linkKind) int {
		return cmp.Or(a.slow-b.slow, a.loss-b.loss, a.down-b.down)
	}) {
		class := classes[kind]
		layers = append(layers, chart.Segments{Label: class.label(kind), Ends: class.ends,
			Arrows: v.Summary.Directed, Style: class.style(kind, len(part.Edges))})
	}
	return layers
}

// style makes links the bolder, the worse and the rarer they are.
func (c linkClass) style(kind linkKind, allLinks int) chart.Style {
	weight := func(links int) float64 { return min(max(9/math.Sqrt(float64(links)), 0.2), 1) }
	s := chart.Style{Color: chart.LightGrey, Width: weight(allLinks)}
	if slices.Min(c.down) >= noticeable {
		s = chart.Style{Color: chart.Grey, Dash: chart.Dashed, Width: weight(len(c.ends))}
	}
	switch {
	case kind.loss == 2:
		s.Color, s.Width = chart.Vermilion, float64(2+kind.slow)*weight(len(c.ends))
	case kind.slow == 1:
		s.Color, s.Width = chart.Wine, 3*weight(len(c.ends))
	case slices.Max(c.lost) >= noticeable:
		s.Color = chart.Orange
	}
	return s
}

func (c linkClass) label(kind linkKind) chart.Text {
	var faults []string
	if slices.Max(c.lost) >= noticeable {
		faults = append(faults, "lost "+percents(c.lost)+" of values")
	}
	if slices.Min(c.down) >= noticeable {
		faults = append(faults, "down "+percents(c.down)+" of the time")
	}
	name := [...]string{"link", "slow or stale link"}[kind.slow]
	if len(faults) == 0 && len(c.latency)+len(c.age) > 0 {
		name += ":"
	}
	if len(c.latency) > 0 {
		faults = append(faults, "latency "+roughSpan(c.latency))
	}
	if len(c.age) > 0 {
		faults = append(faults, "age "+roughSpan(c.age))
	}
	return chart.Literal(strings.TrimSpace(name + " " + strings.Join(faults, ", ")))
}

func percents(shares []float64) string {
	return span(mapped(shares, func(s float64) float64 { return math.Round(100 * s) })) + "%"
}

// roughSpan is like span, with two significant digits.
func roughSpan(values []float64) string {
	return span([]float64{wording.Rounded(slices.Min(values), 2), wording.Rounded(slices.Max(values), 2)})
}

// span writes the range of the values, as "2–5" or "3".
func span(values []float64) string {
	return strings.Join(distinct([]string{number(slices.Min(values)), number(slices.Max(values))}), "–")
}
