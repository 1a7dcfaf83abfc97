package convex_test

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/internal/numeric/convextest"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// benchmarkProx times proxes at points that move a little, as they do in a run.
func benchmarkProx(b *testing.B, f convex.Function, dim int) {
	s := convextest.NewSource(1)
	points, x := s.Matrix(8, dim), s.Vector(dim)
	for _, p := range points {
		for j := range p {
			p[j] = x[j] + p[j]/1000
		}
	}
	f.Prox(x, points[7], 1)
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		f.Prox(x, points[i%8], 1)
	}
}

func BenchmarkProx(b *testing.B) {
	for _, kind := range convextest.Kinds {
		b.Run(kind, func(b *testing.B) {
			s := convextest.NewSource(2)
			benchmarkProx(b, s.Function(kind, s.Vector(10)), 10)
		})
	}
}

func BenchmarkQuadraticProx(b *testing.B) {
	for _, dim := range []int{4, 9, 10, 100, 1000} {
		b.Run(fmt.Sprint(dim), func(b *testing.B) { benchmarkProx(b, convex.RandomQuadratic(dim, engine.Stream{}), dim) })
	}
}

func BenchmarkBuildQuadraticAndFirstProx(b *testing.B) {
	for _, dim := range []int{4, 1000} {
		b.Run(fmt.Sprint(dim), func(b *testing.B) {
			x := make([]float64, dim)
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				convex.RandomQuadratic(dim, engine.Seed{}.Stream("f", i)).Prox(x, x, 1)
			}
		})
	}
}

func BenchmarkDataProx(b *testing.B) {
	for _, shape := range []struct {
		rows, cols int
		density    float64
	}{{25, 13, 1}, {100_000, 20, 1}, {50, 1_000_000, 5e-5}, {1000, 20_000, 2e-3}, {2000, 1000, 1}} {
		data := convextest.NewSource(1).Data(shape.rows, shape.cols, shape.density, true)
		for _, kind := range []string{"least_squares", "logistic", "hinge"} {
			b.Run(fmt.Sprintf("%s/%dx%d", kind, shape.rows, shape.cols), func(b *testing.B) {
				benchmarkProx(b, convextest.Loss(kind, data, 1), shape.cols)
			})
		}
	}
}

func BenchmarkConjugate(b *testing.B) {
	for _, kind := range []string{"quadratic", "max_affine", "max_quadratic", "least_squares", "huber", "logistic"} {
		b.Run(kind, func(b *testing.B) {
			s := convextest.NewSource(2)
			f := s.Function(kind, s.Vector(10))
			x, z, other := s.Vector(10), make([]float64, 10), make([]float64, 10)
			f.(convex.Subdifferentiable).Subgradient(z, x)
			f.(convex.Subdifferentiable).Subgradient(other, s.Vector(10))
			for j := range z {
				z[j] += (other[j] - z[j]) / 100
			}
			for b.Loop() {
				f.(convex.Conjugable).Conjugate(z, x)
			}
		})
	}
}

// BenchmarkGradient takes 20 functions in turn, so that their rows do not stay in the nearer caches.
func BenchmarkGradient(b *testing.B) {
	for _, shape := range []struct {
		name       string
		rows, cols int
		density    float64
	}{{"dense", 1000, 100, 1}, {"sparse", 1600, 123, 0.113}, {"small", 25, 13, 1}} {
		s := convextest.NewSource(1)
		data, x, gradient := s.Data(20*shape.rows, shape.cols, shape.density, true),
			s.Vector(shape.cols), make([]float64, shape.cols)
		floats.Scale(0.1, x)
		for _, kind := range []string{"logistic", "huber", "hinge", "least_squares"} {
			b.Run(kind+"/"+shape.name, func(b *testing.B) {
				var nodes [20]convex.Subdifferentiable
				for i := range nodes {
					nodes[i] = convextest.Loss(kind, data.Slice(i*shape.rows, (i+1)*shape.rows), 1).(convex.Subdifferentiable)
				}
				for i := 0; b.Loop(); i++ {
					nodes[i%len(nodes)].Subgradient(gradient, x)
				}
			})
		}
	}
}

// BenchmarkProxAtAChangingStep is the prox as the protocol express calls it.
func BenchmarkProxAtAChangingStep(b *testing.B) {
	s := convextest.NewSource(1)
	data := s.Data(1000, 100, 1, true)
	run := func(name string, dim int, f convex.Function) {
		p, x, step := s.Vector(dim), make([]float64, dim), 0
		b.Run(name, func(b *testing.B) {
			prox := func() {
				step++
				f.Prox(x, p, 1+1e-6*float64(step%7))
			}
			for step < 3*linalg.SpectrumCost {
				prox()
			}
			for b.Loop() {
				prox()
			}
		})
	}
	for _, dim := range []int{4, 10, 100, 500} {
		run(fmt.Sprint("quadratic/", dim), dim, convex.RandomQuadratic(dim, engine.Stream{}))
	}
	for _, kind := range []string{"least_squares", "huber", "logistic"} {
		run(kind, 100, convextest.Loss(kind, data, 1))
	}
}
