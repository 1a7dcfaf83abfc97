package convex_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/numeric/convextest"
	"github.com/dyksim/dyksim/internal/numeric/form"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// tables are long enough for several blocks of rows, and reach each way of storing them.
func tables(s convextest.Source) map[string]*convex.Data {
	// Two categories of 20 levels, some rare, whose columns add up to the same.
	start, index, target := []int{0}, []int32{}, vector{}
	for range 300 {
		index = append(index, int32(20*math.Pow(s.Float64(), 4)), int32(20+s.IntN(20)))
		start, target = append(start, len(index)), append(target, math.Copysign(1, s.Number()))
	}
	return map[string]*convex.Data{
		"dense":              s.Data(310, 37, 1, true).Slice(7, 310),
		"dense, with zeros":  s.Data(310, 37, 0.6, true).Slice(7, 310),
		"sparse":             s.Data(310, 37, 0.15, true).Slice(7, 310),
		"with empty columns": s.Data(310, 21, 1, true).Widened(23),
		"wide":               s.Data(25, 60, 1, true),
		"categories":         convextest.Must(convex.NewData(40, start, index, slices.Repeat(vector{1}, len(index)), target)),
	}
}

var lossKinds = map[string]form.LossKind{
	"least_squares": form.Squares, "huber": form.Huber, "logistic": form.Logistic,
	"absolute": form.Absolute, "hinge": form.Hinge,
}

// rowByRow returns the value and gradient of convextest.Loss with the weight 0.7.
func rowByRow(kind string, data *convex.Data, x vector) (float64, vector) {
	loss, gradient := form.Loss{Kind: lossKinds[kind], Weight: 0.7, Delta: 1}, make(vector, len(x))
	var value linalg.Sum
	for r := range data.Rows() {
		columns, values, y := data.Row(r)
		u := 0.0
		for k, j := range columns {
			u += values[k] * x[j]
		}
		value.Add(loss.Value(u, y))
		slope, _ := loss.Derivatives(u, y)
		for k, j := range columns {
			gradient[j] += slope * values[k]
		}
	}
	return value.Value(), gradient
}

func TestOnePassMatchesASumRowByRow(t *testing.T) {
	s := convextest.NewSource(1)
	for name, data := range tables(s) {
		for kind := range lossKinds {
			f := convextest.Loss(kind, data, 0.7).(convex.Subdifferentiable)
			x, got := s.Vector(data.Cols()), s.Vector(data.Cols())
			value, want := rowByRow(kind, data, x)
			if v := f.Subgradient(got, x); math.Abs(v-value) > 1e-14*value || v != f.Value(x) ||
				linalg.Distance(got, want) > 1e-13*linalg.Norm(want) {
				t.Errorf("%s, %s: got %v and %v, want %v and %v", kind, name, v, got, value, want)
			}
		}
	}
}

func work(f convex.Function) float64 { return float64(f.(form.Laborious).Work()) }

// The points close in as those of a run do, while t changes at every call.
func TestProxesAlongARunMeetTheirOptimalityConditionAndGrowCheap(t *testing.T) {
	for name, data := range tables(convextest.NewSource(1)) {
		for _, kind := range []string{"least_squares", "huber", "logistic"} {
			s, m := convextest.NewSource(2), data.Cols()
			f, limit, x := convextest.Loss(kind, data, 0.7), s.Vector(m), make(vector, m)
			f.(convex.Subdifferentiable).Subgradient(x, limit)
			gradientWork, force, last := work(f), slices.Clone(x), 0.0
			for step := range 400 {
				length := 0.5 + s.Float64()
				p := floats.AddScaledTo(make(vector, m), limit, length, force)
				floats.AddScaled(p, max(3*math.Pow(0.7, float64(step)), 1e-7), s.Vector(m))
				before := work(f)
				got := f.Prox(x, p, length)
				last = work(f) - before
				value, gradient := rowByRow(kind, data, x)
				if miss := linalg.Distance(floats.AddScaledTo(gradient, x, length, gradient),
					p); !(miss <= 2e-14*(100+linalg.Norm(p))) || math.Abs(got-value) > 2e-14*value {
					t.Fatalf("%s, %s, step %d: x + t∇f(x) misses p by %g; the value is %v, want %v",
						kind, name, step, miss, got, value)
				}
			}
			if limit := map[bool]float64{true: 2.5, false: 14}[kind == "logistic" && name != "wide"]; last > limit*gradientWork {
				t.Errorf("%s, %s: the last prox took the work of %.1f gradients", kind, name, last/gradientWork)
			}
		}
	}
}

