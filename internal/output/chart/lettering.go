package chart

import (
	"image/color"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// letterer is a canvas that keeps text as text. On any other it is drawn as outlines.
type letterer interface{ letter(lettering) }

// lettering is a line of text at its place on the page.
type lettering struct {
	Text
	size vg.Length
	ink  color.Color
	// anchor is on the baseline, at the start, middle or end of the line as align says.
	anchor   vg.Point
	align    text.XAlignment
	rotation float64
}

// stretch is characters that follow each other in one font and size.
type stretch struct {
	face *typeface
	text string
	at   vg.Point // from the anchor, before the rotation
	size vg.Length
}

// layout returns the line as stretches, and as outlines on the page for the
// glyphs that asText refuses.
func (l lettering) layout(asText func(*glyph) bool) (stretches []stretch, outlines vg.Path) {
	along, up := directions(l.rotation)
	glyphs, width := l.typeset()
	origin := pt(vg.Length(l.align)*width, 0)
	var next vg.Point // where the last stretch would go on
	for _, g := range glyphs {
		at, last := origin.Add(g.at).Scale(l.size), len(stretches)-1
		switch {
		case !asText(g.glyph):
			outlines = appendMoved(outlines, g.outline, func(q vg.Point) vg.Point {
				q = at.Add(q.Scale(g.scale * l.size))
				return l.anchor.Add(along.Scale(q.X)).Add(up.Scale(q.Y))
			})
			continue
		case last >= 0 && stretches[last].face == g.face && g.at == next:
			stretches[last].text += string(g.r)
		default:
			stretches = append(stretches, stretch{g.face, string(g.r), at, g.scale * l.size})
		}
		next = g.at.Add(pt(g.advance*g.scale, 0))
	}
	return stretches, outlines
}

func (l lettering) outline(c vg.Canvas) {
	_, outlines := l.layout(func(*glyph) bool { return false })
	fill(c, l.ink, outlines)
}

// embeddable reports whether a glyph can be written as text. A font subset must be able to hold it, and it must not be
// a combining accent, which a viewer would move.
func embeddable(g *glyph) bool { return g.r < 0xffff && g.advance > 0 }

// plainLettering lays out text that comes from a text.Handler which the plot's owner has installed.
func plainLettering(f font.Face, at vg.Point, s string, ink color.Color) lettering {
	return lettering{Text: Text{Literal(s).showable()}, size: f.Font.Size, ink: ink, anchor: at}
}

// standIn is the face in which gonum's canvases write a placeholder. It has no width.
func standIn() font.Face {
	return font.Face{Font: font.Font{Typeface: "Liberation", Variant: "Sans"}, Face: upright.font()}
}

// straight returns a colour's channels, not multiplied by its opacity.
func straight(ink color.Color) color.NRGBA {
	if ink == nil {
		return Black
	}
	return color.NRGBAModel.Convert(ink).(color.NRGBA)
}
