package graphfile

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// One network in three formats, with the quirks of published files: a repeated
// label, a missing position, a self-loop, a repeated edge, edges in any order.
const (
	networkGraphML = `<?xml version="1.0" encoding="ISO-8859-1"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="node" attr.name="label"/><key id="d1" for="node" attr.name="Longitude"/>
  <key id="d2" for="node" attr.name="Latitude"/><key id="d3" for="edge" attr.name="label"/>
  <graph edgedefault="undirected">
    <node id="0"><data key="d0">A &amp; B</data><data key="d1">10</data><data key="d2">50.5</data></node>
    <node id="1"><data key="d0">Hub</data></node>
    <edge source="2" target="1"><data key="d3">fibre</data></edge>
    <node id="2"><data key="d0">Hub</data><data key="d1">-3</data><data key="d2">40</data></node>
    <edge source="1" target="1"/><edge source="0" target="1"/><edge source="1" target="0"/>
  </graph>
</graphml>`
	networkGML = `# exported
Creator "a [tool]"
graph [ label "net"
  node [ id 0 label "A &amp; B" Longitude 10 Latitude 50.5 graphics [ x 1 y 2 ] ]
  node [ id 1 label "Hub" LabelGraphics [ label "other" ] ]
  node [ id 2 label "Hub" Longitude -3 Latitude 40 ]
  edge [ source 1 target 0 id "e1" ] edge [ source 0 target 1 ] edge [ source 1 target 2 ] edge [ source 1 target 1 ]
]`
	networkDOT = `/* exported **/ graph "net {" { node [shape=box]
  0 [label="A & B", longitude=10, latitude=50.5]; "1" [label=<Hub>]
  2 [label=Hub lon=-3 lat=40] // a comment with a "
  1 -- { 0 2 }; 0:n -- 1 -- 1 } // the end`
)

// readSimple is Read without the self-loops and repeated edges, which a graph would not have.
func readSimple(name, text string, o Options) (*File, error) {
	f, err := Read(name, text, o)
	if err == nil {
		f.Edges = slices.Compact(slices.DeleteFunc(f.Edges, isLoop))
	}
	return f, err
}

