package convex_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/internal/numeric/convextest"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

type (
	vector = []float64
	matrix = [][]float64
)

var (
	must     = convextest.Must[convex.Function]
	inf, nan = math.Inf(1), math.NaN()
)

func prox(f convex.Function, p vector, t float64) vector {
	x := make(vector, len(p))
	f.Prox(x, p, t)
	return x
}

func TestProxesMatchTheirClosedForms(t *testing.T) {
	origin := vector{0, 0}
	for name, c := range map[string]struct {
		f       convex.Function
		p, want vector
		t       float64
	}{
		"linf lowers one coordinate":   {must(convex.LInf(2, origin)), vector{3.3, 0.2}, vector{1.3, 0.2}, 1},
		"linf ends on a tie":           {must(convex.LInf(2, origin)), vector{3, 1}, vector{1, 1}, 1},
		"a ball keeps an inside point": {must(convex.Ball(origin, 1)), vector{0.3, 0.4}, vector{0.3, 0.4}, 1},
		"the simplex raises a point":   {convex.Simplex(3), vector{0.5, 0, 0}, vector{2.0 / 3, 1.0 / 6, 1.0 / 6}, 1},
		"the simplex from far away":    {convex.Simplex(2), vector{1e300, 1e300}, vector{0.5, 0.5}, 1},
		"a matrix acts symmetrically": {
			must(convex.Quadratic(matrix{{2, 2}, {0, 2}}, nil, 0)), vector{8, 0}, vector{3, -1}, 1,
		},
		"a stiff quadratic": {
			must(convex.Quadratic(matrix{{1e12, 0}, {0, 0}}, nil, 0)), vector{1e12 + 1, 2}, vector{1, 2}, 1,
		},
		"a kink under a long step": {
			must(convex.MaxAffine(matrix{{0.7}, {-0.3}}, vector{0, 0.1})), vector{5}, vector{0.1}, 1e9,
		},
		"dependent equations": {must(convex.Affine(matrix{{1, 1}, {2, 2}}, vector{1, 2})), vector{3, 3}, vector{0.5, 0.5}, 1},
		"a huge normal":       {must(convex.Halfspace(vector{1e200, 0}, 1e200)), vector{3, 3}, vector{1, 3}, 1},
	} {
		if got := prox(c.f, c.p, c.t); !floats.EqualApprox(got, c.want, 1e-15) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestASetHoldsItsOwnProjectionFromAnyDistance(t *testing.T) {
	if ball := must(convex.Ball(vector{0, 0}, 1)); ball.Value(prox(ball, vector{9.3272760266, 0.163792744536}, 1)) != 0 {
		t.Error("the unit ball does not hold its projection")
	}
	for seed := range 100 {
		s := convextest.NewSource(seed)
		for _, kind := range []string{"box", "ball", "simplex", "halfspace", "hyperplane", "affine"} {
			dim := 1 + s.IntN(30)
			f := s.Function(kind, s.Vector(dim))
			for _, distance := range []float64{1e-9, 1, 1e4, 1e12, 1e100} {
				p := floats.ScaleTo(make(vector, dim), distance, s.Vector(dim))
				x := prox(f, p, 1)
				if f.Value(x) != 0 {
					t.Errorf("seed %d: %s does not hold its projection from %g away", seed, kind, distance)
				}
				if linalg.Distance(p, x) > 1e-6*(1+linalg.Norm(p)) && f.Value(p) != inf {
					t.Errorf("seed %d: %s holds a point that it moves", seed, kind)
				}
			}
		}
	}
}

func TestANormIsZeroAtItsCenter(t *testing.T) {
	center := vector{0.3, -7}
	for _, norm := range []func(float64, vector) (convex.Function, error){convex.L1, convex.L2, convex.LInf} {
		if got := must(norm(2, center)).Value(center); got != 0 {
			t.Errorf("got %v", got)
		}
	}
}

func TestValuesMatchTheirFormulas(t *testing.T) {
	// At x the rows predict 3 and −2.
	data := convextest.Must(convex.NewData(2, []int{0, 1, 3}, []int32{0, 0, 1}, vector{1, -2, -1}, vector{1, -1}))
	x := vector{3, -4}
	for name, c := range map[string]struct {
		f    convex.Function
		want float64
	}{
		"quadratic":     {must(convex.Quadratic(matrix{{2, 1}, {1, 2}}, vector{1, 1}, 5)), 17},
		"max_affine":    {must(convex.MaxAffine(matrix{{1, 0}, {0, -1}}, vector{2, 0})), 5},
		"max_quadratic": {must(convex.MaxQuadratic(matrix{{2, 0}, {0, 0}}, matrix{{1, 0}, {0, -1}}, nil)), 13},
		"l1":            {must(convex.L1(2, vector{0, 0})), 14},
		"l2":            {must(convex.L2(2, vector{0, 0})), 10},
		"linf":          {must(convex.LInf(2, vector{0, 0})), 8},
		"least_squares": {must(convex.LeastSquares(data, 2)), 5},
		"absolute":      {must(convex.Absolute(data, 2)), 6},
		"huber":         {must(convex.Huber(data, 2, 1.5)), 3.75 + 1},
		"logistic":      {must(convex.Logistic(data, 2)), 2*math.Log(1+math.Exp(-3)) + 2*math.Log(1+math.Exp(-2))},
		"hinge":         {must(convex.Hinge(data, 2)), 0},
		"no rows":       {must(convex.Logistic(data.Slice(1, 1), 2)), 0},
	} {
		if got := c.f.Value(x); math.Abs(got-c.want) > 1e-14 {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
	if got := must(convex.Hinge(data, 2)).Value(vector{-3, 4}); got != 14 {
		t.Errorf("hinge on the wrong side: got %v, want 14", got)
	}
}

func TestATieGoesToTheFirstPiece(t *testing.T) {
	pieces, got := matrix{{-5, -5}, {1, 0}, {0, 1}}, vector{0, 0}
	for _, f := range []convex.Function{
		must(convex.MaxAffine(pieces, nil)), must(convex.MaxQuadratic(matrix{{0, 0}, {0, 0}}, pieces, nil)),
	} {
		f.(convex.Subdifferentiable).Subgradient(got, vector{1, 1})
		if !slices.Equal(got, pieces[1]) {
			t.Errorf("got %v, want %v", got, pieces[1])
		}
	}
}

func TestAConjugateIsInfiniteOutsideItsDomain(t *testing.T) {
	origin, flat := vector{0, 0}, matrix{{1, 1}, {1, 1}}
	row := convextest.Must(convex.NewData(2, []int{0, 2}, []int32{0, 1}, vector{1, 1}, vector{1}))
	for name, c := range map[string]struct {
		f convex.Function
		z vector
	}{
		"zero":               {convex.Zero(), vector{1e-6, 0}},
		"singular quadratic": {must(convex.Quadratic(flat, nil, 0)), vector{1, 1.000001}},
		"max_affine":         {must(convex.MaxAffine(matrix{{1, 0}, {0, 1}}, nil)), vector{0.5, 0.500001}},
		"max_quadratic":      {must(convex.MaxQuadratic(flat, matrix{{1, 0}, {0, 1}}, nil)), vector{5, 6.000001}},
		"l1":                 {must(convex.L1(1, origin)), vector{1.000001, 0}},
		"l2":                 {must(convex.L2(1, origin)), vector{0.6, 0.800001}},
		"linf":               {must(convex.LInf(1, origin)), vector{0.5, -0.500001}},
		"box":                {must(convex.Box(vector{-inf, 0}, origin)), vector{-1e-6, 1}},
		"halfspace":          {must(convex.Halfspace(vector{1, 1}, 0)), vector{-1, -1}},
		"affine":             {must(convex.Affine(flat, nil)), vector{1, 1.000001}},
		"least_squares":      {must(convex.LeastSquares(row, 1)), vector{1, 1.000001}},
		"an unused column":   {must(convex.LeastSquares(row.Slice(0, 0), 1)), vector{0, 1e-6}},
		"huber":              {must(convex.Huber(row, 1, 1)), vector{1.000001, 1.000001}},
		"logistic":           {must(convex.Logistic(row, 1)), vector{-1.000001, -1.000001}},
		"logistic, unused column": {
			must(convex.Logistic(convextest.NewSource(1).Data(20, 1, 1, true).Widened(2), 1)), vector{0, 1e-6},
		},
		"logistic, off range": {must(convex.Logistic(row, 1)), vector{-0.5, -0.500001}},
	} {
		if got := c.f.(convex.Conjugable).Conjugate(c.z, origin); got != inf {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestTheLogisticConjugateIsTheEntropyUpToItsBoundary(t *testing.T) {
	row := convextest.Must(convex.NewData(1, []int{0, 1}, []int32{0}, vector{1}, vector{-1}))
	f := must(convex.Logistic(row, 1)).(convex.Conjugable)
	for z, want := range map[float64]float64{0: 0, 1: 0, 0.5: -math.Ln2, 0.1: 0.1*math.Log(0.1) + 0.9*math.Log(0.9)} {
		if got := f.Conjugate(vector{z}, vector{0}); !(math.Abs(got-want) < 1e-13) {
			t.Errorf("at %v: got %v, want %v", z, got, want)
		}
	}
}

func TestBadArgumentsAreRefusedByName(t *testing.T) {
	refused := func(_ convex.Function, err error) error { return err }
	data := convextest.NewSource(1).Data(3, 2, 1, false)
	for want, err := range map[string]error{
		"not convex":                    refused(convex.Quadratic(matrix{{1, 2}, {2, 1}}, nil, 0)),
		"negative eigenvalue":           refused(convex.Quadratic(matrix{{1e9, 0}, {0, -1e-9}}, nil, 0)),
		"positive semidefinite":         refused(convex.MaxQuadratic(matrix{{0, 1}, {1, 0}}, matrix{{1, 1}}, nil)),
		"make it square":                refused(convex.Quadratic(matrix{{1, 2}}, nil, 0)),
		"matrix[1] has 1 entries":       refused(convex.Quadratic(matrix{{1, 0}, {1}}, nil, 0)),
		"matrix[0][0] is NaN":           refused(convex.Quadratic(matrix{{nan}}, nil, 0)),
		"linear has 2 entries":          refused(convex.Quadratic(matrix{{1}}, vector{1, 2}, 0)),
		"constant is +Inf":              refused(convex.Quadratic(matrix{{1}}, nil, inf)),
		"linear is empty":               refused(convex.MaxAffine(nil, nil)),
		"constant has 2 entries":        refused(convex.MaxAffine(matrix{{1}}, vector{1, 2})),
		"rows of linear have 2 entries": refused(convex.MaxQuadratic(matrix{{1}}, matrix{{1, 1}}, nil)),
		"weight is -1":                  refused(convex.L1(-1, vector{0})),
		"center is empty":               refused(convex.L2(1, nil)),
		"center[0] is NaN":              refused(convex.LInf(1, vector{nan})),
		"the box is empty":              refused(convex.Box(vector{2}, vector{1})),
		"lower[0] is +Inf":              refused(convex.Box(vector{inf}, vector{inf})),
		"upper[0] is NaN":               refused(convex.Box(vector{0}, vector{nan})),
		"upper has 2":                   refused(convex.Box(vector{0}, vector{1, 1})),
		"radius is -1":                  refused(convex.Ball(vector{0}, -1)),
		"normal is zero":                refused(convex.Halfspace(vector{0}, 1)),
		"offset is NaN":                 refused(convex.Hyperplane(vector{1}, nan)),
		"the set is empty":              refused(convex.Affine(matrix{{1, 1}, {2, 2}}, vector{1, 3})),
		"delta is 0":                    refused(convex.Huber(data, 1, 0)),
		"weight is NaN":                 refused(convex.Absolute(data, nan)),
		"labels 1 and -1":               refused(convex.Hinge(data, 1)),
		"no features":                   refused(convex.LeastSquares(nil, 1)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}

func TestAProxRecoversFromAPointThatIsNotFinite(t *testing.T) {
	for _, kind := range convextest.Kinds {
		for seed, bad := range []float64{nan, inf, -inf, 1e308, 1e160, -1e30} {
			s := convextest.NewSource(seed)
			f, p := s.Function(kind, s.Vector(3)), s.Vector(3)
			want := prox(f, p, 1)
			prox(f, vector{bad, 1, bad}, 1)
			if got := prox(f, p, 1); !floats.EqualApprox(got, want, 1e-12) {
				t.Errorf("%s after %v: got %v, want %v", kind, bad, got, want)
			}
		}
	}
}

func TestTheHotMethodsDoNotAllocate(t *testing.T) {
	for _, kind := range convextest.Kinds {
		for _, dim := range []int{4, 7, 20} {
			s := convextest.NewSource(dim)
			f, points, x := s.Function(kind, s.Vector(dim)), s.Matrix(3, dim), make(vector, dim)
			if allocations := testing.AllocsPerRun(3, func() {
				for i, p := range points {
					f.Prox(x, p, float64(1+i))
					f.Value(x)
					if finite, ok := f.(convex.Subdifferentiable); ok {
						finite.Subgradient(x, p)
					}
				}
			}); allocations > 0 {
				t.Errorf("%s in %d dimensions allocates %v times", kind, dim, allocations)
			}
		}
	}
}

func TestARandomQuadraticIsWellConditionedAndKnowsItsSmoothness(t *testing.T) {
	for _, dim := range []int{1, 4, 10, 100} {
		f := convex.RandomQuadratic(dim, engine.Seed{}.Stream("test", dim)).(convex.Smooth)
		a, x, b := make(vector, dim*dim), make(vector, dim), make(vector, dim)
		f.Subgradient(b, x)
		for i := range x {
			x[i] = 1
			f.Subgradient(a[i*dim:][:dim], x)
			floats.Sub(a[i*dim:][:dim], b)
			x[i] = 0
		}
		var eigen mat.EigenSym
		eigen.Factorize(mat.NewSymDense(dim, a), false)
		least, greatest := eigen.Values(nil)[0], eigen.Values(nil)[dim-1]
		if least < 0.5 || greatest > 10.5 || slices.Contains(a, 0) {
			t.Errorf("dimension %d: eigenvalues from %v to %v, or an entry is 0", dim, least, greatest)
		}
		if ratio := f.Smoothness() / greatest; ratio < 1-1e-14 || ratio > 1.1 {
			t.Errorf("dimension %d: Smoothness is %v times the greatest eigenvalue", dim, ratio)
		}
	}
}

func TestProjectGraphMeetsItsOptimalityCondition(t *testing.T) {
	for seed := range 60 {
		s := convextest.NewSource(seed)
		n, m := 1+s.IntN(6), 1+s.IntN(6)
		rows := s.Matrix(n, m)
		a := convextest.Must(convex.NewLinearMap(rows))
		for _, weight := range []float64{1, 0.5, 1e-4, 1e4, 3, 1} {
			x0, y0 := s.Vector(m), s.Vector(n)
			x, y := slices.Clone(x0), slices.Clone(y0)
			a.ProjectGraph(x, y, weight)
			gradient := floats.ScaleTo(make(vector, m), weight, floats.SubTo(x0, x, x0))
			for r, row := range rows {
				floats.AddScaled(gradient, y[r]-y0[r], row)
				if math.Abs(floats.Dot(row, x)-y[r]) > 1e-13 {
					t.Errorf("seed %d: y is not Ax", seed)
				}
			}
			if size := linalg.Norm(gradient); size > 1e-13*(1+weight+linalg.Norm(x)) {
				t.Errorf("seed %d, weight %g: the gradient is %g", seed, weight, size)
			}
		}
	}
}
