package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgeps"
	"gonum.org/v1/plot/vg/vgpdf"
)

// area is a plotter's canvas, less the lanes, with the way from values to places.
type area struct {
	draw.Canvas
	whole vg.Rectangle // with the lanes
	x, y  *ruler
	view  view
}

// view is all that decides where values lie on the page. Its corners have single
// precision, so that rounding in the layout does not tell two views apart.
type view struct {
	corners [4]float32
	ranges  [4]float64
	x, y    plot.Normalizer
}

func newArea(c draw.Canvas, p *plot.Plot) area {
	x, y := newRuler(&p.X, c.Min.X, c.Max.X), newRuler(&p.Y, c.Min.Y, c.Max.Y)
	v := view{
		[4]float32{float32(c.Min.X), float32(c.Min.Y), float32(c.Max.X), float32(c.Max.Y)},
		[4]float64{p.X.Min, p.X.Max, p.Y.Min, p.Y.Max}, p.X.Scale, p.Y.Scale,
	}
	return area{draw.Canvas{Canvas: c.Canvas, Rectangle: rect(x.from, y.from, x.to, y.to)}, c.Rectangle, x, y, v}
}

func (a area) across(y vg.Length) []vg.Point { return segment(a.Min.X, y, a.Max.X, y) }

func (a area) point(x, y float64) vg.Point { return pt(a.x.at(x), a.y.at(y)) }

// place returns where a marker goes, in a lane if need be, and whether it shows.
func (a area) place(x, y float64) (vg.Point, bool) {
	return pt(a.x.place(x), a.y.place(y)), a.x.hasPlace(x) && a.y.hasPlace(y)
}

// trace is where a layer's data lie on the page.
type trace struct {
	lines, errorBars [][]vg.Point
	markers, bounds  []vg.Point
	onFloor          bool
}

func (t trace) draw(c draw.Canvas, style Style) {
	c.StrokeLines(Style{Color: style.Color, Width: 0.6}.line(), t.errorBars...)
	c.StrokeLines(style.line(), t.lines...)
	mark(c, style, t.markers...)
	for _, at := range t.bounds {
		markBound(c, style, at, 10)
	}
}

// markBound draws a hollow marker with an arrow that points up from it.
func markBound(c draw.Canvas, style Style, at vg.Point, height vg.Length) {
	const headWidth, headHeight = 1.6, 3.2
	thin, tip := Style{Color: style.Color, Width: 0.7}.line(), at.Add(pt(0, height))
	c.StrokeLines(thin, []vg.Point{at, tip.Sub(pt(0, headHeight))})
	fill(c, style.Color,
		closed([]vg.Point{tip, tip.Add(pt(-headWidth, -headHeight)), tip.Add(pt(headWidth, -headHeight))}))
	outline := closed(style.Marker.outline(at, style.radius()))
	fill(c, White, outline)
	c.SetLineStyle(thin)
	c.Stroke(outline)
}

func mark(c draw.Canvas, style Style, points ...vg.Point) {
	var path vg.Path
	for _, p := range points {
		path = append(path, closed(style.Marker.outline(p, style.radius()))...)
	}
	fill(c, style.Color, path)
}

// fill works around the back ends that would darken a translucent colour.
func fill(c vg.Canvas, ink color.Color, path vg.Path) {
	if len(path) == 0 {
		return
	}
	if straight, ok := ink.(color.NRGBA); ok {
		switch backEnd(c).(type) {
		case *vgpdf.Canvas: // it takes premultiplied values for straight ones
			ink = color.RGBA(straight)
		case *vgeps.Canvas: // EPS has no transparency
			ink = mix(White, straight, float64(straight.A)/255)
		}
	}
	c.SetColor(ink)
	c.Fill(path)
}

// backEnd returns the canvas under all the crops of it.
func backEnd(c vg.Canvas) vg.Canvas {
	switch crop := c.(type) {
	case draw.Canvas:
		return backEnd(crop.Canvas)
	case *draw.Canvas:
		return backEnd(crop.Canvas)
	}
	return c
}

func closed(points []vg.Point) (path vg.Path) {
	if len(points) < 3 {
		return nil
	}
	path.Move(points[0])
	for _, p := range points[1:] {
		path.Line(p)
	}
	path.Close()
	return path
}

func pathOf(boxes []vg.Rectangle) (path vg.Path) {
	for _, box := range boxes {
		path = append(path, box.Path()...)
	}
	return path
}

func pt(x, y vg.Length) vg.Point { return vg.Point{X: x, Y: y} }

// directions returns the unit vector at an angle, and the one a quarter turn to its left.
func directions(angle float64) (along, left vg.Point) {
	sin, cos := math.Sincos(angle)
	return pt(vg.Length(cos), vg.Length(sin)), pt(vg.Length(-sin), vg.Length(cos))
}

func segment(x0, y0, x1, y1 vg.Length) []vg.Point { return []vg.Point{pt(x0, y0), pt(x1, y1)} }

func rect(x0, y0, x1, y1 vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: pt(min(x0, x1), min(y0, y1)), Max: pt(max(x0, x1), max(y0, y1))}
}
