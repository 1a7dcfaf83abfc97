package scenarios

import (
	"strings"
	"testing"
)

func TestLambdaFollowsTheNodesUnlessItIsSet(t *testing.T) {
	for override, want := range map[string]float64{
		"seed=1": 1, "problem.lambda=auto": 1, "problem.lambda=2": 0.25, "problem.lambda=0": 0,
	} {
		s := parse(t, ring, "", "graph.nodes=8", override)
		wantEqual(t, override, build(t, s).Problem.AnchorWeight(), want)
		wantRepeatable(t, s)
	}
}

func TestWeightsThatCannotServeAreRefused(t *testing.T) {
	for overrides, want := range map[string]string{
		"problem.lambda=-1":                     "problem.lambda: the value -1 is not valid: give a number from 0 to 1e100",
		"problem.lambda=1e-200":                 "problem.lambda: the value is too small",
		"algorithm.proximal=1e-200":             "algorithm.proximal: the value is too small",
		"problem.lambda=0 algorithm.proximal=0": "algorithm.proximal: the value must be above 0",
	} {
		_, err := Parse("s.toml", []byte(ring), "", strings.Fields(overrides)...)
		wantErrors(t, err, want)
	}
}

func TestAnAlgorithmGetsOnlyTheLambdaThatItAccepts(t *testing.T) {
	for lambda, accepted := range map[string][3]bool{
		"auto": {true, true, true}, "8": {true, true, true}, "2": {false, true, true}, "0": {false, false, true},
	} {
		p := setUp(t, ring, "graph.nodes=8", "problem.lambda="+lambda).Problem
		for k, accepts := range []Accepts{{}, {Lambda: true}, {Lambda: true, ZeroLambda: true}} {
			if err := (AlgorithmKind{Accepts: accepts}).checkProblem(p); (err == nil) != accepted[k] {
				t.Errorf("λ = %s with %+v: %v", lambda, accepts, err)
			}
		}
	}
}
