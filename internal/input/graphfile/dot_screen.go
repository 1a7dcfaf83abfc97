package graphfile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/input/limits"
	"github.com/dyksim/dyksim/internal/input/textfile"
)

// screenDOT checks the text against the size limits before the parser allocates memory and
// stack for it. It blanks the comments, and joins strings such as "a" + "b",
// which the parser does not know. It also refuses a name such as 2b, which DOT
// would read as the two nodes 2 and b, and marks the commas of lists of nodes.
func screenDOT(text string) ([]byte, error) {
	if len(text) > limits.DOTBytes || strings.Count(text, "--")+strings.Count(text, "->") > limits.DOTEdges {
		return nil, fmt.Errorf("the file is past the limit for DOT of %d MiB or %d edges: use an edge list",
			limits.DOTBytes>>20, limits.DOTEdges)
	}
	source := []byte(text)
	lastString := -1 // where the last string's closing quote stands in source
	var commas []int // outside the lists of attributes
	inAttributes := false
	var before [2]string // the last two lexemes, other than spaces and comments
	for at, depth := 0, 0; at < len(text); {
		size, isComment := dotLexeme(text[at:])
		lexeme := text[at : at+size]
		switch {
		case isComment:
			blank(source[at : at+size])
		case lexeme[0] == '"':
			lastString = joinString(source, lastString, at, size)
		case lexeme == "[", lexeme == "]":
			inAttributes = lexeme == "["
		case lexeme == "," && !inAttributes && before[0] != "=": // A comma after a setting is left for the parser to name.
			commas = append(commas, at)
		case lexeme == "}":
			depth--
		case lexeme == "{":
			depth++
			if depth > limits.Nesting {
				return nil, tooDeep(textfile.LineAt(text, at))
			}
		case isDigit(rune(lexeme[0])) && strings.Trim(lexeme, "0123456789.") != "",
			isDigit(rune(lexeme[0])) && strings.Count(lexeme, ".") > 1:
			return nil, fmt.Errorf("line %d: %.40s is neither a number nor a name: put it in quotes",
				textfile.LineAt(text, at), lexeme)
		}
		if !isComment && strings.TrimSpace(lexeme) != "" {
			before = [2]string{before[1], lexeme}
		}
		at += size
	}
	if strings.TrimSpace(string(source)) == "" {
		return nil, errors.New("the file holds no graph: check that it is the right file")
	}
	if len(commas) > limits.DOTEdges {
		return nil, fmt.Errorf("the file is past the limit for DOT of %d listed nodes: use an edge list", limits.DOTEdges)
	}
	return markLists(source, commas), nil
}

// listMark is a node that stands for a comma. The parser does not know lists of nodes, so "a, b" is given to it as the
// chain "a -- listMark -- b".
const listMark = "_dyksim_comma_"

func markLists(source []byte, commas []int) (marked []byte) {
	from := 0
	for _, at := range commas {
		marked = append(append(marked, source[from:at]...), " -- "+listMark+" -- "...)
		from = at + 1
	}
	return append(marked, source[from:]...)
}

// joinString moves the string at source[at:at+size] into the one that ends at
// lastString, if only a + stands between. It returns where its closing quote now is.
func joinString(source []byte, lastString, at, size int) int {
	if lastString < 0 || string(bytes.TrimSpace(source[lastString+1:at])) != "+" {
		return at + size - 1
	}
	gap := slices.Clone(source[lastString : at+1])
	blank(gap)
	end := lastString + copy(source[lastString:], source[at+1:at+size])
	copy(source[end:], gap)
	return end - 1
}

// dotLexeme measures the comment, string, word or other byte that starts text.
func dotLexeme(text string) (size int, isComment bool) {
	through := func(end string, from int) int {
		if i := strings.Index(text[from:], end); i >= 0 {
			return from + i + len(end)
		}
		return len(text)
	}
	switch {
	case text[0] == '#', strings.HasPrefix(text, "//"):
		return through("\n", 1), true
	case strings.HasPrefix(text, "/*"):
		return through("*/", 2), true
	case text[0] == '"':
		for size = 1; size < len(text) && text[size] != '"'; size++ {
			if text[size] == '\\' {
				size++
			}
		}
		return min(size+1, len(text)), false
	case text[0] == '<':
		return htmlStringSize(text), false
	}
	for size < len(text) && isWordByte(text[size]) {
		size++
	}
	return max(size, 1), false
}

func htmlStringSize(text string) int {
	depth := 0
	for i := range len(text) {
		switch text[i] {
		case '<':
			depth++
		case '>':
			depth--
			if depth == 0 {
				return i + 1
			}
		}
	}
	return len(text)
}

func isDigit(c rune) bool { return '0' <= c && c <= '9' }

func isWordByte(b byte) bool {
	return isDigit(rune(b)) || 'a' <= b|0x20 && b|0x20 <= 'z' || b == '_' || b == '.' || b >= 0x80
}

// blank keeps the line ends, for the sake of messages.
func blank(text []byte) {
	for i, b := range text {
		if b != '\n' {
			text[i] = ' '
		}
	}
}
