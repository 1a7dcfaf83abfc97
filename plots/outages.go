package plots

import (
	"image/color"
	"slices"

	"github.com/dyksim/dyksim/internal/numeric/disjoint"
	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/results"
)

// shadeOutages shades every scripted outage, and the random ones too if all of
// them are on record and they are few enough to be told apart.
func (v *runView) shadeOutages() {
	if len(v.Rows) == 0 || len(v.Outages) == 0 || !v.abscissa.rises {
		return
	}
	shown := v.Outages
	if !v.randomOutagesShow() {
		shown = filtered(v.Outages, func(o results.Outage) bool { return o.Scripted })
	}
	shade := func(label string, color color.NRGBA) chart.Intervals {
		return chart.Intervals{Label: chart.Literal(label), Style: chart.Style{Color: color}}
	}
	links, cut := shade("a link is down", chart.Orange), shade("the network is partitioned", chart.Sky)
	nodes := shade("a node is paused", chart.Purple)
	stretches := v.linkStretches(filtered(shown, func(o results.Outage) bool { return o.B >= 0 }))
	if slices.ContainsFunc(stretches, func(s stretch) bool { return s.links > 1 && !s.partitioned }) {
		links.Label = chart.Literal("links are down")
	}
	if len(shown) < len(v.Outages) {
		links.Label, nodes.Label = chart.Literal("scripted outage"), chart.Literal("scripted pause")
		v.convergenceNotes = append(v.convergenceNotes, "There are too many random outages to shade them behind the "+
			"curves. The timeline and the network show them.")
	}
	times := quantityNamed("time").in(v.Run)
	add := func(to *chart.Intervals, from, until float64) {
		to.Spans = append(to.Spans, chart.Interval{
			From: interpolate(times, v.x, from, arithmetic), To: interpolate(times, v.x, until, arithmetic),
		})
	}
	for _, s := range stretches {
		if s.partitioned {
			add(&cut, s.from, s.to)
		} else {
			add(&links, s.from, s.to)
		}
	}
	absent, crashes := shade("a node is absent", chart.Grey), chart.Instants{Label: chart.Literal("a node crashes")}
	for _, o := range shown {
		switch {
		case o.Crash:
			add(&absent, o.From, o.To)
			if o.From > 0 {
				crashes.X = append(crashes.X, interpolate(times, v.x, o.From, arithmetic))
			}
		case o.B < 0:
			add(&nodes, o.From, o.To)
		}
	}
	v.shading = []chart.Layer{links, cut, nodes, absent, crashes}
}

// stretch is a time in which the same links are down.
type stretch struct {
	from, to    float64
	links       int
	partitioned bool
}

// linkStretches looks for partitions unless that would take too long.
func (v *runView) linkStretches(outages []results.Outage) (stretches []stretch) {
	const mostWork = 2e7
	var times []float64
	for _, o := range outages {
		times = append(times, o.From, o.To)
	}
	slices.Sort(times)
	times = slices.Compact(times)
	if len(times)*(len(v.Links)+len(outages)) > mostWork {
		return mapped(outages, func(o results.Outage) stretch { return stretch{o.From, o.To, len(outages), false} })
	}
	for i := 1; i < len(times); i++ {
		down := map[[2]int]bool{}
		for _, o := range outages {
			if o.From <= times[i-1] && times[i] <= o.To {
				down[[2]int{min(o.A, o.B), max(o.A, o.B)}] = true
			}
		}
		if len(down) > 0 {
			stretches = append(stretches, stretch{times[i-1], times[i], len(down), v.partitionedWithout(down)})
		}
	}
	return stretches
}

// partitionedWithout reports whether the other links leave the ends of one that is down apart.
func (v *runView) partitionedWithout(down map[[2]int]bool) bool {
	var parts disjoint.Sets
	parts.Reset(v.Summary.Nodes)
	isDown := func(l results.Link) bool { return down[[2]int{min(l.A, l.B), max(l.A, l.B)}] }
	for _, l := range v.Links {
		if !isDown(l) {
			parts.Join(l.A, l.B)
		}
	}
	return slices.ContainsFunc(v.Links, func(l results.Link) bool {
		return isDown(l) && parts.Find(l.A) != parts.Find(l.B)
	})
}

func (v *runView) randomOutagesShow() bool {
	const most = 30
	var random int
	var randomTime float64
	for _, o := range v.Outages {
		if !o.Scripted {
			random, randomTime = random+1, randomTime+o.To-o.From
		}
	}
	return random <= most && randomTime <= 0.75*v.Summary.Time && v.allOutagesOnRecord()
}

// allOutagesOnRecord compares the outages with the time that links and nodes lost.
func (v *runView) allOutagesOnRecord() bool {
	var recorded, suffered float64
	for _, o := range v.Outages {
		recorded += o.To - o.From
	}
	for i := range v.Links {
		suffered += v.Links[i].Blocked
	}
	for i := range v.Nodes {
		suffered += v.Nodes[i].Paused
	}
	return recorded >= 0.999*suffered
}
