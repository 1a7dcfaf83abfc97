package problem

import (
	"math"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// Value returns the objective at x, which is +Inf if x is outside a set.
func (p *Problem) Value(x []float64) float64 {
	value, _ := p.sum(x, func(_ int, f convex.Function, at []float64) float64 { return f.Value(at) })
	return value
}

// sum returns the objective at x, with each function's value taken from
// evaluate, and the sum of its terms' magnitudes.
func (p *Problem) sum(
	x []float64, evaluate func(node int, f convex.Function, at []float64) float64,
) (value, size float64) {
	var sum linalg.Sum
	add := func(v float64) {
		sum.Add(v)
		size += math.Abs(v)
	}
	var image []float64
	r := p.AnchorWeight()
	for i, terms := range p.Terms {
		if p.Dim >= linalg.Wide && r > 0 {
			add(r * linalg.SquaredDistance(p.Anchor(i), x) / 2)
		} else {
			for j, v := range p.Anchor(i) {
				add(r * (x[j] - v) * (x[j] - v) / 2)
			}
		}
		for _, term := range terms {
			at := x
			if term.Map != nil {
				image = linalg.Resize(image, term.Map.Rows())
				term.Map.Apply(image, x)
				add(linalg.Dot(image, image) / 2)
				at = image
			}
			add(evaluate(i, term.Function, at))
		}
	}
	return sum.Value(), size
}
