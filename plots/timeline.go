package plots

import (
	"image/color"
	"slices"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/results"
)

const (
	timelineNodes = 24
	timelineLinks = 6
)

// activityBars differ in thickness as well as colour, to survive greyscale.
var activityBars = []struct {
	activity  results.Activity
	color     color.NRGBA
	thickness float64
}{
	{results.Computing, chart.Blue, 0.7},
	{results.Exchanging, chart.Sky, 0.7},
	{results.Blocked, chart.Vermilion, 0.24},
	{results.Paused, chart.Purple, 0.45},
}

// timeline gives a row to each of the first nodes, then to each of their links
// that goes down.
func (v *runView) timeline() (chart.Chart, bool) {
	nodes := distinct(mapped(v.Timeline, func(s results.Span) int { return s.Node }))
	slices.Sort(nodes)
	nodes = nodes[:min(len(nodes), timelineNodes)]
	spans := filtered(v.Timeline, func(s results.Span) bool { return slices.Contains(nodes, s.Node) })
	end := timelineEnd(spans, v.options.size())
	if !(end > 0) {
		return v.leaveOut("There is no timeline, because the run recorded no activity that took any time.")
	}
	recorded := slices.Max(mapped(spans, func(s results.Span) float64 { return s.To }))
	if limits := v.options.XLim; len(limits) > 0 && slices.Contains(v.options.Figures, "timeline") {
		end = min(limits[1], recorded)
	}
	spans = filtered(spans, func(s results.Span) bool { return s.From < end })

	c := chart.Chart{
		X: chart.Axis{Label: quantityNamed("time").label, Max: end}, Layers: activityLayers(spans, nodes), NoGrid: true,
	}
	names := mapped(nodes, v.nodeName)
	links, down, total := v.outageRows(nodes, end)
	c.Layers = append(c.Layers, down)
	c.Y = chart.Categories(chart.Literal("node"), mapped(append(names, links...), chart.Literal))
	c.Y.Min, c.Y.Max = c.Y.Max+0.1, c.Y.Min-0.1
	rows := float64(len(c.Y.Ticks))
	c.Height = max(min(16*rows, 135), 8.2*rows, 30)
	if len(links) > 0 {
		c.Y.Label = chart.Literal("node or link")
	}
	c.Notes = shownNote(len(nodes), v.Summary.Nodes, "nodes")
	if limits := v.options.XLim; end == recorded && len(limits) > 0 && limits[1] > end {
		c.Notes = append(c.Notes, note("Nothing is on record after time %s.", number(recorded)))
	}
	c.Notes = append(c.Notes, shownNote(len(links), total, "links at these nodes that go down in this time")...)
	random := filtered(v.Outages, func(o results.Outage) bool { return !o.Scripted })
	later := func(o results.Outage) bool { return o.From >= end }
	if len(random) > 0 && !slices.ContainsFunc(random, later) && !v.allOutagesOnRecord() {
		c.Notes = append(c.Notes, note("Only the network’s first random outages are on record: some are missing here."))
	}
	return c, true
}

// timelineEnd returns the time up to which a typical node's spans can be told apart:
// they are not too many, and not too short against the time between them.
func timelineEnd(spans []results.Span, size chart.Size) float64 {
	perNode := int(size.Interpolate(30, 70))
	var ends, lengths []float64
	var nodes []int
	for _, s := range spans {
		if s.To > s.From && linalg.Finite(s.To) {
			ends, lengths, nodes = append(ends, s.To), append(lengths, s.To-s.From), append(nodes, s.Node)
		}
	}
	if len(ends) == 0 {
		return 0
	}
	slices.Sort(ends)
	rows := len(distinct(nodes))
	ends = ends[:min(perNode*rows, len(ends))]
	const lengthsPerSpan = 6 // which makes a typical span about a point wide
	width := float64(lengthsPerSpan*perNode) * median(lengths)
	visible, _ := slices.BinarySearch(ends, ends[0]+width)
	if visible <= rows && slices.Max(lengths) > width {
		// The nodes take one step and then wait for a long time, as on a contact trace, so show the waits.
		visible = len(ends)
	}
	return ends[max(visible, 1)-1]
}

func activityLayers(spans []results.Span, nodes []int) (layers []chart.Layer) {
	for _, bar := range activityBars {
		boxes := chart.Boxes{Label: chart.Literal(string(bar.activity)), Style: chart.Style{Color: bar.color}}
		for _, s := range spans {
			if s.Activity == bar.activity {
				boxes.Corners = append(boxes.Corners, barAt(slices.Index(nodes, s.Node), s.From, s.To, bar.thickness))
			}
		}
		layers = append(layers, boxes)
	}
	lost := chart.Points{
		Label: chart.Literal("message lost"), Style: chart.Style{Color: chart.Black, Marker: chart.Cross, Radius: 1.6},
	}
	for _, s := range spans {
		if s.Activity == results.Lost {
			lost.X, lost.Y = append(lost.X, s.From), append(lost.Y, float64(slices.Index(nodes, s.Node)))
		}
	}
	if len(lost.X) > 0 {
		halo := chart.Points{X: lost.X, Y: lost.Y, Style: chart.Style{Color: chart.White, Radius: 2.4}}
		layers = append(layers, halo, lost)
	}
	return layers
}

func barAt(row int, from, to, thickness float64) chart.Pair {
	return chart.Pair{X0: from, X1: to, Y0: float64(row) - thickness/2, Y1: float64(row) + thickness/2}
}

// outageRows draws the first links at the nodes that go down before end, in
// rows after the nodes'. It also returns how many such links there are.
func (v *runView) outageRows(nodes []int, end float64) (names []string, down chart.Boxes, total int) {
	down = chart.Boxes{Label: chart.Literal("link down"), Style: chart.Style{Color: chart.Orange}}
	outages := filtered(v.Outages, func(o results.Outage) bool {
		return o.B >= 0 && o.From < end && (slices.Contains(nodes, o.A) || slices.Contains(nodes, o.B))
	})
	ends := func(o results.Outage) [2]int {
		if v.Summary.Directed {
			return [2]int{o.A, o.B}
		}
		return [2]int{min(o.A, o.B), max(o.A, o.B)}
	}
	links := distinct(mapped(outages, ends))
	total, links = len(links), links[:min(len(links), timelineLinks)]
	slices.SortFunc(links, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	for _, o := range outages {
		if row := slices.Index(links, ends(o)); row >= 0 {
			down.Corners = append(down.Corners, barAt(len(nodes)+row, o.From, o.To, 0.5))
		}
	}
	names = mapped(links, func(l [2]int) string {
		return v.nodeName(l[0]) + wording.LinkSign(v.Summary.Directed) + v.nodeName(l[1])
	})
	return names, down, total
}