func TestEveryFormatGivesTheSameNetwork(t *testing.T) {
	const want = "[{0 1} {0 1} {1 1} {1 2}] [A & B Hub Hub] [{10 50.5} {NaN NaN} {-3 40}] true [] []"
	for _, text := range []string{networkGraphML, networkGML, networkDOT} {
		f, err := Read("net", text, Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(f.Edges, f.Labels, f.Positions, f.Geographic, f.Notes, f.Warnings()); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

// Each of these is a path, through the nodes given.
var paths = []struct{ text, labels, note string }{
	{"5 3\n3 9\n", "5|3|9", "the file's node 5 is node 0"},
	{"# from to\n% weights\n5\t3 # first\n\n  3   9#last", "5|3|9", ""},
	{"5 3\n3 5\n3 9\n9 3\n", "5|3|9", ""},
	{"My network\nu v w\n5 3 0,5\n3 9 1,5\n", "5|3|9", "line 2 was read as a title"},
	{"5 3 0,5\n3 9 1,5\n", "5|3|9", "only columns 0 and 1"},
	{"3\n5 3\n3 9 0.5\n", "5|3|9", "line 1 was read as a title"},
	{"5 3 {'weight': 1, 'kind': 'a b'}\n3 9 {}\n", "5|3|9", ""},
	{"sep=;\n5;3;\n3;9;\n", "5|3|9", ""},
	{",Source,Target\n0,5,3\n1,3,9\n", "5|3|9", "only columns 1 and 2"},
	{"a -> b\nb -- c\n", "a|b|c", "directions were dropped"},
	{"a b 0,5\nb c 2,5\n", "a|b|c", ""},
	{"from,to\nNew York,Room #3\nRoom #3, \"Rome, Italy\"\n", "New York|Room #3|Rome, Italy", ""},
	{"New York\tLos Angeles\nLos Angeles\tLima\n", "New York|Los Angeles|Lima", ""},
	{"\"New York\" Oslo\nOslo oslo\n", "New York|Oslo|oslo", "different nodes"},
	{"node1 node2\nnode2 node3\n", "node1|node2|node3", ""},
	{"a e\u0301\n\u00e9 c\n", "a|\u00e9|c", ""},
	{"Oslo,N Bergen,N 4\nBergen,N Rome,I 4\n", "Oslo,N|Bergen,N|Rome,I", ""},
	{"New York,Los Angeles,4\nLos Angeles,San Jose,4\n", "New York|Los Angeles|San Jose", ""},
	{"u v km\na b 5\nb c 7\n", "a|b|c", "line 1 was read as a title"},
	{"left right km\na b 5\nb c 7\n", "a|b|c", "line 1 was read as a title"},
	{"a b red\nb c blue\n", "a|b|c", "only columns 0 and 1"},
	{"0 1 2\n1 2 3\n2 3 4\n", "0|1|2|3", "only columns 0 and 1"},
	{"from to\n1 2 0.5\n2 3 0.7\n", "1|2|3", "only columns 0 and 1"},
	{"1.1 1.2\n1.2 1.3\n", "1.1|1.2|1.3", ""},
	{"# core\n1 2\n# access\n2 3\n", "1|2|3", ""},
	{"3\n2\n0 1\n1 2\n", "0|1|2", "line 2 was read as a title"},
	{"4 3\n0 1 9\n1 2 9\n2 3 9\n", "0|1|2|3", "numbers of nodes and edges"},
	{"4 4 3\n1 2\n2 3\n3 4\n", "1|2|3|4", "numbers of nodes and edges"},
	{"3 2\n0 10 70\n1 30 20\n2 50 90\n1 2 5\n0 1 5\n", "0|1|2", "the next 3 lines as the nodes"},
	{"0 1 0\n1 0 1\n0 1 0\n", "0|1|2", ""},
	{";a;b\na;0;1,234\nb;1,234;0\n", "a|b", ""},
	{"0.5 0.5 0\n0.5 0 0.5\n0 0.5 0.5\n", "0|1|2", ""},
	{",a,b,c\na,,1,\nb,,,7\nc,,,\n", "a|b|c", ""},
	{"a b\nb a c\nc b d\nd c\n", "a|b|c|d", ""},
	{"AS1: a,AS2: b\nAS2: b,AS3: c\n", "AS1: a|AS2: b|AS3: c", ""},
	{"a: b\nb: a, c\nc: b\n", "a|b|c", ""},
	{"%MatrixMarket matrix coordinate real general\n% a comment\n3 3 4\n1 2 5\n2 1 5\n2 3 -1\n1 3 0\n",
		"1|2|3", "directions were dropped"},
	{"%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n0\n2\n", "1|2|3", ""},
	{"graph { \"a\" + /* on */ \"b\"\n+ \"c\" -- \"+\" -- d [label=\"x\" + \"y\"] }", "abc|+|d", ""},
	{"graph [ node [ id 9 isGroup 1 ] node [ id 0 gid 9 ] node [ id 1 ] edge [ source 0 target 1 ] ]",
		"0|1", "left out 1 group"},
	{`<graphml><graph><node id="g"><graph><node id="a"/></graph></node><node id="e" yfiles.foldertype="group"/>
	  <node id="b"/><edge source="a" target="b"/></graph></graphml>`, "a|b", "left out 2 groups"},
	{"digraph { subgraph s { a } b; subgraph s {} -> b -> c }", "a|b|c", "directions were dropped"},
	{"graph [ node [ id 0 lon 500 lat 9 ] node [ id 1 lat \"5,5\" ] edge [ source 0 target 1 ] ]", "0|1", "out of range"},
	{`<graphml><graph><node id="a"><data key="k"><y:ShapeNode><y:NodeLabel>A<y:M/></y:NodeLabel></y:ShapeNode></data>
	  <graph><node id="b"/></graph></node><edge source="a" target="b"/></graph></graphml>`, "A|b", "within node"},
}

func TestFilesAreReadAsPeopleWriteThem(t *testing.T) {
	for _, c := range paths {
		f, err := readSimple("f", c.text, Options{})
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
			continue
		}
		notes := fmt.Sprint(f.Notes, f.Warnings())
		isPath := len(f.Edges) == len(f.Labels)-1
		for k, e := range f.Edges {
			isPath = isPath && e == Edge{int32(k), int32(k + 1)}
		}
		if !isPath || strings.Join(f.Labels, "|") != c.labels || !strings.Contains(notes, c.note) {
			t.Errorf("%q: got %v, %q, %q", c.text, f.Edges, f.Labels, notes)
		}
	}
}

var badFiles = []struct{ text, want string }{
	{"", "holds no edges"},
	{"source,target\n", "holds no edges"},
	{"1 2\n3\n", "line 2 does not name two nodes"},
	{"1,2\n3,\n2,3\n", "line 2 does not name two nodes"},
	{"1\t2\t7\n2\t\t7\n2\t3\t7\n", "line 2 does not name two nodes"},
	{"1,2\n2 3\n3,4\n", "line 2"},
	{"1 2\n2, 3\n3 4\n", "line 2"},
	{"New York,Boston\nLos Angeles,Lima\nSan Jose\n", "line 3 does not name two nodes"},
	{"New York Boston\nBoston Lima\n", `"Boston" may be part of a name with spaces`},
	{"Site A Site B {}\nSite B Site C {}\n", `"Site" may be part of a name with spaces`},
	{"Main Hub Site A\nMain Hub Site B\nMain Hub Site C\n", "part of a name with spaces"},
	{"#\n# GMT Mon\nOld Town Port\nPort\n", "part of a name with spaces"},
	{"a b\nb,c\nc,d\nd,e\n", "line 1 is neither an edge"},
	{"1 0 1 0\n2 1 0 1\n3 0 1 0\n", "remove the first column if it names the nodes"},
	{"0 1 1 0\n1 0 0 1\n1 0 0 1\n", "has 3 rows and 4 columns"},
	{"1 10 70\n2 30 20\n3 50 90\n1 2 5\n2 3 5\n", "look like a table of the nodes"},
	{"3 3\n0 10 70\n1 30 20\n2 50 90\n0 1 5\n1 2 5\n", "announces 3 nodes and 3 edges"},
	{"4 4\n2 4\n1 3\n2 4\n1 3\n", "METIS"},
	{"% weights\n3 2 001\n2 7\n1 7 3 9\n2 9\n", "METIS"},
	{"1 Oslo\n2 Lima\n3 Rome\n#\n1 2\n2 3\n", "TGF"},
	{"c roads\np sp 3 2\na 1 2 5\n", "DIMACS"},
	{"%%MatrixMarket matrix coordinate real general\n2 3 1\n1 2 1\n", "line 2: the matrix has 2 rows and 3 columns"},
	{"%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n", "lacks 1 of the entries"},
	{"%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n2 1\n", "line 4: there are more entries"},
	{"%%MatrixMarket matrix coordinate pattern general\n2 2 1\n0 1\n", "line 3: an entry must start with its row"},
	{"%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2\n", "line 3: the entry has 0 values"},
	{"%%MatrixMarket matrix array real general\n2000000000 2000000000\n", "past the limit"},
	{"%%MatrixMarket vector\n", "line 1: a Matrix Market file starts"},
	{"graph { a [label=\"x\"\n+\n\"y\"]\na -- ; }", "line 4"},
	{"1 2\n2.0 3\n", "may be the same node"},
	{"(0, 1)\n(1, 2)\n", "part of a name"},
	{`{"nodes": []}`, "is JSON"},
	{"<graphml><graph>\n<node id='a'>", "line 2 is not valid XML"},
	{"<graphml><graph><node id='a'/>\n<node id='a'/></graph></graphml>", "line 2: a second node"},
	{"<graphml><graph><node id='a'/>\n<edge source='a' target='b'/></graph></graphml>",
		`line 2: an edge names the node "b"`},
	{"<graphml><graph><hyperedge/></graph></graphml>", "hyperedge"},
	{"<graphml><graph/><graph/></graphml>", "more than one graph"},
	{"<graphml>" + strings.Repeat("<a>", 100), "nested deeper"},
	{"graph [\nnode [ id 0 ]", "line 1: this [ is never closed"},
	{"graph [ node [ id 0 label \"a ] ]", "quote is never closed"},
	{"graph [ node [ id 0 ] edge [ source 0 ] ]", "lacks its source or its target"},
	{"graph [ node [ id 0 ] edge [ source 0 target 0 target 1 ] ]", "target is given twice"},
	{"graph [ node [ id 0 ] ]\nedge [ source 0 target 0 ]", "line 2: this edge is not directly within the graph"},
	{"graph [" + strings.Repeat(" a [", 100), "nested deeper"},
	{"graph {\na -- ; }", "line 2"},
	{"graph { a -- 2b }", "put it in quotes"},
	{"graph { a } graph { b }", "more than one graph"},
	{"graph " + strings.Repeat("{", 100), "nested deeper"},
}

func TestBadOrAmbiguousFilesAreRefusedWithTheCause(t *testing.T) {
	for _, c := range badFiles {
		if _, err := Read("f", c.text, Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestDOTSubgraphsCannotMultiplyPastTheLimit(t *testing.T) {
	var nodes strings.Builder
	for node := range 5000 {
		fmt.Fprint(&nodes, node, " ")
	}
	_, err := Read("f", fmt.Sprintf("graph { {%s} -- {%[1]s} }", &nodes), Options{})
	if err == nil || !strings.Contains(err.Error(), "past the limit") {
		t.Errorf("got %v", err)
	}
}

// checkFile checks what File promises for an undirected graph.
func checkFile(t *testing.T, f *File) {
	t.Helper()
	invalid := func(e Edge) bool { return e.A < 0 || e.A > e.B || int(e.B) >= len(f.Labels) }
	if len(f.Labels) == 0 || slices.ContainsFunc(f.Edges, invalid) || !slices.IsSortedFunc(f.Edges, compareEdges) {
		t.Fatalf("the edges %v of %d nodes are out of range or out of order", f.Edges, len(f.Labels))
	}
	if f.Positions != nil && len(f.Positions) != len(f.Labels) {
		t.Fatalf("%d positions for %d nodes", len(f.Positions), len(f.Labels))
	}
}

// fuzzReader starts a reader on the test files that are meant for it.
func fuzzReader(f *testing.F, name string, isSeed func(text string) bool) {
	seeds := []string{networkGraphML, networkGML, networkDOT}
	for _, c := range paths {
		seeds = append(seeds, c.text)
	}
	for _, c := range badFiles {
		seeds = append(seeds, c.text)
	}
	for _, text := range seeds {
		if isSeed(text) {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, o := range []Options{
			{}, {Header: new(true)}, {Format: AdjacencyList}, {Format: Matrix}, {Columns: []string{"2", "0"}},
		} {
			if r, err := Read(name, text, o); err == nil {
				checkFile(t, r)
			}
		}
	})
}

func FuzzGraphML(f *testing.F)      { fuzzReader(f, "f.graphml", xmlStart.MatchString) }
func FuzzGML(f *testing.F)          { fuzzReader(f, "f.gml", gmlStart.MatchString) }
func FuzzDOT(f *testing.F)          { fuzzReader(f, "f.dot", dotStart.MatchString) }
func FuzzMatrixMarket(f *testing.F) { fuzzReader(f, "f.mtx", mtxStart.MatchString) }
func FuzzEdgeList(f *testing.F) {
	fuzzReader(f, "f.txt", func(text string) bool { return !strings.Contains(text, "graph") })
}
