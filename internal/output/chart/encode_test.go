package chart

import (
	"bytes"
	"compress/zlib"
	"encoding/xml"
	"image/color"
	"image/png"
	"io"
	"math"
	"reflect"
	"regexp"
	"slices"
	"testing"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/vg"
)

const hostile = `</desc><script>alert("x")</script> & ]]>`

func sampleChart() Chart {
	x, y := steps(4), []float64{1, 1e-3, 1e-8, 0}
	return Chart{
		X: Axis{Label: Markup("round $n$")}, Y: Axis{Label: Markup("$‖v_A‖$"), Scale: Log},
		Layers: []Layer{Band{X: x, Low: y, High: x}, Line{Label: Literal(hostile), X: x, Y: y, Floor: 1e-12}},
	}
}

func encode(t *testing.T, d Drawing, f Format) []byte {
	t.Helper()
	data, err := d.Encode(f)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func pixel(t *testing.T, d Drawing, at vg.Point) color.Color {
	t.Helper()
	img, err := png.Decode(bytes.NewReader(encode(t, d, PNG)))
	if err != nil {
		t.Fatal(err)
	}
	return color.NRGBAModel.Convert(img.At(int(at.X.Dots(DPI)), img.Bounds().Dy()-int(at.Y.Dots(DPI))))
}

func TestAChartGivesTheSameBytesEachTime(t *testing.T) {
	for _, f := range []Format{PNG, SVG, PDF, TeX, CSV} {
		if !bytes.Equal(encode(t, sampleChart().Draw(OneColumn), f), encode(t, sampleChart().Draw(OneColumn), f)) {
			t.Errorf("two %s files differ", f)
		}
	}
	if pdf := encode(t, sampleChart().Draw(OneColumn), PDF); bytes.Count(pdf,
		[]byte("Date (D:1970")) != bytes.Count(pdf, []byte("Date (")) {
		t.Error("the PDF has the time of day in it")
	}
}

func TestFilesHaveTheWidthOfTheirColumns(t *testing.T) {
	for size, want := range map[Size]struct {
		pixels int
		points string
	}{OneColumn: {1020, "244.8"}, TwoColumns: {2100, "504"}} {
		d := sampleChart().Draw(size)
		file := encode(t, d, PNG)
		img, err := png.Decode(bytes.NewReader(file))
		if err != nil {
			t.Fatal(err)
		}
		const dots = "pHYs\x00\x00\x2e\x23" // 11811 per metre
		if img.Bounds().Dx() != want.pixels || !bytes.Contains(file, []byte(dots)) {
			t.Errorf("the PNG is not %d pixels wide at 300 dpi", want.pixels)
		}
		if !bytes.Contains(encode(t, d, SVG), []byte(`width="`+want.points+`pt"`)) ||
			!bytes.Contains(encode(t, d, PDF), []byte("/MediaBox [0 0 "+want.points)) {
			t.Errorf("the SVG or the PDF is not %s points wide", want.points)
		}
	}
}

func TestAnSVGHoldsItsTextAsTextWithTheGlyphsForIt(t *testing.T) {
	svg := encode(t, sampleChart().Draw(OneColumn), SVG)
	var parsed struct {
		Stretches []string `xml:"g>switch>text>tspan"`
	}
	if err := xml.Unmarshal(svg, &parsed); err != nil {
		t.Fatal(err)
	}
	if !slices.Contains(parsed.Stretches, hostile) || !slices.Contains(parsed.Stretches, "round ") ||
		bytes.Contains(svg, []byte("<script")) {
		t.Errorf("the SVG's texts are %q", parsed.Stretches)
	}
	if n := bytes.Count(svg, []byte("data:font/ttf;base64,")); n != 3 || len(svg) > 100_000 {
		t.Errorf("the SVG has %d fonts in %d bytes", n, len(svg))
	}
}

func TestAPDFEmbedsASubsetOfEachFontAndHasNoPageGroup(t *testing.T) {
	pdf := encode(t, sampleChart().Draw(OneColumn), PDF)
	names := regexp.MustCompile(`/FontName /[A-Z]{6}\+(LiberationSans|LiberationSans-Italic|DejaVuSans)\n`).FindAll(pdf,
		-1)
	if len(names) != 3 || bytes.Count(pdf, []byte("/FontFile2")) != 3 || bytes.Contains(pdf, []byte("/Group")) {
		t.Errorf("the PDF's fonts are %q, or it has a page group", names)
	}
}

func TestAPNGHasTheResolutionThatIsAskedFor(t *testing.T) {
	d := sampleChart().Draw(OneColumn)
	d.DPI = 600
	file := encode(t, d, PNG)
	if c, err := png.DecodeConfig(bytes.NewReader(file)); err != nil || c.Width != 2040 ||
		!bytes.Contains(file, []byte("pHYs\x00\x00\x5c\x46")) {
		t.Errorf("the PNG is %d pixels wide: %v", c.Width, err)
	}
}

func TestTheCSVHasThePointsThatAreDrawn(t *testing.T) {
	x, style := []float64{0, 1, 2, 3}, Series(0)
	c := Chart{X: Axis{Scale: Log}, Layers: []Layer{
		Band{X: x, Low: []float64{1, 2, 3, 4}, High: []float64{5, 6, 7, 8}, Style: style},
		Line{Label: Literal("=a, b"), X: x[:3], Y: []float64{3, 4, 5}, Style: style},
		Points{Label: Literal("cut"), X: x[1:3], Y: []float64{9, math.NaN()}, AtLeast: []bool{true}},
		Level{Label: Literal("tolerance"), Y: 0.5},
	}}
	const want = `curve,x,y,low,high,at_least
"'=a, b",0,3,1,5,false
"'=a, b",1,4,2,6,false
"'=a, b",2,5,3,7,false
"'=a, b",3,,4,8,false
cut,1,9,,,true
tolerance,,0.5,,,false
`
	if got := string(encode(t, c.Draw(OneColumn), CSV)); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestAnArcBecomesCurvesOnItsCircle(t *testing.T) {
	var p vg.Path
	p.Arc(pt(1, 2), 10, 0.3, 2*math.Pi)
	curves := cubic(p)
	for i := 2; i < len(curves); i++ {
		c := curves[i]
		middle := curves[i-1].Pos.Add(c.Pos).Add(c.Control[0].Add(c.Control[1]).Scale(3)).Scale(1.0 / 8).Sub(pt(1, 2))
		if math.Abs(float64(middle.Dot(middle))-100) > 1e-9 {
			t.Errorf("the middle of piece %d is at %v from the centre", i, middle)
		}
	}
	if len(curves) != 6 || !near(curves[0].Pos, curves[5].Pos) {
		t.Errorf("the circle is %v", curves)
	}
}

func TestAPDFHasRoundJoinsAndTrueTranslucentColours(t *testing.T) {
	pdf := encode(t, Chart{Layers: []Layer{Disc{Radius: 1, Style: Style{Color: rgb(0xff0033)}}}}.Draw(OneColumn), PDF)
	_, stream, _ := bytes.Cut(pdf, []byte("stream\n"))
	r, err := zlib.NewReader(bytes.NewReader(stream))
	if err != nil {
		t.Fatal(err)
	}
	page, err := io.ReadAll(r)
	if !bytes.Contains(page, []byte("\n1 j\n")) {
		t.Error("the joins are not round")
	}
	// The shade is filled, and the outline stroked, in the same colour.
	if n := bytes.Count(page, []byte("1.000 0.000 0.200 rg")); err != nil || n != 2 {
		t.Errorf("the disc's colour is set %d times: %v", n, err)
	}
}

func TestASubsetHasTheGlyphsOfItsFont(t *testing.T) {
	const text = "xé‖α é−"
	for _, face := range typefaces {
		subset := newTypeface("", "", "", fpdf.UTF8CutFont(face.file(), text))
		for _, r := range text {
			if whole, cut := loadGlyph(face, r), loadGlyph(subset, r); whole != nil &&
				(cut == nil || !reflect.DeepEqual(cut.outline, whole.outline)) {
				t.Errorf("the subset of %s lacks %c", face.postScriptName, r)
			}
		}
	}
}
