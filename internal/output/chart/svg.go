package chart

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// svgCanvas has vgsvg write a placeholder for each line of text, since that can
// neither mix fonts in a line nor embed less than a whole font.
type svgCanvas struct {
	*vgsvg.Canvas
	lines []lettering
	used  usedCharacters
	// outlined holds the glyphs that the elements written so far refer to, in the order of their first use.
	outlined []*glyph
}

var svgPlaceholder = regexp.MustCompile("<text [^>]*>\x00(\\d+)</text>")

func (c *svgCanvas) letter(l lettering) {
	stretches, outlines := l.layout(embeddable)
	fill(c, l.ink, outlines)
	for _, s := range stretches {
		c.used[s.face] += s.text
	}
	c.FillString(standIn(), l.anchor, fmt.Sprint("\x00", len(c.lines)))
	c.lines = append(c.lines, l)
}

func (d Drawing) svg() ([]byte, error) {
	c := &svgCanvas{Canvas: vgsvg.New(d.Size()), used: usedCharacters{}}
	d.Plot.Draw(draw.New(c))
	var b bytes.Buffer
	_, err := c.WriteTo(&b)
	file := svgPlaceholder.ReplaceAllStringFunc(b.String(), func(placeholder string) string {
		i, _ := strconv.Atoi(svgPlaceholder.FindStringSubmatch(placeholder)[1])
		return c.element(c.lines[i])
	})
	// The joins of lines are round, for a mitre would overshoot every spike.
	return []byte(strings.Replace(file, "<g ", c.fonts()+c.definitions()+`<g stroke-linejoin="round" `, 1)), err
}

// element writes a line twice, as text and as outlines, and the viewer shows one of the two. A viewer that declares no
// support for fonts, as rsvg-convert does, ignores the embedded ones. It would set the text in whatever is installed,
// and the pieces of a wider font would collide. Browsers take every feature as supported.
func (c *svgCanvas) element(l lettering) string {
	var b strings.Builder
	ink := straight(l.ink)
	fmt.Fprintf(&b, `<switch transform="translate(%.2f,%.2f) rotate(%.6g) scale(1,-1)" fill="#%02x%02x%02x" `+
		`fill-opacity="%.3g"><text requiredFeatures="http://www.w3.org/TR/SVG11/feature#Font" xml:space="preserve">`,
		l.anchor.X, l.anchor.Y, l.rotation*180/math.Pi, ink.R, ink.G, ink.B, float64(ink.A)/255)
	stretches, _ := l.layout(embeddable)
	for _, s := range stretches {
		// An editor that ignores embedded fonts finds the whole font by its name, or one as wide.
		fmt.Fprintf(&b,
			`<tspan x="%.2f" y="%.2f" font-size="%.3g" font-family="%s,'%s',Arial,sans-serif" font-style="%s">%s</tspan>`,
			s.at.X, 0-s.at.Y, s.size, c.used.tag(s.face), s.face.family, s.face.style, html.EscapeString(s.text))
	}
	b.WriteString("</text><g>")
	glyphs, width := l.typeset()
	for _, g := range glyphs {
		if !embeddable(g.glyph) || len(g.outline) == 0 {
			continue
		}
		if !slices.Contains(c.outlined, g.glyph) {
			c.outlined = append(c.outlined, g.glyph)
		}
		at := g.at.Add(pt(vg.Length(l.align)*width, 0)).Scale(l.size)
		fmt.Fprintf(&b, `<use xlink:href="#%s" transform="translate(%.2f,%.2f) scale(%.4g)"/>`,
			g.id(), at.X, 0-at.Y, g.scale*l.size/svgEm)
	}
	return b.String() + "</g></switch>"
}

// svgEm is the font size at which outlines are defined, so that whole numbers are precise enough.
const svgEm = 1000

// id is the same in every figure, so that several can be put in one page.
func (g *glyph) id() string { return fmt.Sprintf("%s-%x", g.face.postScriptName, g.r) }

// definitions returns the outlines that the elements refer to.
func (c *svgCanvas) definitions() string {
	commands := map[int]string{vg.MoveComp: "M", vg.LineComp: "L", vg.CurveComp: "C"}
	var b strings.Builder
	for _, g := range c.outlined {
		fmt.Fprintf(&b, `<path id="%s" d="`, g.id())
		for _, part := range g.outline {
			b.WriteString(commands[part.Type])
			for _, p := range append(slices.Clone(part.Control), part.Pos) {
				fmt.Fprintf(&b, "%.0f,%.0f ", svgEm*p.X, 0-svgEm*p.Y)
			}
		}
		b.WriteString("\"/>\n")
	}
	return "<defs>\n" + b.String() + "</defs>\n"
}

func (c *svgCanvas) fonts() string {
	var b strings.Builder
	b.WriteString("<style>\ntext { font-kerning: none; text-rendering: geometricPrecision; }\n")
	for _, face := range typefaces {
		if characters := c.used[face]; characters != "" {
			subset := base64.StdEncoding.EncodeToString(fpdf.UTF8CutFont(face.file(), characters))
			fmt.Fprintf(&b, "@font-face { font-family: %s; font-style: %s; src: url(data:font/ttf;base64,%s); }\n",
				c.used.tag(face), face.style, subset)
		}
	}
	return b.String() + "</style>\n"
}
