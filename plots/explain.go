package plots

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/internal/output/report"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/plots/internal/layout"
	"github.com/dyksim/dyksim/results"
)

const gainsSection = "Where the time goes"

// Explain writes the figure explain and report.html into the folder out, and returns the paths it wrote.
func Explain(e *results.Explanation, out string, o Options) (files []string, err error) {
	p := publication{page: func() report.Page { return explanationPage(e) }}
	if len(e.Nodes) > 1 {
		p.figures = []figure{{
			name: "explain", section: gainsSection, title: "The gains on the network", chart: gainsChart(e, o),
			reading: "The legend lists the leading changes to nodes and links, with the share of the time that each " +
				"saves. Those that stand out are coloured, and the others are dark grey.",
		}}
	}
	return p.write(out, o)
}

func explanationPage(e *results.Explanation) report.Page {
	ranking := report.Section{
		Heading: "Ranking",
		Text: "Each change is compared with the unchanged scenario on the same replicates, and its gain is the median " +
			"share of the time to the tolerance that it saves. Each interval holds for one change. Standing out is a " +
			"stricter test, which allows for the number of changes that were tried.",
		Table: report.Table{Header: []string{"Change", "Gain", "95% interval", "Pairs that reached the tolerance", ""}},
	}
	p := report.Page{
		Title: e.Name, Verdict: report.Neutral, Warnings: e.Warnings,
		Facts:    []report.Fact{{Name: "Median time to the tolerance", Value: e.Time.Text(number)}},
		Scenario: scenarioText(e.Scenario),
	}
	p.CommandHint, p.Command = repeatWith(e.Program, "explain")
	for _, line := range e.Improvements {
		var mark report.Cell
		if line.StandsOut {
			mark = report.Cell{Text: "stands out", Verdict: report.Good}
		}
		ranking.Table.Rows = append(ranking.Table.Rows, []report.Cell{
			{Text: line.Change}, {Text: wording.Percents(line.Gain.Low, line.Gain.High), Numeric: true},
			{Text: wording.Percents(line.Interval.Low, line.Interval.High), Numeric: true},
			{Text: fmt.Sprintf("%d of %d", line.Reached, line.Replicates), Numeric: true}, mark,
		})
	}
	p.Sections = []report.Section{
		{Heading: gainsSection}, {Heading: "Notes from the unchanged run", Notes: e.Notes}, ranking,
	}
	if len(e.Findings) > 0 {
		p.Outcome, p.Sections[0].Notes = e.Findings[0], e.Findings[1:]
	}
	return p
}

// markedChanges returns the changes to draw: those that stand out or, if none does, the leading single ones
// that save any time.
func markedChanges(e *results.Explanation) []results.Improvement {
	marked := filtered(e.Improvements, func(line results.Improvement) bool { return line.StandsOut })
	if len(marked) > 0 {
		return marked[:min(len(marked), 5)]
	}
	marked = filtered(e.Improvements, func(line results.Improvement) bool {
		return len(line.Nodes)+len(line.Links) == 1 && line.Gain.Low > 0
	})
	return marked[:min(len(marked), 3)]
}

// gainLabel names a change in the legend, as in "link 4-5 (latency) saves 52.6%".
func gainLabel(line results.Improvement) chart.Text {
	targets := mapped(strings.Split(line.Target, "+"), func(target string) string {
		if strings.Contains(target, "-") {
			return "link " + target
		}
		return "node " + target
	})
	if len(targets) > 3 {
		targets = []string{count(len(targets)) + " nodes and links"}
	}
	return note("%s (%s) saves %s", strings.Join(targets, " + "), line.Kind,
		wording.Percents(line.Gain.Low, line.Gain.High))
}

// gainsChart draws the graph or, of a large one, the part around the first marked change.
func gainsChart(e *results.Explanation, o Options) chart.Chart {
	v, marked, centre := &runView{Run: &results.Run{Nodes: e.Nodes, Links: e.Links}, options: o}, markedChanges(e), 0
	edges := mapped(e.Links, func(l results.Link) [2]int { return [2]int{l.A, l.B} })
	if len(marked) > 0 {
		centre = append(mapped(marked[0].Links, func(k int) int { return edges[k][0] }), marked[0].Nodes...)[0]
	}
	part := layout.Around(len(e.Nodes), edges, centre, networkNodes, networkLinks)
	at := v.positions(part)
	c := chart.Chart{Bare: true, EqualAspect: true, Height: networkHeight(at, o.size())}
	radius := nodeRadius(part, at, c.Height)

	// draw adds the nodes and links that a change names, or all of them for nil. Links go below all nodes.
	var nodeLayers []chart.Layer
	labelled := map[int]bool{}
	draw := func(line *results.Improvement, label chart.Text, style chart.Style) {
		links, nodes := chart.Segments{Label: label, Arrows: e.Directed, Style: style}, chart.Points{Style: style}
		for _, edge := range part.Edges {
			if line == nil || slices.Contains(line.Links, edge.Index) {
				a, b := at[edge.A], at[edge.B]
				links.Ends = append(links.Ends, chart.Pair{X0: a.X, Y0: a.Y, X1: b.X, Y1: b.Y})
				labelled[edge.A], labelled[edge.B] = line != nil, line != nil
			}
		}
		for i, node := range part.Nodes {
			if line == nil || slices.Contains(line.Nodes, node) {
				nodes.X, nodes.Y, labelled[i] = append(nodes.X, at[i].X), append(nodes.Y, at[i].Y), line != nil
			}
		}
		if links.Ends != nil {
			c.Layers = append(c.Layers, links)
		} else {
			nodes.Label = label
		}
		if nodes.X != nil {
			nodeLayers = append(nodeLayers, nodes)
		}
	}
	draw(nil, chart.Text{}, chart.Style{Color: chart.LightGrey, Radius: radius, Width: min(max(radius/3, 0.2), 1)})
	for rank, line := range marked {
		// Later marks are smaller, so that they leave an earlier one in the same place visible.
		size := float64(len(marked)-rank) / float64(len(marked))
		style := chart.Style{Color: chart.Grey, Marker: chart.Series(rank).Marker, Dash: chart.Series(rank).Dash,
			Radius: max(radius, 1.5) + 2*size, Width: 4.5 * size}
		if line.StandsOut {
			style.Color, style.Marker, style.Dash = chart.Series(rank+1).Color, chart.Circle, chart.Solid
		}
		draw(&line, gainLabel(line), style)
	}
	c.Layers = append(c.Layers, nodeLayers...)
	for i, node := range part.Nodes {
		if name := fmt.Sprint(node); len(part.Nodes) <= labelledNodes || labelled[i] {
			if labelled[i] && v.nodeName(node) != name {
				name += " (" + v.nodeName(node) + ")"
			}
			c.Layers = append(c.Layers, chart.Annotation{Text: chart.Literal(name), X: at[i].X, Y: at[i].Y})
		}
	}
	if len(marked) > 0 && !marked[0].StandsOut {
		c.Notes = append(c.Notes, note("Nothing stands out: these changes may lead by chance."))
	}
	if len(part.Nodes) < len(e.Nodes) || len(part.Edges) < len(e.Links) {
		c.Notes = append(c.Notes, note("Only the part of the network around node %d is drawn.", centre))
	}
	return c
}
