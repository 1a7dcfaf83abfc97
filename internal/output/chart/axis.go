package chart

import (
	"cmp"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Scale is how an axis spaces its values.
type Scale int

const (
	Linear Scale = iota
	Log
)

// Axis describes one direction of a chart. The zero value is linear, has no
// label and fits the data.
type Axis struct {
	Label Text
	Scale Scale
	// Min and Max fix the range if they differ. Min > Max turns the axis round.
	// An infinite end is left to the data.
	Min, Max float64
	// Window, unless it is empty, limits which values are used to fit a y axis. Lines with values outside it run off
	// the chart.
	Window Interval
	// Ticks, if any, replace the numbered ones. Labels that would collide are
	// wrapped, slanted or thinned.
	Ticks []Tick
	// Whole keeps the ticks of a linear axis on whole numbers.
	Whole bool
	// Infinity labels the place of +Inf on a y axis or a colour bar; "∞" if empty.
	Infinity Text

	named bool // its values are categories
}

// Tick is a labelled place on an axis.
type Tick struct {
	Value float64
	Label Text
}

// Categories returns an axis with the given names at 0, 1, 2 and so on.
func Categories(label Text, names []Text) Axis {
	a := Axis{Label: label, Min: -0.5, Max: float64(len(names)) - 0.5, named: true}
	for i, name := range names {
		a.Ticks = append(a.Ticks, Tick{float64(i), name})
	}
	return a
}

// Named reports whether the axis has [Categories].
func (a Axis) Named() bool { return a.named }

func (a Axis) infinity() Text {
	if a.Infinity.Empty() {
		return Literal("∞")
	}
	return a.Infinity
}

const tickLength vg.Length = 2.5

// setAxes sets up the plot's axes, with room for a footer under them.
func (c Chart) setAxes(d Drawing, footer vg.Length) {
	p, size := d.Plot, pt(d.width, d.areaHeight)
	xs, ys := c.measure(c.X.Scale == Log)
	// The ticks depend on the area's width, and that on their labels.
	for range 3 {
		c.X.setScale(&p.X, xs, float64(laneWidth/size.X))
		c.Y.setScale(&p.Y, ys, float64(laneHeight/size.Y))
		if c.EqualAspect {
			equalizeUnits(p, size)
		}
		if c.Bare {
			p.HideAxes()
			p.X.Padding, p.Y.Padding = 0, 2*edge
		} else {
			c.X.setBottom(&p.X, size.X, footer)
			c.Y.setSide(&p.Y, size.Y, d.width/3)
			makeRoomOnLeft(d)
		}
		assumed := size.X
		size.X = d.area().whole.Size().X
		if size.X == assumed {
			break
		}
	}
	if c.EqualAspect {
		equalizeUnits(p, size)
	}
}

// setScale fits the axis to the values. A lane takes laneShare of its length.
func (a Axis) setScale(axis *plot.Axis, e extent, laneShare float64) {
	var s scale
	axis.Min, axis.Max, s.log = e.limits(a)
	s.least = axis.Min
	if e.above {
		s.above = lane{a.infinity().String(), laneShare}
	}
	switch {
	case s.log && e.nonPositive && e.min == 0 && !e.below:
		s.below = lane{"0", laneShare}
	case s.log && (e.nonPositive || e.below):
		s.below = lane{"≤ 0", laneShare}
	case e.below:
		s.below = lane{"−∞", laneShare}
	}
	axis.Scale = s
	if a.Min > a.Max {
		axis.Scale = plot.InvertedScale{Normalizer: s}
	}
}

// equalizeUnits widens one range until a unit is as long on both axes.
func equalizeUnits(p *plot.Plot, size vg.Point) {
	a := newArea(draw.NewCanvas(nil, size.X, size.Y), p)
	width, height := float64(a.Size().X), float64(a.Size().Y)
	unit := max((p.X.Max-p.X.Min)/width, (p.Y.Max-p.Y.Min)/height)
	widen := func(axis *plot.Axis, span float64) {
		mid := (axis.Min + axis.Max) / 2
		axis.Min, axis.Max = mid-span/2, mid+span/2
	}
	widen(&p.X, unit*width)
	widen(&p.Y, unit*height)
}

func (a Axis) setLabel(axis *plot.Axis, length vg.Length, shift vg.Point) {
	axis.Label.Text = a.Label.String()
	// gonum keeps room for a label around the mean of Min and Max, which on a
	// log axis is near the end. So there the label claims no width.
	setter := typesetter{width: length, maxLines: 3, shift: shift, zeroWidth: a.Scale == Log}
	axis.Label.TextStyle = textStyle(labelSize, draw.XCenter, draw.YBottom, setter)
	axis.Tick.Length = tickLength
	axis.Padding = -axis.Width / 2 // the data reach the middle of the axis's line
}

// setSide sets up an upright axis whose tick labels are no wider than width.
func (a Axis) setSide(axis *plot.Axis, length, width vg.Length) {
	a.setLabel(axis, length, pt(edge, 0))
	axis.Label.Padding = edge + 3
	t := ticker{axis: axis, given: a.Ticks, whole: a.Whole, length: length, upright: true, spacing: tickSize}
	lines := min(max(int(t.slot()/lineHeight), 1), 3)
	axis.Tick.Marker = t
	axis.Tick.Label = textStyle(tickSize, draw.XRight, draw.YCenter, typesetter{width: width, maxLines: lines})
	// gonum allows for a space of the label's font, and leaves one of the ticks'.
	axis.Padding += axis.Tick.Label.Width(" ") - axis.Label.TextStyle.Width(" ")
}

// setBottom sets up a level axis. Given labels that do not fit side by side are
// slanted. gonum starts the axis at the foot of the page, so the tick labels
// claim the footer's height, and the axis's label moves up into that room.
func (a Axis) setBottom(axis *plot.Axis, length, footer vg.Length) {
	a.setLabel(axis, length, pt(0, footer))
	t := ticker{axis: axis, given: a.Ticks, whole: a.Whole, length: length}
	setter := typesetter{shift: pt(0, -1), depth: footer + 2}
	slanted := false
	if len(a.Ticks) > 0 {
		setter.width, setter.maxLines = max(t.slot()-3, 1), 3
		for _, tick := range a.Ticks {
			p := tick.Label.wrap(tickSize, setter.width, setter.maxLines)
			slanted = slanted || p.broken || p.width() > setter.width+3
		}
	}
	axis.Tick.Label = textStyle(tickSize, draw.XCenter, draw.YTop, setter)
	if slanted {
		setter = typesetter{width: 100, maxLines: 1, shift: pt(0, -3), depth: (footer + 1) * math.Sqrt2}
		axis.Tick.Label = textStyle(tickSize, draw.XRight, draw.YCenter, setter)
		axis.Tick.Label.Rotation, t.spacing = math.Pi/4, 1.5*tickSize
	}
	axis.Tick.Marker = t
}

// makeRoomOnLeft moves the y axis right until the x axis's first labels are on
// the page, which gonum sees to only at the other end.
func makeRoomOnLeft(d Drawing) {
	p, a := d.Plot, d.area()
	var overhang vg.Length
	for _, t := range labelledTicks(&p.X) {
		overhang = max(overhang, edge-a.x.place(t.Value)-p.X.Tick.Label.Rectangle(t.Label).Min.X)
	}
	if overhang > 0 {
		setter := p.Y.Label.TextStyle.Handler.(typesetter)
		setter.shift.X += overhang
		p.Y.Label.Text, p.Y.Label.TextStyle.Handler = cmp.Or(p.Y.Label.Text, " "), setter
		p.Y.Label.Padding += overhang
	}
}
