package scenarios

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/dyksim/dyksim/internal/input/limits"
	"github.com/dyksim/dyksim/internal/input/tomltree"
)

// step leads from a table to a member, or from a list to an element.
type step struct {
	name  string // empty for an element
	index int
	// implied marks an index that was left out, as it may be for a list of one.
	implied bool
}

// target is a declared key, or an element of one, and the path to it.
type target struct {
	steps []step
	key   *key
}

func (t target) same(u target) bool { return len(t.steps) == len(u.steps) && t.holds(u) }

// holds reports whether u is t or lies inside it.
func (t target) holds(u target) bool {
	return len(t.steps) <= len(u.steps) && slices.EqualFunc(t.steps, u.steps[:len(t.steps)], func(a, b step) bool {
		return a.name == b.name && a.index == b.index
	})
}

var pathSpelling = strings.NewReplacer("[", ".", "]", "", `"`, "", "'", "", " ", "")

// locate follows a path such as problem.function[0].weight through the schema.
func locate(path string) (target, error) {
	t := target{key: &schema}
	parts := strings.Split(pathSpelling.Replace(strings.ToLower(path)), ".")
	if len(parts) > limits.Nesting {
		return t, fmt.Errorf("the key has more than the limit of %d parts: check its spelling", limits.Nesting)
	}
	for i, part := range parts {
		index, err := strconv.Atoi(part)
		switch {
		case err == nil && index >= 0 && i > 1:
			t.steps = append(t.steps, step{index: index})
			continue
		case part == "":
			return t, errors.New("a part of the key is empty: write it as in network.loss")
		case t.key.name == "vary":
			t.steps = append(t.steps, step{name: strings.Join(parts[i:], ".")})
			return t, nil
		case t.key.members == nil:
			return t, fmt.Errorf("%s is not a table, so it has no keys: set %[1]s itself", strings.Join(parts[:i], "."))
		case t.key.member(part) == nil:
			return t, errors.New(t.key.unknownKey(part))
		case t.key.form == listForm && t.steps[len(t.steps)-1].name != "":
			t.steps = append(t.steps, step{implied: true})
		}
		t.steps, t.key = append(t.steps, step{name: part}), t.key.member(part)
	}
	return t, nil
}

// override applies one "key=value" to a tree.
func override(tree *tomltree.Value, text string, r *report) *tomltree.Value {
	path, value, found := strings.Cut(text, "=")
	at := place{overridden, tomltree.Shorten(strings.TrimSpace(path))}
	if !found || !utf8.ValidString(text) {
		r.fail(at, "the override is not of the form key=value, or is not UTF-8: write it as in network.loss=0.1")
		return tree
	}
	t, err := locate(path)
	if !r.accept(at, err) {
		return tree
	}
	v, err := overrideValue(strings.TrimSpace(value), t.key)
	if !r.accept(at, err) {
		return tree
	}
	changed, err := t.set(tree, v)
	if !r.accept(at, err) {
		return tree
	}
	return changed
}

var looseNumber = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

// overrideValue parses a TOML value. Text that is not valid TOML becomes a string.
func overrideValue(text string, k *key) (*tomltree.Value, error) {
	if text == "" {
		return nil, errors.New(`the value is missing: write key=value, or key="" for empty text`)
	}
	quoted, bracketed := strings.ContainsAny(text[:1], `"'`), strings.ContainsAny(text[:1], "[{")
	v := tomltree.NewString(text)
	if !k.takesAsTyped(text) || quoted {
		parsed, err := tomltree.ParseValue(text, overridden)
		if err == nil || quoted || bracketed {
			return parsed, err
		}
		if x, err := strconv.ParseFloat(text, 64); err == nil && looseNumber.MatchString(text) {
			v = tomltree.NewFloat(x)
		}
	}
	v.Line = overridden
	return v, nil
}

