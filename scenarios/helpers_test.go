package scenarios

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

// ring is the start of most test scenarios. It takes three lines.
const ring = "[graph]\nkind = 'ring'\nnodes = 4\n"

// folder writes files into a new folder.
func folder(t testing.TB, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, filepath.FromSlash(name))
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func unpack(t testing.TB, inputs []Input) string {
	files := map[string]string{}
	for _, in := range inputs {
		files[in.Path] = string(in.Data)
	}
	return folder(t, files)
}

// sampleFiles holds one small file of each kind that a scenario can name.
var sampleFiles = map[string]string{
	"rows.csv":    "a,b,y\n1,0,1\n0,1,2\n1,1,3\n2,1,4\n1,2,5\n",
	"classes.svm": "1 1:0.5\n2 2:1\n2 1:1 2:-1\n1 1:2\n",
	"delays.txt":  "0.5\n1\n3\n",
	"times.txt":   "0 2 0 8 1\n4 0 6 0 1\n0 0 0 0 1\n10 0 0 0 1\n1 1 1 1 0\n",
	"split.txt":   "a b\nc d\nd e\n",
	"map.gml": `graph [ node [ id 0 Longitude 0 Latitude 0 ] node [ id 1 Longitude 90 Latitude 0 ] node [ id 2 ]
		edge [ source 0 target 1 ] edge [ source 1 target 2 ] ]`,
}

func parse(t testing.TB, text, dir string, overrides ...string) *Scenario {
	t.Helper()
	s, err := Parse("test.toml", []byte(text), dir, overrides...)
	if err != nil {
		t.Fatalf("%v\nin\n%s", err, text)
	}
	return s
}

func build(t testing.TB, s *Scenario) *Setup {
	t.Helper()
	setup, err := s.Build()
	if err == nil {
		err = setup.Problem.Validate()
	}
	if err != nil {
		t.Fatal(err)
	}
	return setup
}

func setUp(t testing.TB, text string, overrides ...string) *Setup {
	t.Helper()
	return build(t, parse(t, text, folder(t, sampleFiles), overrides...))
}

func errorsOf(t testing.TB, err error) []Fault {
	t.Helper()
	e, ok := errors.AsType[*Error](err)
	if !ok || len(e.Faults) == 0 {
		t.Fatalf("got %v, want an *Error that lists a mistake", err)
	}
	return e.Faults
}

// wantLines checks that each line holds the parts of its pattern, split at "…".
func wantLines(t testing.TB, lines []string, patterns ...string) {
	t.Helper()
	ok := len(lines) == len(patterns)
	for i := 0; ok && i < len(lines); i++ {
		rest := lines[i]
		for part := range strings.SplitSeq(patterns[i], "…") {
			if _, rest, ok = strings.Cut(rest, part); !ok {
				break
			}
		}
	}
	if !ok {
		t.Errorf("got\n\t%s\nwant\n\t%s", strings.Join(lines, "\n\t"), strings.Join(patterns, "\n\t"))
	}
}

func wantErrors(t testing.TB, err error, patterns ...string) {
	t.Helper()
	errorsOf(t, err)
	wantLines(t, strings.Split(err.Error(), "\n"), patterns...)
}

func wantEqual[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s is %+v, want %+v", what, got, want)
	}
}

// wantSameRun compares all that can reach a result, down to the functions' fields.
func wantSameRun(t testing.TB, got, want *Setup) {
	t.Helper()
	a, b := *got, *want
	a.Warnings, b.Warnings, a.Graph, b.Graph = nil, nil, nil, nil
	a.Remarks, b.Remarks = nil, nil // like the warnings, they hold line numbers
	wantEqual(t, "the setup", a, b)
	wantEqual(t, "the list of edges", got.Graph.Edges(), want.Graph.Edges())
}

// wantRepeatable checks the promise of Scenario.TOML.
func wantRepeatable(t testing.TB, s *Scenario) {
	t.Helper()
	dir := ""
	if len(s.Inputs()) > 0 {
		dir = unpack(t, s.Inputs())
	}
	again := parse(t, string(s.TOML()), dir)
	wantEqual(t, "the second text", string(again.TOML()), string(s.TOML()))
	first, second := build(t, s), build(t, again)
	wantSameRun(t, second, first)
	if len(second.Warnings) > len(first.Warnings) {
		t.Errorf("the warnings grew from %q to %q", first.Warnings, second.Warnings)
	}
}
