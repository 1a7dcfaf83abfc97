package scenarios

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/dyksim/dyksim/convex"
)

// A doubtCase is a scenario of testdata/doubts, whose first line gives the right reading. If said is not empty, the
// error or the only warning must hold it. The advice is then followed by overrides, or by replacing texts in the files.
type doubtCase struct {
	said      string
	overrides []string
	replace   []string
	check     func(*testing.T, *Scenario)
}

func reads(summary string) func(*testing.T, *Scenario) {
	return func(t *testing.T, s *Scenario) { wantLines(t, []string{strings.Join(s.Readings(), "\n")}, summary) }
}

// hasTimes checks the latency of each edge from its first node to its second, and back.
func hasTimes(want string) func(*testing.T, *Scenario) {
	return func(t *testing.T, s *Scenario) {
		var times []float64
		for _, pair := range build(t, s).World.Propagation {
			times = append(times, pair[0].Units(), pair[1].Units())
		}
		wantEqual(t, "the times", fmt.Sprint(times), want)
	}
}

// hasSameProblem compares with the problem of a logistic loss on a table that holds the right reading.
func hasSameProblem(rows string) func(*testing.T, *Scenario) {
	return func(t *testing.T, s *Scenario) {
		const text = "graph = { kind = 'path', nodes = 2 }\nproblem.lambda = 1\n" + logisticOnF
		wantEqual(t, "the problem", build(t, s).Problem,
			build(t, parse(t, text, folder(t, map[string]string{"f": rows}))).Problem)
	}
}

const logisticOnF = "[[problem.function]]\nkind = 'logistic'\ndata = 'f'\n"

var doubtCases = map[string]doubtCase{
	"arff":        {check: reads(`4 rows; 2 features: "flow", "heat"; target: "state"`)},
	"bipartite":   {check: reads("7 nodes, 7 edges")},
	"bold-labels": {check: hasTimes("[20 20 30 30]")},
	"indent":      {check: reads(`5 nodes, 7 edges; first: "1" to "2"`)},
	"node-lists":  {check: reads("4 nodes, 3 edges")},
	"shards": {check: func(t *testing.T, s *Scenario) {
		// The same rows in one file, where they can only be numbered alike.
		both := "1 0:1 1:2 2:1\n-1 1:-1 2:3\n1 0:2 2:1\n-1 0:-1 1:1\n1 1:2 2:1\n-1 1:-1 2:3\n"
		text := "graph = { kind = 'path', nodes = 2 }\nproblem.lambda = 1\n" + logisticOnF
		want := optimumOf(t, build(t, parse(t, text, folder(t, map[string]string{"f": both}))))
		wantEqual(t, "x*", fmt.Sprintf("%.5f", want), "[0.92638 0.66879 -0.34478]")
		hasOptimum(want...)(t, build(t, s))
	}},
	"labels-named": {check: hasTimes("[10 10 31 31 53 53]")},
	"classes": {said: `classes = ["1", "2"]`, overrides: []string{`problem.function.classes=["1", "2"]`},
		check: hasSameProblem("0.5,1,-1\n-1,0.5,1\n0.7,1.1,-1\n-1.2,0.2,1\n")},
	"contacts": {said: "graph.columns = [1, 2]", overrides: []string{"graph.columns=[1, 2]", "graph.directed=false"},
		check: reads("4 nodes, 5 edges")},
	"linkid": {said: "graph.columns = [1, 2]", overrides: []string{"graph.columns=[1, 2]"},
		check: reads("4 nodes, 5 edges")},
	"labelfirst": {said: `target = "label"`, overrides: []string{"problem.function.target=label"},
		check: hasSameProblem("0,12,-1\n5,0,1\n1,9,-1\n7,2,1\n")},
	"ids": {said: "starts with 0, 3, 1, 2: put the rows and columns in that order, and label them",
		replace: []string{
			"0,1,500,7\n1,0,2,500\n500,2,0,3\n7,500,3,0", "id,0,3,1,2\n0,0,7,1,500\n3,7,0,500,3\n1,1,500,0,2\n2,500,3,2,0",
		},
		check: hasTimes("[7 7 1 1 3 3 2 2]")},
	"labels": {said: `the row "Cedar" and the column "Dover": give both the same labels`,
		replace: []string{"Dover,Elm", "Cedar,Dover", ",30,900", ",20,30", ",31,900", ",21,31", ",32,900", ",,32",
			",,900", ",32,", ",53,900", ",52,53"},
		check: hasTimes("[10 10 20 20 30 30 50 50 21 21 31 31 51 51 32 32 52 52 53 53]")},
	"lost-pings": {said: "0 in 2 of the 6 samples, which may mark lost pings…mean 42: write NA…drop_incomplete = true",
		replace: []string{",0.0", ",NA"}, overrides: []string{"network.latency.drop_incomplete=true"},
		check: reads("4 delays…with mean 42")},
	"money": {said: `line 2 on: "$210.00" is a number with the unit "$"`, replace: []string{"$", ""},
		check: reads(`3 rows; 2 features`)},
	"units": {said: `line 2: "0.3ms" is a number with the unit "ms"`, replace: []string{"ms", ""},
		check: hasTimes("[34.1 35.1 190.2 191.1 201.3 200.2]")},
	"na-node": {said: "line 4 has NA in place of a node", replace: []string{"\"cedar\",NA\n\"elm\",NA\n", ""},
		overrides: []string{"graph.largest_component=true"}, check: reads("5 nodes, 3 edges")},
	"tntp": {said: "the file is TNTP", overrides: []string{"graph.columns=[1, 2]"}, check: reads("4 nodes, 4 edges")},
	"zero": {said: "for 6 pairs of nodes: remove those lines", check: reads("5 nodes, 4 edges")},
}

