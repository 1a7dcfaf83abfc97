package plots

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/internal/output/chart"
	"github.com/dyksim/dyksim/results"
)

const (
	mostPaths = 50
	mostSets  = 12
)

// path draws the estimates of a problem in two dimensions over its sets.
func (v *runView) path() (chart.Chart, bool) {
	if len(v.Trajectory) == 0 {
		return chart.Chart{}, false
	}
	if slices.ContainsFunc(v.Trajectory, func(w results.Waypoint) bool { return len(w.X) != 2 }) {
		return v.leaveOut("The estimates’ paths are drawn only for a problem in two dimensions.")
	}
	lines, nodes := v.pathLines()
	starts := chart.Points{Label: chart.Literal("start"), Style: chart.Style{Color: chart.Grey}}
	c := chart.Chart{X: chart.Axis{Label: chart.Literal("coordinate 0")},
		Y: chart.Axis{Label: chart.Literal("coordinate 1")}, EqualAspect: true, NoGrid: true}
	reach := 0.0
	for _, line := range lines {
		c.Layers = append(c.Layers, line)
		starts.X, starts.Y = append(starts.X, line.X[0]), append(starts.Y, line.Y[0])
		reach = max(reach, spread(line.X, 0, chart.Linear), spread(line.Y, 0, chart.Linear))
	}
	c.Layers = append(c.Layers, starts)
	if best := v.Summary.Optimum; best != nil && len(best.X) == 2 {
		star := chart.Style{Color: chart.Black, Marker: chart.Star, Radius: 2.8}
		c.Layers = append(c.Layers, chart.Points{
			Label: chart.Markup("optimum $x^*$"), X: best.X[:1], Y: best.X[1:], Style: star,
		})
	}
	sets := planeSets(v.Scenario, starts.X[0], starts.Y[0], reach)
	c.Layers = append(c.Layers, sets[:min(len(sets), mostSets)]...)
	c.Notes = append(shownNote(mostSets, len(sets), "sets"), shownNote(len(lines), nodes, "nodes")...)
	return c, true
}

// pathLines returns the paths to draw, and the number of nodes that have one.
func (v *runView) pathLines() (lines []chart.Line, total int) {
	all := distinct(mapped(v.Trajectory, func(w results.Waypoint) int { return w.Node }))
	nodes := evenly(all, mostPaths)
	for i, node := range nodes {
		line := chart.Line{Label: note("node %s", v.nodeName(node)), Style: chart.Series(i)}
		line.Style.Width = 0.8
		if len(nodes) > chart.Styles {
			line = chart.Line{
				Label: chart.Literal("a node’s estimate"), Style: chart.Style{Color: chart.Blue, Width: 0.4},
			}
		}
		lines = append(lines, line)
	}
	for _, w := range v.Trajectory {
		if i := slices.Index(nodes, w.Node); i >= 0 {
			lines[i].X, lines[i].Y = append(lines[i].X, w.X[0]), append(lines[i].Y, w.X[1])
		}
	}
	return lines, len(all)
}

// planeSets returns the scenario's balls, boxes and half-spaces, for a picture
// of paths that start at (x, y) and go about as far as reach.
func planeSets(scenario []byte, x, y, reach float64) (sets []chart.Layer) {
	root, _ := tomltree.Parse(scenario)
	functions := root.Get("problem").Get("function")
	if !functions.Is(tomltree.Array) {
		return nil
	}
	far, label := 1e3*max(reach, 1e-3*math.Hypot(x, y), 1e-9), chart.Literal("constraint sets")
	for _, f := range functions.Items {
		switch kind := f.Get("kind"); {
		case !kind.Is(tomltree.String):
		case kind.Text == "ball":
			centre, radius := planeVector(f.Get("center"), 0), planeVector(f.Get("radius"), 1)[0]
			sets = append(sets, chart.Disc{
				Label: label, X: centre[0], Y: centre[1], Radius: radius, Cropped: radius > reach,
			})
		case kind.Text == "box":
			low, high := planeVector(f.Get("lower"), math.Inf(-1)), planeVector(f.Get("upper"), math.Inf(1))
			x0, y0, x1, y1 := max(low[0], x-far), max(low[1], y-far), min(high[0], x+far), min(high[1], y+far)
			sets = append(sets, chart.Polygon{Label: label, X: []float64{x0, x1, x1, x0}, Y: []float64{y0, y0, y1, y1}})
		case kind.Text == "halfspace":
			half := halfPlane(planeVector(f.Get("normal"), math.NaN()), planeVector(f.Get("offset"), 0)[0], x, y, far)
			half.Label = label
			sets = append(sets, half)
		}
	}
	return sets
}

// halfPlane returns a large rectangle in normal·p ≤ offset, on its border and
// centred on the point of it that is nearest to (x, y).
func halfPlane(normal [2]float64, offset, x, y, far float64) (p chart.Polygon) {
	size := math.Hypot(normal[0], normal[1])
	nx, ny := normal[0]/size, normal[1]/size
	beyond := nx*x + ny*y - offset/size
	depth := far + math.Abs(beyond)
	for _, corner := range [][2]float64{{-far, 0}, {far, 0}, {far, depth}, {-far, depth}} {
		along, inward := corner[0], beyond+corner[1]
		p.X, p.Y = append(p.X, x-along*ny-inward*nx), append(p.Y, y+along*nx-inward*ny)
	}
	return p
}

// planeVector reads two numbers, or one that stands for both.
func planeVector(v *tomltree.Value, absent float64) [2]float64 {
	if v.Is(tomltree.Array) && len(v.Items) == 2 {
		return [2]float64{planeVector(v.Items[0], absent)[0], planeVector(v.Items[1], absent)[0]}
	}
	if x, ok := v.Number(); ok {
		return [2]float64{x, x}
	}
	return [2]float64{absent, absent}
}
