package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Line joins points in order: a curve, or a path in the plane. It is thinned
// to what print can show, keeping every spike. A point with no neighbour is
// drawn as a marker, and a curve too jagged for its dashes to show as dots on a
// faint line.
type Line struct {
	Label Text
	X, Y  []float64
	Style Style
	// Floor is the size up to which a y value is rounding error. On a log axis
	// it is marked, and values under it are drawn at their true height if they are larger than the rounding noise.
	Floor float64
	// Unlisted keeps it out of the legend, where [Key] layers explain it.
	Unlisted bool
}

// noise returns the size up to which values are drawn as one level: that of the
// negative ones under the floor, which show how large rounding errors really are,
// or else that of the least positive one, which stands in for 0.
func noise(floor float64, series ...[]float64) float64 {
	negative, least := 0.0, floor
	for _, values := range series {
		for _, v := range values {
			if v > 0 {
				least = min(least, v)
			} else if underFloor(v, floor) {
				negative = max(negative, -v)
			}
		}
	}
	return max(negative, least)
}

func (l Line) measure(x, y *extent) {
	level, start := noise(l.Floor, l.Y), rise(l.Y, l.Floor)
	for i := range min(len(l.X), len(l.Y)) {
		// A curve often starts with its greatest value, so x = 0 gets a lane on a log axis.
		if math.IsNaN(l.Y[i]) || !x.holds(l.X[i]) && (l.X[i] != 0 || x.ignores(0)) {
			continue
		}
		x.add(l.X[i], 0)
		if i < start {
			y.coverIfLinear(l.Y[i])
		} else {
			y.add(l.Y[i], level)
		}
	}
}

// rise returns the index at which values first leave the floor, or 0 if they never do.
// Those before it do not stretch a log axis, as nodes that all start at 0 would
// stretch that of the consensus.
func rise(values []float64, floor float64) int {
	return max(slices.IndexFunc(values, func(v float64) bool { return !underFloor(v, floor) }), 0)
}

func (l Line) trace(a area) (t trace) {
	var pen thinner
	markers, level := newScatter(l.Style.radius()), noise(l.Floor, l.Y)
	for i := range min(len(l.X), len(l.Y)) {
		x, y := l.X[i], a.y.snapToFloor(l.Y[i], level)
		if a.x.holds(x) && a.y.holds(y) {
			pen.add(a.point(x, y))
			t.onFloor = t.onFloor || a.y.log && underFloor(y, l.Floor) && a.y.shows(y)
			continue
		}
		pen.lift()
		if p, shows := a.place(x, y); shows {
			markers.add(p)
		}
	}
	lines := pen.finish()
	for _, line := range lines {
		if isSpeck(line) && a.Contains(line[0]) {
			markers.add(line[0])
		}
	}
	t.lines, t.markers = a.ClipLinesXY(lines...), markers.points
	return t
}

func (l Line) addTo(c *contents) {
	const jagged = 15 // times the height of the axes, up and down
	l.Style = c.seriesStyle(l.Style)
	t, floorHeight := l.trace(c.area), c.area.whole.Min.Y
	if t.onFloor {
		floorHeight = c.area.y.within(l.Floor)
		c.floors = append(c.floors, l.Floor)
	}
	if l.Unlisted {
		l.Label = Text{}
	}
	line := tracedLine{l, t, c.area.view}
	if !c.plane && verticalTravel(t.lines, floorHeight) > jagged*c.area.whole.Size().Y {
		faint := line
		faint.Style, line.Style.Radius = Style{Color: mix(White, l.Style.Color, 0.3), Width: 0.3, Radius: 0.8}, 0.8
		c.back, c.front = append(c.back, faint), append(c.front, dots{line})
		c.legend.addData(l.Label, lineSample(faint.Style), markerSample(line.Style))
		return
	}
	c.front = append(c.front, line)
	c.legend.addData(l.Label, lineSample(l.Style))
	if len(t.markers) > 0 {
		c.legend.addData(l.Label, markerSample(l.Style))
	}
}

// tracedLine is the plotter of a Line. It keeps the trace for one view, since
// a line may have a million points.
type tracedLine struct {
	Line
	kept trace
	view view
}

func (l tracedLine) traceIn(a area) trace {
	if a.view == l.view {
		return l.kept
	}
	return l.trace(a)
}

func (l tracedLine) Plot(c draw.Canvas, p *plot.Plot) { l.traceIn(newArea(c, p)).draw(c, l.Style) }

// dots is the plotter of a line's points alone.
type dots struct{ line tracedLine }

func (d dots) Plot(c draw.Canvas, p *plot.Plot) {
	t, spots := d.line.traceIn(newArea(c, p)), newScatter(d.line.Style.radius())
	for _, at := range append(slices.Concat(t.lines...), t.markers...) {
		spots.add(at)
	}
	mark(c, d.line.Style, spots.points...)
}

// floors is the plotter that draws a line at each rounding floor that a line reached, and
// shades under the lowest.
type floors []float64

var floorShade, floorRule = rgb(0xe9e9e9), Style{Color: Grey, Dash: Dotted, Width: 0.5}

func (f floors) addTo(c *contents) {
	if len(f) == 0 {
		return
	}
	slices.Sort(f)
	c.back = slices.Insert(c.back, 0, plot.Plotter(slices.Compact(f))) // its shade is opaque
	c.legend.addContext(Literal("rounding floor"), fillSample(floorShade), func(c draw.Canvas) {
		c.StrokeLine2(floorRule.line(), c.Min.X, c.Max.Y, c.Max.X, c.Max.Y)
	})
}

func (f floors) Plot(c draw.Canvas, p *plot.Plot) {
	a := newArea(c, p)
	fill(c, floorShade, rect(a.Min.X, a.Min.Y, a.Max.X, a.y.within(f[0])).Path())
	for _, floor := range f {
		Level{Y: floor, Style: floorRule}.Plot(c, p)
	}
}

// verticalTravel is the distance that the lines go up and down above a height.
func verticalTravel(lines [][]vg.Point, above vg.Length) (total vg.Length) {
	for _, line := range lines {
		for i := 1; i < len(line); i++ {
			from, to := max(line[i-1].Y, above), max(line[i].Y, above)
			total += max(to-from, from-to)
		}
	}
	return total
}

// isSpeck reports whether a line is too short to be seen.
func isSpeck(line []vg.Point) bool {
	return !slices.ContainsFunc(line, func(p vg.Point) bool {
		d := p.Sub(line[0])
		return d.Dot(d) > resolution*resolution
	})
}
