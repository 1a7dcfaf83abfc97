package bundle1d

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// Model is the affine minorant ⟨Slope, ·⟩ + Offset of a function. Slope is also the function's dual vector z, and
// Offset is minus the model's conjugate at z.
//
// Call KeepCuts if wanted, then Start, and then Step or Improve any number of times. These methods take a point x and
// maintain the invariant that x minimises model + ½·weight·‖· − p‖² for a fixed centre p. In other words, they conserve
// weight·x + Slope.
type Model struct {
	Slope  []float64
	Offset float64
	kept   *bundle
}

// KeepCuts sets the number of affine pieces that a step uses besides the new cut (Remark 2.4). These are the model
// itself and the most useful earlier cuts. The default is 1, the model alone.
func (m *Model) KeepCuts(cuts int) {
	m.kept = nil
	if cuts > 1 {
		m.kept = &bundle{capacity: cuts - 1}
	}
}

// At returns the model's value at x.
func (m *Model) At(x []float64) float64 { return floats.Dot(m.Slope, x) + m.Offset }

// Cut returns the affine minorant that touches f at x. The result stores its slope in the given slice, which must have
// the length of x.
func Cut(f convex.Subdifferentiable, x, slope []float64) Model {
	return Model{Slope: slope, Offset: f.Subgradient(slope, x) - floats.Dot(slope, x)}
}

// Start sets the model to the cut of f at x. It takes that x as the centre p, and moves x to the minimiser. Slope must
// already have the length of x.
func (m *Model) Start(f convex.Subdifferentiable, x []float64, weight float64) {
	m.Offset = Cut(f, x, m.Slope).Offset
	floats.AddScaled(x, -1/weight, m.Slope)
	if m.kept != nil {
		m.kept.cuts = m.kept.cuts[:0]
		m.kept.add(m.Slope, m.Offset)
	}
}

// Step takes one pass through the loop of Algorithm 2.1. It leaves the cut's slope in subgradient, which must have the
// length of x.
func (m *Model) Step(f convex.Subdifferentiable, x []float64, weight float64, subgradient []float64) {
	cut := Cut(f, x, subgradient) // lines 3 and 4
	m.Improve(cut, x, weight)     // lines 5 to 9
}

// Improve moves x to the minimiser of the problem with max{model, cut} in place of the model. It then replaces the
// model by the affine function that gives the same minimiser and minimum.
func (m *Model) Improve(cut Model, x []float64, weight float64) {
	if m.kept != nil {
		m.kept.add(cut.Slope, cut.Offset)
		m.kept.step(m, x, weight)
		return
	}
	// The new model is (1 − θ)·model + θ·cut. With the slopes z of the model and s of the cut, the dual value gains
	// θ·excess − θ²·‖s − z‖²/(2·weight), where excess is the height of the cut above the model at x.
	z, x := m.Slope[:len(cut.Slope)], x[:len(cut.Slope)] // This removes the loops' bounds checks.
	excess, squaredDistance := cut.Offset-m.Offset, 0.0
	for k, s := range cut.Slope {
		d := s - z[k]
		excess += d * x[k]
		squaredDistance += d * d
	}
	theta := 1.0
	switch {
	case squaredDistance > math.MaxFloat64:
		theta = math.NaN() // With θ = 0, an overflow would look like convergence.
	case squaredDistance > 0:
		theta = min(max(weight*excess/squaredDistance, 0), 1)
	}
	m.Offset += theta * (cut.Offset - m.Offset)
	if len(x) >= linalg.Wide { // A division would take most of the loop's time.
		perWeight := 1 / weight
		for k, s := range cut.Slope {
			change := theta * (s - z[k])
			z[k] += change
			x[k] -= change * perWeight
		}
		return
	}
	for k, s := range cut.Slope {
		change := theta * (s - z[k])
		z[k] += change
		x[k] -= change / weight
	}
}