// Whole Newton steps would swing to and fro here, until the slower method took over.
func TestALogisticProxFromFarOutSearchesAlongItsSteps(t *testing.T) {
	s := convextest.NewSource(1)
	data := s.Data(300, 10, 1, true)
	f, p, x := convextest.Loss("logistic", data, 0.7), floats.ScaleTo(make(vector, 10), 10, s.Vector(10)), make(vector, 10)
	f.(convex.Subdifferentiable).Subgradient(x, p)
	gradientWork := work(f)
	f.Prox(x, p, 100)
	_, gradient := rowByRow("logistic", data, x)
	if miss := linalg.Distance(floats.AddScaledTo(gradient, x, 100, gradient), p); !(miss < 1e-10) ||
		work(f) > 60*gradientWork {
		t.Errorf("x + t∇f(x) misses p by %g, after the work of %.0f gradients", miss, work(f)/gradientWork)
	}
}

func TestAConjugateFromAfarIsExactAndOwesNothingToThoseBefore(t *testing.T) {
	for name, data := range tables(convextest.NewSource(1)) {
		for _, kind := range []string{"least_squares", "huber", "logistic"} {
			s, m := convextest.NewSource(2), data.Cols()
			f := convextest.Loss(kind, data, 0.7).(convex.Conjugable)
			for trial := range 24 {
				x := floats.ScaleTo(make(vector, m), []float64{0.1, 0.5, 1}[trial%3], s.Vector(m))
				near := floats.AddScaledTo(make(vector, m), x, []float64{1e-6, 0.01, 1, 30}[trial%4], s.Vector(m))
				value, z := rowByRow(kind, data, x)
				got, want := f.Conjugate(z, near), linalg.Dot(z, x)-value
				if !(math.Abs(got-want) <= 1e-13*(1+value+linalg.Norm(z)*linalg.Norm(near))) {
					t.Errorf("%s, %s, trial %d: got %v, want %v", kind, name, trial, got, want)
				}
				if fresh := convextest.Loss(kind, data, 0.7).(convex.Conjugable).Conjugate(z, near); fresh != got {
					t.Errorf("%s, %s, trial %d: got %v, but %v as the first call", kind, name, trial, got, fresh)
				}
			}
		}
	}
}

// The first feature's rows are all of one class. As z_0 goes to 0 the maximiser goes to
// infinity, and a Hessian from elsewhere makes the climb look finished long before it is.
func TestTheLogisticConjugateFollowsASeparableFeatureOut(t *testing.T) {
	const rows = 200
	start, index, value, target := []int{0}, []int32{}, vector{}, vector{}
	s := convextest.NewSource(1)
	for r := range rows {
		row, label := append(vector{0}, s.Vector(40)...), math.Copysign(1, s.Number())
		if r == 0 {
			row, label = append(vector{1}, make(vector, 40)...), 1
		}
		for j, v := range row {
			index, value = append(index, int32(j)), append(value, v)
		}
		start, target = append(start, len(index)), append(target, label)
	}
	data := convextest.Must(convex.NewData(41, start, index, value, target))
	x, near := make(vector, 41), make(vector, 41)
	x[0], near[0] = 100, 17
	at, z := rowByRow("logistic", data, x)
	if got := convextest.Loss("logistic", data, 0.7).(convex.Conjugable).Conjugate(z, near); !(math.Abs(got+at) < 1e-11) {
		t.Errorf("got %v, want %v", got, -at)
	}
}

