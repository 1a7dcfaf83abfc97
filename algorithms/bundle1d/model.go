package bundle1d

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/convex"
)

// Model is the affine minorant ⟨Slope, ·⟩ + Offset of a function. Slope is also
// the function's dual vector z, and Offset is minus the model's conjugate at z.
//
// Its methods work in the norm weight·‖·‖² on a point x that minimises
// model + ½·weight·‖· − p‖², and keep it so for the same centre p. In other
// words they conserve weight·x + Slope.
type Model struct {
	Slope  []float64
	Offset float64
	kept   *bundle
}

// KeepCuts has steps use the given number of affine pieces besides the new cut
// (Remark 2.4): the model itself and the most useful earlier cuts.
// The default is 1, the model alone.
func (m *Model) KeepCuts(cuts int) {
	m.kept = nil
	if cuts > 1 {
		m.kept = &bundle{capacity: cuts - 1}
	}
}

// At returns the model's value at x.
func (m *Model) At(x []float64) float64 { return floats.Dot(m.Slope, x) + m.Offset }

// Start makes the model the cut of f at x, which is the centre p, and moves x
// to the minimiser. Slope must have the length of x.
func (m *Model) Start(f convex.Subdifferentiable, x []float64, weight float64) {
	m.Offset = f.Subgradient(m.Slope, x) - floats.Dot(m.Slope, x)
	floats.AddScaled(x, -1/weight, m.Slope)
	if m.kept != nil {
		m.kept.cuts = m.kept.cuts[:0]
		m.kept.add(m.Slope, m.Offset)
	}
}

// Step improves the model by the cut of f at x, and moves x to the new
// minimiser. It leaves the cut's slope in subgradient, which has the length of x.
func (m *Model) Step(f convex.Subdifferentiable, x []float64, weight float64, subgradient []float64) {
	offset := f.Subgradient(subgradient, x) - floats.Dot(subgradient, x)
	if m.kept != nil {
		m.kept.add(subgradient, offset)
		m.kept.step(m, x, weight)
		return
	}
	// The new model is (1 − θ)·model + θ·cut, and the dual value gains
	// θ·excess − θ²·‖s − z‖²/(2·weight).
	excess, spread := offset-m.Offset, 0.0
	for k, s := range subgradient {
		d := s - m.Slope[k]
		excess += d * x[k]
		spread += d * d
	}
	theta := 1.0
	switch {
	case spread > math.MaxFloat64:
		theta = math.NaN() // 0 would pass an overflow off as a standstill
	case spread > 0:
		theta = min(max(weight*excess/spread, 0), 1)
	}
	m.Offset += theta * (offset - m.Offset)
	for k, s := range subgradient {
		change := theta * (s - m.Slope[k])
		m.Slope[k] += change
		x[k] -= change / weight
	}
}
