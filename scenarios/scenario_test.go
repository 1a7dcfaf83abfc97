package scenarios

import (
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"unicode/utf16"

	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/topology"
)

func everything(t testing.TB) string {
	text, err := os.ReadFile("testdata/everything.toml")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestAGraphAloneGetsTheDefaults(t *testing.T) {
	s := setUp(t, ring)
	one := must(events.Fixed(1))
	wantEqual(t, "the name", s.Name, "test")
	wantEqual(t, "the world", s.World,
		events.Config{Seed: engine.Seed{Base: 1}, Compute: one, Link: events.Link{Latency: one}})
	wantEqual(t, "the algorithm", s.Algorithm, Algorithm{Name: Dykstra, Dykstra: dykstra.Options{Cuts: 1}})
	wantEqual(t, "the anchors", s.Problem.Anchors, []float64{0, 0, 0, 0})
	wantEqual(t, "the limits", s.Stop, Stop{Rounds: 1000})
	wantLines(t, append(s.Warnings, s.Notes...))
}

func TestDefaultRoundsFallAsTheGraphGrows(t *testing.T) {
	wantEqual(t, "with a tolerance", setUp(t, ring, "stop.tolerance=1e-6").Stop.Rounds, 1_000_000)
	wantEqual(t, "with a time", setUp(t, ring, "stop.time=5").Stop, Stop{Time: 5 * engine.Unit})
	wantEqual(t, "on 1e5 nodes", setUp(t, ring, "graph.nodes=1e5").Stop.Rounds, 200)
	wantEqual(t, "with both", setUp(t, ring, "graph.nodes=1e5", "stop.tolerance=1").Stop.Rounds, 500)
	wantEqual(t, "on 4e6 nodes", defaultRounds(4e6, false), 10)
}

func TestEveryBuiltinLoadsBuildsAndRepeats(t *testing.T) {
	for _, b := range Builtins() {
		t.Run(b.Name, func(t *testing.T) {
			s, err := Load(b.Name)
			if err != nil {
				t.Fatal(err)
			}
			if b.Description == "" || s.Name() != b.Name || b.Sweep != (s.Sweep() != nil) {
				t.Errorf("%+v does not describe the scenario %s", b, s.Name())
			}
			wantRepeatable(t, s)
		})
	}
	wantLines(t, build(t, must(Load("QuickStart"))).Warnings)
}

func TestTheFilledInTextRepeatsTheRun(t *testing.T) {
	dir := folder(t, sampleFiles)
	for _, overrides := range [][]string{
		nil,
		{"algorithm.name=admm", "algorithm.penalty=0.3"},
		{"algorithm.name=extra"},
		{"algorithm.mode=scheduled", "algorithm.schedule=blocks"},
		{"algorithm.mode=scheduled", "algorithm.schedule=[{nodes='all'}, {edges='all', coords=[2, 0]}]"},
		{"problem.function=[{kind='planted', kink=true}]"},
		{"network.loss=1", "stop={}"},
		{"graph={nodes=1}", "algorithm={name='bundle'}", "problem.function={kind='l1', access='prox'}", "compute={}"},
	} {
		wantRepeatable(t, parse(t, everything(t), dir, overrides...))
	}
	for _, kind := range topology.Kinds() {
		wantRepeatable(t, parse(t, ring, "", "graph.nodes=30", "graph.kind="+string(kind)))
	}
	wantRepeatable(t, parse(t, "graph.file = 'map.gml'\nnetwork.latency.kind = 'geographic'", dir))
	wantRepeatable(t, parse(t, "graph = { file = 'split.txt', largest_component = true }", dir))
}

func TestInputsOfTheSameNameDoNotClash(t *testing.T) {
	dir := folder(t,
		map[string]string{"a/d.txt": "1\n", "b/D.txt": "2\n", "c/d.txt": "1\n", "2-D.txt": "3\n", "we ird$.txt": "4\n"})
	text := ring
	for _, path := range []string{"a/d.txt", "b/D.txt", "c/d.txt", "2-D.txt", "we ird$.txt"} {
		text += "[[compute.override]]\nnodes = [0]\ndelay = { kind = 'empirical', file = '" + path + "' }\n"
	}
	s := parse(t, text, dir)
	wantEqual(t, "the list of inputs", s.Inputs(), []Input{
		{"inputs/d.txt", []byte("1\n")}, {"inputs/2-D.txt", []byte("2\n")}, {"inputs/2-2-D.txt",
			[]byte("3\n")}, {"inputs/we_ird_.txt", []byte("4\n")},
	})
	wantRepeatable(t, s)
}

func TestAFileAsPeopleSaveItReadsLikeACleanOne(t *testing.T) {
	const clean = "# café\n[graph]\nkind = 'erdos_renyi'\nnodes = 100\n[record]\nestimates = true\n"
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(clean)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	want := string(parse(t, clean, "").TOML())
	for _, text := range []string{
		"\ufeff" + clean, string(wide),
		strings.ReplaceAll(clean, "\n", "\r\n"), strings.ReplaceAll(clean, "\n", "\r"),
		strings.ReplaceAll(clean, "é", "\xe9"),
		"[Graph]\nKIND = 'Erdos-Renyi'\nnodes = 1e2\n[record]\nestimates = True",
	} {
		wantEqual(t, text, string(parse(t, text, "").TOML()), want)
	}
}

func TestLoadPrefersAFileAndExplainsWhatItCannotFind(t *testing.T) {
	t.Chdir(folder(t, map[string]string{"quickstart": ring, "out/scenario.toml": ring}))
	wantEqual(t, "the number of nodes", build(t, must(Load("quickstart"))).Graph.Nodes(), 4)
	_, err := Load("quikstart")
	wantErrors(t, err, "quikstart: there is no such file…did you mean quickstart?")
	_, err = Load("out")
	wantErrors(t, err, "out: this is a folder…"+filepath.Join("out", "scenario.toml"))
}

func TestAReplicateKeepsItsProblemWhateverTheAlgorithmAndNetwork(t *testing.T) {
	const text = "graph = { kind = 'geometric', nodes = 20 }\n[problem]\nanchor.kind = 'normal'\n" +
		"function = [{ kind = 'random_quadratic' }]"
	base := parse(t, text, "")
	first := build(t, must(base.With("replicate=1")))
	other := setUp(t, text, "replicate=1", "algorithm.name=admm", "network.loss=0.5")
	wantEqual(t, "the problem", other.Problem, first.Problem)
	wantEqual(t, "the graph", other.Graph, first.Graph)

	second := build(t, must(base.With("replicate=2")))
	x := []float64{1}
	value := func(s *Setup, node int) float64 { return s.Problem.Terms[node][0].Function.Value(x) }
	if second.Graph.Positions[0] == first.Graph.Positions[0] || second.Problem.Anchors[0] == first.Problem.Anchors[0] ||
		value(second, 0) == value(first, 0) || value(first, 0) == value(first, 1) {
		t.Error("two replicates, or two nodes, drew the same")
	}
}

func TestRunsShareAScenarioButNoFunctions(t *testing.T) {
	s := parse(t, everything(t), folder(t, sampleFiles))
	want := build(t, s)
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for _, setup := range []*Setup{must(s.Build()), must(must(s.With("problem.function.0.intercept=true")).Build())} {
				for _, term := range setup.Problem.Terms[1] {
					term.Function.Prox(make([]float64, 3), []float64{1, 2, 3}, 1)
				}
				clear(setup.Problem.Anchors)
			}
		})
	}
	group.Wait()
	wantSameRun(t, build(t, s), want)
}

func BenchmarkLoadAndBuild(b *testing.B) {
	const million = "graph = { kind = 'small_world', nodes = 1e6 }\n[problem]\ndim = 4\nanchor.kind = 'normal'\n" +
		"function = [{ kind = 'random_quadratic' }]"
	for _, c := range []struct {
		name string
		text []byte
	}{{"quickstart", must(Source("quickstart"))}, {"million", []byte(million)}} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				must(must(Parse(c.name, c.text, "")).Build())
			}
		})
	}
}
