package graphfile

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
)

func TestWhatOtherProgramsWriteIsReadOrNamed(t *testing.T) {
	archive, err := txtar.ParseFile("testdata/tools.txtar")
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range archive.Files {
		r, err := readSimple("f", string(file.Data), Options{})
		if format, refused := strings.CutSuffix(file.Name, ".refused"); refused {
			if err == nil || !strings.Contains(err.Error(), format) {
				t.Errorf("%s: got %v", file.Name, err)
			}
			continue
		}
		if err != nil {
			t.Errorf("%s: %v", file.Name, err)
		} else if got := fmt.Sprint(len(r.Labels), r.Edges, r.Warnings()); got != "5 [{0 1} {0 2} {1 2} {2 3} {3 4}] []" {
			t.Errorf("%s: got %s", file.Name, got)
		}
	}
}

// namedEdges writes a graph's edges by their labels, in the order of the alphabet.
func namedEdges(g *File) string {
	var edges []string
	for _, e := range g.Edges {
		a, b := g.Labels[e.A], g.Labels[e.B]
		edges = append(edges, min(a, b)+"-"+max(a, b))
	}
	slices.Sort(edges)
	return strings.Join(edges, " ")
}

func TestADoubtNamesTheKeyThatSettlesIt(t *testing.T) {
	const (
		ring      = "0 1 3\n1 0 2\n2 1 3\n3 2 0\n"
		counted   = "4 3\n1 2\n2 4\n4 5\n"
		numbered  = "0,a,b\n1,b,c\n"
		twoCuts   = "a,b c,d\na,x c,d\n"
		weighted3 = "0 2 3\n2 0 4\n3 4 0\n"
	)
	for _, c := range []struct {
		text, advice string
		options      Options
		want         string
	}{
		{ring, `graph.format = "adjacency_list"`, Options{Format: AdjacencyList}, "0-1 0-3 1-2 2-3"},
		{ring, `graph.format = "edges"`, Options{Format: EdgeList}, "0-1 1-2 2-3"},
		{"0 1 2\n1 3 4\n3 5 6\n", `graph.format = "adjacency_list"`, Options{Format: AdjacencyList},
			"0-1 0-2 1-3 1-4 3-5 3-6"},
		{"0 1 2\n1 3\n2 3\n", `graph.format = "adjacency_list"`, Options{Format: AdjacencyList}, "0-1 0-2 1-3 2-3"},
		{"0 1 2\n1 3\n2 3\n", "columns = [0, 1]", Options{Columns: []string{"0", "1"}}, "0-1 1-3 2-3"},
		{"0 1 2\n1 2 3\n2 3 0\n3 0 1\n", `graph.format = "adjacency_list"`, Options{Format: AdjacencyList},
			"0-1 0-2 0-3 1-2 1-3 2-3"},
		{"a b c\nb c d\nc d a\nd a b\n", `graph.format = "adjacency_list"`, Options{Format: AdjacencyList},
			"a-b a-c a-d b-c b-d c-d"},
		{weighted3, `graph.format = "matrix"`, Options{Format: Matrix}, "0-1 0-2 1-2"},
		{weighted3, `graph.format = "edges"`, Options{Format: EdgeList}, "0-2 3-4"},
		{counted, "header = true", Options{Header: new(true)}, "1-2 2-4 4-5"},
		{counted, "header = false", Options{Header: new(false)}, "1-2 2-4 3-4 4-5"},
		{"3 2\n1 2\n2 1\n2 4\n4 2\n", "header = true", Options{Header: new(true)}, "1-2 2-4"},
		{"a,b,c\nb,c,a\na,d,b\n", "columns = [0, 1]", Options{Columns: []string{"0", "1"}}, "a-b a-d b-c"},
		{"17\n1 2\n2 3\n", "header = true", Options{Header: new(true)}, "1-2 2-3"},
		{numbered, "columns = [1, 2]", Options{Columns: []string{"1", "2"}}, "a-b b-c"},
		{numbered, "columns = [0, 1]", Options{Columns: []string{"0", "1"}}, "0-a 1-b"},
		{"0.5 7 8\n0.25 8 9\n", "graph.columns", Options{Columns: []string{"1", "2"}}, "7-8 8-9"},
		{"km x y\n0.5 7 8\n0.25 8 9\n", "graph.columns", Options{Columns: []string{"x", "y"}}, "7-8 8-9"},
		{"0,1,1,2,3\n1,0,2,3,4\n", "transpose it", Options{Columns: []string{"0", "1"}}, "0-1"},
		{twoCuts, `separator = "space"`, Options{Separator: ' '}, "a,b-c,d a,x-c,d"},
		{twoCuts, `separator = "comma"`, Options{Separator: ','}, "a-b c a-x c"},
	} {
		if _, err := readSimple("f", c.text, Options{}); err == nil || !strings.Contains(err.Error(), c.advice) {
			t.Errorf("%q: got %v, want the advice %s", c.text, err, c.advice)
		}
		c.options.Directed = new(false)
		r, err := readSimple("f", c.text, c.options)
		if err != nil {
			t.Errorf("%q with %s: %v", c.text, c.advice, err)
		} else if got := namedEdges(r); got != c.want || len(r.Warnings()) > 0 {
			t.Errorf("%q with %s: got %s and the warnings %q", c.text, c.advice, got, r.Warnings())
		}
	}
}

