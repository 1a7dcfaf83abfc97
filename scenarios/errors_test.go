package scenarios

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestAllErrorsComeAtOnceWithTheirLines(t *testing.T) {
	_, err := Parse("bad.toml", []byte(`[graph]
kind = "rnig"
nodes = 4

[[problem.function]]
kind = "l1"
center = [0, 0]

[[problem.function]]
kind = "ball"
raduis = 2
nodes = [
  0,
  4,
]
center = [0, 0, 0]

[network]
loss = 10
Loss = 0.1
failures = { up = 1, down = { kind = "exponential", mean = nan } }
seed = 3
`), "", "stop.round=5")
	wantErrors(t, err,
		"--set stop.round: this key is unknown: did you mean rounds?",
		`bad.toml:2: graph.kind: the value "rnig" is not valid…did you mean ring?`,
		"bad.toml:11: problem.function[1].raduis: this key is unknown: did you mean radius?",
		"bad.toml:14: problem.function[1].nodes[1]: there is no node 4…0 to 3",
		"bad.toml:16: problem.function[1].center: "+
			"the list has 3 numbers, but the dimension is 2 (from problem.function[0].center): "+
			"give 2",
		"bad.toml:19: network.loss: the value 10 is not valid: give a probability from 0 to 1",
		"bad.toml:20: Loss differs only in letter case from loss on line 19",
		"bad.toml:21: network.failures.down.mean: the value nan is not valid: give a finite number",
		"bad.toml:22: network.seed: this key is unknown here: it belongs at the top")
}

func function(keys string) string { return ring + "[[problem.function]]\n" + keys }

