package scenarios

import (
	"fmt"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/problem"
)

// total returns the sum of all nodes' terms at x.
func total(p *problem.Problem, x ...float64) (sum float64) {
	for _, terms := range p.Terms {
		for _, term := range terms {
			sum += term.Function.Value(x)
		}
	}
	return sum
}

func wantClose[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-12, 1e-12)); diff != "" {
		t.Errorf("%s differs (-want +got):\n%s", what, diff)
	}
}

func TestSharedAndMeanTermsHaveOneTotalOnAnyNumberOfNodes(t *testing.T) {
	for keys, want := range map[string]float64{
		"shared = true, kind = 'quadratic', matrix = [[2, 0], [0, 1]], linear = [1, 1], constant = 5":                21,
		"shared = true, kind = 'max_affine', linear = [[1, 0], [0, -1]], constant = [2, 0]":                          5,
		"shared = true, kind = 'max_quadratic', matrix = [[2, 0], [0, 0]], linear = [[1, 0], [0, -1]], constant = 1": 14,
		"shared = true, kind = 'l1', weight = 2, center = 1":                                                         14,
		"shared = true, kind = 'l2', nodes = [0, 1]":                                                                 5,
		"shared = true, kind = 'linf'":                                                                               4,

		"weight = 'mean', kind = 'absolute', data = 'rows.csv'":                 24.0 / 5,
		"weight = 'Mean', kind = 'hinge', data = 'classes.svm', nodes = [0, 1]": 14.5 / 4,
	} {
		for _, nodes := range []int{2, 3, 5} {
			s := parse(t, fmt.Sprintf("graph = { kind = 'path', nodes = %d }\nproblem = { dim = 2, function = [{ %s }] }",
				nodes, keys), folder(t, sampleFiles))
			wantClose(t, fmt.Sprintf("{ %s } on %d nodes", keys, nodes), total(build(t, s).Problem, 3, -4), want)
			wantRepeatable(t, s)
		}
	}
}

func TestSharedIsRefusedOrWarnedOfWhereItDividesNothing(t *testing.T) {
	s := setUp(t, ring+"[problem]\nfunction = [{ kind = 'ball', shared = true }, { kind = 'absolute', "+
		"data = 'rows.csv', shared = true }]")
	wantLines(t, s.Warnings, "function[0].shared: this key has no effect", "function[1].shared: this key has no effect")
	_, err := Parse("s", []byte(ring+"[problem]\nfunction = [{ kind = 'l1', shared = true, map = [[1]] }, "+
		"{ kind = 'l1', weight = 'mean' }]"), "")
	wantErrors(t, err, "function[0].shared: …combined with map", "function[1].weight: …finite number")
}

// answers returns all that f says at one point, by method.
func answers(f convex.Function) map[string][]float64 {
	x, prox, gradient := []float64{3, -4}, make([]float64, 2), make([]float64, 2)
	all := map[string][]float64{"value": {f.Value(x)}, "value at prox": {f.Prox(prox, x, 0.7)}, "prox": prox}
	if f, ok := f.(convex.Subdifferentiable); ok {
		all["value by subgradient"], all["subgradient"] = []float64{f.Subgradient(gradient, x)}, gradient
	}
	if f, ok := f.(convex.Smooth); ok {
		all["smoothness"] = []float64{f.Smoothness()}
	}
	if f, ok := f.(convex.Conjugable); ok {
		all["conjugate"] = []float64{f.Conjugate([]float64{0.5, math.Pi}, x)}
	}
	return all
}

func TestASharedRegisteredKindIsDividedInEveryMethodItHas(t *testing.T) {
	type finiteConjugable interface {
		convex.Subdifferentiable
		convex.Conjugable
	}
	quadratic := func(scale float64) convex.Function {
		f, _ := convex.Quadratic([][]float64{{2 * scale, 0}, {0, scale}}, []float64{scale, -scale}, 5*scale)
		return f
	}
	for name, narrow := range map[string]func(convex.Function) convex.Function{
		"whole":     func(f convex.Function) convex.Function { return f },
		"plain":     func(f convex.Function) convex.Function { return struct{ convex.Function }{f} },
		"smooth":    func(f convex.Function) convex.Function { return struct{ convex.Smooth }{f.(convex.Smooth)} },
		"conjugate": func(f convex.Function) convex.Function { return struct{ convex.Conjugable }{f.(convex.Conjugable)} },
		"finite": func(f convex.Function) convex.Function {
			return struct{ convex.Subdifferentiable }{f.(convex.Subdifferentiable)}
		},
		"kinked": func(f convex.Function) convex.Function { return struct{ finiteConjugable }{f.(finiteConjugable)} },
	} {
		mustRegister(t,
			FunctionKind{Name: name, New: func(FunctionSetup) (convex.Function, error) { return narrow(quadratic(1)), nil }})
		p := setUp(t, ring+"[problem]\ndim = 2\nfunction = [{ shared = true, kind = '"+name+"' }]").Problem
		wantClose(t, name, answers(p.Terms[3][0].Function), answers(narrow(quadratic(0.25))))
	}
}
