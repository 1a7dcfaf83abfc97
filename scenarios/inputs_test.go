package scenarios

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/problem"
)

// An inputCase is a folder of testdata/inputs. Its scenario is read rightly, or
// else an error or a warning gives the advice, after which it is.
type inputCase struct {
	advice string
	// table holds the key that the advice sets.
	table string
	check func(t *testing.T, s *Setup)
}

func hasGraph(nodes, edges int) func(*testing.T, *Setup) {
	return func(t *testing.T, s *Setup) {
		wantEqual(t, "the size", [2]int{s.Graph.Nodes(), len(s.Graph.Edges())}, [2]int{nodes, edges})
	}
}

func hasOptimum(want ...float64) func(*testing.T, *Setup) {
	return func(t *testing.T, s *Setup) {
		if x := optimumOf(t, s); !floats.EqualApprox(x, want, 1e-6) {
			t.Errorf("x* is %v, want %v", x, want)
		}
	}
}

func optimumOf(t *testing.T, s *Setup) []float64 {
	optimum, err := problem.Solve(t.Context(), s.Problem)
	if err != nil {
		t.Fatal(err)
	}
	return optimum.X
}

func hasDelays(want ...float64) func(*testing.T, *Setup) {
	return func(t *testing.T, s *Setup) {
		delay, _ := events.Empirical(want)
		wantEqual(t, "the latency", s.World.Link.Latency, delay)
	}
}

// (AᵀA + 2I)x = Aᵀy for the four rows that several cases share.
var fourRows = hasOptimum(486.0/495, 181.0/495)

var inputCases = map[string]inputCase{
	"short-header":      {check: fourRows},
	"short-header-true": {check: fourRows},
	"rownames-column":   {check: fourRows},
	"latin1-header":     {check: fourRows},
	"near-constant":     {check: hasOptimum(0, 11.5/math.Sqrt(1.25)/6)}, // zᵀy/(zᵀz + 2), with z = (x − 0.5)/√1.25
	"comma-in-names":    {check: hasGraph(3, 3)},
	"node-block":        {check: hasGraph(4, 3)},
	"mtx":               {check: hasGraph(4, 4)},
	"dot-concat":        {check: hasGraph(2, 1)},
	"yed-group":         {"directed = false", "graph.", hasGraph(3, 2)},
	"ping":              {check: hasDelays(11.5, 12.5, 13.5, 14.5)},
	"adjacency-list":    {`graph.format = "adjacency_list"`, "", hasGraph(5, 5)},
	"series-header":     {"header = true", "network.latency.", hasDelays(10, 10, 10)},
	"slow-unscaled":     {"standardize = true", "problem.function.", hasGraph(4, 4)},
	"names-with-spaces": {}, // its advice is to change the file: see TestTheAdviceOnAFileGivesTheRightGraph
}

// remarks returns a scenario's error, or else its warnings.
func remarks(t *testing.T, s *Scenario, err error) string {
	if err != nil {
		return err.Error()
	}
	return strings.Join(build(t, s).Warnings, "\n")
}

func TestOrdinaryFilesAreReadRightlyOrAfterTheAdvice(t *testing.T) {
	folders, err := os.ReadDir("testdata/inputs")
	if err != nil || len(folders) != len(inputCases) {
		t.Fatalf("%d folders for %d cases, %v", len(folders), len(inputCases), err)
	}
	for name, c := range inputCases {
		if c.check == nil {
			continue
		}
		t.Run(name, func(t *testing.T) {
			path := filepath.Join("testdata/inputs", name, "scenario.toml")
			s, err := Load(path)
			if c.advice != "" {
				wantLines(t, []string{remarks(t, s, err)}, c.advice)
				s, err = Load(path, c.table+c.advice)
			}
			if said := remarks(t, s, err); said != "" {
				t.Fatal(said)
			}
			c.check(t, build(t, s))
			wantRepeatable(t, s)
		})
	}
}

func TestTheAdviceOnAFileGivesTheRightGraph(t *testing.T) {
	spaces, err := os.ReadFile("testdata/inputs/names-with-spaces/net.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ text, advice, fixed string }{
		{string(spaces), "name with spaces in it: put such names in quotes",
			regexp.MustCompile(`Site \w`).ReplaceAllString(string(spaces), `"$0"`)},
		{string(spaces), "with tabs or commas", strings.ReplaceAll(string(spaces), " Site", ",Site")},
		{"left right\na b\nb c\nc d\n", `contains node "left"; if "left" is part of a header, start that line with #`,
			"# left right\na b\nb c\nc d\n"},
	} {
		_, err := Parse("test.toml", []byte("graph.file = 'net'"), folder(t, map[string]string{"net": c.text}))
		wantErrors(t, err, c.advice)
		hasGraph(4, 3)(t, build(t, parse(t, "graph.file = 'net'", folder(t, map[string]string{"net": c.fixed}))))
	}
}

// offeredKey matches a key and its value in a message.
var offeredKey = regexp.MustCompile(`[\w.]+ = ("[^"]*"|\[[^\]]*\]|true|false)`)

