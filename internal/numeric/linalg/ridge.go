package linalg

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Ridge solves (shift·I + Aᵀ·diag(weights)·A)x = b. It factors the smaller of
// the two Gram matrices, or runs conjugate gradients when that is too large.
type Ridge struct {
	// Adaptive lets the solver switch to an eigendecomposition if the shift keeps changing, instead of factoring the
	// matrix for each shift. The last bits of x then depend on which systems were solved before.
	Adaptive bool

	a       *Packed
	shift   float64
	weights []float64

	gram, factor []float64
	factorings   int // of this gram
	spectrum     *Spectrum

	rowGram []float64 // AAᵀ, when A is wide
	roots   []float64 // √weights, when A is wide
	scratch []float64
	cg      CG

	byRows, rowDiagonal, columns []float64 // scratch for SolveByRows
}

// NewRidge returns a solver for a. Call Prepare before Solve.
func NewRidge(a *Packed) *Ridge {
	return &Ridge{a: a, shift: math.NaN(), weights: make([]float64, a.Rows())}
}

// Prepare sets the system. It keeps the current weights, and so their Gram matrix, if each is within a relative
// distance staleness of the new one.
func (s *Ridge) Prepare(shift float64, weights []float64, staleness float64) {
	if math.IsNaN(s.shift) || !s.near(weights, staleness) {
		s.setWeights(weights)
	}
	s.SetShift(shift)
}

func (s *Ridge) setWeights(weights []float64) {
	copy(s.weights, weights)
	s.shift, s.factorings, s.spectrum = math.NaN(), 0, nil
	switch {
	case !s.a.GramIsAffordable():
	case s.a.Rows() < s.a.Cols:
		s.formWide()
	default:
		s.gram = Zeros(s.gram, s.a.Cols*s.a.Cols)
		s.a.AddGram(s.gram, weights)
	}
}

// SetShift changes the shift of a prepared system.
func (s *Ridge) SetShift(shift float64) {
	if shift == s.shift {
		return
	}
	s.shift = shift
	if !s.a.GramIsAffordable() {
		s.precondition()
		return
	}
	n := s.side()
	if s.Adaptive && s.spectrum == nil && s.factorings >= SpectrumCost && n > 0 {
		s.spectrum = NewSpectrum(s.gram, n)
		s.a.Work += SpectrumCost * s.FactorWork()
	}
	if !s.bySpectrum() {
		s.factor = append(s.factor[:0], s.gram...)
		AddToDiagonal(s.factor, n, shift)
		blockedCholesky(s.factor, n)
		s.factorings++
		s.a.Work += s.FactorWork()
	}
}

func (s *Ridge) side() int { return min(s.a.Rows(), s.a.Cols) }

// FactorWork returns the work of factoring the Gram matrix, in the units of [Packed].
func (s *Ridge) FactorWork() int64 {
	n := int64(s.side())
	return n * n * (n + 50) / 8
}

func (s *Ridge) bySpectrum() bool {
	return s.spectrum != nil && s.spectrum.Condition(s.shift) <= MaxCondition
}

// solveGram replaces b by (shift·I + gram)⁻¹b.
func (s *Ridge) solveGram(b []float64) {
	n := s.side()
	s.a.Work += int64(2 * n * n)
	if s.bySpectrum() {
		s.spectrum.Solve(b[:n], s.shift)
	} else {
		solveBlockedCholesky(s.factor, n, b)
	}
}

func (s *Ridge) near(weights []float64, staleness float64) bool {
	for r, w := range weights {
		if !(math.Abs(w-s.weights[r]) <= staleness*w) {
			return false
		}
	}
	return true
}

// formWide sets gram to SAAᵀS, with S = diag(√weights).
func (s *Ridge) formWide() {
	n := s.a.Rows()
	if s.rowGram == nil {
		s.rowGram, s.gram = s.a.RowGram(), make([]float64, n*n)
		s.roots, s.scratch = make([]float64, n), make([]float64, n)
	}
	for i, w := range s.weights {
		s.roots[i] = math.Sqrt(w)
		for j := range i + 1 {
			s.gram[i*n+j] = s.roots[i] * s.rowGram[i*n+j] * s.roots[j]
		}
	}
}

