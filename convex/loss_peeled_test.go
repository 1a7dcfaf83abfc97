package convex

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dyksim/dyksim/internal/numeric/form"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// wideTable returns rows that use few of the first 300 columns, so that some are peeled only after others. With
// dependent rows, it adds an empty row and a duplicate with the opposite label.
func wideTable(random *rand.Rand, dependent bool) *Data {
	a, target := &linalg.Sparse{Cols: linalg.Wide, Start: []int{0}}, []float64{}
	row := make([]float64, a.Cols)
	for range 100 {
		clear(row)
		for range 7 {
			row[random.IntN(300)] = 0.2 + random.Float64()
		}
		a.AppendRow(row)
		target = append(target, float64(2*random.IntN(2)-1))
	}
	if dependent {
		a.AppendRow(row)
		a.AppendRow(nil)
		target = append(target, -target[99], 1)
	}
	return &Data{a, target}
}

// At z = ∇f(x), the conjugate is ⟨z, x⟩ − f(x).
func TestThePeeledConjugateMeetsFenchelsEqualityAndAgreesWithNewton(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, kind := range []form.LossKind{form.Squares, form.Huber, form.Logistic} {
		for _, dependent := range []bool{false, true} {
			sum, _ := newLossSum(wideTable(random, dependent), form.Loss{Kind: kind, Weight: 0.7, Delta: 1.5})
			f := &smoothLoss{lossSum: sum}
			x, near, z := normalVector(random, f.Dim(), 1), normalVector(random, f.Dim(), 1), make([]float64, f.Dim())
			want := -f.Subgradient(z, x)
			want += linalg.Dot(z, x)
			got, work := f.Conjugate(z, near), f.Work()
			if !(math.Abs(got-want) <= 1e-11) || work > 20*f.passWork() || (f.peeled.core != nil) != dependent {
				t.Errorf("loss %d, dependent rows %v: got %v for the work %d, want %v", kind, dependent, got, work, want)
			}
			if slow := f.conjugateByNewton(z, x); !(math.Abs(got-slow) <= 1e-11) {
				t.Errorf("loss %d, dependent rows %v: got %v, and by Newton's method %v", kind, dependent, got, slow)
			}
			for _, column := range []int{int(f.columns[5]), f.Dim() - 1} { // z leaves the span of the rows.
				z[column] += 0.01
				if value, found := f.peeled.conjugate(&f.lossSum, z, near); found {
					t.Errorf("loss %d: got %v after a change in column %d, where the conjugate is infinite", kind, value, column)
				}
				z[column] -= 0.01
			}
			if kind != form.Squares { // The slopes leave their range.
				linalg.AddScaled(z, 9, z)
				if value, found := f.peeled.conjugate(&f.lossSum, z, near); found {
					t.Errorf("loss %d: got %v for slopes that are too steep", kind, value)
				}
			}
		}
	}
}

// The prox x satisfies p − x = t·∇f(x). The rows differ in length, and the last t is too large for SolveByRows.
func TestTheProxOnWideDataIsOptimalAndAgreesWithSolvingByColumns(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	data := &Data{features: &linalg.Sparse{Cols: 2000, Start: []int{0}}}
	for r := range 200 {
		row := make([]float64, data.Cols())
		for range 10 {
			row[random.IntN(len(row))] = float64(1+r%5) * random.Float64()
		}
		data.features.AppendRow(row)
		data.target = append(data.target, float64(2*random.IntN(2)-1))
	}
	for _, kind := range []form.LossKind{form.Squares, form.Huber, form.Logistic} {
		sum, _ := newLossSum(data, form.Loss{Kind: kind, Weight: 0.7, Delta: 1.5})
		f, x, gradient := &smoothLoss{lossSum: sum}, make([]float64, data.Cols()), make([]float64, data.Cols())
		at := normalVector(random, len(x), 1)
		value, work, gathered := f.Subgradient(gradient, at), f.Work(), sum
		gathered.spread = nil
		if f.spread == nil || value != f.Value(at) || value != gathered.Subgradient(x, at) ||
			!slices.Equal(x, gradient) || work != f.passWork() {
			t.Errorf("loss %d: gathering the used columns changes the value %v, the gradient or the work", kind, value)
		}
		for _, step := range []float64{0.01, 1, 1e5, 1e7} {
			p := normalVector(random, len(x), 1)
			f.Prox(x, p, step)
			f.Subgradient(gradient, x)
			linalg.AddScaled(gradient, 1/step, x)
			linalg.AddScaled(gradient, -1/step, p)
			if miss := linalg.MaxAbs(gradient); !(miss <= 1e-12) || f.prox.byRows != (step < 1e7) {
				t.Errorf("loss %d, t = %v: the gradient is off by %v, and byRows is %v", kind, step, miss, f.prox.byRows)
			}
			slow := &smoothLoss{lossSum: sum}
			slow.beginProx(p, step)
			slow.prox.minimize(200)
			if d := linalg.Distance(slow.prox.x, f.prox.x); !(d <= 1e-12*(1+step)) {
				t.Errorf("loss %d, t = %v: the two solutions are %v apart", kind, step, d)
			}
		}
	}
}
