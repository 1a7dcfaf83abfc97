package chart

import (
	"math"

	"gonum.org/v1/plot/vg"
)

// cubic rewrites arcs and quadratic curves as cubic ones, the only kind that PDF has.
func cubic(p vg.Path) (out vg.Path) {
	var at vg.Point
	for _, part := range p {
		switch {
		case part.Type == vg.ArcComp:
			out = appendArc(out, part)
		case part.Type == vg.CurveComp && len(part.Control) == 1:
			pull := func(end vg.Point) vg.Point { return end.Add(part.Control[0].Sub(end).Scale(2.0 / 3)) }
			out.CubeTo(pull(at), pull(part.Pos), part.Pos)
		default:
			out = append(out, part)
		}
		at = out[len(out)-1].Pos
	}
	return out
}

// appendArc draws an arc in four pieces. The control points of a piece of angle θ
// lie along its tangents, (4/3)·tan(θ/4) radii from its ends.
func appendArc(p vg.Path, arc vg.PathComp) vg.Path {
	const pieces = 4
	step := arc.Angle / pieces
	reach := vg.Length(4.0 / 3 * math.Tan(step/4))
	on := func(piece int, alongTangent vg.Length) vg.Point {
		radial, tangent := directions(arc.Start + float64(piece)*step)
		return arc.Pos.Add(radial.Add(tangent.Scale(alongTangent)).Scale(arc.Radius))
	}
	if len(p) == 0 {
		p.Move(on(0, 0))
	}
	p.Line(on(0, 0))
	for i := range pieces {
		p.CubeTo(on(i, reach), on(i+1, -reach), on(i+1, 0))
	}
	return p
}