// precondition keeps the diagonal in scratch. A wide system goes without: most
// of its eigenvalues equal shift, and scaling would scatter them.
func (s *Ridge) precondition() {
	s.scratch = Resize(s.scratch, s.a.Cols)
	for j := range s.scratch {
		s.scratch[j] = s.shift
	}
	if s.a.Rows() >= s.a.Cols {
		s.a.AddGramDiagonal(s.scratch, s.weights)
	}
}

// Solve replaces b by x. An ill-conditioned or large system is solved only
// roughly, so callers refine.
func (s *Ridge) Solve(b []float64) {
	switch {
	case !s.a.GramIsAffordable():
		s.cg.Solve(b, s.scratch, 1e-8, 1000, func(dst, x []float64) {
			clear(dst)
			AddScaled(dst, s.shift, x)
			s.a.AddGramProduct(dst, s.weights, x)
		})
	case s.a.Rows() < s.a.Cols:
		s.solveWide(b)
	default:
		s.solveGram(b)
	}
}

// SuitsRows reports whether SolveByRows can take the place of Solve, for a Gram matrix with at most the given trace.
func (s *Ridge) SuitsRows(shift, trace float64) bool {
	return s.a.Rows() < s.a.Cols && !s.a.GramIsAffordable() && trace < 1e9*shift
}

// SolveByRows is a rough Solve that runs conjugate gradients on the small system of Woodbury's identity, whose vectors
// have one entry for each row. norms holds the lengths of the rows. The identity magnifies the relative residual by
// about trace/shift at most, and the tolerance allows for that, so that x gains at least two digits.
func (s *Ridge) SolveByRows(b, norms []float64) {
	n := s.a.Rows()
	s.roots, s.byRows, s.rowDiagonal = Resize(s.roots, n), Resize(s.byRows, n), Resize(s.rowDiagonal, n)
	trace := 0.0
	for r, weight := range s.weights {
		own := weight * norms[r] * norms[r]
		s.roots[r], s.rowDiagonal[r], trace = math.Sqrt(weight), s.shift+own, trace+own
	}
	y := s.byRows
	s.a.Apply(y, b)
	floats.Mul(y, s.roots)
	s.cg.Solve(y, s.rowDiagonal, 0.01*s.shift/(s.shift+trace), 1000, func(dst, v []float64) {
		s.columns = Zeros(s.columns, s.a.Cols)
		s.a.AddTransposed(s.columns, floats.MulTo(dst, v, s.roots))
		s.a.Apply(dst, s.columns)
		floats.Mul(dst, s.roots)
		AddScaled(dst, s.shift, v)
	})
	floats.Mul(y, s.roots)
	floats.Scale(-1, y)
	s.a.AddTransposed(b, y)
	floats.Scale(1/s.shift, b)
}

// solveWide uses Woodbury's identity: shift·x = b − AᵀS(shift·I + SAAᵀS)⁻¹SAb.
func (s *Ridge) solveWide(b []float64) {
	y := s.scratch
	s.a.Apply(y, b)
	floats.Mul(y, s.roots)
	s.subtractSolved(b, y)
	for j := range b {
		b[j] /= s.shift
	}
}

// subtractSolved takes AᵀS(shift·I + SAAᵀS)⁻¹y from dst, and overwrites y.
func (s *Ridge) subtractSolved(dst, y []float64) {
	s.solveGram(y)
	for r, root := range s.roots {
		y[r] *= -root
	}
	s.a.AddTransposed(dst, y)
}

// Stiff reports whether Solve might lose all accuracy on a system whose Gram matrix has the given trace. That happens
// with a small shift, because Woodbury's identity divides its rounding error by the shift.
func (s *Ridge) Stiff(shift, trace float64) bool {
	return s.a.Rows() < s.a.Cols && s.a.GramIsAffordable() && trace > 1e15*shift
}

// SolveStiff replaces c by the x of a Stiff system for b = c − Aᵀy. It does not divide
// Aᵀy by the shift: with d = c/shift, x = d − AᵀS(shift·I + SAAᵀS)⁻¹(SAd + S⁻¹y).
func (s *Ridge) SolveStiff(c, y []float64) {
	for r, root := range s.roots {
		if root == 0 {
			s.a.AddRow(c, -y[r], r)
		}
	}
	floats.Scale(1/s.shift, c)
	v := s.scratch
	s.a.Apply(v, c)
	for r, root := range s.roots {
		v[r] *= root
		if root > 0 {
			v[r] += y[r] / root
		}
	}
	s.subtractSolved(c, v)
}
