package tomltree

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/dyksim/dyksim/internal/input/limits"
)

const (
	// maxKeys bounds the keys of one table, which are searched one by one.
	maxKeys = 256
	// maxPathBytes bounds what the decoder spends on keys. It keeps each key's
	// whole path, at about partBytes for each part besides the part's text.
	maxPathBytes, partBytes = 2 << 30, 40
	// maxRepeats bounds the repeated keys that are reported.
	maxRepeats = 100
)

// outline is a text's tree without its strings, numbers and booleans.
type outline struct {
	scanner
	root      *Value
	spelling  map[*Value]string // of the keys that were not typed in lower case
	pathBytes int64
	repeats   []LineError
	fatal     *LineError // what ended the scan early
	lost      bool       // fatal is a syntax error, which the decoder describes better
}

// path measures the way from the root to a value.
type path struct{ depth, bytes int }

// key is one part of a dotted key, typed at text[start:end].
type key struct {
	name       string
	start, end int
	line       int32
}

func readOutline(text string) *outline {
	o := &outline{
		scanner: scanner{text: text, line: 1}, root: &Value{Kind: Table, Block: true}, spelling: map[*Value]string{},
	}
	table, at := o.root, path{}
	for o.peek(); o.fatal == nil && o.end < len(text); o.peek() {
		switch {
		case o.accept("[["):
			table, at = o.entryHeader()
		case o.accept("["):
			table, at = o.tableHeader()
		default:
			o.assignment(table, at)
		}
	}
	return o
}

func (o *outline) stop(format string, args ...any) {
	if o.fatal == nil {
		o.fatal = &LineError{int(o.line), fmt.Sprintf(format, args...)}
	}
}

// require ends the scan unless the syntax is as expected.
func (o *outline) require(expected bool) {
	if !expected && o.fatal == nil {
		o.lost = true
		o.stop("this is not valid TOML: %s", generalAdvice)
	}
}

func (o *outline) deeper(at path, bytes int) path {
	if at.depth >= limits.Nesting {
		o.stop("lists and tables are nested more than %d deep, which is the limit: flatten them", limits.Nesting)
	}
	return path{at.depth + 1, at.bytes + bytes}
}

// key reads one part of a dotted key, and returns the path to it.
func (o *outline) key(at path) (key, path) {
	name := o.token(".=[]{},#\"'")
	if (toml.Key{name}).String() != name {
		// It is not bare, so the decoder is asked what it says.
		var decoded map[string]int
		_, err := toml.Decode(name+"=0", &decoded)
		o.require(err == nil)
		for only := range decoded {
			name = only
		}
	}
	at = o.deeper(at, partBytes+len(name))
	o.pathBytes += int64(at.bytes)
	if o.pathBytes > maxPathBytes {
		o.stop("there are too many keys, or they are too long: move large data to a separate file")
	}
	return key{name, o.start, o.end, o.line}, at
}

// descend follows all but the last part of a dotted key, and returns that part.
func (o *outline) descend(table *Value, at path) (parent *Value, last key, lastAt path) {
	last, at = o.key(at)
	for o.fatal == nil && o.accept(".") {
		table = o.member(table, last, &Value{Kind: Table, Block: true}, func(old *Value) bool { return old.Block })
		if table.Kind == Array {
			table = table.Items[len(table.Items)-1]
		}
		last, at = o.key(at)
	}
	return table, last, at
}

// member returns the value under a key, where it adds v unless one that fits is
// there. After an error it returns v, which is then not in the tree.
func (o *outline) member(table *Value, k key, v *Value, fits func(old *Value) bool) *Value {
	if o.fatal != nil {
		return v
	}
	v.Key, v.Line = strings.ToLower(k.name), k.line
	switch old := table.Get(v.Key); {
	case old != nil && o.spelt(old) != k.name:
		o.repeat(v, "%s differs only in letter case from %s on line %d: keep one of them",
			QuoteKey(k.name), QuoteKey(o.spelt(old)), old.Line)
	case old != nil && !fits(old):
		o.repeat(v, "%s is already given on line %d: keep one of them", QuoteKey(k.name), old.Line)
	case old != nil:
		v = old
	case len(table.Items) == maxKeys:
		o.stop("a table has more than %d keys, which is the limit: check that this is the right file", maxKeys)
	default:
		table.Items = append(table.Items, v)
		if k.name != v.Key {
			o.spelling[v] = k.name
		}
	}
	o.respell(k.start, k.end, toml.Key{v.decoderKey()}.String())
	return v
}

