package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Annotation writes a short text beside the point (X, Y), on the side where it
// keeps clearest of the Points and Segments. If it would cover
// another annotation on every side, it is left out.
type Annotation struct {
	Text Text
	X, Y float64
}

func (a Annotation) measure(x, y *extent) {
	x.cover(a.X, 0)
	y.cover(a.Y, 0)
}

func (a Annotation) addTo(c *contents) { c.annotations.list = append(c.annotations.list, a) }

// annotations is the plotter of all of a chart's annotations.
type annotations struct {
	list      []Annotation
	obstacles []func(area) trace
}

func (all annotations) Plot(c draw.Canvas, p *plot.Plot) {
	if len(all.list) == 0 {
		return
	}
	a := newArea(c, p)
	var drawn trace
	for _, obstacle := range all.obstacles {
		t := obstacle(a)
		drawn.lines = slices.Concat(drawn.lines, t.lines, t.errorBars)
		drawn.markers = slices.Concat(drawn.markers, t.markers, t.bounds)
	}
	style := textStyle(noteSize, draw.XLeft, draw.YCenter, typesetter{width: 70, maxLines: 1})
	var taken []vg.Rectangle
	for _, note := range all.list {
		at, best, fewest := a.point(note.X, note.Y), vg.Rectangle{}, math.MaxInt
		for _, box := range boxesAround(at, style.Width(note.Text.String()), noteSize) {
			inside := a.Contains(at) && a.Contains(box.Min) && a.Contains(box.Max)
			if !inside || slices.ContainsFunc(taken, func(o vg.Rectangle) bool { return overlap(box, o) }) {
				continue
			}
			if n := crossings(drawn.lines, box) + 10*markersNear(drawn.markers, at, box); n < fewest {
				best, fewest = box, n
			}
		}
		if fewest == math.MaxInt {
			continue
		}
		taken = append(taken, best)
		if fewest > 0 {
			fill(c, translucent(White, 0.75), best.Path())
		}
		c.FillText(style, pt(best.Min.X, best.Min.Y+noteSize/2), note.Text.String())
	}
}

// boxesAround returns the eight places for a label next to a marker.
func boxesAround(at vg.Point, w, h vg.Length) (boxes []vg.Rectangle) {
	const side, corner = 4.5, 3
	for _, offset := range []vg.Point{
		pt(corner, corner), pt(-corner-w, corner), pt(corner, -corner-h), pt(-corner-w, -corner-h),
		pt(-w/2, side), pt(-w/2, -side-h), pt(side, -h/2), pt(-side-w, -h/2),
	} {
		boxes = append(boxes, rect(0, 0, w, h).Add(at.Add(offset)))
	}
	return boxes
}

// markersNear counts the markers that a label in the box could be taken to name,
// other than those at its own point.
func markersNear(markers []vg.Point, own vg.Point, box vg.Rectangle) (n int) {
	const near = 5
	for _, m := range markers {
		if d := m.Sub(own); d.Dot(d) > near && overlap(box, rect(m.X-near, m.Y-near, m.X+near, m.Y+near)) {
			n++
		}
	}
	return n
}

// crossings counts the segments of the lines that pass through the box or graze it.
func crossings(lines [][]vg.Point, box vg.Rectangle) (n int) {
	near := draw.Canvas{Rectangle: rect(box.Min.X-1, box.Min.Y-1, box.Max.X+1, box.Max.Y+1)}
	for _, line := range lines {
		for i := 1; i < len(line); i++ {
			if a, b := line[i-1], line[i]; overlap(near.Rectangle, rect(a.X, a.Y, b.X, b.Y)) {
				n += len(near.ClipLinesXY(line[i-1 : i+1]))
			}
		}
	}
	return n
}

func overlap(a, b vg.Rectangle) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}