func TestColonsMarkAnAdjacencyListOfAnyWidth(t *testing.T) {
	r, err := readSimple("f", "1: 2, 3\n2: 1, 3\n3: 1, 2\n", Options{})
	if err != nil || namedEdges(r) != "1-2 1-3 2-3" {
		t.Errorf("got %+v, %v", r, err)
	}
}

// Each of these is a little like another format, and is an edge list all the same.
func TestALesserDoubtIsAWarningAtMost(t *testing.T) {
	for _, c := range []struct{ text, want, warning string }{
		{"0 1 2\n1 2 3\n2 3 1\n3 4 2\n4 0 3\n", "0-1 0-4 1-2 2-3 3-4", "adjacency_list"},
		{"9 3\n1 2\n2 3\n3 1\n", "1-2 1-3 2-3 3-9", "header = true"},
		{"from to\n1 2 1\n2 3 1\n3 4 1\n", "1-2 2-3 3-4", "columns = [1, 2]"},
		{"3 3\n2 3\n3 1\n4 2\n", "1-3 2-3 2-4", ""},
		{"1 2 7 1082\n2 3 9 1093\n", "1-2 2-3", ""},
		{"0,1\n0,2\n1,3\n", "0-1 0-2 1-3", ""},
		{"0,1\n1,0\n1,2\n", "0-1 1-2", ""},
		{"0 1\n1 2\n2 3\n3 0\n#\n0 2\n", "0-1 0-2 0-3 1-2 2-3", ""},
		{"0 3\n1 4\n2 5\n0 1\n1 2\n", "0-1 0-3 1-2 1-4 2-5", ""},
		{"a,1 b,2 x\nb,2 c,3 y\nd,4 e,5 z\n", "a,1-b,2 b,2-c,3 d,4-e,5", ""},
		{"New York,Oslo\nLos Angeles,Oslo\n", "Los Angeles-Oslo New York-Oslo", ""},
		{"a,1 b,2\na,1 b,3\na,1 c,4\n", "a,1-b,2 a,1-b,3 a,1-c,4", ""},
	} {
		r, err := readSimple("f", c.text, Options{Directed: new(false)})
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
			continue
		}
		warnings := strings.Join(r.Warnings(), "\n")
		if namedEdges(r) != c.want || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%q: got %s and the warnings %q", c.text, namedEdges(r), warnings)
		}
	}
}

