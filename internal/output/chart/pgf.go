package chart

import (
	"fmt"
	"image/color"
	"math"
	"regexp"
	"strconv"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgtex"
)

// texCanvas works around defects of vgtex, which darkens translucent colours, leaves
// paths open, centres all text, writes numbers that TeX cannot read, uses commands
// that beamer lacks, and repeats the style for every path.
type texCanvas struct {
	*vgtex.Canvas
	ink   color.NRGBA
	lines []lettering
}

const texFirstLine = `% A figure by dyksim. It needs \usepackage{pgf}.`

// texFit narrows a line that the document's font makes wider than its room.
const texFit = `\def\dyksimfit#1#2{\setbox0\hbox{#2}\ifdim\wd0>#1\resizebox{#1}{\height}{\box0}\else\box0\fi}%`

var (
	texPlaceholder = regexp.MustCompile(`\\pgftext\[.*\x00(\d+)\}\}`)
	texNumber      = regexp.MustCompile(`-?\d+(\.\d+)?(e[-+]\d+)?(pt)?`)
	texIndent      = regexp.MustCompile(`(?m)^ +`)
	// texStyle matches the style at the start of a path, with the end of the path just before it, if there is one.
	texStyle = regexp.MustCompile(`(\\pgfusepath\{\w+\}\n)?(\\end\{pgfscope\}\n\n)?\\begin\{pgfscope\}\n` +
		`(\\pgfsetdash.*\n(?:.*\n){4})`)
	// beamer loads only the core of pgf, which has these commands under their newer names.
	texCommands = strings.NewReplacer("% path-close", `\pgfpathclose`, `\pgflineto`, `\pgfpathlineto`,
		`\pgfcurveto`, `\pgfpathcurveto`)
)

func (c *texCanvas) SetColor(ink color.Color) {
	c.ink = straight(ink)
	c.Canvas.SetColor(color.RGBA(c.ink))
}

func (c *texCanvas) Fill(p vg.Path)   { c.Canvas.Fill(cubic(p)) }
func (c *texCanvas) Stroke(p vg.Path) { c.Canvas.Stroke(cubic(p)) }

func (c *texCanvas) letter(l lettering) {
	c.SetColor(l.ink)
	c.Canvas.FillString(standIn(), l.anchor, fmt.Sprint("\x00", len(c.lines)))
	c.lines = append(c.lines, l)
}

func (c *texCanvas) FillString(f font.Face, at vg.Point, s string) {
	c.letter(plainLettering(f, at, s, c.ink))
}

// tex returns a pgfpicture whose text the document sets in its own font.
func (d Drawing) tex() ([]byte, error) {
	width, height := d.Size()
	c := &texCanvas{Canvas: vgtex.New(width, height)}
	d.Plot.Draw(draw.New(c))
	var b strings.Builder
	_, err := c.WriteTo(&b)
	const begin = `\begin{pgfpicture}`
	_, body, _ := strings.Cut(b.String(), begin)
	body = texIndent.ReplaceAllString(texCommands.Replace(body), "")
	body = texNumber.ReplaceAllStringFunc(shareScopes(body), shortNumber)
	body = texPlaceholder.ReplaceAllStringFunc(body, func(placeholder string) string {
		i, _ := strconv.Atoi(texPlaceholder.FindStringSubmatch(placeholder)[1])
		return c.lines[i].pgf()
	})
	return fmt.Appendf(nil, `%s
%s
\pgfpathrectangle{\pgfpointorigin}{\pgfpoint{%.2fbp}{%.2fbp}}\pgfusepath{use as bounding box}
%s
\pgfsetroundjoin%s%%
`, texFirstLine, begin, width, height, texFit, strings.TrimSpace("%"+body)), err
}

// shareScopes puts successive paths of one style in one scope. TeX keeps a whole picture in its memory, and a
// scope with
// its style takes several times as much of that as a short path does.
func shareScopes(body string) string {
	var current string
	return texStyle.ReplaceAllStringFunc(body, func(match string) string {
		parts := texStyle.FindStringSubmatch(match)
		paint, scopeEnd, style := parts[1], parts[2], parts[3]
		if paint != "" && scopeEnd != "" && style == current {
			return paint
		}
		current = style
		return match
	})
}

// shortNumber also turns TeX's points into gonum's, of which an inch has 72.
func shortNumber(written string) string {
	digits, isLength := strings.CutSuffix(written, "pt")
	v, _ := strconv.ParseFloat(digits, 64)
	short := strconv.FormatFloat(math.Round(1000*v)/1000, 'f', -1, 64)
	if isLength {
		short += "bp"
	}
	return short
}

// pgf takes a whole size, which LaTeX's default fonts have, and the smaller one,
// since they run wider than ours.
func (l lettering) pgf() string {
	const slack = columnGap / 2
	side := map[text.XAlignment]string{text.XLeft: "left,", text.XRight: "right,"}[l.align]
	return fmt.Sprintf(
		`\pgftext[base,%sat={\pgfpoint{%.2fbp}{%.2fbp}},rotate=%.0f]`+
			`{\normalfont\fontsize{%d}{%[5]d}\selectfont\dyksimfit{%.1fbp}{%s}}`,
		side, l.anchor.X, l.anchor.Y, l.rotation*180/math.Pi, max(int(l.size), 1), l.width(l.size)+slack, l.TeX())
}
