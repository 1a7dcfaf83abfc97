package chart

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const edge vg.Length = 2 // free space around the figure

// marginsOf returns the distances from the axes to the edges of a page of the given width.
func marginsOf(p *plot.Plot, width vg.Length) (left, below, right, above vg.Length) {
	const tall = 4096 // more than any margins take
	inside := p.DataCanvas(draw.NewCanvas(nil, width, tall))
	return inside.Min.X, inside.Min.Y, width - inside.Max.X, tall - inside.Max.Y
}

// margins is the plotter of what lies around the axes. It makes room for the
// legend above them, where it can cover nothing, and writes the notes.
type margins struct {
	width, legendWidth vg.Length
	notes              []Text
}

func (m *margins) noteStyle() text.Style {
	style := textStyle(noteSize, draw.XLeft, draw.YTop, typesetter{width: m.width - 2*edge, maxLines: 4})
	style.Color = Grey
	return style
}

// footer is the height of what lies under the x axis's label.
func (m *margins) footer() vg.Length {
	height := edge
	for _, note := range m.notes {
		height += m.noteStyle().Height(note.String()) + 1
	}
	return height
}

func (m *margins) GlyphBoxes(p *plot.Plot) []plot.GlyphBox {
	header := 4 + edge
	if p.Legend.Top {
		legend := p.Legend.Rectangle(draw.Canvas{})
		header += legend.Size().Y
	}
	boxes := []plot.GlyphBox{{X: 1, Y: 1, Rectangle: rect(0, 0, 2*edge, header)}}
	ticks := labelledTicks(&p.X)
	for _, t := range ticks {
		x := p.X.Norm(t.Value) - 1e-9 // gonum draws a label just past the end, but ignores its box
		boxes = append(boxes, plot.GlyphBox{X: x, Rectangle: rect(0, 0, p.X.Tick.Label.Rectangle(t.Label).Max.X+edge, 0)})
	}
	if len(ticks) == 0 { // otherwise their labels leave room for the footer
		boxes = append(boxes, plot.GlyphBox{Rectangle: rect(0, -m.footer(), 0, 0)})
	}
	return boxes
}

func (m *margins) Plot(c draw.Canvas, p *plot.Plot) {
	left, below, right, _ := marginsOf(p, m.width)
	at := c.Min.Add(pt(edge-left, m.footer()-below-1))
	for _, note := range m.notes {
		c.FillText(m.noteStyle(), at, note.String())
		at.Y -= m.noteStyle().Height(note.String()) + 1
	}
	// The legend starts over the y axis, unless it would then run off the page.
	if p.Legend.Left {
		firstColumn := p.Legend.Rectangle(c)
		spare := c.Size().X + right - edge - max(m.legendWidth*p.Legend.TextStyle.Font.Size/tickSize, firstColumn.Size().X)
		p.Legend.XOffs = min(p.Legend.XOffs, max(spare, edge-left))
	}
}

// border is the plotter that boxes in the axes and rules off their lanes.
type border struct{}

func (border) Plot(c draw.Canvas, p *plot.Plot) {
	if p.X.Width == 0 {
		return
	}
	a := newArea(c, p)
	for _, y := range []vg.Length{a.Min.Y, a.Max.Y} {
		if c.Min.Y < y && y < c.Max.Y {
			a.StrokeLines(Style{Color: Grey, Width: 0.4}.line(), a.across(y))
		}
	}
	if a.Min.X > c.Min.X {
		c.StrokeLines(Style{Color: Grey, Width: 0.4}.line(), segment(a.Min.X, c.Min.Y, a.Min.X, c.Max.Y))
	}
	c.SetLineStyle(p.X.LineStyle)
	c.Stroke(c.Rectangle.Path())
}