func TestAQuadraticsProxIsExactAtEverChangingSteps(t *testing.T) {
	for seed, m := range []int{1, 2, 4, 10, 10, 37, 37} {
		s := convextest.NewSource(seed)
		a, b := s.Semidefinite(m), s.Vector(m)
		f := must(convex.Quadratic(a, b, 3))
		for step := range 3 * linalg.SpectrumCost {
			length, p, x := math.Pow(10, 12*s.Float64()-5), s.Vector(m), make(vector, m)
			value, system := f.Prox(x, p, length), mat.NewDense(m, m, slices.Concat(a...))
			// The residual of (I + tA)x = p − tb, against the size of its terms.
			var ax mat.VecDense
			ax.MulVec(system, mat.NewVecDense(m, x))
			left, right := floats.AddScaledTo(make(vector, m), x, length, ax.RawVector().Data),
				floats.AddScaledTo(p, p, -length, b)
			size := (1+length*mat.Norm(system, 2))*linalg.Norm(x) + linalg.Norm(right)
			if miss := linalg.Distance(left, right); !(miss <= 1e-14*size) ||
				math.Abs(value-f.Value(x)) > 1e-13*(1+math.Abs(value)+linalg.Dot(right, right)) {
				t.Fatalf("m = %d, step %d, t = %g: the residual is %g; the value is %v, want %v",
					m, step, length, miss/size, value, f.Value(x))
			}
		}
	}
}

func TestAQuadraticInMixedUnitsKeepsItsDigitsAtEverChangingSteps(t *testing.T) {
	for _, unit := range []float64{1e3, 1e7} {
		scales := vector{1, unit, 1, unit}
		a := matrix{{4, 1, 1, 1}, {1, 4, 1, 1}, {1, 1, 4, 1}, {1, 1, 1, 4}}
		for i := range a {
			floats.Mul(a[i], scales)
			floats.Scale(scales[i], a[i])
		}
		f, p := must(convex.Quadratic(a, nil, 0)), vector{1, 2, 3, 4}
		for step := range 2 * linalg.SpectrumCost {
			length := 1 + float64(step)/100
			if got, want := prox(f, p, length),
				prox(must(convex.Quadratic(a, nil, 0)), p, length); linalg.Distance(got, want) > 1e-14 {
				t.Fatalf("unit %g, step %d: got %v, and %v as the first call", unit, step, got, want)
			}
		}
	}
}

// A courier's weight changes only when it retires a link.
func TestAStepThatSeldomChangesKeepsAQuadraticsBits(t *testing.T) {
	s := convextest.NewSource(1)
	a, p := s.Semidefinite(20), s.Vector(20)
	f := must(convex.Quadratic(a, nil, 0))
	for change := range 2 * linalg.SpectrumCost {
		length := 1 + float64(change)/100
		want := prox(must(convex.Quadratic(a, nil, 0)), p, length)
		for range 2 {
			if !slices.Equal(prox(f, p, length), want) {
				t.Fatalf("the prox differs from a new function's after %d changes", change)
			}
		}
	}
}

// With fewer rows than columns, the prox of so heavy a loss is the projection on {x : Ax = y}.
func TestAHeavyLossOnFewRowsHasAProjectionAsItsProx(t *testing.T) {
	s := convextest.NewSource(1)
	rows, target := s.Matrix(4, 9), s.Vector(4)
	a, set := linalg.NewSparse(slices.Concat(rows...), 9), must(convex.Affine(rows, target))
	data := convextest.Must(convex.NewData(9, a.Start, a.Index, a.Value, target))
	for _, kind := range []string{"least_squares", "huber"} {
		for _, weight := range []float64{1e15, 1e17, 1e20} {
			f, p := convextest.Loss(kind, data, weight), s.Vector(9)
			for step := range 15 {
				floats.AddScaled(p, math.Pow10(1-step), s.Vector(9))
				if miss := linalg.Distance(prox(f, p, 1), prox(set, p, 1)); !(miss < 1e-12) {
					t.Errorf("%s, weight %g, step %d: the prox is off by %g", kind, weight, step, miss)
				}
			}
		}
	}
}
