package bundle1d

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/internal/numeric/qp"
)

// bundle holds the earlier cuts that a model keeps, oldest first. Each step calls add and then step. Between steps
// there are at most capacity cuts; add may exceed that by one, and step then drops one.
type bundle struct {
	capacity int
	cuts     []cut

	solver               qp.Simplex
	lambda, gram, excess []float64 // the solution and the data of the last step's QP
}

type cut struct {
	slope      []float64
	offset     float64
	difference []float64 // slope minus the model's slope, as of the last step
}

// add appends a cut. It reuses the memory of the last cut that was dropped, if there is one.
func (b *bundle) add(slope []float64, offset float64) {
	n := len(b.cuts)
	b.cuts = slices.Grow(b.cuts, 1)[:n+1]
	c := &b.cuts[n]
	c.slope, c.offset = append(c.slope[:0], slope...), offset
	c.difference = linalg.Zeros(c.difference, len(slope))
}

// step replaces the model by the convex combination of itself and the cuts that raises the dual value most. With the
// weights λ, the gain is Σ λ_j·excess_j − ‖Σ λ_j·difference_j‖²/(2·weight). Working with differences from the model
// keeps both terms accurate as they become small.
func (b *bundle) step(m *Model, x []float64, weight float64) {
	n := len(b.cuts) + 1 // The model is the last piece, and its row of the Gram matrix is zero.
	b.lambda, b.excess, b.gram = linalg.Zeros(b.lambda, n), linalg.Zeros(b.excess, n), linalg.Zeros(b.gram, n*n)
	for i, c := range b.cuts {
		floats.SubTo(c.difference, c.slope, m.Slope)
		b.excess[i] = c.offset - m.Offset + floats.Dot(c.difference, x)
		for j, d := range b.cuts[:i+1] {
			g := floats.Dot(c.difference, d.difference) / weight
			b.gram[i*n+j], b.gram[j*n+i] = g, g
		}
	}
	b.solver.Solve(b.lambda, b.gram, b.excess)

	offset := m.Offset
	for i, c := range b.cuts {
		m.Offset += b.lambda[i] * (c.offset - offset)
		floats.AddScaled(m.Slope, b.lambda[i], c.difference)
		floats.AddScaled(x, -b.lambda[i]/weight, c.difference)
	}
	if len(b.cuts) > b.capacity {
		b.dropLeastUsed()
	}
}

// dropLeastUsed drops the cut with the least weight in the last step, and the oldest such cut if there is a tie. It
// never drops the newest. The model still includes what the dropped cut contributed.
func (b *bundle) dropLeastUsed() {
	last := len(b.cuts) - 1
	i := floats.MinIdx(b.lambda[:last])
	dropped := b.cuts[i]
	copy(b.cuts[i:], b.cuts[i+1:])
	b.cuts[last] = dropped
	b.cuts = b.cuts[:last]
}
