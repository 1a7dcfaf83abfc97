package bundle1d

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/convex"
)

// pieces returns copies of the cuts that a model keeps.
func (m *Model) pieces() (kept []Model) {
	if m.kept != nil {
		for _, c := range m.kept.cuts {
			kept = append(kept, Model{Slope: slices.Clone(c.slope), Offset: c.offset})
		}
	}
	return kept
}

// minimiser minimises the greatest of some pieces + ½·weight·‖· − centre‖², and
// returns that greatest piece's value too.
func minimiser(t *testing.T, pieces []Model, centre []float64, weight float64) (x []float64, level float64) {
	var slopes [][]float64
	var offsets []float64
	for _, p := range pieces {
		slopes, offsets = append(slopes, p.Slope), append(offsets, p.Offset)
	}
	f, err := convex.MaxAffine(slopes, offsets)
	if err != nil {
		t.Fatal(err)
	}
	x = make([]float64, len(centre))
	return x, f.Prox(x, centre, 1/weight)
}

func TestAStepMinimisesOverTheKeptCutsAndDropsOneItDidNotNeed(t *testing.T) {
	drops := 0
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 0))
		point := func() []float64 { return []float64{r.NormFloat64(), r.NormFloat64(), r.NormFloat64()} }
		bowl, _ := convex.Quadratic([][]float64{{1, 0, 0}, {0, 4, 0}, {0, 0, 9}}, point(), 0)
		f, cuts, weight, centre := bowl.(convex.Subdifferentiable), 1+int(seed%5), 0.3+r.Float64(), point()
		m, x := Model{Slope: make([]float64, 3)}, slices.Clone(centre)
		m.KeepCuts(cuts)
		m.Start(f, x, weight)
		for step := range 8 {
			earlier := m.pieces()
			if len(earlier) != min(step+1, cuts-1) {
				t.Fatalf("seed %d: the model has %d earlier cuts after %d steps, with cuts = %d", seed,
					len(earlier), step, cuts)
			}
			given := []Model{{Slope: slices.Clone(m.Slope), Offset: m.Offset}, Cut(f, x, make([]float64, 3))}
			m.Improve(given[1], x, weight)
			want, level := minimiser(t, slices.Concat(given, earlier), centre, weight)
			if floats.Distance(x, want, 2) > 1e-7 || math.Abs(m.At(x)-level) > 1e-7 {
				t.Fatalf("seed %d, step %d: the model is %v at %v, want %v at %v", seed, step, m.At(x), x, level, want)
			}
			// While some cut lies idle below the model, none that counts may go.
			if len(earlier) == cuts-1 &&
				slices.ContainsFunc(earlier, func(c Model) bool { return c.At(x) < level-1e-6 }) {
				drops++
				without, _ := minimiser(t, slices.Concat(given, m.pieces()), centre, weight)
				if floats.Distance(x, without, 2) > 1e-7 {
					t.Fatalf("seed %d, step %d: a cut was dropped that moved x from %v to %v", seed, step, without, x)
				}
			}
		}
	}
	if drops < 50 {
		t.Errorf("only %d drops were tested", drops)
	}
}

func TestACutThatOverflowsIsNoStandstill(t *testing.T) {
	m, x := Model{Slope: []float64{0}}, []float64{1}
	if m.Improve(Model{Slope: []float64{1e200}}, x, 1); !math.IsNaN(x[0]) {
		t.Errorf("x = %v, want NaN", x[0])
	}
}
