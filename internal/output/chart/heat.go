package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/dyksim/dyksim/internal/numeric/stats"
)

// Heat colours a grid of cells by value, and adds a colour bar. A cell of NaN
// stays white, and one of +Inf is grey. A chart holds at most one Heat.
type Heat struct {
	// X and Y are the cells' edges: one more than there are columns and rows.
	X, Y []float64
	// Values holds the cells by row, then by column.
	Values [][]float64
	// AtLeast, if given, marks the cells whose value is only a lower bound. They read "> value", and have a colour
	// that is not on the bar, because one from the bar would suggest a ranking.
	AtLeast [][]bool
	// Bar gives the label and scale of the colours.
	Bar Axis
	// Floor is as in Line.
	Floor float64
	// Numbers writes the values in the cells, if all of them fit.
	Numbers bool
}

var infiniteColor, boundColor = rgb(0xd4d4d4), rgb(0xf7e6d9)

// heatValue is the value of a cell.
type heatValue struct {
	v       float64
	atLeast bool
}

func (h Heat) value(row, column int) heatValue {
	return heatValue{h.Values[row][column], row < len(h.AtLeast) && column < len(h.AtLeast[row]) && h.AtLeast[row][column]}
}

func (v heatValue) text(number func(float64) Text) Text {
	if v.atLeast {
		return Markup("> %s", number(stats.RoundDown(v.v)))
	}
	return number(v.v)
}

func (h Heat) measure(x, y *extent) {
	x.coverAll(h.X)
	y.coverAll(h.Y)
	x.margin, y.margin = 0, 0
}

// each visits the cells that have a value and show.
func (h Heat) each(a area, visit func(cell vg.Rectangle, v heatValue)) {
	for i := range min(len(h.Values), len(h.Y)-1) {
		for j := range min(len(h.Values[i]), len(h.X)-1) {
			cell := rect(a.x.within(h.X[j]), a.y.within(h.Y[i]), a.x.within(h.X[j+1]), a.y.within(h.Y[i+1]))
			if size := cell.Size(); size.X > 0 && size.Y > 0 && !math.IsNaN(h.Values[i][j]) {
				visit(cell, h.value(i, j))
			}
		}
	}
}

func (h Heat) addTo(c *contents) {
	c.front = append(c.front, heatMap{h, c.bar})
	var infinite, bound bool
	h.each(c.area, func(_ vg.Rectangle, v heatValue) { infinite, bound = infinite || v.v >= huge, bound || v.atLeast })
	if bound {
		c.legend.addContext(Literal("more than this: runs were cut off"), fillSample(boundColor))
	}
	if infinite {
		c.legend.addContext(h.Bar.infinity(), fillSample(infiniteColor))
	}
}

// heatMap is the plotter of a Heat's cells.
type heatMap struct {
	Heat
	bar *colorBar
}

func (h heatMap) Plot(c draw.Canvas, p *plot.Plot) {
	a := newArea(c, p)
	var tiles []tile
	h.each(a, func(cell vg.Rectangle, v heatValue) {
		shade, last := h.bar.color(v.v), len(tiles)-1
		if v.atLeast {
			shade = boundColor
		}
		if last >= 0 && tiles[last].color == shade && tiles[last].Max == pt(cell.Min.X, cell.Max.Y) {
			tiles[last].Max = cell.Max
		} else {
			tiles = append(tiles, tile{cell, shade})
		}
	})
	fillTiles(c, tiles)
	if h.Numbers {
		h.writeNumbers(a)
	}
}

// writeNumbers writes all values or none, except that a bound, which has no
// colour to tell it, is written wherever it fits.
func (h heatMap) writeNumbers(a area) {
	number := NumbersLike(slices.Concat(h.Values...), 3)
	fits := func(cell vg.Rectangle, v heatValue) bool {
		return v.text(number).width(noteSize)+2 < cell.Size().X && noteSize*leading < cell.Size().Y
	}
	style, allFit := textStyle(noteSize, draw.XCenter, draw.YCenter, typesetter{}), true
	h.each(a, func(cell vg.Rectangle, v heatValue) { allFit = allFit && (v.v >= huge || v.atLeast || fits(cell, v)) })
	h.each(a, func(cell vg.Rectangle, v heatValue) {
		style.Color = Black
		if !v.atLeast && h.bar.share(v.v) < 0.55 {
			style.Color = White
		}
		if v.v < huge && (allFit || v.atLeast) && fits(cell, v) {
			a.FillText(style, cell.Min.Add(cell.Max).Scale(0.5), v.text(number).String())
		}
	})
}

