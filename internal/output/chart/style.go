package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Style is the look of a layer. A Line or Points with the zero Style takes the
// next of [Series]; other layers take a grey.
type Style struct {
	Color  color.NRGBA
	Dash   Dash
	Marker Marker
	// Width is that of lines and Radius that of markers, in points. Zero gives
	// the usual one.
	Width, Radius float64
}

// Dash is a line's pattern.
type Dash int

const (
	Solid Dash = iota
	Dashed
	DashDot
	Dotted
	LongDash
	DashDotDot
	LongShort
	ShortDash // kept for reference lines
)

var dashes = [...][]vg.Length{
	Dashed: {4, 1.8}, DashDot: {5, 1.5, 1.2, 1.5}, Dotted: {1.2, 1.4},
	LongDash: {8, 2}, DashDotDot: {4.5, 1.3, 1, 1.3, 1, 1.3}, LongShort: {7, 1.5, 3, 1.5}, ShortDash: {2.4, 2.4},
}

// Marker is a point's shape.
type Marker int

const (
	Circle Marker = iota
	Square
	Triangle
	Diamond
	Nabla
	Cross
	Star
)

// The colours of Okabe and Ito, which stay apart under colour blindness, and greys.
var (
	Blue      = rgb(0x0072b2)
	Vermilion = rgb(0xd55e00)
	Green     = rgb(0x009e73)
	Purple    = rgb(0xcc79a7)
	Orange    = rgb(0xe69f00)
	Sky       = rgb(0x56b4e9)
	Wine      = rgb(0x882255) // Paul Tol's, since black is kept for reference lines
	Black     = rgb(0x000000)
	Grey      = rgb(0x666666)
	LightGrey = rgb(0xbbbbbb)
	White     = rgb(0xffffff)
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

// Series returns the style of the i-th series, from 0. The first seven differ
// in colour, dash and marker at once; the first 49 in colour or dash.
func Series(i int) Style {
	colors := [Styles]color.NRGBA{Blue, Vermilion, Green, Purple, Orange, Sky, Wine}
	n := len(colors)
	return Style{Color: colors[i%n], Dash: Dash((i + i/n) % n), Marker: Marker((i + i/n) % n)}
}

// Styles is how many colours, dashes and markers series have.
const Styles = 7

// Crossed returns the style of a series by two keys: its colour and marker follow
// one, and its dash the other.
func Crossed(color, dash int) Style {
	s := Series(color)
	s.Dash = Series(dash).Dash
	return s
}

// or fills in the colour of a style that has none.
func (s Style) or(c color.NRGBA) Style {
	if s.Color == (color.NRGBA{}) {
		s.Color = c
	}
	return s
}

func (s Style) line() draw.LineStyle {
	return draw.LineStyle{Color: s.Color, Width: s.width(), Dashes: dashes[s.Dash]}
}

func (s Style) width() vg.Length  { return orDefault(s.Width, 1.1) }
func (s Style) radius() vg.Length { return orDefault(s.Radius, 2.1) }

func orDefault(v float64, usual vg.Length) vg.Length {
	if v > 0 {
		return vg.Length(v)
	}
	return usual
}

// translucent lets the given share of c cover what lies beneath.
func translucent(c color.NRGBA, share float64) color.NRGBA {
	c.A = uint8(math.Round(255 * share))
	return c
}

func mix(a, b color.NRGBA, t float64) color.NRGBA {
	between := func(a, b uint8) uint8 { return uint8(math.Round(float64(a) + t*(float64(b)-float64(a)))) }
	return color.NRGBA{R: between(a.R, b.R), G: between(a.G, b.G), B: between(a.B, b.B), A: 255}
}

// viridis maps [0, 1] to colours whose lightness rises evenly.
func viridis(t float64) color.NRGBA {
	stops := [...]uint32{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}
	t = min(max(t, 0), 1) * float64(len(stops)-1)
	i := min(int(t), len(stops)-2)
	return mix(rgb(stops[i]), rgb(stops[i+1]), t-float64(i))
}

// outline returns the marker's corners, scaled so that all look equally heavy.
func (m Marker) outline(at vg.Point, r vg.Length) []vg.Point {
	switch m {
	case Square:
		return regular(at, 4, math.Pi/4, 1.25*r)
	case Triangle:
		return regular(at, 3, math.Pi/2, 1.4*r)
	case Diamond:
		return regular(at, 4, 0, 1.3*r)
	case Nabla:
		return regular(at, 3, -math.Pi/2, 1.4*r)
	case Cross:
		return regular(at, 12, 0, 0.4*r, 1.35*r, 1.35*r)
	case Star:
		return regular(at, 10, math.Pi/2, 1.6*r, 0.65*r)
	}
	if r < 1 { // A large network has thousands of such dots, and ten sides keep within 0.05 points of the circle.
		return regular(at, 10, 0, r)
	}
	return regular(at, 20, 0, r)
}

// regular returns n points at equal angles about a centre, at each radius in turn.
func regular(centre vg.Point, n int, start float64, radii ...vg.Length) []vg.Point {
	points := make([]vg.Point, n)
	for i := range points {
		radial, _ := directions(start + 2*math.Pi*float64(i)/float64(n))
		points[i] = centre.Add(radial.Scale(radii[i%len(radii)]))
	}
	return points
}
