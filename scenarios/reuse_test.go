package scenarios_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/scenarios"
)

const reuseBase = `graph = { kind = "ring", nodes = 4 }
problem = { dim = 2, anchor = { kind = "normal" } }
network.latency = 0.5
stop = { time = 3, tolerance = 1e-9 }
`

// startingPoints are overrides under which keys have an effect that no choice of a "kind" gives them.
var startingPoints = [][]string{
	{},
	{`graph={file="edges.csv"}`},
	{`graph={nodes=4, edges=[[0,1],[1,2],[2,3]]}`},
	{`graph={contacts={file="contacts.txt"}}`},
	{`graph={kind="mobile", nodes=4, radius=2}`},
	{`network.latency={kind="geographic"}`, `graph={file="places.gml"}`},
	{`network.latency={kind="matrix", file="matrix.csv"}`},
	{`compute.crash=[{nodes=[1], at=1}]`},
	{`algorithm={mode="scheduled"}`},
	{`algorithm={mode="scheduled", schedule=[{edges=[[0,1]]}, {edges=[[0,1],[1,2],[2,3]]}, {nodes=[0,1,2,3]}]}`},
	{`problem.function=[{kind="least_squares", data={rows=12, features=2}}]`},
	{`stop.epochs=9`, `problem.function=[{kind="least_squares", data={rows=12, features=2}, access="subgradient"}]`},
	{`problem.function=[{kind="quadratic", matrix=[[1,0],[0,1]]}]`},
	{`problem.function=[{kind="box", lower=0, upper=5}]`},
	{`problem={function=[{kind="least_squares", data="data.csv"}]}`},
}

var reuseFiles = map[string]string{
	"delays.csv":   "id,delay\n1,0.5\n2,1.5\n3,1\n",
	"other.csv":    "id,delay\n1,2\n2,1\n3,1.5\n",
	"data.csv":     "1,2,1\n2,5,0\n3,1,1\n0,2,0\n4,4,1\n2,1,0\n5,3,1\n1,1,0\n",
	"contacts.txt": "0 1 0 30\n1 2 20 50\n2 3 40 70\n",
	"edges.csv":    "0,1\n1,2\n2,3\n3,0\n0,2\n",
	"matrix.csv":   "0,1,2,1\n1,0,1,2\n2,1,0,1\n1,2,1,0\n",
	"places.gml": "graph [ node [ id 0 Longitude 1 Latitude 50 ] node [ id 1 Longitude 9 Latitude 45 ] " +
		"edge [ source 0 target 1 ] ]",
}

// likelyValues are tried for every key, after those that its declaration names.
var likelyValues = []string{
	"2", "3", "0.5", "0.25", "1", "true", "false", "[1]", "[0]", "[1, 2]", "[[0, 1]]", "[[2, 0], [0, 1]]",
	"[[0, 1], [1, 2], [2, 3]]", `"utf-8"`, `["id"]`, `["delay"]`, `"edges.csv"`, `"other.csv"`,
}

// keyWalk looks for a scenario in which each declared key has an effect, and sweeps all that it finds in one folder.
type keyWalk struct {
	*testing.T
	base    *scenarios.Scenario
	keys    []scenarios.DeclaredKey
	dir     string
	reached map[string]bool // by path, and for a choice also by path=option
	swept   map[string]bool
}

// A new key needs no change here, unless it has an effect only beside other keys or takes an unusual value.
func TestAChangeOfAnyKeyIsNotServedFromASweepsFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range reuseFiles {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	base, err := scenarios.Parse("test.toml", []byte(reuseBase), ".")
	if err != nil {
		t.Fatal(err)
	}
	w := keyWalk{t, base, scenarios.DeclaredKeys(), "out", map[string]bool{}, map[string]bool{}}
	for _, overrides := range startingPoints {
		if _, err := base.With(overrides...); err != nil {
			t.Fatal(err)
		}
		table, _, _ := strings.Cut(strings.ReplaceAll(strings.Join(overrides, ""), "=", "."), ".")
		w.explore(overrides, table)
	}
	for _, k := range w.keys {
		if !k.IsTable && !w.reached[k.Path] && k.Path != "algorithm.custom" { // No scenario with that key can run.
			t.Errorf("%s is in the canonical form of no scenario that was tried, so no hash covers it: read it "+
				"through its section, or extend startingPoints, reuseFiles or likelyValues", k.Path)
		}
	}
	t.Logf("%d keys took %d sweeps", len(w.keys), len(w.swept))
}