func TestEachMistakeGivesOneErrorThatNamesIt(t *testing.T) {
	dir := folder(t, sampleFiles)
	for text, want := range map[string]string{
		"":                                                 "test.toml: graph: …kind, edges, file or contacts",
		"format = 2\nnew_key = 1":                          ":1: format: the file has format 2…newer version",
		"name = 'caf\xe9'\n" + ring:                        ":1: …save the file as UTF-8",
		"seed = -1\n" + ring:                               "seed: the value -1 is not valid",
		"seed = 1e17\n" + ring:                             "write all its digits",
		"name = ''\n" + ring:                               "name: the name must be one line",
		"graph = { kind = 'ring', nodes = 2.5 }":           "graph.nodes: the value 2.5 is not valid: give a whole number",
		"graph = { kind = 'ring', nodes = '4' }":           "without quotes",
		"graph = { kind = 'ring' }":                        "graph.nodes: this key is missing",
		ring + "file = 'map.gml'":                          "graph.file: this key cannot be combined with kind",
		"graph.file = 'gone.gml'":                          "graph.file: …gone.gml: the file cannot be read",
		"graph.file = 'split.txt'":                         "2 components, of sizes 3, 2…largest_component…new numbers",
		"graph = { nodes = 2, edges = [[1, 2]] }":          "graph.edges[0]: there is no node 2",
		"graph = { nodes = 2, edges = [0, 1] }":            "graph.edges[0]: the value 0 is not valid: give a pair",
		ring + "[netwrok]\nloss = 0":                       ":4: netwrok: this key is unknown: did you mean network?",
		ring + "[stop]\nloss = 0":                          "belongs under [network]",
		ring + "[stop]\nxyzzy = 0":                         "this key is unknown: the keys here are rounds, time, node_steps",
		ring + "[[stop]]\nrounds = 1":                      "stop: the value [{ rounds = 1 }] is not valid: give a table",
		ring + "[problem]\nanchor = [[1], [2]]":            "problem.anchor: the list has 2 rows, but the graph has 4 nodes",
		ring + "[problem]\nanchor = [1, inf]":              "problem.anchor[1]: the value inf is not valid",
		ring + "[problem]\ndim = 1\nanchor = [1, 2, 3, 4]": "a row for each node",

		function("weight = 1"):                                     "kind: this key is missing",
		function("kind = 'l1'\nnodes = []"):                        "nodes: the list is empty",
		function("kind = 'l1'\nnodes = [1, 1]"):                    "names node 1 twice",
		function("kind = 'l1'\nweight = -1"):                       "weight: the value -1 is not valid",
		function("kind = 'box'"):                                   "has no bounds",
		function("kind = 'box'\nlower = 2\nupper = 1"):             ":4: problem.function[0]: …empty",
		function("kind = 'ball'\naccess = 'subgradient'"):          `access: …a set…"prox"`,
		function("kind = 'quadratic'\nmatrix = [[1, 0], [0, -1]]"): "not convex",
		function("kind = 'quadratic'\nmatrix = [[1, 0],\n[0]]"): ":7: problem.function[0].matrix[1]: " +
			"the list has 1 number",
		function("kind = 'max_affine'\nlinear = [[1]]\nconstant = [1, 2]"): "constant: " +
			"the list has 2 numbers, but linear has 1 row",
		function("kind = 'l1'\nmap = [[1, 2]]\ncenter = [0, 0]"): "center: " +
			"the list has 2 numbers, but map has 1 row",
		function("kind = 'huber'\ndata = 'rows.csv'\nmap = [[1, 2]]"):     "map: this key cannot be used with…huber",
		function("kind = 'logistic'\ndata = 'rows.csv'"):                  "data: rows.csv: target has 5 different values",
		function("kind = 'huber'\ndata = 'rows.csv'\n[problem]\ndim = 3"): "rows.csv has 2 features, but the dimension is 3",
		function("kind = 'planted'\nnodes = [0]"):                         "leaves nodes out",
		function("kind = 'planted'\n[[problem.function]]\nkind = 'l1'"):   "only function",
		function("kind = 'planted'\n[problem]\nanchor = 1e308"):           "too large for a planted",
		function("kind = 'l1'\n[algorithm]\nname = 'bundle'"):             "one node, but the graph has 4",

		ring + "[algorithm]\nmode = 'scheduled'\nschedule = [{ nodes = [] }]": "schedule[0]: " +
			"the set is empty",
		ring + "[algorithm]\nmode = 'scheduled'\nschedule = []": "schedule: " +
			"the list is empty",
		ring + "[algorithm]\nmode = 'scheduled'\nschedule = [{ edges = [[0, 1]], coords = [1] }]": "there is no coordinate 1",

		ring + "[compute]\ndelay = -1":                                     "compute.delay: the value -1 is not valid",
		ring + "[compute]\ndelay = 1e-12":                                  "below the clock's tick",
		ring + "[compute]\ndelay = { mean = 1 }":                           "compute.delay.kind: this key is missing",
		ring + "[compute]\ndelay = { kind = 'uniform', min = 2, max = 1 }": "swap them",
		ring + "[compute]\nfailures = { up = 0, down = 0 }":                "both always 0",
		ring + "[compute]\nfailures = { up = 0, down = 1 }":                "no node would ever work",
		ring + "[[compute.pause]]\nnodes = [0]\nto = inf": "to: the value inf is not valid: " +
			"give a finite time",
		ring + "[[network.outage]]\nedges = [[0, 2]]\nto = 1": "no edge between 0 and 2: " +
			"the neighbours of 0 are 1, 3",
		ring + "[[network.outage]]\nedges = 'all'\nfrom = 5\nto = 1":   "before from = 5",
		ring + "[[network.partition]]\ngroups = [[0], [0, 1]]\nto = 1": "node 0 is in two groups",
		ring + "[network]\nlatency.kind = 'geographic'":                "no longitudes",
		ring + "[network]\nlatency = 0\n[compute]\ndelay = 0\n[stop]\ntime = 9": "stop.time: " +
			"this time would never be reached",
		"graph.nodes = 1\ncompute.delay = 0\nstop.time = 9": "stop.time: this time would never be reached",
		ring + "[stop]\nrounds = inf":                       "might never end",
		ring + "[record]\nevery = 0":                        "record.every: the value 0 is not valid",
	} {
		_, err := Parse("test.toml", []byte(text), dir)
		if err == nil {
			t.Errorf("no error in\n%s", text)
			continue
		}
		wantErrors(t, err, want)
	}
}