func (o *outline) spelt(v *Value) string {
	if name, ok := o.spelling[v]; ok {
		return name
	}
	return v.Key
}

// repeat reports a repeated key, and renames it so that the decoder reads on.
func (o *outline) repeat(v *Value, format string, args ...any) {
	if len(o.repeats) == maxRepeats-1 {
		o.stop(format, args...)
		return
	}
	o.repeats = append(o.repeats, LineError{int(v.Line), fmt.Sprintf(format, args...)})
	v.Key = fmt.Sprint("R", len(o.repeats))
}

// tableHeader opens the table of a [header].
func (o *outline) tableHeader() (*Value, path) {
	parent, k, at := o.descend(o.root, path{})
	o.require(o.accept("]"))
	table := o.member(parent, k, &Value{Kind: Table, Block: true}, func(old *Value) bool {
		return old.Block && old.Kind == Table && !old.headed
	})
	if len(table.Items) > 0 {
		o.respell(k.end, k.end, "."+lateHeader)
	}
	table.headed, table.Line = true, k.line
	return table, at
}

// entryHeader opens the table of a [[header]].
func (o *outline) entryHeader() (*Value, path) {
	parent, k, at := o.descend(o.root, path{})
	o.require(o.accept("]]"))
	list := o.member(parent, k, &Value{Kind: Array, Block: true}, func(old *Value) bool {
		return old.Block && old.Kind == Array
	})
	table := &Value{Kind: Table, Block: true, Line: k.line}
	list.Items = append(list.Items, table)
	return table, at
}

func (o *outline) assignment(table *Value, at path) {
	parent, k, at := o.descend(table, at)
	o.require(o.accept("="))
	o.value(o.member(parent, k, &Value{}, func(*Value) bool { return false }), at)
}

func (o *outline) value(v *Value, at path) {
	switch {
	case o.fatal != nil:
	case o.accept("["):
		v.Kind, at = Array, o.deeper(at, 0)
		for o.fatal == nil && !o.accept("]") {
			item := &Value{Line: o.line}
			v.Items = append(v.Items, item)
			o.value(item, at)
			o.require(o.accept(",") || o.peek() == ']')
		}
	case o.accept("{"):
		v.Kind = Table
		for o.fatal == nil && !o.accept("}") {
			o.assignment(v, at)
			o.require(o.accept(",") || o.peek() == '}')
		}
	default:
		o.scalar()
	}
}

var (
	capitalised = []string{"True", "TRUE", "False", "FALSE", "Inf", "INF", "NaN", "NAN"}
	date        = regexp.MustCompile(`^(\d\d:|\d{4}-)[-+:.\dTtZz]*( \d[-+:.\dTtZz]*)?`)
	integer     = regexp.MustCompile(`^[-+]?[\d_]+$`)
)

// scalar reads a value that holds no others, and respells in TOML what scenarios
// allow beyond it: True and its like, and an integer past the range of int64,
// which is a float. A date is the text that was typed.
func (o *outline) scalar() {
	token := o.token("=[]{},#\"'")
	o.require(token != "")
	switch unsigned := strings.TrimLeft(token, "+-"); {
	case slices.Contains(capitalised, unsigned):
		o.respell(o.start, o.end, strings.ToLower(token))
	case overflows(token):
		o.respell(o.start, o.end, token+".0")
	case strings.ContainsAny(unsigned, "-:") && date.MatchString(token):
		text := date.FindString(o.text[o.start:])
		o.end = o.start + len(text)
		o.respell(o.start, o.end, `"`+text+`"`)
	}
}

// overflows reports whether a token is a decimal integer past the range of int64.
func overflows(token string) bool {
	if len(token) < len("9223372036854775808") || !integer.MatchString(token) {
		return false
	}
	_, err := strconv.ParseInt(token, 0, 64)
	return errors.Is(err, strconv.ErrRange)
}
