package chart

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Points draws markers, with error bars from Low to High if those are given.
// A bar with an infinite end runs off the scale, uncapped.
type Points struct {
	Label     Text
	X, Y      []float64
	Low, High []float64
	Style     Style
	Floor     float64 // as in Line
	// Meaning says in the legend what the bars are.
	Meaning Text
	// AtLeast, if given, marks the points whose Y is only a lower bound. They are
	// hollow, have an arrow pointing up, and are not joined.
	AtLeast []bool
	// Joined draws a line through the points too.
	Joined bool
	// Shift moves the points to the right by this many points of the page, to
	// keep several series apart. With OnlyInLanes it moves only lower bounds and points in a lane, so that the other
	// points keep their true x.
	Shift       float64
	OnlyInLanes bool
}

func (p Points) measure(x, y *extent) {
	Line{X: p.X, Y: p.Y, Floor: p.Floor}.measure(x, y)
	x.margin = max(x.margin, 0.06, math.Abs(p.Shift)/110) // room for the markers
	y.coverAll(p.Low)
	y.coverAll(p.High)
	if slices.Contains(p.AtLeast, true) {
		y.margin = 0.11 // room for the arrows
	}
}

func (p Points) bound(i int) bool { return i < len(p.AtLeast) && p.AtLeast[i] }

func (p Points) trace(a area) (t trace) {
	var pen thinner
	markers, level := newScatter(resolution), noise(p.Floor, p.Y)
	for i := range min(len(p.X), len(p.Y)) {
		y := a.y.snapToFloor(p.Y[i], level)
		at, shows := a.place(p.X[i], y)
		if !p.OnlyInLanes || !a.y.holds(y) || p.bound(i) {
			at.X += vg.Length(p.Shift)
		}
		if shows && p.bound(i) {
			t.bounds = append(t.bounds, at)
		} else if shows {
			markers.add(at)
		}
		if p.Joined && !p.bound(i) && a.x.holds(p.X[i]) && a.y.holds(y) {
			pen.add(at)
		} else {
			pen.lift()
		}
		if shows && i < min(len(p.Low), len(p.High)) {
			high := p.High[i]
			if p.bound(i) && !finite(high) {
				high = y // the arrow says the rest
			}
			t.errorBars = append(t.errorBars, errorBar(a, at.X, p.Low[i], high)...)
		}
	}
	t.lines, t.markers = a.ClipLinesXY(pen.finish()...), markers.points
	return t
}

func (p Points) addTo(c *contents) {
	p.Style = c.seriesStyle(p.Style)
	c.front, c.annotations.obstacles = append(c.front, p), append(c.annotations.obstacles, p.trace)
	if p.Joined {
		c.legend.addData(p.Label, lineSample(p.Style))
	}
	c.legend.addData(p.Label, markerSample(p.Style))
	t := p.trace(c.area)
	if len(t.errorBars) > 0 {
		c.legend.addContext(p.Meaning, errorBarSample)
	}
	if len(t.bounds) > 0 {
		c.legend.addContext(Literal("more than this"), func(c draw.Canvas) {
			markBound(c, Style{Color: Grey, Radius: 1.5}, pt(c.Center().X, c.Min.Y), 7.5)
		})
	}
}

func (p Points) Plot(c draw.Canvas, plt *plot.Plot) { p.trace(newArea(c, plt)).draw(c, p.Style) }

const capWidth = 1.8

func errorBarSample(c draw.Canvas) {
	x, low, high := c.Center().X, c.Min.Y, c.Max.Y
	c.StrokeLines(Style{Color: Grey, Width: 0.6}.line(), segment(x, low, x, high),
		segment(x-capWidth, low, x+capWidth, low), segment(x-capWidth, high, x+capWidth, high))
}

func errorBar(a area, x vg.Length, low, high float64) (lines [][]vg.Point) {
	if !(low < high) {
		return nil
	}
	for _, end := range []float64{low, high} {
		if a.y.shows(end) {
			lines = append(lines, segment(x-capWidth, a.y.at(end), x+capWidth, a.y.at(end)))
		}
	}
	return append(lines, segment(x, a.y.within(low), x, a.y.within(high)))
}

// Band shades between two curves over rising X, such as two quantiles. Give it
// the Style and Label of its Line, and they share an entry in the legend.
type Band struct {
	Label        Text
	X, Low, High []float64
	Style        Style
	Floor        float64 // as in Line
	// Meaning says in the legend what such bands are.
	Meaning Text
}

func (b Band) measure(x, y *extent) {
	level, start := noise(b.Floor, b.Low, b.High), rise(b.Low, b.Floor)
	for i := range min(len(b.X), len(b.Low), len(b.High)) {
		if !x.holds(b.X[i]) || math.IsNaN(b.Low[i]) || math.IsNaN(b.High[i]) {
			continue
		}
		x.cover(b.X[i], 0)
		if i < start {
			y.coverIfLinear(b.Low[i])
		} else {
			y.cover(b.Low[i], level)
			y.cover(b.High[i], level)
		}
	}
}

func (b Band) shade() color.NRGBA { return translucent(b.Style.or(Grey).Color, 0.2) }

func (b Band) addTo(c *contents) {
	c.back = append(c.back, b)
	c.legend.addData(b.Label, fillSample(b.shade()))
	c.legend.addContext(b.Meaning, fillSample(mix(White, Grey, 0.25)))
}

func (b Band) Plot(c draw.Canvas, p *plot.Plot) {
	a := newArea(c, p)
	var lower, upper thinner
	level := noise(b.Floor, b.Low, b.High)
	for i := range min(len(b.X), len(b.Low), len(b.High)) {
		if !a.x.holds(b.X[i]) || math.IsNaN(b.Low[i]) || math.IsNaN(b.High[i]) {
			lower.lift()
			upper.lift()
			continue
		}
		lower.add(a.point(b.X[i], a.y.snapToFloor(b.Low[i], level)))
		upper.add(a.point(b.X[i], a.y.snapToFloor(b.High[i], level)))
	}
	tops := upper.finish()
	for i, bottom := range lower.finish() {
		slices.Reverse(bottom)
		fill(c, b.shade(), closed(a.ClipPolygonXY(append(bottom, tops[i]...))))
	}
}

// Level is a reference line across the chart at Y.
type Level struct {
	Label Text
	Y     float64
	Style Style // thin, black and dashed if zero
	// AtLeast says that Y is a lower bound, which the Label should say too.
	AtLeast bool
}

func (l Level) measure(_, y *extent) { y.cover(l.Y, 0) }

func (l Level) addTo(c *contents) {
	l.Style = cmp.Or(l.Style, Style{Dash: ShortDash, Width: 0.7}).or(Black)
	c.front = append(c.front, l)
	if c.area.y.shows(l.Y) {
		c.legend.addContext(l.Label, lineSample(l.Style))
	}
}

func (l Level) Plot(c draw.Canvas, p *plot.Plot) {
	if a := newArea(c, p); a.y.shows(l.Y) {
		c.StrokeLines(l.Style.line(), a.across(a.y.at(l.Y)))
	}
}
