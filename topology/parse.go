package topology

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
)

// Parse reads a GraphML, GML, DOT or edge-list file from its text, which must be
// UTF-8 with \n line ends. The format is told from the text or, failing that,
// from name's extension; name also starts every message.
//
// Nodes are numbered in order of first appearance, and keep their labels and
// positions. Edges are sorted by their ends, and lose their directions and
// weights. The notes tell what was changed.
func Parse(name, text string) (g *Graph, notes []string, err error) {
	f := &graphFile{numbers: map[string]int32{}}
	if err = chooseReader(name, text)(f, text); err == nil {
		g, err = f.graph()
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", name, err)
	}
	for _, note := range f.notes {
		notes = append(notes, name+": "+note)
	}
	return g, notes, nil
}

const commentsAndSpace = `(\s|#.*\n|//.*\n|/\*(?s:.*?)\*/)*`

var (
	xmlStart = regexp.MustCompile(`^\s*<(\?xml|!|(\w+:)?graphml|gexf|html)`)
	dotStart = regexp.MustCompile(`(?i)^` + commentsAndSpace + `(strict\s+)?(di)?graph\b` + commentsAndSpace + `("[^"]*"|[^\s{\[]*)` + commentsAndSpace + `\{($|[^}'])`)
	gmlStart = regexp.MustCompile(`(?i)^` + commentsAndSpace + `(\w+\s+("[^"]*"|\S+)` + commentsAndSpace + `){0,8}graph\s*\[`)
	// otherStart tells JSON, Pajek, Matrix Market and DIMACS, which would pass for edge lists.
	otherStart = regexp.MustCompile(`(?i)^\s*([{\[]|(%.*\n)*\*(vertices|network)|%%MatrixMarket|(c\b.*\n)*p \w+ \d+ \d+\s*\n)`)
)

func chooseReader(name, text string) func(*graphFile, string) error {
	head := text[:min(len(text), 1<<16)]
	switch {
	case xmlStart.MatchString(head):
		return (*graphFile).readGraphML
	case dotStart.MatchString(head):
		return (*graphFile).readDOT
	case gmlStart.MatchString(head):
		return (*graphFile).readGML
	case otherStart.MatchString(head):
		return func(*graphFile, string) error { return errOtherFormat }
	}
	switch filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz")) {
	case ".graphml", ".xml":
		return (*graphFile).readGraphML
	case ".dot", ".gv":
		return (*graphFile).readDOT
	case ".gml":
		return (*graphFile).readGML
	}
	return (*graphFile).readEdgeList
}

var errOtherFormat = errors.New("is not GraphML, GML, DOT or a list with one edge per line: export it as one of these")
