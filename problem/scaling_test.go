package problem_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/problem"
)

// denseData makes a data set whose rows are each a target followed by the features.
func denseData(table [][]float64) *convex.Data {
	start, cols := []int{0}, len(table[0])-1
	var index []int32
	var value, target []float64
	for _, row := range table {
		for j, v := range row[1:] {
			if v != 0 {
				index, value = append(index, int32(j)), append(value, v)
			}
		}
		start, target = append(start, len(value)), append(target, row[0])
	}
	data, err := convex.NewData(cols, start, index, value, target)
	if err != nil {
		panic(err)
	}
	return data
}

func fitting(lambda float64, functions ...convex.Function) *problem.Problem {
	p := single(make([]float64, functions[0].(interface{ Dim() int }).Dim()), functions...)
	p.Lambda = &lambda
	return p
}

// hourly has nine readings, with the features offset + scale·k and 1.
func hourly(offset, scale float64) (table [][]float64) {
	for k, level := range []float64{10.1, 10.4, 11.1, 11.5, 11.9, 12.6, 13.0, 13.4, 14.1} {
		table = append(table, []float64{level, offset + scale*float64(k), 1})
	}
	return table
}

// About k = 4 the sums are Σ(k − 4)² = 60 and Σ(k − 4)y = 29.9, and the mean level is 108.1/9. So the slope is 29.9/60
// for each hour, and half the sum of the squared residuals is 0.0343611….
func TestALineIsFittedWhateverTheScaleAndOffsetOfItsFeature(t *testing.T) {
	const value = (1313.37 - 108.1*108.1/9 - 29.9*29.9/60) / 2
	for _, c := range [][2]float64{{0, 1}, {1.7e9, 3600}, {1.7e12, 1}, {0, 1e-12}, {0, 1e15}, {-1e6, 0.125}} {
		offset, scale := c[0], c[1]
		got := solve(t, fitting(0, must(convex.LeastSquares(denseData(hourly(offset, scale)), 1))))
		slope := 29.9 / 60 / scale
		intercept := 108.1/9 - slope*(offset+4*scale)
		if got.X == nil || math.Abs(got.Value-value) > 1e-11 || math.Abs(got.X[0]/slope-1) > 1e-12 ||
			math.Abs(got.X[1]-intercept) > got.Accuracy+1e-15*math.Abs(intercept) {
			t.Errorf("offset %g, scale %g: got %+v, want %v at (%v, %v)", offset, scale, got, value, slope, intercept)
		}
	}
}

// With a regulariser the offset changes the problem. Its solution follows from the normal equations, which are
// written here about the mean time so that nothing cancels.
func TestARegularisedLineIsFittedToUnixTimes(t *testing.T) {
	const mean, spread, covariance, level = 1.7e9 + 4*3600, 60 * 3600 * 3600, 29.9 * 3600, 108.1 / 9
	for _, lambda := range []float64{3, 1e-3, 1e-9, 1e-13} {
		got := solve(t, fitting(lambda, must(convex.LeastSquares(denseData(hourly(1.7e9, 3600)), 1))))
		pull := 9 * lambda / (9 + lambda)
		slope := (covariance + pull*mean*level) / (spread + lambda + pull*mean*mean)
		intercept := 9 / (9 + lambda) * (level - slope*mean)
		if off := math.Hypot(got.X[0]-slope, got.X[1]-intercept); off > got.Accuracy+1e-12 ||
			got.Accuracy > 1e-4*(1+math.Abs(intercept)) {
			t.Errorf("λ = %g: got %+v, want (%v, %v)", lambda, got, slope, intercept)
		}
	}
}

