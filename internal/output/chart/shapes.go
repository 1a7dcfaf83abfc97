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

// Intervals shades stretches of the x axis behind the data. They do not widen the axis.
type Intervals struct {
	Label Text
	Spans []Interval
	Style Style
}

// Interval is a stretch of an axis.
type Interval struct{ From, To float64 }

func (Intervals) measure(_, _ *extent) {}

func (v Intervals) boxes(a area) (boxes []vg.Rectangle) {
	spans := slices.Clone(v.Spans)
	slices.SortFunc(spans, func(a, b Interval) int { return cmp.Compare(a.From, b.From) })
	for _, s := range spans {
		from, to := a.x.within(s.From), a.x.within(s.To)
		switch last := len(boxes) - 1; {
		case !(from < to):
		case last >= 0 && from <= boxes[last].Max.X:
			boxes[last].Max.X = max(boxes[last].Max.X, to)
		default:
			boxes = append(boxes, rect(from, a.y.from, max(to, from+resolution), a.y.to))
		}
	}
	return boxes
}

func (v Intervals) shade() color.NRGBA { return translucent(v.Style.or(Grey).Color, 0.22) }

func (v Intervals) addTo(c *contents) {
	c.back = append(c.back, v)
	if len(v.boxes(c.area)) > 0 {
		c.legend.addContext(v.Label, fillSample(v.shade()))
	}
}

func (v Intervals) Plot(c draw.Canvas, p *plot.Plot) {
	fill(c, v.shade(), pathOf(v.boxes(newArea(c, p))))
}

// Instants marks points of the x axis with vertical lines behind the data. They do not widen the axis.
type Instants struct {
	Label Text
	X     []float64
}

const instantHalfWidth = 0.35

func (Instants) measure(_, _ *extent) {}

func (v Instants) lines(a area) (lines []vg.Rectangle) {
	for _, x := range v.X {
		if at := a.x.within(x); a.x.from < at && at < a.x.to {
			lines = append(lines, rect(at-instantHalfWidth, a.y.from, at+instantHalfWidth, a.y.to))
		}
	}
	return lines
}

func (v Instants) addTo(c *contents) {
	c.back = append(c.back, v)
	if len(v.lines(c.area)) > 0 {
		c.legend.addContext(v.Label, func(c draw.Canvas) {
			middle := c.Center().X
			fill(c, Vermilion, rect(middle-instantHalfWidth, c.Min.Y, middle+instantHalfWidth, c.Max.Y).Path())
		})
	}
}

func (v Instants) Plot(c draw.Canvas, p *plot.Plot) {
	fill(c, Vermilion, pathOf(v.lines(newArea(c, p))))
}

// Polygon is a shaded region with an outline. It does not widen the axes, so a
// half-plane can be given by far corners.
type Polygon struct {
	Label Text
	X, Y  []float64
	Style Style
}

func (Polygon) measure(_, _ *extent) {}

func (p Polygon) corners(a area) (corners []vg.Point) {
	for i := range min(len(p.X), len(p.Y)) {
		if a.x.holds(p.X[i]) && a.y.holds(p.Y[i]) {
			corners = append(corners, a.point(p.X[i], p.Y[i]))
		}
	}
	return corners
}

func (p Polygon) shade() color.NRGBA { return translucent(p.Style.Color, 0.16) }

func (p Polygon) addTo(c *contents) {
	if len(p.corners(c.area)) == 0 {
		return
	}
	p.Style = p.Style.or(Grey)
	p.Style.Width = cmp.Or(p.Style.Width, 0.6)
	c.back = append(c.back, p)
	c.legend.addContext(p.Label, fillSample(p.shade()), func(c draw.Canvas) {
		c.SetLineStyle(p.Style.line())
		c.Stroke(c.Rectangle.Path())
	})
}

func (p Polygon) Plot(c draw.Canvas, plt *plot.Plot) {
	a := newArea(c, plt)
	if corners := p.corners(a); len(corners) > 0 {
		fill(c, p.shade(), closed(a.ClipPolygonXY(corners)))
		c.StrokeLines(p.Style.line(), a.ClipLinesXY(append(corners, corners[0]))...)
	}
}

// Disc is a shaded disc about (X, Y). The axes widen to show it whole, unless
// it is Cropped.
type Disc struct {
	Label        Text
	X, Y, Radius float64
	Style        Style
	Cropped      bool
}