func TestEachDoubtfulFileIsReadRightlyOrAfterTheAdvice(t *testing.T) {
	paths, _ := filepath.Glob("testdata/doubts/*")
	files := map[string]string{}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files[filepath.Base(path)] = strings.ReplaceAll(string(text), "\r\n", "\n")
		if name, ok := strings.CutSuffix(filepath.Base(path), ".toml"); ok && doubtCases[name].check == nil {
			t.Errorf("%s has no case", path)
		}
	}
	for name, c := range doubtCases {
		t.Run(name, func(t *testing.T) {
			s, err := Load(filepath.Join("testdata/doubts", name+".toml"))
			if c.said != "" {
				wantLines(t, strings.Split(remarks(t, s, err), "\n"), c.said)
				fixed := maps.Clone(files)
				for file, text := range fixed {
					fixed[file] = strings.NewReplacer(c.replace...).Replace(text)
				}
				fixed["zero.txt"] = regexp.MustCompile(`.* 0\.0\n`).ReplaceAllString(files["zero.txt"], "")
				s, err = Parse("test.toml", []byte(files[name+".toml"]), folder(t, fixed), c.overrides...)
			}
			if said := remarks(t, s, err); said != "" {
				t.Fatal(said)
			}
			c.check(t, s)
			wantRepeatable(t, s)
		})
	}
}

// kindsOrError returns the kinds of a scenario's warnings without their subjects, or else its error.
func kindsOrError(t *testing.T, s *Scenario, err error) string {
	if err != nil {
		return err.Error()
	}
	var kinds []string
	for _, r := range build(t, s).Remarks {
		if kind, _, _ := strings.Cut(string(r.Kind), ":"); r.Warning {
			kinds = append(kinds, kind)
		}
	}
	return fmt.Sprint(kinds)
}

