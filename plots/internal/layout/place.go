package layout

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Point is a place in the plane.
type Point struct{ X, Y float64 }

// Place returns a point for each node, such that distances in the plane are
// close to those in the graph, with the longer side of the picture level.
// Time and memory grow as the square of the number of nodes.
func (p Part) Place() []Point {
	edges := make([][2]int, len(p.Edges))
	for i, e := range p.Edges {
		edges[i] = [2]int{e.A, e.B}
	}
	n := len(p.Nodes)
	g := newGraph(n, edges)
	hops := make([][]float32, n)
	for i := range hops {
		hops[i] = g.hops(i)
	}
	at := pivotScaling(hops)
	const pairBudget = 12_000_000
	for range min(pairBudget/(n*n), 300) {
		majorize(at, hops)
	}
	rotateFlat(at)
	return at
}

// pivotScaling is classical scaling from a few far-apart pivots (Brandes and Pich's
// pivot MDS). A little noise parts the nodes that the pivots cannot tell apart.
func pivotScaling(hops [][]float32) []Point {
	n, k := len(hops), min(len(hops), 32)
	c := mat.NewDense(n, k, nil)
	nearest, pivot := slices.Clone(hops[0]), 0
	for j := range k {
		for i, d := range hops[pivot] {
			c.Set(i, j, float64(d*d))
			nearest[i] = min(nearest[i], d)
		}
		pivot = slices.Index(nearest, slices.Max(nearest))
	}
	centreRows(c)
	c = mat.DenseCopyOf(c.T())
	centreRows(c)

	at := make([]Point, n)
	var svd mat.SVD
	if k >= 2 && svd.Factorize(c, mat.SVDThinV) {
		var v mat.Dense
		svd.VTo(&v)
		// The singular values are √(k/n) times the eigenvalues of full scaling, doubled.
		s, full := svd.Values(nil), math.Sqrt(float64(n)/float64(k))/2
		for i := range at {
			at[i] = Point{v.At(i, 0) * math.Sqrt(full*s[0]), v.At(i, 1) * math.Sqrt(full*s[1])}
		}
	}
	noise := rand.New(rand.NewPCG(1, 1))
	for i := range at {
		at[i].X += 0.05 * noise.NormFloat64()
		at[i].Y += 0.05 * noise.NormFloat64()
	}
	return at
}

func centreRows(m *mat.Dense) {
	rows, columns := m.Dims()
	for i := range rows {
		floats.AddConst(-mat.Sum(m.RowView(i))/float64(columns), m.RawRowView(i))
	}
}

// majorize is one sweep of stress majorisation: it lowers Σ (‖p_i − p_j‖/d_ij − 1)².
func majorize(at []Point, hops [][]float32) {
	for i, p := range at {
		var sum Point
		var weights float64
		for j, q := range at {
			dx, dy, d := p.X-q.X, p.Y-q.Y, float64(hops[i][j])
			if apart := math.Sqrt(dx*dx + dy*dy); apart > 0 && i != j {
				w, stretch := 1/(d*d), d/apart
				sum.X += w * (q.X + stretch*dx)
				sum.Y += w * (q.Y + stretch*dy)
				weights += w
			}
		}
		if weights > 0 {
			at[i] = Point{sum.X / weights, sum.Y / weights}
		}
	}
}

// rotateFlat turns the points so that they are as low as they can be, which also
// sets a grid square to the page.
func rotateFlat(at []Point) {
	turned := func(p Point, degrees int) Point {
		sin, cos := math.Sincos(float64(degrees) * math.Pi / 180)
		return Point{p.X*cos - p.Y*sin, p.X*sin + p.Y*cos}
	}
	best, lowest := 0, math.Inf(1)
	for degrees := range 180 {
		bottom, top := math.Inf(1), math.Inf(-1)
		for _, p := range at {
			y := turned(p, degrees).Y
			bottom, top = min(bottom, y), max(top, y)
		}
		if top-bottom < lowest {
			best, lowest = degrees, top-bottom
		}
	}
	for i, p := range at {
		at[i] = turned(p, best)
	}
}
