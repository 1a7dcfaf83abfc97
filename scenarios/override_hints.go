package scenarios

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/internal/remark"
	"github.com/dyksim/dyksim/internal/wording"
)

// rewrite is an override that the user may have meant.
type rewrite struct {
	text, purpose string
}

// suggestRewrites replaces the error message of an override by the correct way to write it. Each candidate is tried
// first, so that no suggestion would itself fail.
func (s source) suggestRewrites(overrides []string, errs []Fault) {
	for i, text := range overrides {
		path, value, _ := strings.Cut(text, "=")
		t, err := locate(path)
		at := t.errorIn(errs)
		if err != nil || at < 0 {
			continue
		}
		for _, r := range t.rewrites(strings.TrimSpace(path), strings.TrimSpace(value)) {
			if s.accepts(slices.Replace(slices.Clone(overrides), i, i+1, r.text), errs) {
				errs[at].Message = r.purpose + ", write " + wording.Command("--set", r.text)
				break
			}
		}
	}
}

// errorIn returns the index of the error that an override of the target caused, or −1.
func (t target) errorIn(errs []Fault) int {
	return slices.IndexFunc(errs, func(f Fault) bool {
		at, err := locate(f.Key)
		return f.File == "" && err == nil && at.same(t)
	})
}

// rewrites returns the candidates: a list may have been meant as the values of a sweep, and a word that is given for a
// table as the value of one of the table's keys.
func (t target) rewrites(path, value string) (list []rewrite) {
	if strings.HasPrefix(value, "[") || strings.Contains(value, ",") {
		return []rewrite{{"sweep.vary." + path + "=" + asList(value),
			"the value is a list: to run each of its values with `simrun sweep`"}}
	}
	if _, err := strconv.ParseFloat(value, 64); err == nil {
		return nil
	}
	for _, member := range t.key.members {
		if member.form != textForm {
			list = append(list,
				rewrite{path + "." + member.name + "=" + value, "this key is a table: to set its " + member.name})
		}
	}
	return list
}

// asList writes values as a TOML list, adding the brackets and the quotes around words.
func asList(values string) string {
	if v, err := tomltree.ParseValue(values, overridden); err == nil && v.Is(tomltree.Array) {
		return values
	}
	items := strings.Split(strings.Trim(values, "[]"), ",")
	for i, item := range items {
		if v, err := overrideValue(strings.TrimSpace(item), &key{form: plainForm}); err == nil {
			items[i] = v.Inline()
		}
	}
	return "[" + strings.Join(items, ", ") + "]"
}

// accepts reports whether the overrides fix some of the errors and cause no new one.
func (s source) accepts(overrides []string, errs []Fault) bool {
	r := &report{scenario: s.file}
	scenario, err := decode(s.with(overrides, r), r, nil, true)
	if err == nil {
		return scenario.trySweep() == nil && !slices.ContainsFunc(r.warnings, func(w warning) bool {
			return w.File == "" && w.kind.Is(remark.NoEffect)
		})
	}
	left, _ := errors.AsType[*Error](err)
	isNew := func(f Fault) bool {
		return !slices.ContainsFunc(errs, func(old Fault) bool { return old.File == f.File && old.Key == f.Key })
	}
	return len(left.Faults) < len(errs) && !slices.ContainsFunc(left.Faults, isNew)
}
