package dykstra

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/metrics"
)

// Measurement is the result of [Algorithm.Measure].
//
// Deprecated: Use [metrics.Measurement].
type Measurement metrics.Measurement

// Measure takes a measurement.
//
// Deprecated: Use [Algorithm.MeasureDual].
func (a *Algorithm) Measure(optimum []float64) Measurement {
	return Measurement(a.MeasureDual(optimum))
}

// MeasureDual takes a measurement, without changing the run. It covers the live nodes. optimum may be nil.
func (a *Algorithm) MeasureDual(optimum []float64) metrics.Measurement {
	s := a.state
	t := measurer{optimum: optimum, mass: make([]linalg.Sum, s.dim)}
	r := s.anchorWeight
	for i := range s.nodes {
		if s.absent(i) {
			continue
		}
		anchor := s.anchors.At(i)
		t.addValue(r * floats.Dot(anchor, anchor) / 2)
		t.addMass(anchor, -r)
		t.addPoint(s.x(i), s.nodes[i].weight)
		for term := range s.dualTerms(i) {
			t.addTerm(term)
		}
	}
	a.addVirtualNodes(&t)
	t.F, t.Blocks = t.value.Value(), s.blocks
	if s.proximalWeight > 0 {
		for i := range s.nodes {
			if !s.absent(i) {
				t.addMass(s.centres.At(i), -s.proximalWeight)
			}
		}
		t.Proximal = s.proximalWeight
		t.F, t.Bound = math.NaN(), math.NaN() // they would belong to a problem that keeps changing
	}
	if s.conservationLost() {
		t.F = math.NaN() // it would not be a lower bound
	}
	for k := range t.mass {
		t.Drift = math.Hypot(t.Drift, t.mass[k].Value())
	}
	if optimum == nil {
		t.Bound = math.NaN()
	}
	return t.Measurement
}

// ZNorm returns one node's part of the column z_norm: Σ‖z‖ over its terms.
func (a *Algorithm) ZNorm(node int) (norm float64) {
	for t := range a.state.dualTerms(node) {
		norm += floats.Norm(t.z(), 2)
		if t.split != nil {
			norm += floats.Norm(t.dual.Slope, 2)
		}
	}
	return norm
}

// measurer accumulates a Measurement, with compensated sums for F and the mass.
type measurer struct {
	metrics.Measurement
	optimum []float64
	value   linalg.Sum
	mass    []linalg.Sum
}

func (t *measurer) addValue(v float64) {
	t.value.Add(v)
	if !math.IsNaN(v) {
		t.Scale += math.Abs(v)
	}
}

func (t *measurer) addMass(x []float64, weight float64) {
	mass := t.mass[:len(x)]
	for k, v := range x {
		v *= weight
		mass[k].Add(v)
		if size := math.Abs(v); size > t.Largest {
			t.Largest = size
		}
	}
}

// addPoint adds the estimate of a node, real or virtual.
func (t *measurer) addPoint(x []float64, weight float64) {
	t.addValue(-weight / 2 * floats.Dot(x, x))
	t.addMass(x, weight)
	bound, half := t.Bound, weight/2
	for k, best := range t.optimum {
		bound += half * (x[k] - best) * (x[k] - best)
	}
	t.Bound = bound
}

// addCoordinate is addPoint for a value that has a weight of its own.
func (t *measurer) addCoordinate(k int, x, weight float64) {
	t.addValue(-weight / 2 * x * x)
	t.mass[k].Add(weight * x)
	t.Largest = max(t.Largest, math.Abs(weight*x))
	if t.optimum != nil {
		t.Bound += weight / 2 * (x - t.optimum[k]) * (x - t.optimum[k])
	}
}

func (t *measurer) addTerm(term *term) {
	z := term.z()
	t.addValue(term.dualValue())
	t.addMass(z, 1)
	t.ZNorm += math.Sqrt(floats.Dot(z, z))
	if term.split != nil {
		t.ZNorm += floats.Norm(term.dual.Slope, 2)
	}
	if term.cuts != nil {
		e, d := term.errorTerms()
		t.E, t.D = t.E+e, t.D+d
	}
}
