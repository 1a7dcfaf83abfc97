package graphfile

import (
	"fmt"
	"strings"
	"testing"
)

// Each kind of doubt in several forms, and beside them the files that only look similar. A case wants the edges and
// then the kinds of its warnings, or else a part of the error.
func TestWhatWasDroppedOrGuessedIsReported(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"20 7 8\n20 8 9\n40 9 7\n", "set graph.columns = [1, 2]"},
		{"2024-01-05 ann bob\n2024-01-05 bob cy\n2024-01-06 cy ann\n", "set graph.columns = [1, 2]"},
		{"time,a,b\n1,1,2\n1,2,3\n2,3,1\n3,1,2\n", "set graph.columns = [1, 2]"},
		{"L1;900;7;8\nL2;950;8;9\nL3;990;9;7\n", "set graph.columns = [2, 3]"},
		{"0 10 3\n0 20 10\n5 20 3\n5 30 20\n9 30 8\n", "0-10 0-20 20-5 30-5 30-9 [ends_guessed]"},
		{"a x 1 2\na y 2 3\nb x 3 1\n", "a-x a-y b-x []"},
		{"from,to,w\na,,1\nb,,2\n", "column 1 (counting from 0) is empty"},
		{"a,,b\nb,,c\n", "column 1 (counting from 0) is empty"},
		{"ann 1 5\nann 2 1\nbob 2 2\nbob 1 1\n", "1-ann 1-bob 2-ann 2-bob []"},
		{"0 1 3\n0 2 1\n0 3 2\n0 4 1\n0 5 9\n", "0-1 0-2 0-3 0-4 0-5 []"},

		{"\t1\t2\n\t2\t3\n", "1-2 2-3 []"},
		{"\ta\tb\nb\tc\nc\ta\n", "line 1"},
		{",,a,b,0.5\n,,b,c,0.5\n", "a-b b-c []"},
		{",left,right\n,a,b\n,b,c\n", "a-b b-c []"},
		{",,x,y\n,0,a,b\n,1,b,c\n", "a-b b-c []"},
		{"```\n| from | to |\n|---|---|\n| **a** | b |\n| b | c |\n```\n", "a-b b-c []"},

		{"% bip posweighted\n1 1 5\n2 1 3\n", "left 1-right 1 left 2-right 1 []"},
		{"% bip unweighted\n1 3\n2 3\n", "1-3 2-3 []"},
		{"# bipartite graph\n0 0\n1 0\n1 1\n", "left 0-right 0 left 1-right 0 left 1-right 1 []"},
		{"# bipartite graph\n0 1\n1 2\n", "0-1 1-2 []"},
		{"# bipartite: false\n0 1\n1 2\n2 0\n", "0-1 0-2 1-2 []"},
		{"# Bipartite network, projected onto authors\n0 1\n1 2\n2 0\n", "0-1 0-2 1-2 []"},
		{"% bip\nuser,item\n1,1\n2,1\n", "left 1-right 1 left 2-right 1 []"},
		{"NAME : x\nTYPE : HCP\nEDGE_DATA_SECTION\n1 2\n2 3\n-1\nEOF\n", "the file is TSPLIB"},

		{"\"a\" \"b\"\n\"b\" NA\n", "line 2 has NA in place of a node"},
		{"\"a\" \"b\"\n\"b\" \"NA\"\n", "NA-b a-b []"},
		{"a,b\nb,None\n", "None-b a-b [marker_as_data]"},
		{"0 -1\n1 0\n2 0\n", "-1-0 0-1 0-2 [marker_as_data]"},
		{"a: b, c\nb: none\n", "a-b a-c b-none [marker_as_data]"},
		{"-2 -1\n-1 0\n0 1\n", "-1--2 -1-0 0-1 []"},
		{"Na Cl\nNan Cl\n", "Cl-Na Cl-Nan []"},
		{"ZA NA\nNA AO\n", "AO-NA NA-ZA []"},
		{"a - b\nb - c\n", "a-b b-c []"},

		{"a b 0.5\nb c 0\nc d 0.2\n", "a-b b-c c-d [marker_as_data]"},
		{"from,to,weight\na,b,1\nb,c,0\n", "a-b b-c [marker_as_data]"},
		{"a b 1\na c 0\na d 0\nb c 1\nb d 0\nc d 1\n", "a-b a-c a-d b-c b-d c-d [marker_as_data]"},
		{"a b 0\nb c 0.5\nc d 1.5\n", "a-b b-c c-d []"},
		{"from,to,key\na,b,0\na,b,1\nb,c,0\n", "a-b b-c []"},

		{"graph { a, b -- c, d:n [w=1, x=2] }", "a-c a-d b-c b-d []"},
		{"graph { rankdir = LR, size = 3; a -- b }", `got: ","`},
		{"digraph { a -> b, c -> d; \"e,f\" -> a }", "a-b a-c a-e,f b-d c-d []"},
		{"graph { a, b [label=\"n\\N\"]; a -- b }", "na-nb []"},
	} {
		r, err := readSimple("f", c.text, Options{Directed: new(false)})
		got := fmt.Sprint(err)
		if err == nil {
			var kinds []string
			for _, doubt := range r.Doubts {
				kinds = append(kinds, string(doubt.Kind))
			}
			got = fmt.Sprint(namedEdges(r), " ", kinds)
		}
		if got != c.want && (err == nil || !strings.Contains(got, c.want)) {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestTheColumnsOnOfferSettleTheDoubtAboutTheEnds(t *testing.T) {
	for text, columns := range map[string][]string{
		"a,,b\nb,,c\n": {"0", "2"}, "9 a b\n9 b c\n": {"1", "2"}, "a b 0.5\nb c 0\n": {"0", "1"},
	} {
		if r, err := readSimple("f", text, Options{Columns: columns}); err != nil || namedEdges(r) != "a-b b-c" ||
			len(r.Doubts) > 0 {
			t.Errorf("%q: got %+v, %v", text, r, err)
		}
	}
}
