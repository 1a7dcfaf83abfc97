package topology

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestReadMakesASimpleGraphAndNamesTheFileInItsMessages(t *testing.T) {
	const text = "digraph { b [lon=10 lat=50.5]; b -> a -> a; b -> a -> c }"
	r, err := Read("net", text, Options{})
	if err != nil {
		t.Fatal(err)
	}
	g := r.Graph
	checkSimple(t, g)
	const want = "dot [{0 1} {1 2}] [b a c] [{10 50.5} {NaN NaN} {NaN NaN}] true [[b a] [a a] [b a]]\n"
	if got := fmt.Sprintln(r.Format, g.Edges(), g.Labels, g.Positions, g.Geographic, r.FirstEdges); got != want {
		t.Errorf("got  %swant %s", got, want)
	}
	notes := []string{
		`net: dropped 1 self-loop, such as at node "a"`,
		`net: merged 1 repeated edge, such as between nodes "b" and "a"`,
	}
	if !slices.Equal(r.Notes, notes) || len(r.Warnings) != 1 || !strings.HasPrefix(r.Warnings[0], "net: ") {
		t.Errorf("got the notes %q and the warnings %q", r.Notes, r.Warnings)
	}
	if _, all, _ := Parse("net", text); !slices.Equal(all, append(notes, r.Warnings...)) {
		t.Errorf("Parse gives the notes %q", all)
	}
	if _, _, err := Parse("net", ""); err == nil || !strings.HasPrefix(err.Error(), "net: ") {
		t.Errorf("an empty file gives %v", err)
	}
}

func TestReadFollowsEveryOption(t *testing.T) {
	for _, c := range []struct {
		text    string
		options Options
		want    string
	}{
		{"a b\nb c\n", Options{}, "[a b c] [{0 1} {1 2}] false"},
		{"a b\nc b\n", Options{Directed: new(true)}, "[a b c] [{0 1} {2 1}] true"},
		{"a b\nc d\n", Options{Header: new(true)}, "[c d] [{0 1}] false"},
		{"a b\nb c\n", Options{Columns: []string{"1", "0"}}, "[b a c] [{0 1} {0 2}] false"},
		{"a,b c,d\na,x c,d\n", Options{Separator: ' '}, "[a,b c,d a,x] [{0 1} {1 2}] false"},
		{"a b c\n", Options{Format: AdjacencyList}, "[a b c] [{0 1} {0 2}] false"},
	} {
		r, err := Read("f", c.text, c.options)
		if err != nil {
			t.Fatalf("%q: %v", c.text, err)
		}
		g := r.Graph
		if got := fmt.Sprint(g.Labels, g.Edges(), g.Directed()); got != c.want || g.Positions != nil {
			t.Errorf("%q: got %s and the positions %v, want %s", c.text, got, g.Positions, c.want)
		}
	}
}

func TestTheFormatConstantsAreThoseOfTheReaders(t *testing.T) {
	want := []Format{Auto, GraphML, GML, DOT, EdgeList, AdjacencyList, Matrix, MatrixMarket}
	if !slices.Equal(Formats(), want) || EdgeList.Description() != "an edge list" {
		t.Errorf("got %v, and an edge list is %q", Formats(), EdgeList.Description())
	}
}
