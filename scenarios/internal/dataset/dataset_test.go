package dataset

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func wantEqual[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 1e-12)); diff != "" {
		t.Errorf("%s differs (-want +got):\n%s", what, diff)
	}
}

// oneFeature returns the rows (feature, target).
func oneFeature(rows ...[]float64) *convex.Data {
	start, values, targets := []int{0}, []float64{}, []float64{}
	for r, row := range rows {
		start, values, targets = append(start, r+1), append(values, row[0]), append(targets, row[1])
	}
	return must(convex.NewData(1, start, make([]int32, len(rows)), values, targets))
}

// counting returns the rows (i, i mod 2), for i from 1.
func counting(count int) (rows [][]float64) {
	for i := 1; i <= count; i++ {
		rows = append(rows, []float64{float64(i), float64(i % 2)})
	}
	return rows
}

func sorted(rows [][]float64) [][]float64 {
	return slices.SortedFunc(slices.Values(rows), slices.Compare)
}

// denseRows returns each row's features and then its target.
func denseRows(data *convex.Data) (rows [][]float64) {
	for r := range data.Rows() {
		columns, values, y := data.Row(r)
		row := make([]float64, data.Cols())
		for k, j := range columns {
			row[j] = values[k]
		}
		rows = append(rows, append(row, y))
	}
	return rows
}

func TestEverySplitKeepsTheRowsAndLeavesNoNodeEmpty(t *testing.T) {
	rows, random := counting(40), rand.New(rand.NewPCG(1, 2))
	for _, split := range []Split{{Blocks, 0}, {Shuffle, 0}, {ByLabel, 0}, {Dirichlet, 1e-9}, {Dirichlet, 1e9}} {
		for _, nodes := range []int{1, 7, 40} {
			p := split.Apply(oneFeature(rows...), nodes, random)
			var joined [][]float64
			for k := range nodes {
				part := denseRows(p.Part(k))
				if even := len(part) == 40/nodes || len(part) == 40/nodes+1; len(part) == 0 || split.Kind != Dirichlet && !even {
					t.Errorf("%v gives node %d of %d %d rows", split, k, nodes, len(part))
				}
				joined = append(joined, part...)
			}
			wantEqual(t, split.Kind+"'s set of rows", sorted(joined), rows)
			if nodes > 1 {
				wantEqual(t, "whether "+split.Kind+" keeps the order", cmp.Equal(joined, rows), split.Kind == Blocks)
			}
		}
	}
}

func TestASplitByLabelSortsTheRows(t *testing.T) {
	var got [][3]float64
	Split{Kind: ByLabel}.Apply(oneFeature(counting(40)...), 3, nil).CountLabels(func(node int, label Label, rows int) {
		got = append(got, [3]float64{float64(node), label.Low, float64(rows)})
	})
	wantEqual(t, "the list of counts", got, [][3]float64{{0, 0, 13}, {1, 0, 7}, {1, 1, 6}, {2, 1, 14}})
}

func TestManyTargetsAreLabelledByQuarter(t *testing.T) {
	wantEqual(t, "three values", labelsOf([]float64{5, 1, 5, 2}), labelList{{1, 1}, {2, 2}, {5, 5}})
	wantEqual(t, "twelve", labelsOf([]float64{12, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}),
		labelList{{1, 3}, {4, 6}, {7, 9}, {10, 12}})
	wantEqual(t, "with a tie", labelsOf([]float64{12, 1, 2, 3, 3, 5, 6, 7, 8, 9, 10, 11}),
		labelList{{1, 3}, {5, 6}, {7, 9}, {10, 12}})
}

// A node's proportion of a label is Beta(α, (n − 1)α), and independent of the other label's.
func TestDirichletProportionsHaveTheirMeanAndVariance(t *testing.T) {
	const nodes, perLabel, draws = 4, 200, 2000
	targets, random := slices.Repeat([]float64{0, 1}, perLabel), rand.New(rand.NewPCG(1, 2))
	for _, alpha := range []float64{0.1, 0.5, 5} {
		held := [2][]float64{make([]float64, draws), make([]float64, draws)}
		for draw := range draws {
			for r, owner := range dirichletOwners(targets, nodes, alpha, random) {
				if owner == draw%nodes {
					held[r%2][draw] += 1.0 / perLabel
				}
			}
		}
		mean, variance := stat.MeanVariance(held[0], nil)
		want, correlation := 0.25*0.75/(nodes*alpha+1), stat.Correlation(held[0], held[1], nil)
		if math.Abs(mean-0.25) > 0.025 || math.Abs(variance/want-1) > 0.12 || math.Abs(correlation) > 0.08 {
			t.Errorf("alpha %v: mean %v, variance %v and correlation %v, want 0.25, %v and 0",
				alpha, mean, variance, correlation, want)
		}
	}
}

