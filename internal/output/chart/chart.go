package chart

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Chart describes a figure.
type Chart struct {
	// Title is usually empty: a paper has a caption instead.
	Title Text
	X, Y  Axis
	// Layers are painted in order, except that shading goes behind the rest
	// and annotations in front.
	Layers []Layer
	// Notes are small print under the chart, for what it leaves out.
	Notes []Text
	// EqualAspect gives a unit the same length on both axes, which must be linear.
	EqualAspect bool
	// Bare leaves out the axes and the grid; NoGrid only the grid.
	Bare, NoGrid bool
	// Height is that of the area inside the axes, in points; 0 chooses one to suit the Size.
	Height float64
}

// Layer is something drawn inside the axes.
type Layer interface {
	// measure tells the axes which values they have to show.
	measure(x, y *extent)
	// addTo hands over the layer's plotters and legend entries.
	addTo(c *contents)
}

// contents collects what the layers put in a plot.
type contents struct {
	area  area // at the drawing's own size; to measure with, not to draw on
	plane bool // a unit has the same length on both axes
	bar   *colorBar

	back, front []plot.Plotter
	floors      floors
	annotations annotations
	legend      legend
	series      int // how many default styles have been given out
}

// seriesStyle gives a layer that has no colour the next style in turn.
func (c *contents) seriesStyle(s Style) Style {
	if s == (Style{}) {
		s = Series(c.series)
		c.series++
	}
	return s.or(Black)
}

// Size is a figure's printed width, in points of which an inch has 72.
type Size float64

const (
	OneColumn  Size = 3.4 * 72 // 86 mm
	TwoColumns Size = 7 * 72   // 178 mm
)

// Interpolate returns the value at this size of a quantity that is linear in the width, given its values at OneColumn
// and TwoColumns.
func (s Size) Interpolate(one, two float64) float64 {
	return one + (two-one)*float64((s-OneColumn)/(TwoColumns-OneColumn))
}

func (c Chart) dimensions(size Size) (width, areaHeight vg.Length) {
	width, areaHeight = vg.Length(size), vg.Length(size.Interpolate(135, 185))
	if c.EqualAspect {
		areaHeight *= 1.4
	}
	return width, orDefault(c.Height, areaHeight)
}

// Drawing is a plot whose ticks, line breaks and legend suit one printed size.
type Drawing struct {
	Plot *plot.Plot
	// DPI is the resolution of a PNG; 0 means the constant DPI.
	DPI int

	chart             *Chart
	width, areaHeight vg.Length
}

// Size returns the printed size. The height allows for the title, labels and
// legend that the plot has now, so that the area inside the axes keeps its own.
func (d Drawing) Size() (width, height vg.Length) {
	_, below, _, above := marginsOf(d.Plot, d.width)
	return d.width, below + d.areaHeight + above
}

// area returns the inside of the axes at the printed size.
func (d Drawing) area() area {
	left, below, right, _ := marginsOf(d.Plot, d.width)
	return newArea(draw.Canvas{Rectangle: rect(left, below, d.width-right, below+d.areaHeight)}, d.Plot)
}

// Draw builds the chart's plot.
func (c Chart) Draw(size Size) Drawing {
	p := plot.New()
	d := Drawing{Plot: p, chart: &c}
	d.width, d.areaHeight = c.dimensions(size)
	p.TextHandler = typesetter{}
	p.Title.Text, p.Title.Padding = c.Title.String(), 1
	p.Title.TextStyle = textStyle(labelSize, draw.XCenter, draw.YTop,
		typesetter{width: d.width - 2*edge, maxLines: 3, shift: pt(0, -edge)})

	around := &margins{width: d.width, notes: c.Notes}
	p.Add(around)
	all := contents{plane: c.EqualAspect}
	for _, layer := range c.Layers {
		if heat, ok := layer.(Heat); ok {
			all.bar = newColorBar(heat, d.areaHeight)
			p.Add(all.bar)
		}
	}
	c.setAxes(d, around.footer())

	all.area = d.area()
	for _, layer := range c.Layers {
		layer.addTo(&all)
	}
	all.floors.addTo(&all)
	if !c.Bare && !c.NoGrid {
		faint := Style{Color: translucent(Black, 0.09), Width: 0.4}.line()
		all.back = append(all.back, &plotter.Grid{Vertical: faint, Horizontal: faint})
	}
	p.Add(slices.Concat(all.back, all.front)...)
	p.Add(all.annotations, border{})
	around.legendWidth = all.legend.fill(&p.Legend, d.width-2*edge)
	return d
}
