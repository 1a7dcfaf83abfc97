package scenarios

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestEachKindIsTheFunctionOfItsFormula(t *testing.T) {
	x, outside := []float64{3, -4}, math.Inf(1)
	// The residuals of rows.csv at x are 2, −6, −4, −2 and −10; the margins of
	// classes.svm are −1.5, −4, 7 and −6.
	softplus := func(u float64) float64 { return math.Log1p(math.Exp(u)) }
	for keys, want := range map[string]float64{
		"kind = 'zero', access = 'subgradient'":                                         0,
		"kind = 'quadratic', matrix = [[2, 0], [0, 1]], linear = [1, 1], constant = 5":  21,
		"kind = 'max_affine', linear = [[1, 0], [0, -1]], constant = [2, 0]":            5,
		"kind = 'max_quadratic', matrix = [[2, 0], [0, 0]], linear = [[1, 0], [0, -1]]": 13,
		"kind = 'l1', weight = 2, center = 1":                                           14,
		"kind = 'l2'":                                                                   5,
		"kind = 'linf', center = [0, 1]":                                                5,
		"kind = 'box', lower = -4, upper = [3, inf]":                                    0,
		"kind = 'box', upper = 2":                                                       outside,
		"kind = 'ball', radius = 5":                                                     0,
		"kind = 'ball', center = [3, 0]":                                                outside,
		"kind = 'simplex'":                                                              outside,
		"kind = 'halfspace', normal = [1, 1]":                                           0,
		"kind = 'hyperplane', normal = [1, 1]":                                          outside,
		"kind = 'hyperplane', normal = [1, 1], offset = -1":                             0,
		"kind = 'affine', matrix = [[1, 0], [0, 2]], offset = [3, -8]":                  0,
		"kind = 'least_squares', data = 'rows.csv', weight = 2":                         160,
		"kind = 'absolute', data = 'rows.csv'":                                          24,
		"kind = 'absolute', data = 'rows.csv', drop_columns = ['b'], intercept = true":  2 + 6 + 4 + 2 + 6,
		"kind = 'absolute', data = 'rows.csv', target = 'y', columns = ['a', 'b']":      24,
		"kind = 'huber', data = 'rows.csv', delta = 2":                                  2 + 10 + 6 + 2 + 18,
		"kind = 'hinge', data = 'classes.svm'":                                          2.5 + 5 + 0 + 7,
		"kind = 'logistic', data = 'classes.svm'": softplus(1.5) +
			softplus(4) + softplus(-7) + softplus(6),
	} {
		got := setUp(t,
			"graph.nodes = 1\nproblem = { dim = 2, function = [{ "+keys+" }] }").Problem.Terms[0][0].Function.Value(x)
		if got != want && !(math.Abs(got-want) < 1e-12) {
			t.Errorf("{ %s } is %v at %v, want %v", keys, got, x, want)
		}
	}
}

func TestRowsAreDealtInBlocksInTheOrderOfNodes(t *testing.T) {
	p := setUp(t, ring+"[[problem.function]]\nkind = 'absolute'\ndata = 'rows.csv'\nnodes = [3, 0]").Problem
	origin := []float64{0, 0}
	wantEqual(t, "node 3's sum of targets", p.Terms[3][0].Function.Value(origin), 1+2)
	wantEqual(t, "node 0's sum of targets", p.Terms[0][0].Function.Value(origin), 3+4+5)
	wantEqual(t, "node 1's terms", len(p.Terms[1]), 0)
}

func TestTheDimensionComesFromWhateverHasOne(t *testing.T) {
	for keys, want := range map[string]int{
		"anchor = [1, 2, 3]":                                                      3,
		"anchor = [[1, 2], [1, 2], [1, 2], [1, 2]]":                               2,
		"anchor = { mean = [0, 0] }":                                              2,
		"optimum = [0, 0, 0]":                                                     3,
		"function = [{ kind = 'l1' }]":                                            1,
		"function = [{ kind = 'box', upper = [1,1] }]":                            2,
		"function = [{ kind = 'l1', map = [[1, 2, 3]], center = [0] }]":           3,
		"function = [{ kind = 'hinge', data = 'classes.svm', intercept = true }]": 3,
		"dim = 5\nfunction = [{ kind = 'hinge', data = 'classes.svm' }]":          5,
	} {
		wantEqual(t, keys, setUp(t, ring+"[problem]\n"+keys).Problem.Dim, want)
	}
}

func TestANodeHoldsItsTermsInTheOrderOfTheFile(t *testing.T) {
	s := setUp(t, ring+"[problem]\nfunction = [{ kind = 'zero' }, { kind = 'l1', nodes = [1], access = 'subgradient' }, "+
		"{ kind = 'l2', map = [[2], [0]] }]")
	terms := s.Problem.Terms
	if len(terms[0]) != 1 || len(terms[1]) != 2 || !terms[1][0].BySubgradient || terms[1][1].Map.Rows() != 2 {
		t.Errorf("the terms are %+v", terms)
	}
	wantLines(t, s.Notes, "problem.function[2]…g(Ax) + ½‖Ax‖²")
}

func TestNodesDoNotShareAFunctionThatRemembersItsLastProx(t *testing.T) {
	terms := setUp(t,
		ring+"[problem]\nfunction = [{ kind = 'l1' }, { kind = 'max_affine', linear = [[1], [-1]] }]").Problem.Terms
	if terms[0][0].Function != terms[1][0].Function || terms[0][1].Function == terms[1][1].Function {
		t.Error("want the l1 shared and the max_affine not")
	}
}

func TestNormalAnchorsHaveTheirMeanAndSigma(t *testing.T) {
	anchors := setUp(t, ring, "graph.nodes=1e4", "problem.anchor={mean=5, sigma=3}").Problem.Anchors
	if mean, sigma := stat.MeanStdDev(anchors, nil); math.Abs(mean-5) > 0.1 || math.Abs(sigma-3) > 0.1 {
		t.Errorf("mean %v and sigma %v, want 5 and 3", mean, sigma)
	}
}

func TestThePlantedOptimumIsLowerThanThePointsAroundIt(t *testing.T) {
	s := setUp(t, ring+"[problem]\nanchor.kind = 'normal'\nfunction = [{ kind = 'planted', kink = true }]")
	objective := func(x float64) (sum float64) {
		for i, terms := range s.Problem.Terms {
			sum += terms[0].Function.Value([]float64{x}) + math.Pow(x-s.Problem.Anchors[i], 2)/2
		}
		return sum
	}
	if x := s.Optimum[0]; objective(x) >= min(objective(x-1e-6), objective(x+1e-6)) {
		t.Errorf("%v is not the minimiser", x)
	}
}
