package reproduce

import (
	"math"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/output/chart"
)

// planeChart draws paths over the sets of a run in two dimensions, with the
// start of the first path and the optimum marked.
func planeChart(r *run, paths ...chart.Line) chart.Chart {
	c := chart.Chart{
		X: axis("coordinate 0"), Y: axis("coordinate 1"),
		EqualAspect: true, NoGrid: true, Height: 190,
	}
	start, best := meanAnchor(r.setup.Problem), r.Summary.Optimum.X
	reach := 100 * (1 + math.Hypot(start[0]-best[0], start[1]-best[1]))
	for _, t := range terms(r.setup.Problem) {
		c.Layers = append(c.Layers, outline(t.Function, best, reach))
	}
	for _, path := range paths {
		c.Layers = append(c.Layers, path)
	}
	c.Layers = append(c.Layers,
		chart.Points{
			Label: text("start"), X: start[:1], Y: start[1:],
			Style: chart.Style{Color: chart.Black, Radius: 2},
		},
		chart.Points{
			Label: text("projection $x^*$"), X: best[:1], Y: best[1:],
			Style: chart.Style{Color: chart.Black, Marker: chart.Star, Radius: 3.2},
		})
	return c
}

// outline approximates the boundary of any convex set, by projecting the points of a large circle on it.
func outline(set convex.Function, centre []float64, radius float64) chart.Polygon {
	const corners = 360
	p := chart.Polygon{Label: text("the sets")}
	for k := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / corners)
		point := []float64{centre[0] + radius*cos, centre[1] + radius*sin}
		set.Prox(point, point, 1)
		p.X, p.Y = append(p.X, point[0]), append(p.Y, point[1])
	}
	return p
}

// planePath draws points in the plane as the i-th series of a chart.
func planePath(i int, label string, points [][]float64) chart.Line {
	line := chart.Line{Label: text(label), Style: chart.Series(i)}
	line.Style.Width = 0.8
	for _, x := range points {
		line.X, line.Y = append(line.X, x[0]), append(line.Y, x[1])
	}
	return line
}