func TestHoldOutPartitionsTheRowsInOrder(t *testing.T) {
	rows, random := counting(40), rand.New(rand.NewPCG(1, 2))
	parts := must(HoldOut(oneFeature(rows...), 0.24, random))
	train, test := denseRows(parts.Train), denseRows(parts.Test)
	wantEqual(t, "the number of test rows", len(test), 10)
	wantEqual(t, "the union", sorted(slices.Concat(train, test)), rows)
	wantEqual(t, "the order", slices.Concat(train, test), slices.Concat(sorted(train), sorted(test)))
	for _, fraction := range []float64{0.001, 0.999} {
		if _, err := HoldOut(oneFeature(rows...), fraction, random); err == nil {
			t.Errorf("%v leaves one part empty, but was accepted", fraction)
		}
	}
}

func TestTablesShareOneScalingOfTheirDistinctTrainingRows(t *testing.T) {
	low := Rows{Train: oneFeature([]float64{1, 4}, []float64{3, 7}), Test: oneFeature([]float64{104, 4})}
	high := Rows{Train: oneFeature([]float64{5, 2}, []float64{7, 2})}
	got := must(Encode([]Table{
		{Rows: low, Features: 2, Classes: true, Intercept: true},
		{Rows: high, Features: 1},
		{Rows: low, Features: 1, Repeated: true},
	}, true))
	unit := 1 / math.Sqrt(5) // 1, 3, 5 and 7 have mean 4 and variance 5
	wantEqual(t, "the first table", denseRows(got[0].Train), [][]float64{{-3 * unit, 0, 1, -1}, {-unit, 0, 1, 1}})
	wantEqual(t, "its test row", denseRows(got[0].Test), [][]float64{{100 * unit, 0, 1, -1}})
	wantEqual(t, "the second table", denseRows(got[1].Train), [][]float64{{unit, 2}, {3 * unit, 2}})
	unscaled := must(Encode([]Table{{Rows: high, Features: 1}}, false))
	wantEqual(t, "the unscaled table", denseRows(unscaled[0].Train), denseRows(high.Train))
}

func TestGeneratedRowsFollowTheirModel(t *testing.T) {
	const rows, noise = 20000, 0.8
	g, stream := Generator{Rows: rows, Features: 3, Correlation: 0.6, Noise: noise}, engine.Seed{Base: 1}.Stream("data", 0)
	numbers := denseRows(must(g.Draw(stream, false)))
	all := mat.NewDense(rows, 4, slices.Concat(numbers...))
	a, y := all.Slice(0, rows, 0, 3), all.ColView(3)
	var covariance mat.SymDense
	stat.CovarianceMatrix(&covariance, a, nil)
	if !mat.EqualApprox(&covariance, mat.NewSymDense(3, []float64{1, 0.6, 0.36, 0.6, 1, 0.6, 0.36, 0.6, 1}), 0.03) {
		t.Errorf("the features' covariance is %v", mat.Formatted(&covariance))
	}
	var w, fit, residual mat.VecDense
	if err := w.SolveVec(a, y); err != nil {
		t.Fatal(err)
	}
	fit.MulVec(a, &w)
	residual.SubVec(y, &fit)
	wrong := 0.0
	for r, row := range denseRows(must(g.Draw(stream, true))) {
		if row[3]*fit.AtVec(r) < 0 {
			wrong++
		}
	}
	got := mat.NewVecDense(3, []float64{fit.Norm(2) / math.Sqrt(rows), residual.Norm(2) / math.Sqrt(rows), wrong / rows})
	if want := mat.NewVecDense(3, []float64{1, noise, math.Atan(noise) / math.Pi}); !mat.EqualApprox(got, want, 0.02) {
		t.Errorf("the signal, the noise and the share of wrong signs are %v, want %v",
			got.RawVector().Data, want.RawVector().Data)
	}
}
