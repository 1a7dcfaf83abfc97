package scenarios

import "testing"

func TestAnAlgorithmsAccessReplacesThatOfAllButSets(t *testing.T) {
	const functions = "[problem]\nfunction = [{ kind = 'l1' }, { kind = 'l2', access = 'subgradient' }, " +
		"{ kind = 'ball' }]\n"
	for override, want := range map[string][]bool{
		"seed=1":                       {false, true, false},
		"algorithm.access=prox":        {false, false, false},
		"algorithm.access=subgradient": {true, true, false},
	} {
		s := parse(t, ring+functions, "", override)
		var bySubgradient []bool
		for _, term := range build(t, s).Problem.Terms[0] {
			bySubgradient = append(bySubgradient, term.BySubgradient)
		}
		wantEqual(t, override, bySubgradient, want)
		wantRepeatable(t, s)
	}
}