// takesAsTyped reports whether an override's value is text even if it looks like TOML.
func (k *key) takesAsTyped(text string) bool {
	switch k.form {
	case fileForm:
		return k.members == nil || !strings.HasPrefix(text, "{") || !strings.HasSuffix(text, "}")
	case fileOrNumberForm:
		return !looseNumber.MatchString(text)
	}
	return k.form == textForm
}

// displaced lists the keys of [graph] that are removed when an override chooses another source for the graph.
var displaced = map[string][]string{
	"kind":     {"edges", "file", "contacts", "encoding", "format", "header", "separator"},
	"edges":    {"kind", "file", "contacts", "encoding", "format", "header", "separator"},
	"file":     {"kind", "edges", "contacts", "nodes"},
	"contacts": {"kind", "edges", "file", "nodes"},
}

// set returns the tree with v at the target, which a sweep then no longer varies.
func (t target) set(tree, v *tomltree.Value) (*tomltree.Value, error) {
	if graph := tree.Get("graph"); len(t.steps) >= 2 && t.steps[0].name == "graph" && graph.Is(tomltree.Table) {
		if contacts := graph.Get("contacts"); contacts != nil { // Setting one of its keys must keep the file.
			graph = graph.With("contacts", contactsTable(contacts))
		}
		tree = tree.With("graph", graph.Without(func(m *tomltree.Value) bool {
			return m.Line != overridden && slices.Contains(displaced[t.steps[1].name], m.Key)
		}))
	}
	tree, err := setAt(tree, t.steps, v)
	if err != nil {
		return nil, err
	}
	return changeVary(flattenVary(tree), func(vary *tomltree.Value) *tomltree.Value {
		return vary.Without(func(m *tomltree.Value) bool {
			varied, err := locate(m.Key)
			// If the override spells a varied key differently from the file, only the override's entry is kept.
			redefined := t.key.name == "vary" && len(t.steps) == 3 && m.Key != t.steps[2].name
			if redefined {
				again, errAgain := locate(t.steps[2].name)
				return err == nil && errAgain == nil && varied.same(again)
			}
			return err == nil && varied.same(t)
		})
	}), nil
}

// setAt copies every table and list on the path, because trees are shared. A short form on the path, such as a number
// for a delay, is replaced by a table.
func setAt(parent *tomltree.Value, steps []step, v *tomltree.Value) (*tomltree.Value, error) {
	if len(steps) == 0 {
		return v, nil
	}
	if steps[0].name == "" {
		return setElement(parent, steps, v)
	}
	if !parent.Is(tomltree.Table) {
		parent = &tomltree.Value{Kind: tomltree.Table, Block: true, Line: v.Line}
	}
	child, err := setAt(parent.Get(steps[0].name), steps[1:], v)
	if err != nil {
		return nil, err
	}
	return parent.With(steps[0].name, child), nil
}

func setElement(list *tomltree.Value, steps []step, v *tomltree.Value) (*tomltree.Value, error) {
	switch {
	case list.Is(tomltree.Array):
		list = list.Clone()
	case list.Is(tomltree.Table):
		list = &tomltree.Value{Kind: tomltree.Array, Block: list.Block, Line: list.Line, Items: []*tomltree.Value{list}}
	default:
		list = &tomltree.Value{Kind: tomltree.Array, Block: true, Line: v.Line}
	}
	at, count := steps[0].index, len(list.Items)
	switch {
	case steps[0].implied && count > 1:
		return nil, fmt.Errorf("the list has %d entries: choose one by putting an index from .0 to .%d before .%s",
			count, count-1, steps[1].name)
	case at > count:
		return nil, fmt.Errorf("there is no entry %d: the list has %d, counted from 0, and the index %[2]d appends one",
			at, count)
	case at == count:
		list.Items = append(list.Items, nil)
	}
	var err error
	list.Items[at], err = setAt(list.Items[at], steps[1:], v)
	return list, err
}
