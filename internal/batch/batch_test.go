package batch

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/calls"
	"github.com/dyksim/dyksim/internal/numeric/form"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// losses returns each kind of loss on sparse rows in dimension 3, with the weight 0.7.
func losses(rows int) map[string]convex.Subdifferentiable {
	r := rand.New(rand.NewPCG(1, 1))
	start, index, values, labels := []int{0}, []int32{}, []float64{}, []float64{}
	for range rows {
		for k := range int32(3) {
			if r.IntN(4) > 0 {
				index, values = append(index, k), append(values, r.NormFloat64())
			}
		}
		start, labels = append(start, len(index)), append(labels, float64(2*r.IntN(2)-1))
	}
	data := must(convex.NewData(3, start, index, values, labels))
	finite := func(f convex.Function, err error) convex.Subdifferentiable {
		return must(f, err).(convex.Subdifferentiable)
	}
	return map[string]convex.Subdifferentiable{
		"squares": finite(convex.LeastSquares(data, 0.7)), "huber": finite(convex.Huber(data, 0.7, 0.5)),
		"logistic": finite(convex.Logistic(data, 0.7)), "hinge": finite(convex.Hinge(data, 0.7)),
		"absolute": finite(convex.Absolute(data, 0.7)),
	}
}

var point = []float64{0.3, -1.1, 0.6}

// The mean of many estimates must lie within five standard errors of the whole value and gradient. A batch of all rows
// must have no error at all, which shows that no row is drawn twice.
func TestSamplesAreUnbiased(t *testing.T) {
	const rows, draws = 40, 10000
	for name, f := range losses(rows) {
		want, got := make([]float64, 4), make([]float64, 4)
		want[3] = f.Subgradient(want[:3], point)
		for _, size := range []int{1, 7, rows} {
			s, source := NewSampler(f), rand.NewPCG(2, 2)
			var sum, squares [4]float64
			for range draws {
				got[3] = s.Subgradient(got[:3], point, size, source)
				for k, v := range got {
					sum[k], squares[k] = sum[k]+v-want[k], squares[k]+(v-want[k])*(v-want[k])
				}
			}
			for k := range sum {
				if math.Abs(sum[k]) > 5*math.Sqrt(squares[k])+1e-9 || size == rows && squares[k] > 1e-20 {
					t.Errorf("%s, batch %d: entry %d is off by %g on average", name, size, k, sum[k]/draws)
				}
			}
		}
	}
}

func TestBlocksAddUpToTheLossAndAreCounted(t *testing.T) {
	for name, f := range losses(41) {
		counts := &calls.Counts{}
		standIn := new(calls.Counter).StandIn(f, calls.Tally{Counts: counts})
		blocks := Blocks(standIn, 10, rand.NewPCG(3, 3))
		before := f.(form.Laborious).Work()
		want, got, one := make([]float64, 4), make([]float64, 4), make([]float64, 4)
		for _, block := range blocks {
			one[3] = block.(convex.Subdifferentiable).Subgradient(one[:3], point)
			floats.Add(got, one)
			if rows := Rows(block); rows != 8 && rows != 9 {
				t.Errorf("%s: a block has %d rows", name, rows)
			}
		}
		if f.(form.Laborious).Work() == before {
			t.Errorf("%s: the work of the blocks is not counted", name)
		}
		if want[3] = f.Subgradient(want[:3], point); !floats.EqualApprox(got, want, 1e-12) {
			t.Errorf("%s: the blocks add up to %v, want %v", name, got, want)
		}
		NewSampler(standIn).Subgradient(one[:3], point, 4, rand.NewPCG(4, 4))
		if counts.Totals != (calls.Totals{Gradients: 5 + 1, RowsRead: 41 + 4}) {
			t.Errorf("%s: the counts are %+v", name, counts.Totals)
		}
	}
}

// The rows are 1, 2 and 3, so n·L_max is 3·9·weight for squares, and a quarter of that for the logistic loss.
func TestTheNoiseSmoothnessRunsFromThatOfOneRowToZero(t *testing.T) {
	data := must(convex.NewData(1, []int{0, 1, 2, 3}, []int32{0, 0, 0}, []float64{1, 3, 2}, []float64{1, -1, 1}))
	for f, one := range map[convex.Function]float64{
		must(convex.LeastSquares(data, 2)): 54, must(convex.Huber(data, 2, 0.1)): 54,
		must(convex.Logistic(data, 2)): 13.5, must(convex.Hinge(data, 2)): 0, must(convex.Absolute(data, 2)): 0,
	} {
		for k, want := range []float64{one, one / 4, 0} {
			if got := NewSampler(f).NoiseSmoothness(k + 1); math.Abs(got-want) > 1e-12 {
				t.Errorf("%T with a batch of %d: got %g, want %g", f, k+1, got, want)
			}
		}
	}
}