// Each row has two features, and one of two groups, whose indicator columns add up to a hidden intercept.
// Whole numbers and powers of 2 make the distorted data exactly equivalent to the plain.
func TestEveryLossHasTheSameOptimalValueOnDistortedFeatures(t *testing.T) {
	losses := map[string]func(*convex.Data, float64) (convex.Function, error){
		"squares": convex.LeastSquares, "absolute": convex.Absolute, "logistic": convex.Logistic, "hinge": convex.Hinge,
		"huber": func(d *convex.Data, w float64) (convex.Function, error) { return convex.Huber(d, w, 0.5) },
	}
	for seed := range uint64(4) {
		r := rand.New(rand.NewPCG(seed, 3))
		var plain, distorted [][]float64
		for range 60 {
			a, b, group, y := float64(r.IntN(100)), float64(r.IntN(100)), float64(r.IntN(2)), float64(2*r.IntN(2)-1)
			plain = append(plain, []float64{y, a, b, group, 1 - group})
			distorted = append(distorted, []float64{y, 1.7e9 + a, b * 0x1p-40, group, 1 - group})
			if seed%2 == 1 { // A redundant column leaves the value as it is, and the minimiser no longer unique.
				distorted[len(distorted)-1] = append(distorted[len(distorted)-1], 1)
			}
		}
		for name, loss := range losses {
			want := solve(t, fitting(0, must(loss(denseData(plain), 1))))
			got := solve(t, fitting(0, must(loss(denseData(distorted), 1))))
			if unique := want.X != nil && seed%2 == 0; math.Abs(got.Value-want.Value) > 1e-9 || (got.X != nil) != unique {
				t.Errorf("%s, seed %d: got %+v, want %+v", name, seed, got, want)
			}
		}
	}
}

// The bound on the slope is active, so the best intercept is the mean of what that slope leaves.
func TestConstraintsAndNormsApplyToTheOriginalCoordinates(t *testing.T) {
	fit := must(convex.LeastSquares(denseData(hourly(1.7e9, 3600)), 1))
	box := must(convex.Box(vector{0, math.Inf(-1)}, vector{1e-4, math.Inf(1)}))
	got := solve(t, fitting(0, fit, box))
	if want := 108.1/9 - 1e-4*(1.7e9+4*3600); got.X == nil || math.Abs(got.X[1]-want) > 1e-6 {
		t.Errorf("in a box: got %+v, want the intercept %v", got, want)
	}
	// An ℓ1 weight w adds w to the gradient in the slope, and −w to that in the intercept, which is negative.
	const w = 1e-6
	got = solve(t, fitting(0, fit, must(convex.L1(w, vector{0, 0}))))
	if want := (29.9*3600 - w*(1+1.7e9+4*3600)) / (60 * 3600 * 3600); got.X == nil || math.Abs(got.X[0]/want-1) > 1e-9 {
		t.Errorf("with a norm: got %+v, want the slope %v", got, want)
	}
}

func TestAQuadraticIsSolvedWhateverTheScalesOfItsCoordinates(t *testing.T) {
	got := solve(t, fitting(0, must(convex.Quadratic(matrix{{1e20, 0}, {0, 1}}, vector{-1e10, -2}, 0))))
	if got.X == nil || math.Abs(got.Value+2.5) > 1e-12 || math.Abs(got.X[1]-2) > 1e-12 {
		t.Errorf("got %+v, want −2.5 at (1e-10, 2)", got)
	}
}

// wide adds empty columns, so that the data is too large to orthogonalise.
func wide(table [][]float64) convex.Function {
	return must(convex.LeastSquares(denseData(table).Widened(20_000), 1))
}

func TestWideDataIsScaledByItsColumns(t *testing.T) {
	if got := solve(t, fitting(0, wide(hourly(0, 1e12)))); math.Abs(got.Value-0.0343611111) > 1e-9 {
		t.Errorf("the value is %v", got.Value)
	}
}

func TestThereIsNoReferenceWhereRoundingHidesWhetherAFeatureVaries(t *testing.T) {
	narrow := must(convex.LeastSquares(denseData(hourly(1e14, 1)), 1))
	for _, f := range []convex.Function{narrow, wide(hourly(1.7e9, 3600))} {
		_, err := problem.Solve(t.Context(), fitting(0, f))
		if !strings.Contains(fmt.Sprint(err), "standardize") || errors.Is(err, problem.ErrNoMinimizer) {
			t.Errorf("the error is %v", err)
		}
	}
}

// The third feature is a rounded combination of the other two. Fitting its rounding errors would lower the value.
func TestAFeatureThatIsRedundantUpToRoundingIsNotFitted(t *testing.T) {
	table := hourly(1.7e9, 3600)
	for k, row := range table {
		table[k] = append(row, row[1]/7+0.3)
	}
	got := solve(t, fitting(0, must(convex.LeastSquares(denseData(table), 1))))
	if got.X != nil || math.Abs(got.Value-0.0343611111) > 1e-9 {
		t.Errorf("got %+v, want many minimisers with the value 0.0343611", got)
	}
}
