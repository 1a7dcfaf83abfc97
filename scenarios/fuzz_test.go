package scenarios

import (
	"errors"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/events"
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
	f.Add("graph = { nodes = 3, edges = [[0, 1], [1, 2]] }\nproblem.anchor = [[1], [2], [3]]",
		"algorithm={mode='scheduled', schedule=[{nodes=[0], edges=[[0, 1]], coords=[0]}]}")
	f.Add("graph = { file = 'map.gml', largest_component = true }\nnetwork.latency = { kind = 'geographic', missing = 1 }",
		"network.loss=1")
	f.Add("graph.nodes = 1\nalgorithm.name = 'bundle'\nproblem.function = [{ kind = 'quadratic', matrix = [[1]] }]",
		"algorithm.cuts=2")
	f.Fuzz(func(t *testing.T, text, override string) {
		if tooCostly.MatchString(text) || tooCostly.MatchString(override) {
			t.Skip()
		}
		s, err := Parse("test.toml", []byte(text), dir, override)
		if err != nil {
			errorsOf(t, err)
			if s, err = Parse("test.toml", []byte(text), dir); err != nil {
				return
			}
		}
		if p := s.problem; p.nodes*p.dimension.n*p.dimension.n > 1e5 {
			return
		}
		wantRepeatable(t, s)
		if s.Sweep() != nil {
			moved := parse(t, string(s.SweepTOML()), unpack(t, s.SweepInputs()))
			wantEqual(t, "the list of varied keys", moved.Sweep().Keys, s.Sweep().Keys)
		}
	})
}

// Mutated bytes are seldom TOML, so this walks through scenarios key by key.
func TestARandomWalkOfOverridesStaysRunnableAndRepeatable(t *testing.T) {
	const steps = 1500
	t.Chdir(folder(t, sampleFiles))
	values := slices.Concat(functionNames(), delayKinds, slices.Sorted(maps.Keys(sampleFiles)), strings.Fields(`
		0 1 2 3 0.5 -1 -0.0 1e-9 1e-300 9e9 1e300 1.7e308 inf nan true false all none auto "" [] {} [[]] [{}] [0]
		[1,0] [1,2,3] [0,"a"]
		[[0,1]] [[1,2],[0,3]] [[1]] [[1,0],[0,1]] [[1e300,1]] {up=1,down=0} {enter=1,leave=0}
		{kind="normal"} {nodes=1} {kind="l1"}
		{edges="all",to=inf} {nodes=[0],to=3} {nodes="all"} star grid geometric small_world matrix geographic
		bundle admm extra dykstra scheduled async courier subgradient blocks step`))
	keys, random := slices.Sorted(maps.Keys(declaredKeys())), rand.New(rand.NewPCG(1, 2))
	starts := []*Scenario{
		parse(t, ring, ""), parse(t, function("kind = 'l1'"), ""), parse(t, "graph.file = 'map.gml'", ""),
	}
	var s *Scenario
	accepted := 0
	for step := range steps {
		if step%500 == 0 {
			s = starts[step/500%len(starts)]
		}
		next, err := s.With(keys[random.IntN(len(keys))] + "=" + values[random.IntN(len(values))])
		if err != nil {
			errorsOf(t, err)
			continue
		}
		s, accepted = next, accepted+1
		wantRepeatable(t, s)
		setup := build(t, s)
		_, errWorld := events.NewWorld(setup.Graph, setup.Problem.Dim, setup.World)
		if o := &setup.Algorithm.Dykstra; setup.Graph.Directed() { // NewAlgorithm refuses the other protocols there.
			o.Protocol, o.Bits = dykstra.Push, 0
		}
		_, errMethod := dykstra.New(setup.Problem, setup.Graph, setup.Algorithm.Dykstra)
		if err := errors.Join(errWorld, errMethod); err != nil || t.Failed() {
			t.Fatalf("%v in\n%s", err, s.SweepTOML())
		}
	}
	if accepted < steps/50 {
		t.Errorf("only %d overrides were accepted", accepted)
	}
}
