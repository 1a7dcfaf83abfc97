package chart

import (
	"slices"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// typesetter is the text.Handler of every text in a plot. It reads the notation
// of [Markup], and takes only the size from a style's font.
type typesetter struct {
	// width, unless 0, is where lines are broken, into at most maxLines.
	width    vg.Length
	maxLines int
	// The rest adjusts gonum's layout: the text is drawn shift away from its
	// place, claims depth more room under it, and with zeroWidth none across.
	shift     vg.Point
	depth     vg.Length
	zeroWidth bool
}

func textStyle(size vg.Length, x text.XAlignment, y text.YAlignment, t typesetter) text.Style {
	return text.Style{
		Color: Black, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, XAlign: x, YAlign: y, Handler: t,
	}
}

func (typesetter) Cache() *font.Cache { return font.DefaultCache }

// Extents counts the descent as part of the line, so that texts align by their boxes.
func (typesetter) Extents(f font.Font) font.Extents {
	return font.Extents{Ascent: f.Size * leading, Height: f.Size * leading}
}

// Lines leaves the text whole, since its breaks depend on the font's size.
func (typesetter) Lines(s string) []string { return []string{s} }

func (t typesetter) Box(s string, f font.Font) (width, height, depth vg.Length) {
	p := t.paragraph(s, f.Size)
	if t.zeroWidth {
		return 0, p.height(), t.depth
	}
	return p.width(), p.height(), t.depth
}

func (t typesetter) paragraph(s string, size vg.Length) paragraph {
	p := paragraph{size: size}
	for line := range strings.Lines(s) {
		parsed := Markup(markup(strings.TrimSuffix(line, "\n")))
		if t.width > 0 {
			p.lines = append(p.lines, parsed.wrap(size, t.width, t.maxLines).lines...)
		} else {
			p.lines = append(p.lines, Text{parsed.showable()})
		}
	}
	return p
}

func (t typesetter) Draw(c vg.Canvas, s string, style text.Style, at vg.Point) {
	p := t.paragraph(s, style.Font.Size)
	_, up := directions(style.Rotation)
	for i, line := range p.lines {
		rise := vg.Length(1+style.YAlign)*p.height() - (vg.Length(i)*leading+(leading+capHeight)/2)*p.size
		l := lettering{line, p.size, style.Color, at.Add(t.shift).Add(up.Scale(rise)), style.XAlign, style.Rotation}
		if page, ok := backEnd(c).(letterer); ok {
			page.letter(l)
		} else {
			l.outline(c)
		}
	}
}

func appendMoved(dst, src vg.Path, move func(vg.Point) vg.Point) vg.Path {
	for _, c := range src {
		c.Pos = move(c.Pos)
		c.Control = slices.Clone(c.Control)
		for i, q := range c.Control {
			c.Control[i] = move(q)
		}
		dst = append(dst, c)
	}
	return dst
}