// explore sets each key under a prefix that is not yet reached. Every option of a choice opens a further search, since
// it decides which of the other keys of its table are read.
func (w keyWalk) explore(context []string, prefix string) {
	for _, k := range w.keys {
		if !strings.HasPrefix(k.Path, prefix) {
			continue
		}
		for _, option := range k.Options {
			if setting := k.Path + "=" + option; !w.reached[setting] {
				if overrides, _ := w.try(context, k, option); overrides != nil {
					w.reached[setting] = true
					w.explore(overrides, k.Path[:strings.LastIndex(k.Path, ".")+1])
				}
			}
		}
		if w.reached[k.Path] || k.IsTable || k.Options != nil {
			continue
		}
		for _, value := range append([]string{k.Example}, likelyValues...) {
			if value == "" {
				continue
			}
			if _, ignored := w.try(context, k, value); ignored || w.reached[k.Path] {
				break
			}
		}
	}
}

// try sets a key in a context, and sweeps the scenarios with and without it if they differ. It returns the overrides,
// or else nil and whether they were valid but ignored the key.
func (w keyWalk) try(context []string, k scenarios.DeclaredKey, value string) (overrides []string, ignored bool) {
	s, overrides := w.complete(append(slices.Clip(context), k.Path+"="+value))
	if s == nil || !s.Holds(k.Path) {
		return nil, s != nil
	}
	without, _ := w.complete(slices.DeleteFunc(slices.Clone(overrides), func(o string) bool {
		return o == k.Path+"="+value && !slices.Contains(context, o)
	}))
	if without == nil || !bytes.Equal(s.TOML(), without.TOML()) || len(k.Options) == 1 {
		w.reached[k.Path] = true
		w.sweep(context)
		w.sweep(overrides)
	}
	return overrides, false
}

var listIndex = regexp.MustCompile(`\[(\d+)\]`)

// complete adds the examples of the required keys that the overrides lack. It returns nil if they are still invalid.
func (w keyWalk) complete(overrides []string) (*scenarios.Scenario, []string) {
	s, err := w.base.With(overrides...)
	invalid, refused := errors.AsType[*scenarios.Error](err)
	if !refused {
		return s, overrides
	}
	path := listIndex.ReplaceAllString(invalid.Faults[0].Key, ".$1")
	for _, k := range w.keys {
		example := k.Path + "=" + k.Example
		if k.Path == path && k.Example != "" && !slices.ContainsFunc(overrides, func(given string) bool {
			return strings.HasPrefix(given, path+"=") || strings.HasPrefix(given, path+".")
		}) {
			return w.complete(append(overrides, example))
		}
	}
	return nil, nil
}

// sweep checks that the folder serves a run of this very scenario, which ends as a run without a folder does.
func (w keyWalk) sweep(overrides []string) {
	name := strings.Join(overrides, " ")
	if w.swept[name] {
		return
	}
	w.swept[name] = true
	s, _ := w.complete(overrides)
	setup, err := experiment.Check(s)
	if err != nil {
		return // The algorithm refuses the problem, so there is no run to store.
	}
	fresh, err := experiment.Simulate(w.Context(), setup, experiment.Options{})
	if err != nil {
		w.Fatalf("%s: %v", name, err)
	}
	sweep, err := experiment.Sweep(w.Context(), s, w.dir, experiment.SweepOptions{Jobs: 1})
	if err != nil {
		w.Fatalf("%s: %v", name, err)
	}
	served := sweep.Runs[0]
	stored, _ := os.ReadFile(filepath.Join(w.dir, served.Folder, "scenario.toml"))
	if diff := cmp.Diff(string(s.TOML()), string(stored)) +
		cmp.Diff(fresh.Summary.Fingerprint, served.Fingerprint); diff != "" {
		w.Errorf("%s is served another run (-want +served):\n%s", name, diff)
	}
}