func TestTheLabelsOfALatencyMatrixAreCheckedAgainstTheNodes(t *testing.T) {
	const scenario = "graph.file = 'net'\nnetwork.latency = { kind = 'matrix', file = 'times' }"
	const byName, byPosition = "[5 2 1 3]", "[1 3 4 6]"
	for _, c := range []struct{ net, rows, columns, said, times string }{
		{"c a\na b\n", "a b c", "a b c", "[]", byName},
		{"c a\na b\n", "A B C", "A B C", "[]", byName},
		{"c-1 a\na b\n", "a b c-1", "a b c.1", "[]", byName},
		{"c a\na b\n", "Aa Bb Cc", "a b c", "[]", byName},
		{"c a\na b\n", "a b c", "a bb c", "[labels_differ]", byName},
		{"c a\na b\n", "a bb c", "a bb c", `no row has the label "b"`, ""},
		{"c a\na b\n", "a b c", "b c d", "list different nodes", ""},
		{"h1.11 a\na b\n", "a b h1-11", "a b h1-11", "[]", byName},
		{"h1.11 a\na b\n", "a b h11.1", "a b h11.1", `no row has the label "h1.11"`, ""},
		{"a b\nb c\n", "a cc bb", "a cc bb", "[latency_by_position]", byPosition},
		{"a c\n", "a b cc", "a b cc", "[latency_by_position]", "[1 3]"},
		{"a b\nb c\n", "a bb c", "a bb c", "[]", byPosition},
		{"a b\nb c\n", "x y z", "x y z", "[latency_by_position]", byPosition},
		{"a b\nb c\n", "V1 V2 V3", "V1 V2 V3", "[]", byPosition},
		{"1 2\n2 3\n", "x y z", "x y z", "[]", byPosition},
		{"3 1\n1 2\n", "x y z", "x y z", "[latency_order]", byPosition},
		{"7 5\n5 9\n", "x y z", "x y z", "[]", byPosition},
	} {
		times := "from " + c.columns + "\n"
		for i, label := range strings.Fields(c.rows) {
			times += label + []string{" 0 1 2\n", " 3 0 4\n", " 5 6 0\n"}[i]
		}
		s, err := Parse("test.toml", []byte(scenario), folder(t, map[string]string{"net": c.net, "times": times}))
		wantLines(t, []string{kindsOrError(t, s, err)}, c.said)
		if err == nil {
			hasTimes(c.times)(t, s)
		}
	}
}

func TestTheFilesOfAProblemShareTheirFirstIndex(t *testing.T) {
	const text = "graph.nodes = 1\n" + logisticOnF + "[[problem.function]]\nkind = 'logistic'\ndata = 'g'\n"
	for _, c := range []struct {
		f, g      string
		overrides []string
		said      string
		reading   string // of g
	}{
		{"1 0:1 2:1", "1 1:1 2:1", nil, "[]", "3 features"},
		{"1 1:1 2:1", "1 1:1 2:1", nil, "[]", "2 features"},
		{"1 0:1 2:1", "1 1:1 5:1", nil, "[]", "6 features"},
		{"1 0:1 2:1", "1 1:1 5:1", []string{"problem.dim=5"}, "[index_base_guessed]", "5 features"},
		{"1 0:1 2:1", "1 1:1 3:1", nil, "[index_base_guessed]", "3 features"},
		{"1 0:1 2:1", "1 1:1 3:1", []string{"problem.function.1.index_base=1"}, "[]", "3 features"},
		{"1 0:1 2:1", "1 1:1 3:1", []string{"problem.function.1.index_base=0"}, "[]", "4 features"},
		{"1 1:1 2:1", "1 1:1 2:1", []string{"problem.function.0.index_base=0"}, "[]", "3 features"},
		{"1 0:1 2:1", "1 1:1 2:1", []string{"problem.function.0.index_base=1"}, "line 1: a feature has the index 0", ""},
		{"1 0:1 2:1", "1 1:1 2:1", []string{"problem.function.0.index_base=2"}, "above the limit of 1", ""},
	} {
		s, err := Parse("test.toml", []byte(text), folder(t, map[string]string{"f": c.f, "g": c.g}), c.overrides...)
		wantLines(t, []string{kindsOrError(t, s, err)}, c.said)
		if err == nil {
			reads("g: LIBSVM; 1 row; "+c.reading)(t, s)
			wantRepeatable(t, s)
		}
	}
}

