package plots

import (
	"cmp"
	"image/color"
	"maps"
	"slices"
	"strconv"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/results"
)

const splitBars = 100

var labelColors = []color.NRGBA{
	chart.Blue, chart.Orange, chart.Green, chart.Purple, chart.Sky, chart.Vermilion,
	chart.Black, {R: 0xf0, G: 0xe4, B: 0x42, A: 255}, chart.Grey, chart.LightGrey,
}

// targetRange is a label: the targets from low to high.
type targetRange struct{ low, high float64 }

func rangeOf(s results.Share) targetRange { return targetRange{s.Low, s.High} }

func (r targetRange) text() chart.Text {
	if r.low == r.high {
		return chart.Markup("$y$ = %s", chart.Number(r.low, 6))
	}
	return chart.Markup("%s ≤ $y$ ≤ %s", chart.Number(r.low, 3), chart.Number(r.high, 3))
}

// split stacks each node's rows by label. Of many nodes it shows a sample, since
// sums over groups of nodes would hide how they differ.
func (v *runView) split() (chart.Chart, bool) {
	if len(v.Shares) == 0 {
		return chart.Chart{}, false
	}
	held := map[int]int{}
	for _, s := range v.Shares {
		held[s.Node] += s.Rows
	}
	holders := slices.Sorted(maps.Keys(held))
	var shown []int
	for group := range slices.Chunk(holders, (len(holders)+splitBars-1)/splitBars) {
		shown = append(shown, group[0])
	}
	c := chart.Chart{
		X: chart.Axis{
			Label: chart.Markup("node $i$"), Min: -0.6, Max: float64(len(shown)) - 0.4, Ticks: v.barTicks(shown),
		},
		Y:      chart.Axis{Label: chart.Literal("rows of data"), Whole: true},
		Layers: stackedShares(v.Shares, shown), NoGrid: true,
	}
	if len(shown) < v.Summary.Nodes {
		rows := slices.Sorted(maps.Values(held))
		c.Notes = []chart.Text{note(
			"%s of the %s nodes. Over the %s with data, the fewest rows are %s and the most %s.",
			count(len(shown)), count(v.Summary.Nodes), count(len(holders)), count(rows[0]), count(slices.Max(rows)))}
	}
	return c, true
}

// barTicks names every bar if there are few, and else bars at a round stride.
func (v *runView) barTicks(nodes []int) (ticks []chart.Tick) {
	const named = 12
	strides := []int{1, 2, 5, 10, 20}
	stride := strides[slices.IndexFunc(strides, func(stride int) bool { return len(nodes) < named*stride })]
	for bar := 0; bar < len(nodes); bar += stride {
		name := strconv.Itoa(nodes[bar])
		if stride == 1 {
			name = v.nodeName(nodes[bar])
		}
		ticks = append(ticks, chart.Tick{Value: float64(bar), Label: chart.Literal(name)})
	}
	return ticks
}

// stackedShares makes a layer for each label. Labels past the last colour share it.
func stackedShares(shares []results.Share, nodes []int) (layers []chart.Layer) {
	labels := distinct(mapped(shares, rangeOf))
	slices.SortFunc(labels, func(a, b targetRange) int {
		return cmp.Or(cmp.Compare(a.low, b.low), cmp.Compare(a.high, b.high))
	})
	rows := make([][splitBars]float64, min(len(labels), len(labelColors)))
	for _, s := range shares {
		if bar, shown := slices.BinarySearch(nodes, s.Node); shown {
			rows[min(slices.Index(labels, rangeOf(s)), len(rows)-1)][bar] += float64(s.Rows)
		}
	}
	tops := make([]float64, len(nodes))
	for l := range rows {
		boxes := chart.Boxes{Label: labels[l].text(), Style: chart.Style{Color: labelColors[l]}}
		if l == len(rows)-1 && len(labels) > len(rows) {
			boxes.Label = chart.Literal("others")
		}
		for bar, top := range tops {
			tops[bar] += rows[l][bar]
			boxes.Corners = append(boxes.Corners, chart.Pair{
				X0: float64(bar) - 0.42, X1: float64(bar) + 0.42, Y0: top, Y1: tops[bar],
			})
		}
		// The legend's sample is as tall as the first box.
		slices.SortStableFunc(boxes.Corners, func(a, b chart.Pair) int { return cmp.Compare(b.Y1-b.Y0, a.Y1-a.Y0) })
		layers = append(layers, boxes)
	}
	return layers
}
