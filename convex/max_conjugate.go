package convex

import (
	"math"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// maxDual is a maximum in coordinates that split into curved ones, where the
// quadratic is ½‖x‖², and flat ones, where it is 0. With the pieces b_j split
// into (u_j, v_j), and z into (u, v),
//
//	f*(z) = min ½‖u − Σλ_j u_j‖² − Σλ_j c_j  subject to  Σλ_j v_j = v
//
// over the unit simplex.
type maxDual struct {
	rank                 int       // the number of curved coordinates, which come first
	pieces               []float64 // the (u_j, v_j) end to end
	curvedGram, flatGram []float64

	z, rest        []float64 // rest is z − Σλ_j (u_j, v_j)
	x              []float64 // the flat coordinates of the point that attains the supremum
	before         []float64 // the flat part of the previous rest
	gram, constant []float64
}

func (f *maximum) newDual() *maxDual {
	k, m := len(f.constant), f.dim
	d := &maxDual{pieces: f.linear}
	if f.curved != nil {
		w := f.curved.whitening()
		d.rank, d.pieces = w.Rank, make([]float64, k*m)
		for j := range k {
			w.Whiten(d.pieces[j*m:][:m], f.piece(j))
		}
	}
	d.curvedGram, d.flatGram, d.gram = make([]float64, k*k), make([]float64, k*k), make([]float64, k*k)
	for i := range k {
		for j := range k {
			a, b := d.pieces[i*m:][:m], d.pieces[j*m:][:m]
			d.curvedGram[i*k+j] = linalg.Dot(a[:d.rank], b)
			d.flatGram[i*k+j] = linalg.Dot(a[d.rank:], b[d.rank:])
		}
	}
	d.z, d.rest, d.constant = make([]float64, m), make([]float64, m), make([]float64, k)
	d.x, d.before = make([]float64, m-d.rank), make([]float64, m-d.rank)
	return d
}

func (f *maximum) Conjugate(z, near []float64) float64 {
	if f.dual == nil {
		f.dual = f.newDual()
	}
	d := f.dual
	scale := linalg.MaxAbs(f.linear) + linalg.MaxAbs(z)
	if f.curved == nil {
		copy(d.z, z)
		copy(d.x, near)
	} else {
		w := f.curved.whitening()
		w.Whiten(d.z, z)
		for k, i := range w.Order[d.rank:] {
			d.x[k] = near[i]
		}
		scale += f.curved.gradientRounding(near)
	}
	for j, c := range f.constant {
		d.constant[j] = c + linalg.Dot(d.z[:d.rank], d.pieces[j*f.dim:])
	}
	if d.rank == f.dim {
		f.solveWeights(d.curvedGram, d.constant)
		return f.dualValue()
	}
	if !(f.projectFlat() <= dualSlack(scale, near)) {
		return math.Inf(1)
	}
	// Rounding may leave a part of z outside the convex hull. Adding its inner product with near keeps the
	// Fenchel–Young inequality tight there.
	outside := linalg.Dot(d.x, d.rest[d.rank:])
	if !f.constrain() {
		return math.NaN()
	}
	return f.dualValue() + outside
}

// solveWeights solves for λ and updates rest.
func (f *maximum) solveWeights(gram, linear []float64) {
	d := f.dual
	f.solver.Solve(f.lambda, gram, linear)
	copy(d.rest, d.z)
	for j, weight := range f.lambda {
		linalg.AddScaled(d.rest, -weight, d.pieces[j*f.dim:][:f.dim])
	}
}

// dualValue is the Lagrangian, whose error is of second order in that of λ.
func (f *maximum) dualValue() float64 {
	d := f.dual
	return linalg.Dot(d.rest[:d.rank], d.rest)/2 - linalg.Dot(f.lambda, f.constant) + linalg.Dot(d.x, d.rest[d.rank:])
}

// projectFlat moves v to the nearest point in the hull of the v_j. It leaves
// the difference in rest and returns its size.
func (f *maximum) projectFlat() float64 {
	d := f.dual
	for j := range f.heights {
		f.heights[j] = linalg.Dot(d.z[d.rank:], f.flat(j))
	}
	f.solveWeights(d.flatGram, f.heights)
	linalg.AddScaled(d.z[d.rank:], -1, d.rest[d.rank:])
	return linalg.MaxAbs(d.rest[d.rank:])
}

// constrain enforces Σλ_j v_j = v by the method of multipliers, with x as the
// multiplier, and reports whether it succeeded. The penalty stays moderate, so
// that rounding in it cannot hide the constants.
func (f *maximum) constrain() bool {
	d := f.dual
	scale := max(math.Sqrt(linalg.MaxAbs(d.flatGram)), linalg.MaxAbs(f.linear), 1e-100)
	heights := linalg.MaxAbs(d.constant) + linalg.MaxAbs(d.curvedGram) + 1e-3*scale*linalg.MaxAbs(d.x) + 1e-100
	miss := math.Inf(1)
	for round := range 30 + 10*len(f.constant) {
		penalty := heights / (scale * scale) * math.Pow10(min(2*round+2, 6))
		copy(d.gram, d.curvedGram)
		linalg.AddScaled(d.gram, penalty, d.flatGram)
		for j, c := range d.constant {
			f.heights[j] = c + linalg.Dot(d.x, f.flat(j)) + penalty*linalg.Dot(d.z[d.rank:], f.flat(j))
		}
		copy(d.before, d.rest[d.rank:])
		f.solveWeights(d.gram, f.heights)
		miss = linalg.MaxAbs(d.rest[d.rank:])
		linalg.AddScaled(d.x, penalty, d.rest[d.rank:])
		stalled := round > 0 && linalg.Distance(d.before, d.rest[d.rank:]) <= 1e-3*miss+1e-13*scale
		if miss <= 16*linalg.Epsilon*scale || stalled && (miss <= 1e-12*scale || !f.skipRounds(scale)) {
			break
		}
	}
	return miss <= 1e-10*scale
}

func (f *maximum) flat(j int) []float64 { return f.dual.pieces[j*f.dim+f.dual.rank : (j+1)*f.dim] }

// skipRounds does the work of many rounds in which λ would not change: it moves x
// along rest until another piece reaches the top. It reports whether any does.
func (f *maximum) skipRounds(scale float64) bool {
	d := f.dual
	direction := d.rest[d.rank:]
	for j, c := range f.constant {
		f.heights[j] = c + linalg.Dot(d.rest[:d.rank], d.pieces[j*f.dim:]) + linalg.Dot(d.x, f.flat(j))
	}
	top := linalg.Dot(f.lambda, f.heights)
	topRate := linalg.Dot(direction, d.z[d.rank:]) - linalg.Dot(direction, direction)
	length := math.Inf(1)
	for j, height := range f.heights {
		if gain := linalg.Dot(direction, f.flat(j)) - topRate; f.lambda[j] == 0 && gain > 64*linalg.Epsilon*scale*scale {
			length = min(length, max(top-height, 0)/gain)
		}
	}
	if math.IsInf(length, 1) {
		return false
	}
	linalg.AddScaled(d.x, length, direction)
	return true
}
