package scenarios

import (
	"regexp"
	"testing"
)

// tooCostly matches paths that may leave the test's folder, and numbers that are
// within the limits but would take seconds.
var tooCostly = regexp.MustCompile(`[/\\:\x00]|^(\x1f|BZ|\xff|\xfe)|[\d_]{4}|\d[eE]\+?[0_]*\d(\D|$)|0[xob]`)

func FuzzAScenarioIsRefusedOrRepeats(f *testing.F) {
	dir := folder(f, sampleFiles)
	f.Add(everything(f), "seed=2")
	f.Add(study, "sweep.vary.graph.kind=['path', 'grid']")
	f.Add(function("kind = 'planted'\nkink = true"), "problem.anchor=[1e299, 2]")
	f.Add(function("kind = 'halfspace'\nnormal = [1, 2]"), "problem.function[0].normal.1=0")
	f.Add("graph = { nodes = 3, edges = [[0, 1], [1, 2]] }\nproblem.anchor = [[1], [2], [3]]", "algorithm={mode='scheduled', schedule=[{nodes=[0], edges=[[0, 1]], coords=[0]}]}")
	f.Add("graph = { file = 'map.gml', largest_component = true }\nnetwork.latency = { kind = 'geographic', missing = 1 }", "network.loss=1")
	f.Add("graph.nodes = 1\nalgorithm.name = 'bundle'\nproblem.function = [{ kind = 'quadratic', matrix = [[1]] }]", "algorithm.cuts=2")
	f.Fuzz(func(t *testing.T, text, override string) {
		if tooCostly.MatchString(text) || tooCostly.MatchString(override) {
			t.Skip()
		}
		s, err := Parse("test.toml", []byte(text), dir, override)
		if err != nil {
			faultsOf(t, err)
			if s, err = Parse("test.toml", []byte(text), dir); err != nil {
				return
			}
		}
		if p := s.problem; p.nodes*p.dim*p.dim > 1e5 {
			return
		}
		wantRepeatable(t, s)
		if s.Sweep() != nil {
			moved := parse(t, string(s.SweepTOML()), unpack(t, s.SweepInputs()))
			wantEqual(t, "the list of varied keys", moved.Sweep().Keys, s.Sweep().Keys)
		}
	})
}