func TestAMatrixWithCellsOfBothSignsGetsAWarning(t *testing.T) {
	r, err := readSimple("f", "0 5 -1 -1\n5 0 5 -1\n-1 5 0 5\n-1 -1 5 0\n", Options{})
	if err != nil || !strings.Contains(fmt.Sprint(r.Warnings()), "write 0 where there is no edge") {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestAKeySettlesOnlyItsOwnDoubt(t *testing.T) {
	for _, c := range []struct {
		text   string
		format Format
		want   string
	}{
		{"Site A Site B\nSite B Site C\n", EdgeList, "name with spaces"},
		{"4 3\n1 2\n2 3\n3 4\n", EdgeList, "numbers of nodes and edges"},
		{"*Vertices 2\n*Edges\n1 2\n", EdgeList, "Pajek"},
		{"graph { a -- b }", EdgeList, "starts like DOT"},
		{"1 2 0.5\n2 3 0.5\n", AdjacencyList, "looks like a weight"},
		{"1 2\n1 3\n", AdjacencyList, "line 2 is the second to start with"},
		{"1 2\n", MatrixMarket, "starts with a line such as"},
		{"1 2\n", "pajek", "unknown format"},
	} {
		if _, err := readSimple("f", c.text, Options{Format: c.format}); err == nil ||
			!strings.Contains(err.Error(), c.want) {
			t.Errorf("%q as %s: got %v, want %q", c.text, c.format, err, c.want)
		}
	}
}

// writeRows writes a graph in a random dialect of a format.
func writeRows(r *rand.Rand, g *File, format Format) string {
	separator := []string{" ", "\t", ",", ", ", ";"}[r.IntN(5)]
	weight := []func() string{
		func() string { return "" },
		func() string { return fmt.Sprint(1 + r.IntN(5)) },
		func() string { return fmt.Sprintf("%.2f", 0.1+r.Float64()) },
	}[r.IntN(3)]
	var rows []string
	write := func(cells ...string) {
		rows = append(rows, strings.TrimSuffix(strings.Join(cells, separator), separator))
	}
	bothEnds := r.IntN(2) == 0
	if format == Matrix {
		write(append([]string{""}, g.Labels...)...)
	}
	for a, label := range g.Labels {
		cells := []string{label}
		for b, other := range g.Labels {
			joined := slices.Contains(g.Edges, Edge{int32(min(a, b)), int32(max(a, b))})
			switch {
			case format == Matrix && joined:
				cells = append(cells, "1")
			case format == Matrix:
				cells = append(cells, "0")
			case !joined, b < a && !bothEnds:
			case format == EdgeList:
				write(label, other, weight())
			default:
				cells = append(cells, other)
			}
		}
		if format != EdgeList {
			write(cells...)
		}
	}
	return strings.Join(rows, "\n")
}

func TestRandomGraphsAreReadRightlyOrAskForTheirFormat(t *testing.T) {
	r, refused := rand.New(rand.NewPCG(1, 3)), map[Format]int{}
	const each = 1000
	for trial := range 3 * each {
		nodes := 3 + r.IntN(12)
		var edges []Edge
		for node := 1; node < nodes; node++ {
			edges = append(edges, Edge{int32(node), int32(r.IntN(node))})
		}
		for range r.IntN(2 * nodes) {
			edges = append(edges, Edge{int32(r.IntN(nodes)), int32(r.IntN(nodes))})
		}
		g := &File{Edges: (&builder{edges: edges}).simpleEdges()}
		pattern, first := []string{"%d", "%d", "n%d"}[r.IntN(3)], r.IntN(2)
		for node := range nodes {
			g.Labels = append(g.Labels, fmt.Sprintf(pattern, first+node))
		}
		format := []Format{EdgeList, AdjacencyList, Matrix}[trial%3]
		text := writeRows(r, g, format)
		got, err := readSimple("f", text, Options{})
		if err != nil && strings.Contains(err.Error(), fmt.Sprintf("format = %q", format)) {
			refused[format]++
			got, err = readSimple("f", text, Options{Format: format})
		}
		if err != nil {
			t.Errorf("%q: %v", text, err)
		} else if len(got.Labels) != nodes || namedEdges(got) != namedEdges(g) {
			t.Errorf("%q was read as %s: %s", text, got.Format, namedEdges(got))
		}
	}
	if refused[EdgeList] > 0 || refused[Matrix] > 0 || refused[AdjacencyList] > each/10 {
		t.Errorf("of %d files each, these needed the key format: %v", each, refused)
	}
}

func TestTheHeaderOfAnUnnamedFrameGetsAWarningThatItsKeySettles(t *testing.T) {
	for text, rest := range map[string]string{
		"0,1\n1,2\n2,3\n3,1\n":      "1-2 1-3 2-3",
		"0,1\n0,2\n2,3\n3,1\n":      "0-2 1-3 2-3",
		"0,1,2\n1,2,0.5\n2,3,0.7\n": "1-2 2-3",
	} {
		if r, err := readSimple("f", text, Options{}); err != nil ||
			!strings.Contains(fmt.Sprint(r.Warnings()), "graph.header = true") {
			t.Errorf("%q: got %+v, %v", text, r, err)
		}
		for header, want := range map[bool]string{true: rest, false: "0-1 " + rest} {
			if r, err := readSimple("f", text, Options{Header: &header}); err != nil ||
				namedEdges(r) != want || len(r.Warnings()) > 0 {
				t.Errorf("%q with header = %v: got %+v, %v", text, header, r, err)
			}
		}
	}
}
