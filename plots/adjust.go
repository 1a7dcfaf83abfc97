package plots

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/internal/wording"
)

// ErrUnsuitable is wrapped by the error for options that do not suit the results.
var ErrUnsuitable = errors.New("the options do not suit these results")

// unsuitable is an [ErrUnsuitable] that says only what is wrong.
type unsuitable struct{ error }

func (unsuitable) Is(target error) bool { return target == ErrUnsuitable }

// notation reads a text of Options that have been validated.
func notation(s string) chart.Text {
	t, _ := chart.Notation(s)
	return t
}

// worded tells that the figures are the user's own, and no longer those that the
// report explains.
func (o Options) worded() bool {
	return o.Title+o.XLabel+o.YLabel != "" || len(o.XLim)+len(o.YLim)+len(o.Labels)+len(o.Order) > 0
}

// finish picks the figures that o asks for, and gives them its texts and ranges.
func (p publication) finish(o Options) (publication, error) {
	if len(o.Figures) > 0 {
		names := mapped(p.figures, func(f figure) string { return f.name })
		if err := choices("--figure", o.Figures, names); err != nil {
			return p, unsuitable{err}
		}
		p.figures = mapped(distinct(o.Figures), func(name string) figure {
			return p.figures[slices.Index(names, name)]
		})
	}
	if len(o.Figures)+len(o.Quantities) > 0 || o.worded() {
		p.page = nil
	}
	for i, f := range p.figures {
		if len(o.Figures) > 0 || f.section != simulationSection {
			o.word(&p.figures[i].chart)
		}
	}
	return p, nil
}

func (o Options) word(c *chart.Chart) {
	if o.Title != "" {
		// A panel keeps what tells it from the others.
		c.Title = chart.Join([]chart.Text{notation(o.Title), c.Title}, ": ")
	}
	wordAxis(&c.X, o.XLabel, o.XLim)
	for i, layer := range c.Layers {
		if heat, ok := layer.(chart.Heat); ok && c.Y.Named() { // a map's y is its colour
			wordAxis(&heat.Bar, o.YLabel, o.YLim)
			c.Layers[i] = heat
			return
		}
	}
	wordAxis(&c.Y, o.YLabel, o.YLim)
}

func wordAxis(a *chart.Axis, label string, limits []float64) {
	if label != "" {
		a.Label = notation(label)
	}
	if len(limits) == 0 || a.Named() {
		return
	}
	a.Min, a.Max = limits[0], limits[1]
	if !suitsLog(limits) {
		a.Scale = chart.Linear
	}
}

func suitsLog(limits []float64) bool {
	return !slices.ContainsFunc(limits, func(end float64) bool { return end <= 0 && !math.IsInf(end, -1) })
}

// entry is a curve's place among those that there are, and its label.
type entry struct {
	index int
	label chart.Text
}

// arrange applies Order and Labels to curves with the given labels.
func (o Options) arrange(labels []chart.Text) ([]entry, error) {
	entries, numbered := make([]entry, len(labels)), make([]string, len(labels))
	for i, label := range labels {
		entries[i], numbered[i] = entry{i, label}, fmt.Sprintf("%d %s", i+1, label.Plain())
	}
	list := strings.Join(numbered[:min(len(numbered), 50)], "; ")
	if len(o.Order) > 0 {
		if last := slices.Max(o.Order); last > len(labels) {
			return nil, unsuitable{fmt.Errorf("--order: there is no curve %d: choose from %s", last, list)}
		}
		entries = mapped(o.Order, func(number int) entry { return entries[number-1] })
	}
	if len(o.Labels) > 0 && len(o.Labels) != len(entries) {
		return nil, unsuitable{fmt.Errorf("--label: got %s for %s: give one label for each curve that is drawn. "+
			"The curves are: %s", wording.Counted(len(o.Labels), "label"), wording.Counted(len(entries), "curve"),
			list)}
	}
	for i, label := range o.Labels {
		if label != "" {
			entries[i].label = notation(label)
		}
	}
	return entries, nil
}

// shownNote is small print that says how many of some things a figure shows, or none if it shows them all.
func shownNote(shown, all int, things string) []chart.Text {
	if shown >= all {
		return nil
	}
	return []chart.Text{note("%s of the %s %s.", count(shown), count(all), things)}
}

// listNote is small print that names a few of some curves, or none if there are none.
func listNote(lead string, labels []chart.Text) []chart.Text {
	if len(labels) == 0 {
		return nil
	}
	const most = 5
	list := chart.Join(labels[:min(len(labels), most)], "; ")
	if len(labels) > most {
		list = chart.Markup("%s and %s more", list, chart.Literal(count(len(labels)-most)))
	}
	return []chart.Text{chart.Markup("%s: %s.", chart.Literal(lead), list)}
}
