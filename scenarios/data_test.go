package scenarios

import (
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/scenarios/internal/dataset"
)

var dataFiles = map[string]string{
	"count.csv":    counting(40),
	"low.csv":      "a,y\n1,-1\n3,-1\n",
	"high.csv":     "a,y\n5,1\n7,1\n",
	"train.csv":    "a,b,y\n1,10,4\n3,30,7\n",
	"held.csv":     "a,b,y\n6,0,4\n",
	"swapped.csv":  "b,a,y\n0,6,4\n",
	"narrow.csv":   "a,y\n6,4\n",
	"third.csv":    "a,b,y\n6,0,5\n",
	"pets.csv":     "a,y\n1,cat\n2,dog\n",
	"dog.csv":      "a,y\n5,dog\n",
	"eel.csv":      "a,y\n5,dog\n6,eel\n",
	"from0.svm":    "1 0:1 1:2\n-1 2:3\n",
	"from1.svm":    "1 1:1 2:2\n-1 2:3\n",
	"second.svm":   "1 1:5\n",
	"too_wide.svm": "1 1:5 9:1\n",
}

// counting has the rows (i, i mod 2), for i from 1.
func counting(rows int) string {
	text := "a,y\n"
	for i := 1; i <= rows; i++ {
		text += fmt.Sprintf("%d,%d\n", i, i%2)
	}
	return text
}

func onData(t *testing.T, functions string, overrides ...string) (*Scenario, error) {
	return Parse("s", []byte("graph = { kind = 'path', nodes = 2 }\nproblem.function = ["+functions+"]"),
		folder(t, dataFiles), overrides...)
}

