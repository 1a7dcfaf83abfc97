package scenarios

import (
	"slices"

	"github.com/dyksim/dyksim/internal/input/tomltree"
)

// schema declares every key of a scenario file.
var schema = tableKey("",
	integerKey("format", 1, format, format), textKey("name"), textKey("description"),
	integerKey("seed", 0, noLimit, 1), integerKey("replicate", 0, noLimit, 0),
	graphTable, problemTable, algorithmTable(), computeTable, networkTable, stopTable(), recordTable, sweepTable)

// withKeys adds the keys that are not yet among the members.
func withKeys(members []key, more []Key) []key {
	for _, k := range more {
		if !slices.Contains(names(members), k.shape().name) {
			members = append(members, k.shape())
		}
	}
	return members
}

func names(members []key) []string {
	list := make([]string, len(members))
	for i, m := range members {
		list[i] = m.name
	}
	return list
}

// position returns the index of a member, or −1.
func (k *key) position(name string) int {
	for i := range k.members {
		if k.members[i].name == name {
			return i
		}
	}
	return -1
}

func (k *key) member(name string) *key {
	if i := k.position(name); i >= 0 {
		return &k.members[i]
	}
	return nil
}

// checkKeys reports every key under v that the schema does not know.
func (k *key) checkKeys(v *tomltree.Value, at place, r *report) {
	if v.Is(tomltree.Array) && k.form == listForm {
		for i, entry := range v.Items {
			k.checkKeys(entry, at.index(i, entry.Line), r)
		}
	}
	if !v.Is(tomltree.Table) || k.members == nil {
		return
	}
	for _, m := range v.Items {
		switch known := k.member(m.Key); {
		case known == nil && r.errorCount >= maxListed:
			r.errorCount++
		case known == nil:
			r.fail(at.member(tomltree.QuoteKey(m.Key), m.Line), "%s", k.unknownKey(m.Key))
		case known.members != nil:
			known.checkKeys(m, at.member(m.Key, m.Line), r)
		}
	}
}

// mapFiles returns a copy of v in which the path of each input file is replaced.
func (k *key) mapFiles(v *tomltree.Value, replace func(path *tomltree.Value) string) *tomltree.Value {
	if (k.form == fileForm || k.form == fileOrNumberForm) && v.Is(tomltree.String) {
		mapped := v.Clone()
		mapped.Text = replace(v)
		return mapped
	}
	if k.members == nil || !v.Is(tomltree.Table) && !(v.Is(tomltree.Array) && k.form == listForm) {
		return v
	}
	mapped := v.Clone()
	for i, item := range v.Items {
		if v.Is(tomltree.Array) {
			mapped.Items[i] = k.mapFiles(item, replace)
		} else if known := k.member(item.Key); known != nil {
			mapped.Items[i] = known.mapFiles(item, replace)
		}
	}
	return mapped
}
