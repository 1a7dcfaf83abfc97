package plots

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/results"
)

// track is what makes one curve: a run, or the replicates of a sweep's cell. It
// has the same style in every figure.
type track struct {
	label chart.Text
	style chart.Style
	runs  []*results.Run
	// keys, if any, say what its colour and its dash mean.
	keys []chart.Key
	// replicates is the number of runs in the cell, or 0 for a single run. Some of them may be missing from runs.
	replicates int
	// tolerance, if above 0, applies to the column toleranceOn.
	tolerance   float64
	toleranceOn string
}

func allRuns(tracks []track) []*results.Run {
	return slices.Concat(mapped(tracks, func(t track) []*results.Run { return t.runs })...)
}

// trackCurves draws q for each track that knows it, and names the others in notes.
func trackCurves(tracks []track, q quantity, x abscissa) curves {
	c := curves{x: x, label: q.label, y: q}
	along := x // what the replicates are matched by
	if !x.rises {
		along = chooseAbscissa("", allRuns(tracks)...)
	}
	var unknown, standing []chart.Text
	var drawn []track
	var tolerances, optima []chart.Level
	for _, t := range tracks {
		switch {
		case !slices.ContainsFunc(t.runs, func(r *results.Run) bool { return known(q.in(r)) }):
			unknown = append(unknown, t.label)
			continue
		case !slices.ContainsFunc(t.runs, x.places):
			standing = append(standing, t.label)
			continue
		case t.replicates > 0:
			c.addMedian(t, q, along)
		default:
			run := t.runs[0]
			c.lines = append(c.lines, chart.Line{
				Label: t.label, X: x.of(run), Y: q.in(run), Style: t.style, Floor: run.Summary.Floors[q.Name],
			})
		}
		drawn = append(drawn, t)
		if t.tolerance > 0 && t.toleranceOn == q.Name {
			tolerances = append(tolerances, chart.Level{Label: chart.Literal("tolerance"), Y: t.tolerance})
		}
		if best := t.runs[0].Summary.Optimum; q.tendsToOptimum() && best != nil && t.replicates == 0 {
			thin := chart.Style{Color: t.style.Color, Dash: chart.ShortDash, Width: 0.5}
			optima = append(optima, chart.Level{Label: chart.Literal("optimal values"), Y: best.Value, Style: thin})
		}
	}
	if len(optima) > 0 && sameHeight(optima) {
		optima = []chart.Level{optimalValue(q, optima[0].Y)}
	}
	if len(tolerances) > 0 && sameHeight(tolerances) {
		c.context = append(c.context, tolerances[0])
	}
	c.context = append(c.context, mapped(optima, func(l chart.Level) chart.Layer { return l })...)
	c.keys = sharedKeys(drawn)
	c.notes = slices.Concat(listNote("No values for", unknown),
		listNote("Left out, with no "+words(x.Name)+" to count", standing))
	if !x.rises && slices.ContainsFunc(drawn, func(t track) bool { return t.replicates > 0 }) {
		c.notes = append(c.notes, note("The medians of both columns, at equal %s.", words(along.Name)))
	}
	return c
}

// sharedKeys lists the tracks' colours and then their dashes, if that says all that
// their labels do, in fewer entries.
func sharedKeys(tracks []track) []chart.Key {
	var keys []chart.Key
	for part := range 2 {
		for _, t := range tracks {
			if t.keys == nil || t.keys[part].Label.Empty() || len(t.runs) < t.replicates {
				return nil
			}
			if !slices.ContainsFunc(keys, func(k chart.Key) bool { return k.Style == t.keys[part].Style }) {
				keys = append(keys, t.keys[part])
			}
		}
	}
	if len(keys) >= len(tracks) {
		return nil
	}
	return keys
}

func sameHeight(levels []chart.Level) bool {
	return !slices.ContainsFunc(levels, func(l chart.Level) bool {
		return math.Abs(l.Y-levels[0].Y) > 1e-7*math.Abs(l.Y)
	})
}

// addMedian draws no band on a path, whose runs spread in x as well.
func (c *curves) addMedian(t track, q quantity, along abscissa) {
	b, label := quartiles(t.runs, along, q), t.label
	if !c.x.rises {
		b.x = quartiles(t.runs, along, c.x.quantity).median
	}
	if len(t.runs) < t.replicates {
		label = chart.Join([]chart.Text{label, note("(%d of %s runs)", len(t.runs), count(t.replicates))}, " ")
	}
	floor := median(mapped(t.runs, func(r *results.Run) float64 { return r.Summary.Floors[q.Name] }))
	c.lines = append(c.lines, chart.Line{
		Label: label, X: b.x[:b.running], Y: b.median[:b.running], Style: t.style, Floor: floor,
	})
	if len(t.runs) > 1 && c.x.rises {
		meaning := chart.Literal("middle half of runs")
		c.context = append(c.context, chart.Band{
			X: b.x, Low: b.low, High: b.high, Style: t.style, Floor: floor, Meaning: meaning,
		})
	}
	if last := len(b.x) - 1; b.cutOff && last < b.running {
		cross := chart.Style{Color: chart.Black, Marker: chart.Cross}
		c.marks = append(c.marks, chart.Points{
			Label: chart.Literal("a run hit its limit"), X: b.x[last:], Y: b.median[last:], Style: cross, Floor: floor,
		})
	}
}
