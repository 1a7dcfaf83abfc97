package graphfile

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// This file recognises unsupported formats, since most of them could otherwise be misread as edge lists.

const exportAdvice = "export it as GraphML, GML, DOT or an edge list"

func foreignFormat(name string) error {
	return fmt.Errorf("the file is %s, which is not a supported format: %s", name, exportAdvice)
}

var foreignSignatures = []struct {
	name  string
	start *regexp.Regexp
}{
	{"JSON", regexp.MustCompile(`^\s*[{\[]`)},
	{"Pajek", regexp.MustCompile(`(?i)^\s*(%.*\n\s*)*\*(vertices|network)`)},
	{"DIMACS", regexp.MustCompile(`(?i)^\s*(c\b.*\n\s*)*p\s+\w+\s+\d+\s+\d+\s*\n`)},
	{"LEDA", regexp.MustCompile(`^(\s|#.*\n)*LEDA\.GRAPH`)},
	{"UCINET's DL", regexp.MustCompile(`(?i)^\s*dl[\s,]+n\s*=`)},
	{"GDF", regexp.MustCompile(`(?i)^\s*nodedef>`)},
	{"graph6", regexp.MustCompile(`^>>(graph|sparse|digraph)6<<`)},
	{"BRITE", regexp.MustCompile(`^\s*Topology: \( ?\d+ Nodes`)},
	{"SNDlib's native format", regexp.MustCompile(`^\s*\?SNDlib`)},
	{"Graphviz's plain output", regexp.MustCompile(`^graph [\d.]+ [\d.]+ [\d.]+\nnode `)},
}

// rowFormats hold plain rows of edges among other lines, so some of their files can be read, and the others are named.
var rowFormats = []struct {
	name  string
	start *regexp.Regexp
}{
	{"TNTP", regexp.MustCompile(`(?im)^\s*<(NUMBER OF \w+|END OF METADATA)>`)},
	{"TSPLIB", regexp.MustCompile(`(?m)^\s*(NODE_COORD|EDGE_WEIGHT|EDGE_DATA)_SECTION`)},
	{"SteinLib's STP", regexp.MustCompile(`(?i)^\s*33D32945`)},
	{"a MATPOWER case", regexp.MustCompile(`(?m)^\s*(function\s+mpc\b|mpc\.\w+\s*=)`)},
	{"ARFF", regexp.MustCompile(`(?im)^\s*@relation\b`)},
}

// blameFormat replaces the error of a file in one of those formats.
func blameFormat(text string, err error) error {
	for _, f := range rowFormats {
		if f.start.MatchString(text[:min(len(text), 1<<16)]) {
			return foreignFormat(f.name)
		}
	}
	return err
}

var foreignShapes = []struct {
	name string
	fits func(text string) bool
}{{"METIS", isMETIS}, {"LGL", isLGL}, {"TGF", isTGF}, {"NetworkX's multiline adjacency list", isMultilineAdjacency}}

// refuseForeignShape rejects plain rows that are laid out as in a format without a signature.
func refuseForeignShape(text string) error {
	for _, shape := range foreignShapes {
		if shape.fits(text) {
			return fmt.Errorf("the file looks like %s, which is not a supported format: %s", shape.name, exportAdvice)
		}
	}
	return nil
}

// isMETIS recognises a line "n m", and then the neighbours of node i, from 1, on line i.
// A third number says that the lines hold weights too.
func isMETIS(text string) bool {
	var header []int
	var rows, cells int
	var balance int // 0 if each edge is listed from both its ends
	for line := range strings.Lines(text) {
		if strings.HasPrefix(line, "%") {
			continue
		}
		numbers, ok := wholeNumbers(strings.Fields(line))
		switch {
		case !ok, header == nil && (len(numbers) < 2 || len(numbers) > 4):
			return false
		case header == nil:
			header = numbers
			continue
		case rows == header[0] && len(numbers) == 0:
			continue
		case rows == header[0], len(header) == 2 && slices.Contains(numbers, rows+1):
			return false
		}
		rows++
		cells += len(numbers)
		for _, neighbor := range numbers {
			balance += neighbor * rows * (neighbor - rows)
		}
	}
	if header == nil || rows != header[0] || header[1] == 0 {
		return false
	}
	n, m, flags := header[0], header[1], 0
	if len(header) > 2 {
		flags = header[2]
	}
	if flags == 0 {
		return cells == 2*m && balance == 0
	}
	weightsPerNode := flags / 10 % 10
	if len(header) == 4 {
		weightsPerNode *= header[3]
	}
	return strings.Trim(strconv.Itoa(flags), "01") == "" && cells == 2*m*(1+flags%10)+n*(weightsPerNode+flags/100)
}

func wholeNumbers(cells []string) (numbers []int, ok bool) {
	for _, cell := range cells {
		n, err := strconv.ParseUint(cell, 10, 31)
		if err != nil {
			return nil, false
		}
		numbers = append(numbers, int(n))
	}
	return numbers, true
}

// isLGL recognises lines "# node", each followed by the node's neighbours, one on a
// line and perhaps with a weight. Unlike the title of a section, such a node is
// a neighbour somewhere, or a number among numbers.
func isLGL(text string) bool {
	heads, neighbors := map[string]bool{}, map[string]bool{}
	weighted := false
	for line := range strings.Lines(text[:min(len(text), 1<<20)]) {
		switch fields := strings.Fields(line); {
		case len(fields) == 0:
		case len(fields) == 2 && fields[0] == "#":
			heads[fields[1]] = true
		case len(heads) == 0, len(fields) > 2, len(fields) == 2 && !isNumeral(fields[1]), strings.ContainsAny(line, "#,;|"):
			return false
		default:
			neighbors[fields[0]] = true
			weighted = weighted || len(fields) == 2
		}
	}
	for head := range heads {
		if len(neighbors) > 0 && (!weighted || head == "0" || len(heads) > 1 && (neighbors[head] || isNumeral(head))) {
			return true
		}
	}
	return false
}

// isTGF recognises the Trivial Graph Format of yEd: lines "id label", a lone #, and edges between those ids.
func isTGF(text string) bool {
	nodes, edges, found := strings.Cut(text, "\n#\n")
	if !found {
		return false
	}
	labels := map[string]string{}
	for line := range strings.Lines(nodes) {
		id, label, _ := strings.Cut(strings.TrimSpace(line), " ")
		if _, repeated := labels[id]; repeated || strings.HasPrefix(id, "#") {
			return false
		}
		labels[id] = label
	}
	isID := func(cell string) bool { _, ok := labels[cell]; return ok }
	for id, label := range labels {
		if label != id && isID(label) {
			return false
		}
	}
	for line := range strings.Lines(edges) {
		if ends := strings.Fields(line); len(ends) == 1 || len(ends) > 1 && !(isID(ends[0]) && isID(ends[1])) {
			return false
		}
	}
	return strings.TrimSpace(edges) != ""
}

var multilineStart = regexp.MustCompile(`^(#.*\n)*(.+ 0\n)*.+ [1-9]\d*\n(\S+|\(.*\)) \{.*\}\n`)

// isMultilineAdjacency recognises lines "node degree", each followed by lines "neighbour {attributes}".
func isMultilineAdjacency(text string) bool {
	return multilineStart.MatchString(text[:min(len(text), 1<<16)])
}
