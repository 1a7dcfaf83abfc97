package graphfile

import (
	"fmt"
	"html"
	"strings"
	"unicode"

	"github.com/dyksim/dyksim/internal/input/limits"
)

// gml reads lists of "key value" pairs, where a value is a word, a "string" or
// a [ list ].
type gml struct {
	*builder
	rest  string
	line  int
	depth int
	// atList says that the latest value is a list whose contents have not been read.
	atList bool
}

// gmlVisitor takes one pair. If its value is a list, the visitor may read that with list. Otherwise it is skipped.
type gmlVisitor func(key, value string) error

func (f *builder) readGML(text string) error {
	r := &gml{builder: f, rest: text, line: 1}
	graphs := 0
	err := r.pairs(func(key, _ string) error {
		if key != "graph" || !r.atList {
			return nil
		}
		graphs++
		if graphs > 1 {
			return errSeveralGraphs
		}
		return r.list(r.graphPair)
	})
	if !f.directed {
		f.markTwoWay()
	}
	return err
}

func (r *gml) graphPair(key, value string) error {
	switch {
	case key == "node" && r.atList:
		return r.readNode()
	case key == "edge" && r.atList:
		return r.readEdge()
	case key == "directed":
		r.directed = value == "1"
	}
	return nil
}

func (r *gml) readNode() error {
	line := r.line
	var id string
	var attributes [][2]string
	coordinates := func(key, value string) error {
		if key == "x" || key == "y" {
			attributes = append(attributes, [2]string{key, value})
		}
		return nil
	}
	err := r.list(func(key, value string) error {
		switch {
		case key == "graphics" && r.atList:
			return r.list(coordinates)
		case key == "id":
			return r.setOnce(&id, key, value)
		}
		attributes = append(attributes, [2]string{key, value})
		return nil
	})
	if err != nil {
		return err
	}
	number, err := r.declare(id, line)
	if err != nil {
		return err
	}
	for _, a := range attributes {
		r.describe(number, a[0], a[1])
	}
	return nil
}

func (r *gml) readEdge() error {
	line := r.line
	var source, target string
	err := r.list(func(key, value string) error {
		switch key {
		case "source":
			return r.setOnce(&source, key, value)
		case "target":
			return r.setOnce(&target, key, value)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return r.link(source, target, line)
}

// setOnce takes the value of a key that would be ambiguous if it came twice.
func (r *gml) setOnce(field *string, key, value string) error {
	if *field != "" && *field != value {
		return fmt.Errorf("line %d: %s is given twice, as %.40q and %.40q: remove one", r.line, key, *field, value)
	}
	*field = value
	return nil
}

// skip reads past a list that is not needed.
func (r *gml) skip(key string) error {
	if key == "node" || key == "edge" {
		return fmt.Errorf("line %d: this %s is not directly within the graph: check the brackets above it", r.line, key)
	}
	return r.list(func(_, _ string) error { return nil })
}

// list reads the pairs that follow an opening bracket.
func (r *gml) list(visit gmlVisitor) error {
	r.atList = false
	r.depth++
	if r.depth > limits.Nesting {
		return tooDeep(r.line)
	}
	defer func() { r.depth-- }()
	return r.pairs(visit)
}

func (r *gml) pairs(visit gmlVisitor) error {
	opened := r.line
	for {
		key := r.token()
		switch {
		case key == "" && r.depth == 0, key == "]" && r.depth > 0:
			return nil
		case key == "":
			return fmt.Errorf("line %d: this [ is never closed: the file may be cut short", opened)
		case !isGMLKey(key):
			return fmt.Errorf("line %d: found %.40q where a key was expected: check the quotes and brackets up to here",
				r.line, key)
		}
		value := r.token()
		if value == "" || value == "]" || value == `"` {
			return fmt.Errorf("line %d: %.40q has no value, or its quote is never closed: fix it", r.line, key)
		}
		key, r.atList = strings.ToLower(key), value == "["
		err := visit(key, gmlValue(value))
		if err == nil && r.atList {
			err = r.skip(key)
		}
		if err != nil {
			return err
		}
	}
}

func isGMLKey(token string) bool {
	return strings.IndexFunc(token, func(c rune) bool { return unicode.IsLetter(c) || c == '_' }) == 0
}

func gmlValue(token string) string {
	if token == "[" {
		return ""
	}
	return strings.TrimSpace(html.UnescapeString(strings.Trim(token, `"`)))
}

// token returns the next bracket, word, or string with its quotes. It returns ""
// at the end, and a lone quote if that is never closed.
func (r *gml) token() string {
	r.skipSpaceAndComments()
	if r.rest == "" {
		return ""
	}
	switch r.rest[0] {
	case '[', ']':
		return r.advance(1)
	case '"':
		return r.advance(strings.IndexByte(r.rest[1:], '"') + 2)
	}
	return r.advanceTo(func(c rune) bool { return c == '[' || c == ']' || c == '"' || unicode.IsSpace(c) })
}

func (r *gml) skipSpaceAndComments() {
	for {
		r.advanceTo(func(c rune) bool { return !unicode.IsSpace(c) })
		if !strings.HasPrefix(r.rest, "#") {
			return
		}
		r.advanceTo(func(c rune) bool { return c == '\n' })
	}
}

func (r *gml) advanceTo(stop func(rune) bool) string {
	if n := strings.IndexFunc(r.rest, stop); n >= 0 {
		return r.advance(n)
	}
	return r.advance(len(r.rest))
}

func (r *gml) advance(n int) string {
	passed := r.rest[:n]
	r.rest, r.line = r.rest[n:], r.line+strings.Count(passed, "\n")
	return passed
}