func TestWhatHasNoEffectGetsAWarning(t *testing.T) {
	const schedule = ring + "[problem]\ndim = 3\nfunction = [{ kind = 'l1', nodes = [0, 2] }]\n[algorithm]\n" +
		"mode = 'scheduled'\nschedule = "
	for text, want := range map[string]string{
		ring + "radius = 1": ":4: graph.radius: " +
			"this key has no effect on a graph of kind ring",
		function("kind = 'ball'\nweight = 2"):                   "weight: this key has no effect on a function of kind ball",
		ring + "[algorithm]\nschedule = 'blocks'":               `add mode = "scheduled"`,
		ring + "[algorithm]\nretire_after = 5":                  `protocol = "courier"`,
		ring + "[algorithm]\nstep = 1":                          "no effect with the algorithm dykstra",
		ring + "[algorithm]\nname = 'admm'\nprotocol = 'naive'": "no effect with the algorithm admm",
		ring + "[algorithm]\ncuts = 2":                          `access = "subgradient"`,
		ring + "[network]\nduplication = 0.1":                   "duplication: this key has no effect",
		ring + "[network]\noverride = [{ edges = [[0, 1]], loss = 0.1 }, { edges = 'all', latency = 2 }]": "override[0] " +
			"has no effect on that link",

		schedule + "[{ nodes = [0], edges = 'all' }]": "has no step for node 2,",
		schedule + "[{ nodes = 'all', edges = [[0, 1], [2, 3]] }, { edges = [[1, 2]], coords = [0] }, { edges = [[3, 0]], " +
			"coords = [2] }]": "never connects all nodes in coordinate 1,",
	} {
		wantLines(t, setUp(t, text).Warnings, want)
	}
}

func TestLimitsAreRefusedBeforeTheMemoryIsTaken(t *testing.T) {
	const large = "graph = { kind = 'ring', nodes = 2e6 }\n"
	values := "[" + strings.TrimSuffix(strings.Repeat("1, ", 200), ", ") + "]\n"
	for text, want := range map[string]string{
		"graph = { kind = 'ring', nodes = 1e30 }":    "graph.nodes…above the limit of 4000000",
		"graph = { kind = 'complete', nodes = 1e5 }": "graph: …limit",
		"graph = { kind = 'complete', nodes = 6000 }\nproblem.dim = 100\nalgorithm.name = 'admm'": "edges × " +
			"dimension",
		ring + "[problem]\ndim = 1e9": "problem.dim…above the limit",
		large + "problem.dim = 1000":  "nodes × dimension is 2000000000",
		large + "problem = { dim = 20, function = [{ kind = 'random_quadratic' }] }": "dense matrices",
		large + "problem = { dim = 20, function = [{ kind = 'planted' }] }":          "dense matrices",
		large + "problem = { dim = 30, function = [{ kind = 'l1' }, { kind = 'l2' }] }": "function[1]: " +
			"terms × dimension",
		"graph.nodes = 1\nproblem = { dim = 1e4, function = [{ kind = 'random_quadratic' }] }": "limit of 5000",
		large + "[sweep.vary]\nseed = " + values + "'stop.time' = " + values + "'stop.rounds' = " + values: "number of " +
			"runs is 8000000",
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Parse("test.toml", []byte(text), "")
		runtime.ReadMemStats(&after)
		wantErrors(t, err, want)
		if taken := after.TotalAlloc - before.TotalAlloc; taken > 20<<20 {
			t.Errorf("%d MB were taken to refuse\n%s", taken>>20, text)
		}
	}
}

func TestAnOversizeFileIsRefusedUnread(t *testing.T) {
	path := filepath.Join(folder(t, map[string]string{"big.toml": ring}), "big.toml")
	if err := os.Truncate(path, maxScenarioBytes+1); err != nil {
		t.Fatal(err)
	}
	_, err := Load(path)
	wantErrors(t, err, "larger than 64 MiB")
	_, err = Parse("many.toml", []byte("a = ["+strings.Repeat("0,", maxScenarioValues)+"]"), "")
	wantErrors(t, err, "more than 12000000 values")
}

func TestAFloodOfErrorsIsCutShort(t *testing.T) {
	_, err := Parse("test.toml", []byte(ring+strings.Repeat("[[problem.function]]\nkind = 'no'\n", 250)), "")
	if len(errorsOf(t, err)) != 100 || !strings.HasSuffix(err.Error(), "and 150 more") {
		t.Errorf("got %v", err)
	}
}
