package central

import (
	"context"
	"math"

	"github.com/dyksim/dyksim/internal/linalg"
)

// overlap is the gap, relative to 1 + ‖x‖, that rounding may leave between sets
// that meet.
const overlap = 1e-12

// separation adds up the constraints' forces. Each defines a halfspace that
// holds its set, so every feasible x′ has ⟨normal, x′ − x⟩ ≤ −margin.
func (n *newton) separation(size float64) (margin, normalLength float64) {
	normal, forces := n.curved, 0.0
	clear(normal)
	for _, b := range n.blocks {
		if b.role(b) != constraint {
			continue
		}
		b.addTransposed(normal, b.force)
		margin += b.value(b)
		for r, y := range b.force {
			forces += math.Abs(y) * b.norms[r]
		}
	}
	return margin - overlap*(1+size)*forces, linalg.Norm(normal) + linalg.Epsilon*forces
}

// provenDistance returns a lower bound on the distance from x to any feasible
// point. It is no proof when a block is opaque, since that need not be a set.
func (n *newton) provenDistance(size float64) float64 {
	if margin, length := n.separation(size); margin > 0 {
		return margin / length
	}
	return 0
}

// disjoint decides a case that the rounds left open, by minimising the sum of
// the squared distances to the sets. They are disjoint if its gradient vanishes
// while the distances do not. Sets that only touch fail this test, and so do
// sets less than about 1e-8 apart.
func (n *newton) disjoint(ctx context.Context) bool {
	size := n.size() + linalg.Norm(n.center)
	sets := &objective{dim: n.dim, modulus: 1}
	for _, b := range n.blocks {
		if b.role(b) == constraint {
			clear(b.multiplier)
			sets.blocks = append(sets.blocks, b)
		}
	}
	n.rebase()
	sets.center = n.x
	f := newNewton(sets, n.x)
	stiffness := maxStiffness
	if sets.hasOpaque() {
		stiffness = maxOpaqueStiffness / 100
	}
	for _, b := range sets.blocks {
		b.stiffness = stiffness
	}
	for range 20 {
		f.minimize(ctx, 0)
		margin, length := f.separation(size)
		if !(margin > 0) {
			return false
		}
		rounding := 64 * linalg.Epsilon * size * stiffness * float64(len(sets.blocks))
		if margin > 1e-2*size*length && length <= rounding && f.residual().largest > 1e-9*size {
			return true
		}
		f.rebase()
		copy(sets.center, f.x)
	}
	return false
}