func TestEachKeyOnOfferGivesTheReadingThatItPromises(t *testing.T) {
	const (
		graph   = "graph.file = 'f'\n"
		data    = "graph.nodes = 1\n[[problem.function]]\nkind = 'least_squares'\ndata = 'f'\n"
		samples = "graph.nodes = 1\n[compute.delay]\nkind = 'empirical'\nfile = 'f'\n"
		matrix  = "graph = { kind = 'path', nodes = 2 }\n[network.latency]\nkind = 'matrix'\nfile = 'f'\n"
	)
	for _, c := range []struct {
		scenario, text string
		readings       []string // one for each key on offer
	}{
		{graph, "0 1 3\n1 0 2\n2 1 3\n3 2 0\n", []string{"4 nodes, 3 edges", "4 nodes, 4 edges"}},
		{graph, "4 3\n1 2\n2 4\n4 5\n", []string{`first: "1" to "2"`, `first: "4" to "3"`}},
		{graph, "0,a,b\n1,a,c\n", []string{`first: "a" to "b"`, `first: "0" to "a"`}},
		{graph, "a,b c,d\na,x c,d\n", []string{`first: "a" to "b c"`, `first: "a,b" to "c,d"`}},
		{data, "0,1,2\n4,5,6\n", []string{"1 row;", "2 rows"}},
		{data, "a\tb\ty\n7\t1\t2\t3\n5\t4\t5\t6\n", []string{`2 features: "a", "b"`, "3 features"}},
		{data, "name,a,town,y\np,1,x,2\nq,3,z,4\n", []string{`1 feature: "a"`}},
		{data, "t,a,y\n1,5,1\n2,3,1\n3,8,0\n4,1,1\n", []string{`1 feature: "a"`}},
		{data, "1,5 200,5\n", []string{"spaces", "commas"}},
		{samples, "0\n4\n8\n", []string{"with mean 6", "with mean 4"}},
		{samples, "64,1,9\n64,2,7\n64,3,8\n", []string{"with mean 8"}},
		{samples, "1,5\n1,5\n1,5\n", []string{"with mean 1.5"}},
		{matrix, "7 0 1\n9 1 0\n", []string{"2 by 2"}},
	} {
		dir := folder(t, map[string]string{"f": c.text})
		s, err := Parse("test.toml", []byte(c.scenario), dir)
		var readings []string
		for _, offer := range offeredKey.FindAllString(remarks(t, s, err), -1) {
			readings = append(readings, fmt.Sprint(parse(t, c.scenario+offer, dir).Readings()))
		}
		wantLines(t, readings, c.readings...)
	}
}

func TestADimensionWithRoomForTheRowLabelsKeepsThem(t *testing.T) {
	for _, name := range []string{"rownames-column", "short-header"} {
		s, err := Load(filepath.Join("testdata/inputs", name, "scenario.toml"), "problem.dim=3")
		wantLines(t, []string{remarks(t, s, err)}, "looks like row labels…to leave it out, change the dimension to 2")
		wantLines(t, s.Readings(), "3 features")
	}
}

func TestACodePageIsAskedForOnlyWhereItMatters(t *testing.T) {
	const data = "graph.nodes = 1\n[[problem.function]]\nkind = 'logistic'\ndata = 'f'\n"
	for text, keys := range map[string]string{
		"h\xf6he,y\n1,1\n2,0\n": "target = 'höhe'", "a,y\n1,gr\xfcn\n2,gr\xe4n\n": "",
	} {
		dir := folder(t, map[string]string{"f": text})
		_, err := Parse("test.toml", []byte(data+keys), dir)
		wantErrors(t, err, `encoding = "windows-1252"`)
		parse(t, data+keys+"\nencoding = 'windows-1252'", dir)
	}
}

func TestALatencyMatrixIsMatchedToTheNodesByName(t *testing.T) {
	const scenario = "graph.file = 'net'\nnetwork.latency = { kind = 'matrix', file = 'times' }"
	read := func(net, times string) *Setup {
		return build(t, parse(t, scenario, folder(t, map[string]string{"net": net, "times": times})))
	}
	named := read("c a\na b\n", ",a,b,c\na,0,1,2\nb,3,0,4\nc,5,6,0\n")
	wantEqual(t, "the times", named.World.Propagation, read("0 1\n1 2\n", "0,5,6\n2,0,1\n4,3,0\n").World.Propagation)
	wantLines(t, read("2 0\n0 1\n", ",0,1,2\n0,0,1,2\n1,3,0,4\n2,5,6,0\n").Warnings, "another order")
}

func TestNotConnectedNamesANodeOfEachSmallComponent(t *testing.T) {
	_, err := Parse("test.toml", []byte("graph = { nodes = 6, edges = [[1, 2], [2, 3], [4, 5]] }"), "")
	wantErrors(t, err, "sizes 3, 2, 1, and the smaller ones contain the nodes 4, 0; add edges")
}
