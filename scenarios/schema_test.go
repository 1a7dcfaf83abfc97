package scenarios

import (
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// declaredKeys returns every key by the path that an override takes to it, such as problem.function.0.weight.
// The declarations hold the ranges, options and defaults from which a test can make another valid value.
func declaredKeys() map[string]key {
	all := map[string]key{}
	var walk func(k key, prefix string)
	walk = func(k key, prefix string) {
		if k.form == listForm {
			prefix += "0."
		}
		for _, m := range k.members {
			all[prefix+m.name] = m
			walk(m, prefix+m.name+".")
		}
	}
	walk(schema, "")
	return all
}

// The hash of a run covers the defaults that are filled in, and their order. testdata/filled_in.txt lists them for
// each table as release 1.1.0 had them.
func TestNoKeyChangesTheCanonicalFormOfOlderScenarios(t *testing.T) {
	text, err := os.ReadFile("testdata/filled_in.txt")
	if err != nil {
		t.Fatal(err)
	}
	tables := declaredKeys()
	tables["top"] = schema
	var got, want []string
	for line := range strings.Lines(string(text)) {
		path, _, _ := strings.Cut(line, ":")
		filled := path + ":"
		for _, m := range tables[path].members {
			if !m.addedLater && m.fallback != nil {
				filled += " " + m.name + "=" + m.fallback.Inline()
			} else if !m.addedLater {
				filled += " " + m.name
			}
		}
		got, want = append(got, filled), append(want, strings.TrimSpace(line))
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("Stored sweeps might not resume. Mark a new key with added(), and keep the others' order and defaults. "+
			"Only the keys of a new algorithm or function kind may join the list.\n%s", diff)
	}
}

func TestAnAddedKeyIsWrittenOnlyIfItWasGiven(t *testing.T) {
	const scheduled = "algorithm.mode=scheduled"
	for override, line := range map[string]string{
		"network.noise=0": "noise = 0", "problem.lambda=AUTO": `lambda = "auto"`, "algorithm.shqp=false": "shqp = false",
	} {
		name, _, _ := strings.Cut(line, " ")
		if text := string(parse(t, ring, "", scheduled).TOML()); strings.Contains(text, name) {
			t.Errorf("the default of %s is filled in:\n%s", name, text)
		}
		if text := string(parse(t, ring, "", scheduled, override).TOML()); !strings.Contains(text, "\n"+line) {
			t.Errorf("%s is lost:\n%s", override, text)
		}
	}
}

func TestAnOverrideCanReachEveryDeclaredKey(t *testing.T) {
	keys := declaredKeys()
	for _, path := range slices.Sorted(maps.Keys(keys)) {
		if target, err := locate(path); err != nil || target.key.name != keys[path].name {
			t.Errorf("%s: %v", path, err)
		}
		if members := names(keys[path].members); len(slices.Compact(slices.Sorted(slices.Values(members)))) < len(members) {
			t.Errorf("%s declares a key twice: %v", path, members)
		}
	}
}
