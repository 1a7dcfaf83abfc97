package scenarios

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/dyksim/dyksim/internal/input/tomltree"
)

// DeclaredKey describes a key to the tests that run scenarios, which must be outside this package.
type DeclaredKey struct {
	Path    string
	Options []string // the values of a choice, in TOML
	Example string   // a value of a required key
	IsTable bool
}

// DeclaredKeys lists every key that can take part in a run, in the order of their paths.
func DeclaredKeys() (list []DeclaredKey) {
	all := declaredKeys()
	for _, path := range slices.Sorted(maps.Keys(all)) {
		k := all[path]
		d := DeclaredKey{Path: path, Example: k.example, IsTable: k.members != nil}
		for _, option := range k.options {
			d.Options = append(d.Options, strconv.Quote(option))
		}
		if top, _, _ := strings.Cut(path, "."); top != "sweep" && top != "format" {
			list = append(list, d)
		}
	}
	return list
}

// Holds reports whether the canonical form has a key.
func (s *Scenario) Holds(path string) bool {
	v := s.filled
	for name := range strings.SplitSeq(path, ".") {
		if name == "0" && v.Is(tomltree.Array) && len(v.Items) > 0 {
			v = v.Items[0]
		} else {
			v = v.Get(name)
		}
	}
	return v != nil
}
