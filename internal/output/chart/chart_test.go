package chart

import (
	"fmt"
	"image/color"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"
)

var nan, inf = math.NaN(), math.Inf(1)

func steps(n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = float64(i + 1)
	}
	return x
}

func lineChart(scale Scale, floor float64, y ...float64) Chart {
	return Chart{Y: Axis{Scale: scale}, Layers: []Layer{Line{X: steps(len(y)), Y: y, Floor: floor}}}
}

// shape is a path that was stroked or, if width is 0, filled.
type shape struct {
	path  vg.Path
	color color.Color
	width vg.Length
}

func shapesOf(d Drawing) (shapes []shape) {
	var record recorder.Canvas
	width, height := d.Size()
	d.Plot.Draw(draw.NewCanvas(&record, width, height))
	var pen shape
	for _, action := range record.Actions {
		switch a := action.(type) {
		case *recorder.SetColor:
			pen.color = a.Color
		case *recorder.SetLineWidth:
			pen.width = a.Width
		case *recorder.Stroke:
			if pen.width > 0 {
				shapes = append(shapes, shape{a.Path, pen.color, pen.width})
			}
		case *recorder.Fill:
			shapes = append(shapes, shape{a.Path, pen.color, 0})
		}
	}
	return shapes[1:] // less the background
}

// inked returns the corners of the paths that keep selects.
func inked(d Drawing, keep func(shape) bool) (points []vg.Point) {
	for _, s := range shapesOf(d) {
		for _, c := range s.path {
			if c.Type != vg.CloseComp && keep(s) {
				points = append(points, c.Pos)
			}
		}
	}
	return points
}

func inColor(c color.Color) func(shape) bool { return func(s shape) bool { return s.color == c } }

var firstSeries = inColor(Blue)

func wantOnPage(t *testing.T, d Drawing) {
	t.Helper()
	width, height := d.Size()
	for _, p := range inked(d, func(shape) bool { return true }) {
		if !(p.X >= 0 && p.X <= width && p.Y >= 0 && p.Y <= height) {
			t.Fatalf("there is ink at %v, off the page of %v by %v", p, width, height)
		}
	}
}

func near(a, b vg.Point) bool { return a.Sub(b).Dot(a.Sub(b)) < 1e-12 }

func TestDegenerateDataIsDrawnAndLabelled(t *testing.T) {
	for name, c := range map[string]struct {
		chart Chart
		want  []string
	}{
		"all zero":             {lineChart(Log, 1e-14, 0, 0, 0), []string{"0"}},
		"all negative":         {lineChart(Log, 0, -1, -2, -3), []string{"−3.0"}},
		"constant":             {lineChart(Log, 0, 5, 5, 5), []string{"10$^{0}$", "10$^{1}$"}},
		"constant to rounding": {lineChart(Linear, 0, 10, 10+2e-15, 10), []string{"9.0", "11.0"}},
		"one row":              {lineChart(Log, 0, 1e-3), []string{"10$^{−3}$"}},
		"no power of ten":      {lineChart(Log, 0, 200, 300, 600), []string{"200", "600"}},
		"zero among positive":  {lineChart(Log, 0, 1, 0, 1e-4), []string{"0", "10$^{−4}$"}},
		"truly negative":       {lineChart(Log, 1e-14, 1, -0.1, 1e-4), []string{"≤ 0"}},
		"infinite":             {lineChart(Linear, 0, 1, inf, -inf, 2), []string{"∞", "−∞"}},
		"only infinite":        {lineChart(Log, 0, inf), []string{"∞"}},
		"between holes":        {lineChart(Log, 0, nan, 1e5, nan), []string{"10$^{5}$"}},
		"all of float64":       {lineChart(Log, 0, 5e-324, 1e299), []string{"10$^{0}$"}},
		"rounding error":       {lineChart(Log, 1e-14, 1, 1e-16, -1e-15), []string{"rounding floor"}},
	} {
		t.Run(name, func(t *testing.T) {
			d := c.chart.Draw(OneColumn)
			wantOnPage(t, d)
			if len(inked(d, firstSeries)) < 2 {
				t.Error("the data left no ink")
			}
			for _, want := range c.want {
				if !slices.Contains(d.Texts(), want) {
					t.Errorf("%q is not among %q", want, d.Texts())
				}
			}
		})
	}
}

