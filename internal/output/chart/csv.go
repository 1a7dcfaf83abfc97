package chart

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/output/csvfile"
)

// datum is a line of a chart's CSV file.
type datum struct {
	curve           string
	x, y, low, high float64
	atLeast         bool
}

// csv lists the lines, bands, points, levels and cells within the range of the x axis.
func (d Drawing) csv() []byte {
	a, axis := d.area(), d.chart.X
	data := slices.DeleteFunc(d.chart.data(), func(p datum) bool {
		return math.IsNaN(p.y) && math.IsNaN(p.low) || !math.IsNaN(p.x) && !a.x.hasPlace(p.x)
	})
	var p datum
	var category string
	x := csvfile.Float("x", &p.x)
	if axis.named {
		x = csvfile.Text("x", &category)
	}
	fields := []csvfile.Field{
		csvfile.Text("curve", &p.curve), x, csvfile.Float("y", &p.y),
		csvfile.Float("low", &p.low), csvfile.Float("high", &p.high), csvfile.Bool("at_least", &p.atLeast),
	}
	return csvfile.Encode(fields, len(data), func(i int) { p, category = data[i], axis.nameAt(data[i].x) })
}

func (a Axis) nameAt(v float64) string {
	if i := slices.IndexFunc(a.Ticks, func(t Tick) bool { return t.Value == v }); i >= 0 {
		return a.Ticks[i].Label.Plain()
	}
	return ""
}

func (c Chart) data() (data []datum) {
	unknown := math.NaN()
	at := func(values []float64, i int) float64 {
		if i < len(values) {
			return values[i]
		}
		return unknown
	}
	add := func(p Points) {
		name := p.Label
		if name.Empty() {
			name = c.Y.Label
		}
		for i, x := range p.X {
			data = append(data, datum{name.Plain(), x, at(p.Y, i), at(p.Low, i), at(p.High, i), p.bound(i)})
		}
	}
	for _, layer := range c.Layers {
		switch l := layer.(type) {
		case Line:
			p := Points{Label: l.Label, X: l.X, Y: l.Y}
			if band, found := c.bandOf(l); found {
				p.X, p.Low, p.High = band.X, band.Low, band.High
			}
			add(p)
		case Points:
			add(l)
		case Level:
			add(Points{Label: l.Label, X: []float64{unknown}, Y: []float64{l.Y}, AtLeast: []bool{l.AtLeast}})
		case Heat:
			for i, row := range l.Values {
				for j := range row {
					v := l.value(i, j)
					data = append(data,
						datum{c.Y.nameAt((l.Y[i] + l.Y[i+1]) / 2), (l.X[j] + l.X[j+1]) / 2, v.v, unknown, unknown, v.atLeast})
				}
			}
		}
	}
	return data
}

// bandOf finds the band that has a line's style, and starts with its places.
func (c Chart) bandOf(l Line) (Band, bool) {
	for _, layer := range c.Layers {
		if b, ok := layer.(Band); ok && b.Style == l.Style && len(b.X) >= len(l.X) && slices.Equal(b.X[:len(l.X)], l.X) {
			return b, true
		}
	}
	return Band{}, false
}
