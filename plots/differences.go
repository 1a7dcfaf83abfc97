package plots

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/results"
)

const (
	keysPerLabel = 3
	longestValue = 40
)

// settings is a scenario as a list of dotted keys.
type settings struct {
	keys   []string
	values map[string]*tomltree.Value
}

func settingsOf(run *results.Run) settings {
	s := settings{values: map[string]*tomltree.Value{}}
	if root, _ := tomltree.Parse(run.Scenario); root != nil {
		for _, member := range root.Items {
			s.add(member.Key, member, true)
		}
	}
	if ranOwnHandler(run) {
		s.keys = filtered(s.keys, func(key string) bool { return !strings.HasPrefix(key, "algorithm.") })
		maps.DeleteFunc(s.values, func(key string, _ *tomltree.Value) bool { return !slices.Contains(s.keys, key) })
		s.add("algorithm.name", tomltree.NewString(run.Summary.Algorithm), false)
	}
	return s
}

// add opens up tables, except for those with a kind inside a section, such as a
// delay, which read better whole.
func (s *settings) add(key string, v *tomltree.Value, open bool) {
	switch {
	case v.Is(tomltree.Table) && (open || v.Get("kind") == nil):
		for _, member := range v.Items {
			s.add(key+"."+member.Key, member, false)
		}
	case v.Is(tomltree.Array) && v.Block && len(v.Items) == 1:
		s.add(key, v.Items[0], true)
	case v.Is(tomltree.Array) && v.Block:
		for i, item := range v.Items {
			s.add(fmt.Sprintf("%s.%d", key, i), item, true)
		}
	default:
		s.keys, s.values[key] = append(s.keys, key), v
	}
}

// exact is the key's full text, or "" if the scenario does not have it.
func (s settings) exact(key string) string {
	if v := s.values[key]; v != nil {
		return v.Inline()
	}
	return ""
}

// labelRuns names each run by the settings in which the runs differ, or failing
// that by its name or its folder. It also returns the keys that differ but that
// the labels do not show.
func labelRuns(runs []*results.Run) (labels, unshown []string) {
	algorithms := mapped(runs, func(r *results.Run) string { return r.Summary.Algorithm })
	inMemory := func(r *results.Run) bool { return len(r.Scenario) == 0 }
	all := mapped(runs, settingsOf)
	if slices.ContainsFunc(runs, inMemory) {
		if usable(algorithms) {
			return algorithms, nil
		}
		all = make([]settings, len(runs)) // there is nothing to compare the scenarios with
	}
	labels, unshown = tellApart(runs, all)
	for i, run := range runs {
		onlySummaryTells := inMemory(run) || ranOwnHandler(run)
		if onlySummaryTells && len(distinct(algorithms)) > 1 && !strings.Contains(labels[i], algorithms[i]) {
			labels[i] = algorithms[i] + ", " + labels[i]
		}
	}
	return labels, unshown
}

func tellApart(runs []*results.Run, all []settings) (labels, unshown []string) {
	keys := differingKeys(all)
	names := mapped(runs, func(r *results.Run) string { return r.Summary.Name })
	shown := tellingKeys(all, keys)
	unshown = filtered(keys, func(key string) bool { return !slices.Contains(shown, key) })
	// Scenarios that have little in common are better known by their names.
	labels = describe(all, shown)
	if usable(labels) && (len(unshown) == 0 || !usable(names)) {
		return labels, unshown
	}
	for _, labels := range [][]string{
		names,
		mapped(runs, func(r *results.Run) string { return strings.TrimSuffix(filepath.Base(r.Dir), ".") }),
		mapped(runs, func(r *results.Run) string { return filepath.ToSlash(r.Dir) }),
	} {
		if usable(labels) {
			return labels, nil
		}
	}
	for i := range labels {
		labels[i] = fmt.Sprint("run ", i+1)
	}
	return labels, nil
}

// differingKeys leaves out what follows from another difference, as the keys of
// a protocol follow from its name. Keys that only end or record a run count if
// the others cannot tell the runs apart.
func differingKeys(all []settings) []string {
	values := func(key string) []string {
		return distinct(mapped(all, func(s settings) string { return s.exact(key) }))
	}
	varies := func(key string) bool { return len(filtered(values(key), func(v string) bool { return v != "" })) > 1 }
	keys := distinct(slices.Concat(mapped(all, func(s settings) []string { return s.keys })...))
	keys = filtered(keys, func(key string) bool {
		return !strings.HasPrefix(key, "sweep.") && key != "name" && key != "description" && len(values(key)) > 1
	})
	var chosen []string // the tables in which a kind was chosen differently
	for _, key := range keys {
		table, member := splitKey(key)
		if slices.Contains([]string{"name", "kind", "mode", "protocol"}, member) && varies(key) {
			chosen = append(chosen, table)
		}
	}
	causes := filtered(keys, func(key string) bool {
		table, _ := splitKey(key)
		return table != "stop" && table != "record" && (varies(key) || !slices.Contains(chosen, table))
	})
	if usable(describe(all, causes)) {
		return causes
	}
	return keys
}

func splitKey(key string) (table, member string) {
	dot := strings.LastIndex(key, ".")
	return key[:max(dot, 0)], key[dot+1:]
}

func usable(labels []string) bool { return allDistinct(labels) && !slices.Contains(labels, "") }

// tellingKeys returns the keys that are short enough for a label or, if those
// are too many, the first few that each tell more runs apart.
func tellingKeys(all []settings, keys []string) (telling []string) {
	short := filtered(keys, func(key string) bool {
		return !slices.ContainsFunc(all, func(s settings) bool {
			return s.values[key] != nil && len(s.values[key].Plain()) > longestValue
		})
	})
	if len(short) <= keysPerLabel {
		return short
	}
	kinds := 1
	for _, key := range short {
		more := append(slices.Clone(telling), key)
		if n := len(distinct(describe(all, more))); n > kinds && len(more) <= keysPerLabel {
			telling, kinds = more, n
		}
	}
	return telling
}

func describe(all []settings, keys []string) []string {
	return mapped(all, func(s settings) string {
		var parts []string
		for _, key := range keys {
			if v := s.values[key]; v != nil {
				parts = append(parts, setting(key, keys, v, v.Plain()))
			}
		}
		if len(parts) == 0 && len(keys) > 0 {
			return "default " + shortKey(keys[0], keys)
		}
		return strings.Join(parts, ", ")
	})
}
