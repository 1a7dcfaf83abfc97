package dykstra

import "github.com/dyksim/dyksim/algorithms/bundle1d"

// improveModels is Algorithm 3.10, with the paper's line numbers, for a set within
// V4. The model f_{i,n,w} is t.dual, and the centre [x̄ − v_H]_i is x_i + z_i.
//
// The paper gives a node one function. Here it may have several, which step in turn.
func (s *state) improveModels(set ...int) {
	for _, i := range set { // line 1: for each i in S_{n,w}
		x, weight, terms := s.x(i), s.nodes[i].weight, s.termsOf(i)
		for k := range terms {
			t := &terms[k]
			if t.cuts == nil { // it has a prox, and so no model
				s.minimiseInTurn(terms[k:k+1], x, weight)
				continue
			}
			if t.cuts.blocks != nil {
				t = t.cuts.blocks.next()
			}
			before := t.dualValue()
			copy(s.before, x)
			y, yWeight := x, weight
			if t.split != nil { // g(Ax) has its model on y (section 3.5)
				t.project(x, weight, s.scratch)
				y, yWeight = t.argument(x, weight)
			}

			// Line 2: f̃ is the cut of f at x_i.
			cut := bundle1d.Cut(t.cuts.f, y, s.scratch[:len(y)])
			// Line 3: x_i becomes x⁺, which minimises max{model, f̃} + ½‖· − centre‖².
			// Lines 4 and 5: the model becomes the affine function with the same
			// solutions. Its value at x⁺ is that maximum. (Line 4 of the paper has the
			// old model's value there, which is a misprint; see docs/paper.md.)
			// Line 6: z_i is the model's slope, and so becomes z⁺.
			t.dual.Improve(cut, y, yWeight)

			t.recordPoint(x)
			s.step.addMove(moveBetween(s.before, x), weight)
			s.step.addChange(t.dualValue(), before)
		}
	}
	// Line 8: the models of all other nodes stay as they are.
}
