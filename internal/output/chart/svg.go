package chart

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"math"
	"regexp"
	"strconv"
	"strings"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// svgCanvas has vgsvg write a placeholder for each line of text, since that can
// neither mix fonts in a line nor embed less than a whole font.
type svgCanvas struct {
	*vgsvg.Canvas
	lines []lettering
	used  usedCharacters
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
	return []byte(strings.Replace(file, "<g ", c.fonts()+`<g stroke-linejoin="round" `, 1)), err
}

func (c *svgCanvas) element(l lettering) string {
	var b strings.Builder
	ink := straight(l.ink)
	fmt.Fprintf(&b, `<text transform="translate(%.2f,%.2f) rotate(%.6g) scale(1,-1)" fill="#%02x%02x%02x" `+
		`fill-opacity="%.3g" xml:space="preserve">`,
		l.anchor.X, l.anchor.Y, l.rotation*180/math.Pi, ink.R, ink.G, ink.B, float64(ink.A)/255)
	stretches, _ := l.layout(embeddable)
	for _, s := range stretches {
		// An editor that ignores embedded fonts finds the whole font by its name, or one as wide.
		fmt.Fprintf(&b,
			`<tspan x="%.2f" y="%.2f" font-size="%.3g" font-family="%s,'%s',Arial,sans-serif" font-style="%s">%s</tspan>`,
			s.at.X, 0-s.at.Y, s.size, c.used.tag(s.face), s.face.family, s.face.style, html.EscapeString(s.text))
	}
	return b.String() + "</text>"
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
