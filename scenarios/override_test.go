package scenarios

import (
	"os"
	"path/filepath"
	"testing"
)

func TestAnOverrideMeansTheSameAsAnEdit(t *testing.T) {
	const uniform = ring + "[network]\nlatency = { kind = 'uniform', min = 1, max = 2 }"
	const two = ring + "[[problem.function]]\nkind = 'l1'\n[[problem.function]]\nkind = 'l2'\n"
	for _, c := range []struct {
		text      string
		overrides []string
		edited    string
	}{
		{ring, []string{"Network.Loss = .5", "network.loss=0.25"}, ring + "[network]\nloss = 0.25"},
		{ring, []string{"name=2024", "description=[draft] a=b # c"},
			"name = '2024'\ndescription = '[draft] a=b # c'\n" + ring},
		{two, []string{"problem.function.1.weight=3"}, two + "weight = 3"},
		{two, []string{"problem.function[1].weight=3"}, two + "weight = 3"},
		{two, []string{"problem.function.2.kind=simplex"}, two + "[[problem.function]]\nkind = 'simplex'"},
		{two, []string{"problem.function=[]"}, ring + "[problem]\nfunction = []"},
		{function("kind = 'l1'"), []string{"problem.function.weight=3"}, function("kind = 'l1'\nweight = 3")},
		{function("kind = 'l1'\nweight = 2\ncenter = [1, 2]"), []string{"problem.function.0.kind=ball",
			"problem.function.0.center[1]=5"}, function("kind = 'ball'\ncenter = [1, 5]")},
		{uniform, []string{"network.latency=3"}, ring + "[network]\nlatency = 3"},
		{uniform, []string{"network.latency.mean=3", "network.latency.kind=exponential"},
			ring + "[network]\nlatency = { kind = 'exponential', mean = 3 }"},
		{ring + "[network]\nlatency = 3",
			[]string{"network.latency.kind=uniform", "network.latency.min=1", "network.latency.max=2"}, uniform},
		{"graph = { nodes = 4, edges = [[0, 1]] }", []string{"graph.kind=ring"}, ring},
		{ring + "[network.failures]\nup = 1\ndown = 1", []string{"network.failures=none"}, ring},
	} {
		got := parse(t, c.text, "", c.overrides...)
		wantEqual(t, c.overrides[0], string(got.TOML()), string(parse(t, c.edited, "").TOML()))
		wantLines(t, build(t, got).Warnings)
	}
}

func TestABadOverrideIsNamed(t *testing.T) {
	s := parse(t, function("kind = 'l1'\n[[problem.function]]\nkind = 'l2'"), "")
	for override, want := range map[string]string{
		"network.loss":                "--set network.loss: …key=value",
		"network.loss=":               "--set network.loss: the value is missing",
		"network.loss=2":              "--set network.loss: the value 2 is not valid: give a probability",
		"network.loss=0,1":            `--set network.loss: the value "0,1" is not valid`,
		"network.loss.x=2":            "network.loss is not a table",
		"loss=0.1":                    "--set loss: …under [network]",
		"network={los=1}":             "--set network.los: …did you mean loss?",
		"network.latency.mean=2":      "--set network.latency.kind: this key is missing",
		"problem.anchor=[1, 2":        "--set problem.anchor: …is not valid TOML",
		"problem.function.weight=2":   "2 entries: choose one",
		"problem.function.5.weight=2": "there is no entry 5",
	} {
		_, err := s.With(override)
		wantErrors(t, err, want)
	}
}

func TestWithStartsFromWhatTheUserWrote(t *testing.T) {
	s := parse(t, ring, "", "stop.tolerance=1e-3")
	before := string(s.TOML())
	wantEqual(t, "the limit on rounds", build(t, must(s.With("stop.time=5"))).Stop.Rounds, 0)
	wantEqual(t, "the dimension", build(t, must(s.With("problem.anchor=[1, 2]"))).Problem.Dim, 2)
	wantEqual(t, "the original", string(must(s.With()).TOML()), before)
	if build(t, must(s.With("replicate=1"))).Graph != build(t, s).Graph {
		t.Error("the same graph was made twice")
	}
}

func TestPathsInOverridesStartFromTheWorkingDirectoryAndAreReadOnce(t *testing.T) {
	t.Chdir(folder(t,
		map[string]string{"g.txt": "a b\nb c\n", "sub/g.txt": "a b\n", "sub/s.toml": "graph.file = 'g.txt'"}))
	s := must(Load(filepath.Join("sub", "s.toml")))
	if err := os.RemoveAll("sub"); err != nil {
		t.Fatal(err)
	}
	wantEqual(t, "the file's graph", build(t, must(s.With("graph.largest_component=true"))).Graph.Nodes(), 2)
	wantEqual(t, "the override's graph", build(t, must(s.With("graph.file=g.txt"))).Graph.Nodes(), 3)
}
