package graphfile

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestFilesKeepTheirDirectionsOrWarn(t *testing.T) {
	const cycle, pair, mixed = "[{0 1} {1 2} {2 0}]", "[{0 1} {1 0}]", "[{0 1} {1 0} {1 2}]"
	const market, nodes = "%%MatrixMarket matrix coordinate pattern ", `<node id="a"/><node id="b"/><node id="c"/>`
	for _, c := range []struct {
		text, want string
		warns      bool
	}{
		{"a b\nb c\nc a\n", cycle, false},
		{"# Directed graph\na b\nb c\nc a\n", cycle, true},
		{"a b\nb a\n", pair, false},
		{"# Undirected graph\na b\n", pair, false},
		{"% sym unweighted\na b\n", pair, false},
		{"a -> b\nb -> c\nc -> a\n", cycle, true},
		{"a -> b\nb -> c\na <- c\n", cycle, true},
		{"a <- b\n", "[{1 0}]", true},
		{"a <-> b\nb → c\n", mixed, true},
		{"a -- b\n", pair, false},
		{"a -> b\nb ↔ c\n", "[{0 1} {1 2} {2 1}]", true},
		{"a b\nb a\nb c\n", mixed, true},
		{"a: b\nb: c\nc: a\n", cycle, true},
		{"a: b\nb: a\n", pair, false},
		{"a: b, c\nb: c\n", "[{0 1} {0 2} {1 2}]", false},
		{"0 1 0\n0 0 1\n1 0 0\n", cycle, true},
		{"0 1 0\n0 0 1\n0 0 0\n", "[{0 1} {1 2}]", true},
		{"0 1 0\n1 0 1\n0 1 0\n", "[{0 1} {1 0} {1 2} {2 1}]", false},
		{market + "general\n3 3 3\n1 2\n2 3\n3 1\n", cycle, true},
		{market + "symmetric\n2 2 1\n2 1\n", pair, false},
		{"digraph { a -> b -> c -> a }", cycle, true},
		{"digraph { a -> b -> a }", pair, false},
		{"graph { a -- b }", pair, false},
		{"graph [ node [ id 0 ] node [ id 1 ] edge [ source 1 target 0 ] directed 1 ]", "[{1 0}]", true},
		{"graph [ node [ id 0 ] node [ id 1 ] edge [ source 1 target 0 ] ]", pair, false},
		{`<graphml><graph edgedefault="directed">` + nodes + `<edge source="a" target="b" directed="false"/><edge ` +
			`source="b" target="c"/></graph></graphml>`, mixed, true},
		{`<graphml><graph edgedefault="undirected">` + nodes + `<edge source="a" target="b"/><edge source="b" target="c" ` +
			`directed="true"/></graph></graphml>`, mixed, true},
	} {
		for _, directed := range []*bool{nil, new(false), new(true)} {
			o := Options{Directed: directed}
			r, err := readSimple("f", c.text, o)
			if err != nil {
				t.Fatalf("%q: %v", c.text, err)
			}
			warned := strings.Contains(fmt.Sprint(r.Warnings()), "one-way edge")
			if warned != (c.warns && directed == nil) || r.Directed != o.directed() ||
				o.directed() && fmt.Sprint(r.Edges) != c.want {
				t.Errorf("%q, directed %v: got %v and the warnings %q", c.text, o.directed(), r.Edges, r.Warnings())
			}
		}
	}
}

func TestReadersKeepTheDirectionsOfEdges(t *testing.T) {
	for format, text := range map[Format]string{
		EdgeList:      "0 1\n1 2\n2 0\n",
		AdjacencyList: "0 1\n1 2\n2 0\n",
		Matrix:        "0 1 0\n0 0 1\n1 0 0\n",
		MatrixMarket:  "%%MatrixMarket matrix coordinate pattern general\n3 3 3\n1 2\n2 3\n3 1\n",
		DOT:           "digraph { a -> b -> c -> a }",
	} {
		f, err := readFile("f", text, Options{Format: format})
		if err != nil || !slices.Equal(f.edges, []Edge{{0, 1}, {1, 2}, {2, 0}}) {
			t.Errorf("%s: got %+v, %v", format, f, err)
		}
	}
}