func TestAnyLayersOfAnyValuesStayOnThePage(t *testing.T) {
	pool := []float64{
		0, 1, 1 + 1e-15, 1 + 1e-11, -1, 2, 1e-20, 5e-324, 1e-305, 1e299, -1e299, math.MaxFloat64, 12345, nan, inf, -inf,
	}
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 0))
		one := func() float64 { return pool[r.IntN(len(pool))] }
		some := func() []float64 { return []float64{one(), one(), one(), one()}[:r.IntN(5)] }
		pairs := []Pair{{one(), one(), one(), one()}}
		layers := []Layer{
			Line{X: some(), Y: some(), Floor: one()}, Points{X: some(), Y: some(), Low: some(), High: some(), Joined: true},
			Band{X: some(), Low: some(), High: some()}, Level{Y: one()}, Intervals{Spans: []Interval{{one(), one()}}},
			Heat{X: some(), Y: some(), Values: [][]float64{some(), some()}, Bar: Axis{Scale: Scale(r.IntN(2))}, Numbers: true},
			Polygon{X: some(), Y: some()}, Disc{X: one(), Y: one(), Radius: one()}, Segments{Ends: pairs}, Boxes{Corners: pairs},
			Annotation{Literal("a"), one(), one()},
		}
		r.Shuffle(len(layers), func(i, j int) { layers[i], layers[j] = layers[j], layers[i] })
		c := Chart{X: Axis{Scale: Scale(r.IntN(2))}, Y: Axis{Scale: Scale(r.IntN(2))}, Layers: layers[:r.IntN(4)]}
		c.EqualAspect = c.X.Scale == Linear && c.Y.Scale == Linear && r.IntN(2) == 0
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { wantOnPage(t, c.Draw(OneColumn)) })
	}
}

func TestOnlyNoiseIsFlattenedAndNoValueIsRaisedToTheFloor(t *testing.T) {
	for _, c := range []struct{ y, drawnAt []float64 }{
		{[]float64{1, 1e-15, 0, -3e-16, 1e-17}, []float64{1, 1e-15, 3e-16, 3e-16, 3e-16}},
		{[]float64{1, 1e-12, 2e-16, 0}, []float64{1, 1e-12, 2e-16, 2e-16}},
		{[]float64{1, 1e-3, 0}, []float64{1, 1e-3, 1e-8}},
	} {
		d := lineChart(Log, 1e-8, c.y...).Draw(OneColumn)
		points := inked(d, firstSeries)
		for i, want := range c.drawnAt {
			if math.Abs(float64(points[i].Y-d.area().y.at(want))) > 1e-6 || !d.area().y.shows(want) {
				t.Errorf("%v of %v is not drawn at %v", c.y[i], c.y, want)
			}
		}
	}
}

func TestAStartAtZeroDoesNotStretchALogAxis(t *testing.T) {
	y := []float64{0, 1e-16, 1, 1e-3}
	c := lineChart(Log, 1e-15, y...)
	c.Layers = append(c.Layers, Band{X: steps(len(y)), Low: y, High: y, Floor: 1e-15})
	if d := c.Draw(OneColumn); d.Plot.Y.Min < 1e-4 || slices.Contains(d.Texts(), "rounding floor") {
		t.Errorf("the axis starts at %v, with the texts %q", d.Plot.Y.Min, d.Texts())
	}
	if low := lineChart(Linear, 1e-15, 0, 5, 6).Draw(OneColumn).Plot.Y.Min; low > 0 {
		t.Errorf("a linear axis starts at %v", low)
	}
}

func TestAnOpenEndOfARangeSuitsWhatShows(t *testing.T) {
	c := lineChart(Log, 0, 1e9, 1, 1e-2, 1e-4, 1e-20)
	x := c.Layers[0].(Line).X
	c.X.Min, c.X.Max, c.Y.Min, c.Y.Max = x[1], x[3], 1e-6, math.Inf(1)
	if y := c.Draw(OneColumn).Plot.Y; y.Min != 1e-6 || y.Max < 1 || y.Max > 10 {
		t.Errorf("the y axis runs from %v to %v", y.Min, y.Max)
	}
}

func TestThinningAMillionRowsKeepsBothSpikes(t *testing.T) {
	y := make([]float64, 1_000_000)
	for i := range y {
		y[i] = math.Sin(float64(i))
		if i%2 == 1 {
			y[i] = nan
		}
	}
	y[300_000], y[700_002] = 10, -10
	c := lineChart(Linear, 0, y...)
	c.Y.Min, c.Y.Max = -20, 20
	d := c.Draw(OneColumn)
	points := inked(d, func(s shape) bool { return s.width > 0 && s.color == mix(White, Blue, 0.3) })
	if len(points) > 4000 {
		t.Errorf("%d points were drawn", len(points))
	}
	for _, share := range []vg.Length{0.25, 0.75} {
		want := d.area().Min.Y + share*d.area().Size().Y
		if !slices.ContainsFunc(points, func(p vg.Point) bool { return math.Abs(float64(p.Y-want)) < 1e-6 }) {
			t.Errorf("no spike reaches %v of the height", share)
		}
	}
}

