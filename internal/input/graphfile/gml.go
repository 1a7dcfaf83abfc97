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
}

// gmlVisitor takes one pair. For a list it must read the contents, through list.
type gmlVisitor func(key, value string, isList bool) error

func (f *builder) readGML(text string) error {
	r := &gml{builder: f, rest: text, line: 1}
	graphs := 0
	return r.pairs(func(key, _ string, isList bool) error {
		if key != "graph" || !isList {
			return r.skip(key, "", isList)
		}
		graphs++
		if graphs > 1 {
			return errSeveralGraphs
		}
		err := r.list(r.graphPair)
		if !f.directed {
			f.markTwoWay()
		}
		return err
	})
}

func (r *gml) graphPair(key, value string, isList bool) error {
	switch {
	case key == "node" && isList:
		return r.readNode()
	case key == "edge" && isList:
		return r.readEdge()
	case key == "directed":
		r.directed = value == "1"
	}
	return r.skip(key, value, isList)
}

func (r *gml) readNode() error {
	line := r.line
	var id string
	var attributes [][2]string
	coordinates := func(key, value string, isList bool) error {
		if key == "x" || key == "y" {
			attributes = append(attributes, [2]string{key, value})
		}
		return r.skip(key, value, isList)
	}
	err := r.list(func(key, value string, isList bool) error {
		switch {
		case key == "graphics" && isList:
			return r.list(coordinates)
		case key == "id":
			return r.setOnce(&id, key, value, isList)
		}
		attributes = append(attributes, [2]string{key, value})
		return r.skip(key, value, isList)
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
	err := r.list(func(key, value string, isList bool) error {
		switch key {
		case "source":
			return r.setOnce(&source, key, value, isList)
		case "target":
			return r.setOnce(&target, key, value, isList)
		}
		return r.skip(key, value, isList)
	})
	if err != nil {
		return err
	}
	return r.link(source, target, line)
}

// setOnce takes the value of a key that would be ambiguous if it came twice.
func (r *gml) setOnce(field *string, key, value string, isList bool) error {
	if *field != "" && *field != value {
		return fmt.Errorf("line %d: %s is given twice, as %.40q and %.40q: remove one", r.line, key, *field, value)
	}
	*field = value
	return r.skip(key, value, isList)
}

// skip reads past a value that is not needed.
func (r *gml) skip(key, _ string, isList bool) error {
	if !isList {
		return nil
	}
	if key == "node" || key == "edge" {
		return fmt.Errorf("line %d: this %s is not directly within the graph: check the brackets above it", r.line, key)
	}
	return r.list(r.skip)
}

// list reads the pairs that follow an opening bracket.
func (r *gml) list(visit gmlVisitor) error {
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
		if err := visit(strings.ToLower(key), gmlValue(value), value == "["); err != nil {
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