func mustOnData(t *testing.T, functions string, overrides ...string) *Scenario {
	t.Helper()
	s, err := onData(t, functions, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// denseRows returns each row's features and then its target.
func denseRows(data *convex.Data) (rows [][]float64) {
	for r := range data.Rows() {
		columns, values, y := data.Row(r)
		row := make([]float64, data.Cols())
		for k, j := range columns {
			row[j] = values[k]
		}
		rows = append(rows, append(row, y))
	}
	return rows
}

func trainingRows(s *Scenario, function int) [][]float64 {
	return denseRows(s.problem.terms[function].data.training.Data)
}

func testRows(t *testing.T, s *Scenario) [][]float64 {
	return denseRows(build(t, s).Problem.Test.Parts[0].Data)
}

func TestFilesStandardisedTogetherKeepTheirDifference(t *testing.T) {
	const both = "{ kind = 'logistic', data = 'low.csv', standardize = %[1]s }, { kind = 'logistic', data = 'high.csv', " +
		"standardize = %[1]s }"
	apart := mustOnData(t, fmt.Sprintf(both, "true"))
	wantLines(t, build(t, apart).Warnings,
		`function[0].standardize: …low.csv is standardised separately from high.csv…standardize = "together"`)

	// A third function on one of the files does not count its rows twice.
	s := mustOnData(t, fmt.Sprintf(both+", { kind = 'hinge', data = 'low.csv', standardize = %[1]s }", "'together'"))
	unit := 1 / math.Sqrt(5) // 1, 3, 5 and 7 have mean 4 and variance 5
	wantClose(t, "low.csv", trainingRows(s, 0), [][]float64{{-3 * unit, -1}, {-unit, -1}})
	wantClose(t, "high.csv", trainingRows(s, 1), [][]float64{{unit, 1}, {3 * unit, 1}})
	wantLines(t, build(t, s).Warnings)
	wantRepeatable(t, s)

	oneFile := mustOnData(t, strings.ReplaceAll(fmt.Sprintf(both, "true"), "high", "low"))
	wantLines(t, build(t, oneFile).Warnings)
}

func TestEverySplitKeepsTheRowsAndLeavesNoNodeEmpty(t *testing.T) {
	const function = "{ kind = 'logistic', data = 'count.csv' }"
	inFile := trainingRows(mustOnData(t, function), 0)
	for _, split := range []string{
		"shuffle", "label", "dirichlet", "{ alpha = 1e-9 }", "{ kind = 'dirichlet', alpha = 1e9 }",
	} {
		for _, nodes := range []int{1, 7, 40} {
			s := mustOnData(t, function, "problem.function.split="+split, fmt.Sprint("graph.nodes=", nodes))
			dealt := trainingRows(s, 0)
			if nodes > 1 && reflect.DeepEqual(dealt, inFile) {
				t.Errorf("%s leaves the rows in the order of the file", split)
			}
			wantEqual(t, split+"'s rows", slices.SortedFunc(slices.Values(dealt), slices.Compare), inFile)
			p, counted := build(t, s).Problem, make([]float64, nodes)
			for _, share := range p.Shares {
				counted[share.Node] += float64(share.Rows)
			}
			for node, terms := range p.Terms {
				if rows := math.Round(terms[0].Function.Value([]float64{0}) / math.Ln2); rows < 1 || rows != counted[node] {
					t.Errorf("%s gives node %d of %d %v rows, and records %v", split, node, nodes, rows, counted[node])
				}
			}
			wantRepeatable(t, s)
		}
	}
}

func TestASplitByLabelSortsTheRows(t *testing.T) {
	s := mustOnData(t, "{ kind = 'l1' }, { kind = 'logistic', data = 'count.csv', split = 'label', nodes = [2, 0, 1] }",
		"graph.nodes=3")
	var got [][5]float64
	for _, share := range build(t, s).Problem.Shares {
		got = append(got,
			[5]float64{float64(share.Function), float64(share.Node), share.Low, share.High, float64(share.Rows)})
	}
	wantEqual(t, "the shares", got, [][5]float64{{1, 2, -1, -1, 13}, {1, 0, -1, -1, 7}, {1, 0, 1, 1, 6}, {1, 1, 1, 1, 14}})
}

func TestHeldOutRowsDependOnTheSeedAlone(t *testing.T) {
	const function = "{ kind = 'logistic', data = 'count.csv', test = 0.25, weight = 'mean' }"
	s := mustOnData(t, function)
	held := testRows(t, s)
	all := slices.SortedFunc(slices.Values(append(trainingRows(s, 0), held...)), slices.Compare)
	wantEqual(t, "the rows together", all, trainingRows(mustOnData(t, function, "problem.function.test=0"), 0))
	wantEqual(t, "the number held out", len(held), 10)
	wantEqual(t, "the file's order in the other rows", slices.IsSortedFunc(trainingRows(s, 0), slices.Compare), true)
	p := build(t, s).Problem
	wantClose(t, "the mean losses at 0", []float64{total(p, 0), p.Test.Loss([]float64{0})}, []float64{math.Ln2, math.Ln2})
	for override, same := range map[string]bool{
		"graph.nodes=9": true, "problem.function.split=dirichlet": true, "seed=2": false, "replicate=1": false,
	} {
		other, err := s.With(override)
		if err != nil {
			t.Fatal(err)
		}
		wantEqual(t, "the sameness under "+override, reflect.DeepEqual(testRows(t, other), held), same)
	}
	wantEqual(t, "as a second function", testRows(t, mustOnData(t, "{ kind = 'l1' }, "+function)), held)
	wantRepeatable(t, s)
}

func TestAHeldOutFractionHasNoPartInTheScaling(t *testing.T) {
	const function = "{ kind = 'logistic', data = 'count.csv', test = 0.25 }"
	raw, scaled := mustOnData(t, function), mustOnData(t, function, "problem.function.standardize=true")
	var feature []float64
	for _, row := range trainingRows(raw, 0) {
		feature = append(feature, row[0])
	}
	mean, deviation := stat.PopMeanStdDev(feature, nil)
	want := append(trainingRows(raw, 0), testRows(t, raw)...)
	for _, row := range want {
		row[0] = (row[0] - mean) / deviation
	}
	wantClose(t, "the rows", append(trainingRows(scaled, 0), testRows(t, scaled)...), want)
}

func TestATestFileIsCodedLikeTheDataAndLeavesItAlone(t *testing.T) {
	for keys, want := range map[string][]float64{
		"data = 'train.csv', test = 'held.csv', standardize = true, intercept = true": {4, -2, 1, -1},
		"data = 'train.csv', test = 'swapped.csv', columns = ['a', 'b']":              {6, 0, -1},
		"data = 'pets.csv', test = 'dog.csv'":                                         {5, 1},
		"data = 'from0.svm', test = 'second.svm'":                                     {0, 5, 0, 1},
		"data = 'from1.svm', test = 'second.svm', columns = [1, 0]":                   {0, 5, 1},
		"data = 'from1.svm', test = 'too_wide.svm', intercept = true":                 {5, 0, 1, 1},
	} {
		s := mustOnData(t, "{ kind = 'hinge', "+keys+" }")
		wantClose(t, keys, testRows(t, s), [][]float64{want})
		without := mustOnData(t, "{ kind = 'hinge', "+keys+" }", "problem.function.test=0")
		wantEqual(t, keys+": the terms", build(t, s).Problem.Terms, build(t, without).Problem.Terms)
		wantEqual(t, keys+": the number of inputs", len(s.Inputs()), 2)
		wantEqual(t, keys+": the number of a sweep's inputs", len(s.SweepInputs()), 2)
		wantEqual(t, keys+": the test without one", build(t, without).Problem.Test, (*problem.Test)(nil))
		wantRepeatable(t, s)
	}
}

func TestBadDataKeysAreRefused(t *testing.T) {
	errs := map[string]string{
		"data = 'train.csv', test = 'swapped.csv'":  `test: swapped.csv: …"b" where the main data file has "a"`,
		"data = 'train.csv', test = 'narrow.csv'":   "test: narrow.csv: …1 feature, but the main data file has 2",
		"data = 'train.csv', test = 'third.csv'":    "test rows…target is 5…classes are 4 and 7",
		"data = 'train.csv', test = 'second.svm'":   "test: second.svm: the file is not in the format",
		"data = 'train.csv', test = 'absent.csv'":   "test: …absent.csv",
		"data = 'pets.csv', test = 'eel.csv'":       `test: eel.csv: the file has the class "eel"`,
		"data = 'pets.csv', test = 'high.csv'":      "test: high.csv: …words",
		"data = 'from1.svm', test = 'from0.svm'":    "test: from0.svm: the file has index 0",
		"data = 'count.csv', test = 20":             "test: the value 20 is not valid: give a fraction",
		"data = 'count.csv', test = 0.001":          "holds out 0 of its 40 rows",
		"data = 'count.csv', test = 0.999":          "holds out 40 of its 40 rows",
		"data = 'count.csv', split = 'shufle'":      "split: …did you mean shuffle?",
		"data = 'count.csv', split = { alpha = 0 }": "split.alpha: the value 0 is not valid",
		"data = 'count.csv', standardize = 'all'":   `standardize: …"together"`,
		"data = 'second.svm', split = 'label'":      "split: …1 row for 2 nodes",
		"data = {}, test = 'held.csv'":              "test: the value is a file, but the data is generated",
		"data = { rows = 1e7, features = 1e6 }":     "data: …rows × features…above the limit",
		"data = { correlation = 1 }":                "data.correlation: the value 1 is not valid",
		"data = { feature = 3 }":                    "data.feature: …did you mean features?",
	}
	for _, keys := range slices.Sorted(maps.Keys(errs)) {
		_, err := onData(t, "{ kind = 'hinge', "+keys+" }")
		wantErrors(t, err, errs[keys])
	}
}

func TestTheKeysOfGeneratedDataReachTheGenerator(t *testing.T) {
	const data = "data = { rows = 20, features = 3, correlation = 0.6, noise = 0.8 }"
	g := dataset.Generator{Rows: 20, Features: 3, Correlation: 0.6, Noise: 0.8}
	for kind, classes := range map[string]bool{"least_squares": false, "logistic": true} {
		want := denseRows(must(g.Draw(engine.Seed{Base: 1}.Stream("data", 0), classes)))
		wantEqual(t, kind, trainingRows(mustOnData(t, "{ kind = '"+kind+"', "+data+" }"), 0), want)
	}
}

func TestOverridesTurnGeneratedDataIntoAFileAndBack(t *testing.T) {
	s := mustOnData(t, "{ kind = 'logistic', data = { rows = 30, features = 4 } }")
	wantRepeatable(t, s)
	dir, generated := folder(t, dataFiles), trainingRows(s, 0)
	with := func(s *Scenario, overrides ...string) *Scenario {
		s, err := s.With(overrides...)
		if err != nil {
			t.Fatal(err)
		}
		return s
	}
	wantEqual(t, "the rows on more nodes", trainingRows(with(s, "graph.nodes=5"), 0), generated)
	wantEqual(t, "the sameness in another replicate",
		reflect.DeepEqual(trainingRows(with(s, "replicate=1"), 0), generated), false)
	wantEqual(t, "the first rows", trainingRows(with(s, "problem.function.data.rows=9"), 0), generated[:9])

	onFile := with(s, "problem.function.data="+filepath.Join(dir, "from1.svm"))
	wantEqual(t, "the file's rows", trainingRows(onFile, 0), [][]float64{{1, 2, 1}, {0, 3, -1}})
	wantLines(t, build(t, onFile).Warnings)
	wantEqual(t, "the test file's rows",
		testRows(t, with(onFile, "problem.function.test="+filepath.Join(dir, "second.svm"))), [][]float64{{5, 0, 1}})
	wantEqual(t, "the rows generated again", trainingRows(with(onFile, "problem.function.data={rows=30, features=4}"), 0),
		generated)
}