func (d Disc) measure(x, y *extent) {
	if d.Cropped {
		return
	}
	x.coverAll([]float64{d.X - d.Radius, d.X + d.Radius})
	y.coverAll([]float64{d.Y - d.Radius, d.Y + d.Radius})
}

func (d Disc) addTo(c *contents) {
	const corners = 720
	p := Polygon{Label: d.Label, Style: d.Style}
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / corners)
		p.X, p.Y = append(p.X, d.X+d.Radius*cos), append(p.Y, d.Y+d.Radius*sin)
	}
	p.addTo(c)
}

// Pair is two points: the ends of a segment or the opposite corners of a box.
type Pair struct{ X0, Y0, X1, Y1 float64 }

func measurePairs(pairs []Pair, x, y *extent) {
	for _, p := range pairs {
		x.coverAll([]float64{p.X0, p.X1})
		y.coverAll([]float64{p.Y0, p.Y1})
	}
}

func (a area) holds(p Pair) bool {
	return a.x.holds(p.X0) && a.x.holds(p.X1) && a.y.holds(p.Y0) && a.y.holds(p.Y1)
}

// Segments draws separate straight lines.
type Segments struct {
	Label Text
	Ends  []Pair
	Style Style
	// Arrows gives each a head, and moves it a little to its right, clear of one that runs back.
	Arrows bool
}

func (s Segments) measure(x, y *extent) { measurePairs(s.Ends, x, y) }

func (s Segments) trace(a area) (t trace) {
	for _, p := range s.Ends {
		if a.holds(p) {
			t.lines = append(t.lines, a.ClipLinesXY([]vg.Point{a.point(p.X0, p.Y0), a.point(p.X1, p.Y1)})...)
		}
	}
	return t
}

func (s Segments) addTo(c *contents) {
	s.Style = s.Style.or(Grey)
	c.front, c.annotations.obstacles = append(c.front, s), append(c.annotations.obstacles, s.trace)
	if slices.ContainsFunc(s.Ends, c.area.holds) {
		bold := s.Style
		bold.Width = max(float64(bold.width()), 0.8)
		c.legend.addData(s.Label, lineSample(bold))
	}
}

func (s Segments) Plot(c draw.Canvas, p *plot.Plot) {
	t := s.trace(newArea(c, p))
	if !s.Arrows {
		t.draw(c, s.Style)
		return
	}
	for _, line := range t.lines {
		drawArrow(c, s.Style, line[0], line[len(line)-1])
	}
}

// drawArrow puts the head short of the end, where a marker would hide it.
func drawArrow(c draw.Canvas, style Style, from, to vg.Point) {
	way := to.Sub(from)
	length := vg.Length(math.Hypot(float64(way.X), float64(way.Y)))
	if length == 0 {
		return
	}
	head := min(3+2*style.width(), length/3)
	along, right := way.Scale(head/length), vg.Point{X: way.Y, Y: -way.X}.Scale(0.3*head/length)
	from, to = from.Add(right), to.Add(right)
	c.StrokeLines(style.line(), []vg.Point{from, to})
	base := from.Add(way.Scale(0.65)).Sub(along.Scale(0.5))
	fill(c, style.Color, closed([]vg.Point{base.Add(along), base.Add(right), base.Sub(right)}))
}

// Boxes draws solid rectangles, with a hairline between two that touch end to end.
type Boxes struct {
	Label   Text
	Corners []Pair
	Style   Style
}

func (b Boxes) measure(x, y *extent) { measurePairs(b.Corners, x, y) }

func (b Boxes) boxes(a area) (boxes []vg.Rectangle) {
	for _, p := range b.Corners {
		r := rect(a.x.within(p.X0), a.y.within(p.Y0), a.x.within(p.X1), a.y.within(p.Y1))
		if size := r.Size(); a.holds(p) && size.X > 0 && size.Y > 0 {
			r.Max.X -= min(resolution, size.X/4)
			boxes = append(boxes, r)
		}
	}
	return boxes
}

func (b Boxes) addTo(c *contents) {
	b.Style = b.Style.or(Grey)
	c.front = append(c.front, b)
	if boxes := b.boxes(c.area); len(boxes) > 0 {
		c.legend.addData(b.Label, func(c draw.Canvas) {
			trim := max(c.Size().Y-max(boxes[0].Size().Y, 2), 0) / 2
			fillSample(b.Style.Color)(draw.Crop(c, 0, 0, trim, -trim))
		})
	}
}

func (b Boxes) Plot(c draw.Canvas, p *plot.Plot) {
	fill(c, b.Style.Color, pathOf(b.boxes(newArea(c, p))))
}