func TestClassesApplyToTheTestFileAndAreChecked(t *testing.T) {
	const text = "graph.nodes = 1\n" + logisticOnF + "test = 'g'\n"
	dir := folder(t, map[string]string{"f": "1,3\n2,8\n3,5\n", "g": "4,8\n5,9\n6,3\n7,3\n"})
	for classes, want := range map[string]int{`[8, 3]`: 3, `"3"`: 4} {
		s := parse(t, text+"classes = "+classes, dir)
		wantEqual(t, "the test rows", build(t, s).Problem.Test.Parts[0].Data.Rows(), want)
		wantRepeatable(t, s)
	}
	for _, classes := range []string{"[]", "[1, 2, 3]", "['a', 'A']", "[[1], 2]"} {
		_, err := Parse("test.toml", []byte(text+"classes = "+classes), dir)
		wantErrors(t, err, "give two different classes")
	}
	s, err := Parse("test.toml", []byte(strings.Replace(text, "logistic", "huber", 1)+"classes = [3]"), dir)
	wantEqual(t, "the warnings", kindsOrError(t, s, err), "[no_effect]")
}

func TestAProgramKeepsFunctionKeysWhoseNamesBecameBuiltIn(t *testing.T) {
	classes := IntegerKey{Name: "classes", Default: 10, Min: 2, Max: 99}
	base := NumberKey{Name: "index_base", Default: 2.5}
	var got []float64
	construct := func(f FunctionSetup) (convex.Function, error) {
		got = []float64{float64(classes.In(f.Keys)), base.In(f.Keys)}
		return convex.Zero(), nil
	}
	mustRegister(t,
		FunctionKind{Name: "own", Keys: []Key{rate, base, classes}, Data: true, Classifies: true, New: construct})
	dir := folder(t, map[string]string{"f": "1 1:1\n2 1:2\n"})
	s := parse(t, "graph.nodes = 1\n"+logisticOnF+"classes = 7", dir, "problem.function.kind=own")
	build(t, s)
	if !slices.Equal(got, []float64{7, 2.5}) || !strings.Contains(string(s.TOML()), "rate = 0.5\nindex_base = "+
		"2.5\nclasses = 7") {
		t.Errorf("the keys are %v in\n%s", got, s.TOML())
	}
	wantRepeatable(t, parse(t, "graph.nodes = 1\n"+logisticOnF+"classes = [2, 1]\nindex_base = 0", dir))
}

func TestALabelWithOppositeSignsInTwoFilesGetsAWarning(t *testing.T) {
	const text = "graph.nodes = 1\n" + logisticOnF + "[[problem.function]]\nkind = 'logistic'\ndata = 'g'\n"
	advice := []string{"problem.function.0.classes=[2]", "problem.function.1.classes=[2]"}
	for _, c := range []struct {
		f, g      string
		overrides []string
		said      string
	}{
		{"1 1:1\n2 1:2", "1 1:3", nil, "[opposite_signs]"},
		{"1 1:3", "1 1:1\n2 1:2", nil, "[opposite_signs]"},
		{"1 1:1\n2 1:2", "2 1:1\n3 1:2", nil, "[opposite_signs]"},
		{"1 1:1\n2 1:2", "2 1:1\n3 1:2", advice, "[]"},
		{"1 1:1\n2 1:2", "2 1:1\n1 1:2", nil, "[]"},
		{"1 1:1\n0 1:2", "1 1:3", nil, "[]"},
		{"-1 1:1", "1 1:3", nil, "[]"},
	} {
		s, err := Parse("test.toml", []byte(text), folder(t, map[string]string{"f": c.f, "g": c.g}), c.overrides...)
		wantEqual(t, "the warnings", kindsOrError(t, s, err), c.said)
	}
}
