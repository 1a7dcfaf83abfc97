package scenarios

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/internal/remark"
)

// section reads one table of a scenario. Every key that is read is recorded in out, so out becomes the table's
// canonical form, and a key of in that is missing from out had no effect. After an error a reader returns a harmless
// value, so that reading continues and all errors are reported together.
type section struct {
	*decoder
	place
	shape   *key
	in, out *tomltree.Value // in is nil when the table is absent
	// local, if set, takes precedence over the member of shape that has its name.
	local *key
}

// declared returns the declaration of a key. Reading an undeclared key is a bug in this package.
func (s *section) declared(name string) *key {
	if s.local != nil && s.local.name == name {
		return s.local
	}
	return &s.shape.members[s.shape.position(name)]
}

// with returns a view of the section that reads one key by the given declaration. Algorithms and function kinds need
// it because two of them may use one name for keys with different ranges.
func (s *section) with(k key) *section {
	view := *s
	view.local = &k
	return &view
}

// withDefault returns a view of the section for a key whose default depends on other keys.
func (s *section) withDefault(name string, fallback *tomltree.Value) *section {
	k := *s.declared(name)
	k.fallback = fallback
	return s.with(k)
}

func (s *section) has(name string) bool { return s.in.Get(name) != nil }

// at returns the place of a key, or of the table if the key is absent.
func (s *section) at(name string) place {
	if v := s.in.Get(name); v != nil {
		return s.member(name, v.Line)
	}
	return s.member(name, s.line)
}

// put records a key in the canonical form, which [Scenario.TOML] returns and whose hash names the runs of a sweep.
// Keys appear in the order of their declarations, with their defaults filled in. A key that was added later appears
// only if the user gave it, so that adding a key does not change the hash of any stored run.
func (s *section) put(name string, v *tomltree.Value) {
	if v == nil || s.declared(name).addedLater && !s.has(name) {
		return
	}
	if v.Key != name {
		v = v.Named(name)
	}
	i, found := slices.BinarySearchFunc(s.out.Items, s.shape.position(name), func(m *tomltree.Value, position int) int {
		return cmp.Compare(s.shape.position(m.Key), position)
	})
	if found {
		s.out.Items[i] = v
	} else {
		s.out.Items = slices.Insert(s.out.Items, i, v)
	}
}

// take records a key, and returns its value, or nil if it has its default. It reports a required key that is missing.
func (s *section) take(name string) *tomltree.Value {
	k, v := s.declared(name), s.in.Get(name)
	switch {
	case v == nil && k.example != "" && k.options != nil:
		s.fail(s.at(name), "this key is missing: add it, with one of the values %s", strings.Join(k.options, ", "))
	case v == nil && k.example != "":
		s.fail(s.at(name), "this key is missing: add it, as in %s = %s", name, k.example)
	case k.word != "" && isWord(v, k.word):
		v = nil
	}
	s.put(name, cmp.Or(v, k.fallback))
	return v
}

// readBound reads the keys, which come from [bind], into their fields.
func (s *section) readBound(keys []key) {
	for _, k := range keys {
		k.readInto(s)
	}
}

// expected reports a value that has the wrong type or is out of range.
func (r *report) expected(at place, v *tomltree.Value, want string) {
	if v.Is(tomltree.String) && looseNumber.MatchString(v.Text) {
		want += ", without quotes"
	}
	r.fail(at, "the value %s is not valid: give %s", v.Brief(), want)
}

func (s *section) open(shape *key, at place, in *tomltree.Value, block bool) *section {
	out := &tomltree.Value{Kind: tomltree.Table, Block: block, Key: shape.name}
	return &section{decoder: s.decoder, place: at, shape: shape, in: in, out: out}
}

// table opens a member table. The canonical form writes the top-level tables under headers, and nested ones inline.
func (s *section) table(name string) *section {
	in := s.in.Get(name)
	if in != nil && !in.Is(tomltree.Table) {
		s.expected(s.at(name), in, "a table, such as one ["+s.at(name).key+"] with its keys below")
		in = nil
	}
	t := s.open(s.shape.member(name), s.at(name), in, s.key == "")
	s.put(name, t.out)
	return t
}

