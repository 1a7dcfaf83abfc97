package graphfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/dyksim/dyksim/internal/input/table"
)

var errSplitName = errors.New("may be part of a name with spaces in it: " +
	"put such names in quotes, or separate the cells with tabs or commas")

// checkName refuses a name that was cut at the wrong place, such as "(0" or "1,".
func checkName(name string, line int) error {
	if !strings.ContainsAny(name, "()[],;:") {
		return nil
	}
	unbalanced := strings.Count(name, "(")+strings.Count(name, "[") != strings.Count(name, ")")+strings.Count(name, "]")
	if unbalanced || strings.TrimRight(name, ",;:") != name && !strings.HasSuffix(name, "::") {
		return fmt.Errorf("line %d: %.40q looks like part of a name or of an edge: "+
			"write two nodes per line, with the same separator on all lines", line, name)
	}
	return nil
}

// checkNames refuses the names of an adjacency list that are weights, or one node spelled in two ways.
func (f *builder) checkNames() error {
	numbered := !slices.ContainsFunc(f.edges, func(e Edge) bool { return isWeight(f.nodes[e.A].id) })
	if i := slices.IndexFunc(f.nodes, func(n fileNode) bool { return isWeight(n.id) }); i >= 0 && numbered {
		return fmt.Errorf("the neighbour %.40q looks like a weight: "+
			"list only nodes, or remove graph.format if the file is not an adjacency list", f.nodes[i].id)
	}
	return f.checkSpellings()
}

// checkSpellings finds names such as 1 and 1.0, or Oslo and oslo, that may be one node.
func (f *builder) checkSpellings() error {
	spelled := map[string]string{}
	for _, n := range f.nodes {
		plain := strings.TrimSuffix(strings.ToLower(norm.NFKC.String(n.id)), ".")
		x, err := strconv.ParseFloat(n.id, 64)
		whole := err == nil && x == math.Trunc(x) && math.Abs(x) < 1e15
		if whole {
			plain = strconv.Itoa(int(x))
		}
		if plain == n.id {
			continue
		}
		other, clash := spelled[plain]
		if _, isNode := f.numbers[plain]; isNode {
			other, clash = plain, true
		}
		spelled[plain] = n.id
		switch {
		case clash && whole:
			return fmt.Errorf("the file has the nodes %.40q and %.40q, which may be the same node: "+
				"write each number in only one way", other, n.id)
		case clash:
			f.Doubt(table.SimilarNames, "%.40q and %.40q were read as different nodes: if they are the same node, spell "+
				"its name in only one way",
				other, n.id)
			return nil
		}
	}
	return nil
}
