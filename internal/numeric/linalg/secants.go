package linalg

import "gonum.org/v1/gonum/floats"

// Secants is limited-memory BFGS with a given initial Hessian H. It corrects a step computed with H, using the
// curvature observed over the last few steps, and needs no extra solve with H.
type Secants struct {
	pairs [8]secant
	count int // of the pairs since Forget; the latest is still open
}

// secant is a step, the fall of the residual over it, and H⁻¹ times that fall.
type secant struct {
	step, fall, solved      []float64
	curvature, scale, share float64
}

// Forget must be called when H or the objective changes, or a step is shortened.
func (s *Secants) Forget() { s.count = 0 }

func (s *Secants) back(age int) *secant { return &s.pairs[(s.count-1-age)%len(s.pairs)] }

// Correct replaces step, which is H⁻¹·residual, by a better one. The residual is minus the gradient.
func (s *Secants) Correct(step, residual []float64) {
	if s.count > 0 {
		p := s.back(0)
		floats.Sub(p.fall, residual)
		floats.Sub(p.solved, step)
		p.curvature = Dot(p.step, p.fall)
		p.scale = p.curvature / Dot(p.fall, p.solved)
		if !(p.curvature > 0 && p.scale > 0) {
			s.Forget()
		}
	}
	s.count++
	open, known := s.back(0), min(s.count, len(s.pairs))-1
	open.fall, open.solved = append(open.fall[:0], residual...), append(open.solved[:0], step...)
	rest := append(open.step[:0], residual...)
	scale := 1.0
	for age := 1; age <= known; age++ {
		p := s.back(age)
		// H is scaled by the stiffest pair, since a step that is too long does more harm.
		if age == 1 || p.scale < scale {
			scale = p.scale
		}
		p.share = Dot(p.step, rest) / p.curvature
		AddScaled(rest, -p.share, p.fall)
		AddScaled(step, -p.share, p.solved)
	}
	floats.Scale(scale, step)
	for age := known; age >= 1; age-- {
		p := s.back(age)
		AddScaled(step, p.share-Dot(p.fall, step)/p.curvature, p.step)
	}
	open.step = append(rest[:0], step...)
}