// optionalTable opens a table that "none" switches off. It returns nil for that, and after an error.
func (s *section) optionalTable(name string) *section {
	v := s.take(name)
	if v.Is(tomltree.Table) {
		return s.table(name)
	}
	if k := s.declared(name); v != nil {
		s.expected(s.at(name), v, "a table such as "+k.exampleTable()+k.others)
	}
	return nil
}

// tables opens each table of a list. A single table counts as a list of one.
func (s *section) tables(name string) []*section {
	in, at := s.in.Get(name), s.at(name)
	if in == nil {
		return nil
	}
	entries := in.Items
	if !in.Is(tomltree.Array) {
		entries = []*tomltree.Value{in}
	}
	out := &tomltree.Value{Kind: tomltree.Array, Block: name != "schedule", Key: name}
	s.put(name, out)
	var list []*section
	for i, entry := range entries {
		if !entry.Is(tomltree.Table) {
			s.expected(at.index(i, entry.Line), entry, "a table, such as one [["+at.key+"]] with its keys below")
			continue
		}
		list = append(list, s.open(s.shape.member(name), at.index(i, entry.Line), entry, out.Block))
		out.Items = append(out.Items, list[len(list)-1].out)
	}
	return list
}

// unread returns the known keys that were given and not read.
func (s *section) unread() []*tomltree.Value {
	if s.in == nil {
		return nil
	}
	return s.in.Without(func(m *tomltree.Value) bool {
		return s.out.Get(m.Key) != nil || s.shape.member(m.Key) == nil
	}).Items
}

// warnOfUnread warns about the keys that were given but do not apply to the table's kind. If an override chose the
// kind, the file's keys for the previous kind are dropped without a warning.
func (s *section) warnOfUnread(reason string) {
	replaced := slices.ContainsFunc(graphSources, func(name string) bool {
		return s.has(name) && s.at(name).line == overridden
	})
	for _, m := range s.unread() {
		if !replaced || m.Line == overridden {
			s.warn(remark.NoEffect, s.at(m.Key), "this key has no effect %s: remove it", reason)
		}
	}
}

// isWord reports whether v is the word, in any letter case.
func isWord(v *tomltree.Value, word string) bool {
	return v.Is(tomltree.String) && strings.EqualFold(strings.TrimSpace(v.Text), word)
}

// isDefault reports whether a key is absent, or is the word that stands for its default.
func (s *section) isDefault(name string) bool { return s.take(name) == nil }

// choice returns one of the key's options. It returns "" after an error, and for an absent key without a default.
func (s *section) choice(name string) string {
	k := s.declared(name)
	v := cmp.Or(s.take(name), k.fallback)
	if v == nil {
		return ""
	}
	word := v.Word()
	if slices.Contains(k.options, word) {
		s.put(name, tomltree.NewString(word))
		return word
	}
	hint := ""
	if best, near := nearest(word, k.options); near && word != "" {
		hint = "; did you mean " + best + "?"
	}
	s.fail(s.at(name), "the value %s is not valid: give one of %s%s%s",
		v.Brief(), strings.Join(k.options, ", "), k.others, hint)
	return ""
}

// entry reads a choice whose options [Register] can extend.
func (s *section) entry(name string, options []string) string {
	k := *s.declared(name)
	k.options, k.others = options, "; if another program registers this value, run that program"
	return s.with(k).choice(name)
}

func (s *section) text(name string) string {
	v := s.take(name)
	if v != nil && !v.Is(tomltree.String) {
		s.fail(s.at(name), "the value %s is not text: put it in quotes", v.Brief())
		v = nil
	}
	return cmp.Or(v, s.declared(name).fallback, tomltree.NewString("")).Text
}

func (s *section) flag(name string) bool {
	k := s.declared(name)
	v := cmp.Or(s.take(name), k.fallback)
	if !v.Is(tomltree.Bool) && !isWord(v, "true") && !isWord(v, "false") {
		s.fail(s.at(name), "the value %s is not valid: give true or false%s", v.Brief(), k.others)
	}
	on := v.True() || isWord(v, "true")
	s.put(name, tomltree.NewBool(on))
	return on
}
