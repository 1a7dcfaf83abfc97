package scenarios

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
)

// square is ½‖x‖², with the slip that it names.
type square string

func (square) Value(x []float64) float64 { return floats.Dot(x, x) / 2 }

func (slip square) Subgradient(dst, x []float64) float64 {
	copy(dst, x)
	switch slip {
	case "doubled_gradient":
		floats.Scale(2, dst)
	case "no_value":
		return 0
	}
	return slip.Value(x)
}

func (slip square) Prox(dst, p []float64, t float64) float64 {
	switch slip {
	case "stub":
		t = 0
	case "doubled_step":
		t *= 2
	case "no_step":
		t = 1
	case "clears_p":
		clear(dst)
	case "inexact":
		t *= 1 + 1e-5
	}
	floats.ScaleTo(dst, 1/(1+t), p)
	if slip == "no_height" {
		return 0
	}
	return slip.Value(dst)
}

func TestARegisteredFunctionThatContradictsItselfIsWarnedOf(t *testing.T) {
	const notAProx = "does not minimise"
	for slip, want := range map[square][]string{
		"sound": nil, "inexact": nil,
		"stub": {notAProx}, "doubled_step": {notAProx}, "no_step": {notAProx}, "clears_p": {notAProx},
		"no_height":        {"Prox does not return"},
		"no_value":         {"Subgradient does not return"},
		"doubled_gradient": {"Subgradient does not return a subgradient"},
	} {
		t.Run(string(slip), func(t *testing.T) {
			mustRegister(t, FunctionKind{Name: "square", New: func(FunctionSetup) (convex.Function, error) { return slip, nil }})
			wantLines(t, setUp(t, ring+"[[problem.function]]\nkind = 'square'", "problem.dim=3").Warnings, want...)
		})
	}
}

func TestNoBuiltInFunctionContradictsItself(t *testing.T) {
	for _, keys := range []string{
		"kind = 'l1'", "kind = 'l2'", "kind = 'linf'", "kind = 'simplex'", "kind = 'ball', radius = 0.5", "kind = 'box', " +
			"lower = 0, upper = 0.1",
		"kind = 'hyperplane', normal = [1, 2, 3, 4, 5], offset = 1e6", "kind = 'random_quadratic'", "kind = 'planted', " +
			"kink = true",
		"kind = 'logistic', data = 'd.csv'", "kind = 'hinge', data = 'd.csv'", "kind = 'least_squares', data = 'd.csv', " +
			"weight = 1e6",
	} {
		dir := folder(t, map[string]string{"d.csv": "a,b,c,d,e,y\n2,1,0,3,1,0\n3,0,1,1,2,1\n5,2,2,0,7,1\n4,1,3,2,2,0\n"})
		s := parse(t, fmt.Sprintf("graph = { kind = 'path', nodes = 2 }\nproblem = { dim = 5, function = [{ %s }] }", keys),
			dir)
		f := build(t, s).Problem.Terms[0][0].Function
		for seed := range 50 {
			stream := engine.Seed{}.Stream("points", seed)
			if mistake := contradiction(f, 5, &stream); mistake != "" {
				t.Fatalf("%s, seed %d: %s", keys, seed, mistake)
			}
		}
	}
}
