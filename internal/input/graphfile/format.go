package graphfile

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// Format names a way to write a graph in a file.
type Format string

// The formats that Read accepts. Package topology exports and documents the same constants.
const (
	Auto          Format = "auto"
	GraphML       Format = "graphml"
	GML           Format = "gml"
	DOT           Format = "dot"
	EdgeList      Format = "edges"
	AdjacencyList Format = "adjacency_list"
	Matrix        Format = "matrix"
	MatrixMarket  Format = "matrix_market"
)

// Formats lists every format.
var Formats = []Format{Auto, GraphML, GML, DOT, EdgeList, AdjacencyList, Matrix, MatrixMarket}

// Description returns the format's name for use in a sentence.
func (f Format) Description() string {
	return map[Format]string{
		GraphML: "GraphML", GML: "GML", DOT: "DOT", MatrixMarket: "Matrix Market",
		EdgeList: "an edge list", AdjacencyList: "an adjacency list", Matrix: "an adjacency matrix",
	}[f]
}

const commentsAndSpace = `(\s|#.*\n|//.*\n|/\*(?s:.*?)\*/)*`

var (
	xmlStart = regexp.MustCompile(`^\s*<(\?xml|!|(\w+:)?graphml|gexf|html|svg)`)
	dotStart = regexp.MustCompile(`(?i)^` + commentsAndSpace + `(strict\s+)?(di)?graph\b` +
		commentsAndSpace + `("[^"]*"|[^\s{\[]*)` + commentsAndSpace + `\{($|[^}'])`)
	gmlStart = regexp.MustCompile(`(?i)^` + commentsAndSpace + `(\w+\s+("[^"]*"|\S+)` +
		commentsAndSpace + `){0,8}graph\s*\[`)
	mtxStart = regexp.MustCompile(`(?i)^\s*%%?\s*MatrixMarket`)

	signatures = []struct {
		start  *regexp.Regexp
		format Format
	}{{xmlStart, GraphML}, {dotStart, DOT}, {gmlStart, GML}, {mtxStart, MatrixMarket}}

	// Plain rows have no extension of their own: .txt, .csv and .edges hold any of them.
	extensions = map[string]Format{".graphml": GraphML, ".xml": GraphML, ".dot": DOT, ".gv": DOT, ".gml": GML}
)

// chooseFormat returns Auto for plain rows of a format that is not yet known.
func chooseFormat(name, text string, given Format) (Format, error) {
	isGiven := given != "" && given != Auto
	if isGiven && !slices.Contains(Formats, given) {
		return "", fmt.Errorf("unknown format %q: use one of %v", given, Formats)
	}
	head := text[:min(len(text), 1<<16)]
	for _, s := range signatures {
		switch {
		case !s.start.MatchString(head):
		case isGiven && given != s.format:
			return "", fmt.Errorf("graph.format says that the file is %s, but it starts like %s: remove graph.format",
				given.Description(), s.format.Description())
		default:
			return s.format, nil
		}
	}
	for _, s := range foreignSignatures {
		if s.start.MatchString(head) {
			return "", foreignFormat(s.name)
		}
	}
	if isGiven {
		return given, nil
	}
	if format, known := extensions[filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))]; known {
		return format, nil
	}
	return Auto, nil
}
