// Package mixing estimates how quickly averaging mixes values on a graph, from the eigenvalues of its Metropolis matrix
// W and of its Laplacian.
package mixing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/topology"
)

// Spectrum holds the eigenvalues of W from which default settings are derived.
type Spectrum struct {
	// Gap is the spectral gap δ, which is 1 minus the second greatest eigenvalue. Least is the least eigenvalue, ω.
	Gap, Least float64
}

// SpectrumOf estimates the spectrum of a connected graph.
func SpectrumOf(g *topology.Graph) Spectrum {
	if len(g.Edges()) == 0 {
		return Spectrum{Gap: 1, Least: 1}
	}
	values := lanczos(g, g.MetropolisWeights())
	return Spectrum{Gap: max(values[0], resolution), Least: 1 - values[len(values)-1]}
}

// ConvergedGap returns the spectral gap for a report, or NaN where there is no accurate value: if the graph is directed
// or has no edges, or if it is too large for the iteration to converge.
func ConvergedGap(g *topology.Graph) float64 {
	if g.Directed() || len(g.Edges()) == 0 || g.Nodes()+len(g.Edges()) > mostWork/100 {
		return math.NaN()
	}
	diagonal, offDiagonal := tridiagonal(g, g.MetropolisWeights())
	least := func(steps int) float64 {
		return eigenvalues(slices.Clone(diagonal[:steps]), slices.Clone(offDiagonal[:steps]))[0]
	}
	steps := len(diagonal)
	switch gap := least(steps); {
	case gap < resolution: // The graph is not connected.
		return 0
	case offDiagonal[steps-1] < exhausted || least(steps-steps/10)-gap <= 1e-4*gap: // The estimate only ever falls.
		return gap
	}
	return math.NaN()
}

const (
	resolution = 1e-12      // A smaller gap cannot be told apart from rounding error.
	exhausted  = 1e-7       // A Lanczos vector that is shorter than this ends the iteration.
	mostWork   = 50_000_000 // the number of iterations times the number of nodes and edges
)

// LaplacianNorm estimates the greatest eigenvalue of the unweighted Laplacian.
func LaplacianNorm(g *topology.Graph) float64 {
	if len(g.Edges()) == 0 {
		return 0
	}
	return slices.Max(lanczos(g, slices.Repeat([]float64{1}, len(g.Edges()))))
}

// lanczos estimates the eigenvalues of a weighted Laplacian on the vectors that sum to 0, by Lanczos iteration, and
// returns them in ascending order. On a small graph the first and the last are exact. On a large graph the number of
// iterations is capped. The last eigenvalue, on which stability depends, is then accurate to about 0.1%. The first may
// be too large, which only makes a default step slower.
func lanczos(g *topology.Graph, weights []float64) []float64 {
	return eigenvalues(tridiagonal(g, weights))
}

// eigenvalues returns those of a symmetric tridiagonal matrix in ascending order. It overwrites the matrix.
func eigenvalues(diagonal, offDiagonal []float64) []float64 {
	gonum.Implementation{}.Dsterf(len(diagonal), diagonal, offDiagonal)
	return diagonal
}

// tridiagonal returns the matrix that the Lanczos iteration builds.
func tridiagonal(g *topology.Graph, weights []float64) (diagonal, offDiagonal []float64) {
	n := g.Nodes()
	steps := min(2*n, 1000, max(60, mostWork/(n+len(weights))))
	previous, v := make([]float64, n), make([]float64, n)
	stream := engine.Seed{}.Stream("lanczos", 0)
	for i := range v {
		v[i] = stream.Normal()
	}
	normalize(v)
	for length := 0.0; len(diagonal) < steps; {
		next := previous
		floats.Scale(-length, next)
		for e, ends := range g.Edges() {
			flow := weights[e] * (v[ends.A] - v[ends.B])
			next[ends.A] += flow
			next[ends.B] -= flow
		}
		projection := floats.Dot(next, v)
		floats.AddScaled(next, -projection, v)
		length = normalize(next)
		diagonal, offDiagonal = append(diagonal, projection), append(offDiagonal, length)
		if length < exhausted {
			break
		}
		previous, v = v, next
	}
	return diagonal, offDiagonal
}

// normalize subtracts the mean from v and scales it to length 1. It returns the length before scaling.
func normalize(v []float64) float64 {
	floats.AddConst(-floats.Sum(v)/float64(len(v)), v)
	length := math.Sqrt(floats.Dot(v, v))
	floats.Scale(1/length, v)
	return length
}