type tile struct {
	vg.Rectangle
	color color.NRGBA
}

// fillTiles paints tiles a little too large, or smoothing would show seams between them.
func fillTiles(c draw.Canvas, tiles []tile) {
	const lap = 0.2
	for _, t := range tiles {
		fill(c, t.color, rect(t.Min.X-lap, t.Min.Y-lap, t.Max.X+lap, t.Max.Y+lap).Path())
	}
}

// colorBar maps values to colours, and is the plotter that shows how. It draws
// its own axis, since gonum has none on the right.
type colorBar struct {
	axis  plot.Axis
	ticks []plot.Tick
}

const (
	barGap   vg.Length = 6
	barWidth vg.Length = 7
	tickGap            = tickLength + 2 // from the bar to its numbers
	shades             = 96
)

func newColorBar(h Heat, height vg.Length) *colorBar {
	e := newExtent(0)
	for i, row := range h.Values {
		for j, v := range row {
			if !h.value(i, j).atLeast {
				e.cover(v, h.Floor)
			}
		}
	}
	b := &colorBar{axis: plot.New().Y}
	h.Bar.setScale(&b.axis, e, 0)
	h.Bar.setSide(&b.axis, height, 60)
	b.axis.Tick.Label.XAlign = draw.XLeft
	b.axis.Label.TextStyle.Rotation = math.Pi / 2
	b.ticks = b.axis.Tick.Marker.Ticks(b.axis.Min, b.axis.Max)
	if r := newRuler(&b.axis, 0, height); r.log && e.floor > 0 {
		for i, t := range b.ticks {
			if r.at(t.Value) <= r.at(e.floor)+lineHeight {
				b.ticks[i].Label = ""
			}
		}
		b.ticks = append(b.ticks, plot.Tick{Value: e.floor, Label: "floor"})
	}
	return b
}

func (b *colorBar) share(v float64) float64 { return b.axis.Scale.Normalize(b.axis.Min, b.axis.Max, v) }

func (b *colorBar) color(v float64) color.NRGBA {
	if v >= huge {
		return infiniteColor
	}
	return viridis(math.Round(b.share(v)*(shades-1)) / (shades - 1))
}

// width is measured from the plot's axes to the far side of the label.
func (b *colorBar) width() vg.Length {
	var numbers vg.Length
	for _, t := range b.ticks {
		numbers = max(numbers, b.axis.Tick.Label.Width(t.Label))
	}
	return barGap + barWidth + tickGap + numbers + 4 + b.axis.Label.TextStyle.Height(b.axis.Label.Text)
}

func (b *colorBar) GlyphBoxes(*plot.Plot) []plot.GlyphBox {
	return []plot.GlyphBox{{X: 1, Rectangle: rect(0, 0, b.width()+edge, 0)}}
}

func (b *colorBar) Plot(c draw.Canvas, _ *plot.Plot) {
	bar := rect(c.Max.X+barGap, c.Min.Y, c.Max.X+barGap+barWidth, c.Max.Y)
	tiles := make([]tile, shades)
	for i := range tiles {
		tiles[i] = tile{
			rect(bar.Min.X, c.Y(float64(i)/shades), bar.Max.X, c.Y(float64(i+1)/shades)), viridis(float64(i) / (shades - 1)),
		}
	}
	fillTiles(c, tiles)
	c.SetLineStyle(b.axis.LineStyle)
	c.Stroke(bar.Path())
	for _, t := range b.ticks {
		y, length := c.Y(b.share(t.Value)), tickLength/2
		if !t.IsMinor() {
			length = tickLength
			c.FillText(b.axis.Tick.Label, pt(bar.Max.X+tickGap, y), t.Label)
		}
		c.StrokeLine2(b.axis.Tick.LineStyle, bar.Max.X, y, bar.Max.X+length, y)
	}
	c.FillText(b.axis.Label.TextStyle, pt(c.Max.X+b.width()-edge, c.Center().Y), b.axis.Label.Text)
}