func TestAMissingValueLeavesAHole(t *testing.T) {
	d := lineChart(Linear, 0, 1, 2, nan, 4, 5).Draw(OneColumn)
	lines := slices.DeleteFunc(shapesOf(d), func(s shape) bool { return !firstSeries(s) })
	if len(lines) != 2 || len(lines[0].path) != 2 || len(lines[1].path) != 2 {
		t.Errorf("the line is %v", lines)
	}
}

func TestALongLegendStaysOutsideTheAxes(t *testing.T) {
	var labelled, plain Chart
	for i := range 12 {
		line := Line{X: []float64{0, 1}, Y: []float64{0, float64(i)}}
		plain.Layers = append(plain.Layers, line)
		line.Label = Literal(strings.Repeat("a long label ", i+1))
		labelled.Layers = append(labelled.Layers, line)
	}
	below := func(d Drawing) []vg.Point {
		top := d.area().Max.Y
		return slices.DeleteFunc(inked(d, func(shape) bool { return true }), func(p vg.Point) bool { return p.Y > top+1 })
	}
	with, without := labelled.Draw(OneColumn), plain.Draw(OneColumn)
	wantOnPage(t, with)
	if !slices.EqualFunc(below(with), below(without), near) || len(with.Texts()) < len(without.Texts())+12 {
		t.Error("the legend changed the picture at or under the top of the axes")
	}
}

func TestTickLabelsSayWhereTheTicksAre(t *testing.T) {
	parse := strings.NewReplacer("×10$^{", "e", "10$^{", "1e", "}$", "", "−", "-")
	r := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		e, low := newExtent(0.05), math.Pow(10, 40*r.Float64()-20)
		e.coverAll([]float64{low, low * (1 + math.Pow(10, 20*r.Float64()-9))})
		axis, a := plot.New().Y, Axis{Scale: Scale(r.IntN(2))}
		a.setScale(&axis, e, 0)
		a.setSide(&axis, 135, 200)
		ticks := labelledTicks(&axis)
		if len(ticks) < 2 {
			t.Fatalf("%v to %v has %d labels", e.min, e.max, len(ticks))
		}
		for _, tick := range ticks {
			if first := ticks[0]; first.Value != 0 && strings.Contains(tick.Label, "^") != strings.Contains(first.Label, "^") &&
				tick.Value != 0 {
				t.Fatalf("one axis has %s and %s", first.Label, tick.Label)
			}
			said, err := strconv.ParseFloat(parse.Replace(tick.Label), 64)
			if err != nil || math.Abs(axis.Norm(said)-axis.Norm(tick.Value)) > 1e-4 {
				t.Fatalf("the tick at %v reads %v", tick.Value, tick.Label)
			}
		}
	}
}

func TestADiscIsRoundAtEqualAspect(t *testing.T) {
	c := Chart{EqualAspect: true, Layers: []Layer{Disc{X: 100, Y: -3, Radius: 2, Style: Style{Color: Blue}}}}
	d := c.Draw(TwoColumns)
	d.Plot.Title.Text = "a title takes\nno room from the axes"
	rim := inked(d, firstSeries)
	width, height := rim[0].X-rim[360].X, rim[180].Y-rim[540].Y
	if width < 100 || math.Abs(float64(width-height)) > 1e-6 {
		t.Errorf("the disc is %v wide and %v high", width, height)
	}
}

func TestHeatCellsRunFromDarkToLightAndGreyForInfinity(t *testing.T) {
	heat := Heat{
		X: []float64{0, 1, 2, 3, 4}, Y: []float64{0, 1}, Values: [][]float64{{1, 100, inf, nan}}, Bar: Axis{Scale: Log},
	}
	d := Chart{Layers: []Layer{heat}, NoGrid: true}.Draw(OneColumn)
	for i, want := range []uint32{0x440154, 0xfde725, 0xd4d4d4, 0xffffff} {
		at := d.area().Min.Add(pt(d.area().Size().X*(vg.Length(i)+0.5)/4, 50))
		if got := pixel(t, d, at); got != rgb(want) {
			t.Errorf("cell %d is %v, want %06x", i, got, want)
		}
	}
}

func TestSeriesDifferInGreyscale(t *testing.T) {
	for i := range 49 {
		if s := Series(i); s.Color == Black || s.Dash == ShortDash {
			t.Errorf("series %d looks like a reference line", i)
		}
		for j := range i {
			if a, b := Series(i), Series(j); a.Dash == b.Dash && (i < 7 || a.Color == b.Color) {
				t.Errorf("series %d and %d look alike", i, j)
			}
		}
	}
}
