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

// rewrite is what an override may have been meant to say.
type rewrite struct {
	text, purpose string
}

// mendOverrides adds to the fault of an override the way to write it. Each way
// is tried first, so that none is offered that would fail in its turn.
func (s source) mendOverrides(overrides []string, faults []Fault) {
	for i, text := range overrides {
		path, value, _ := strings.Cut(text, "=")
		t, err := locate(path)
		at := t.faultIn(faults)
		if err != nil || at < 0 {
			continue
		}
		for _, r := range t.rewrites(strings.TrimSpace(path), strings.TrimSpace(value)) {
			if s.accepts(slices.Replace(slices.Clone(overrides), i, i+1, r.text), faults) {
				faults[at].Message = r.purpose + ", write " + wording.Command("--set", r.text)
				break
			}
		}
	}
}

// faultIn returns the index of the fault that an override of the target caused, or −1.
func (t target) faultIn(faults []Fault) int {
	return slices.IndexFunc(faults, func(f Fault) bool {
		at, err := locate(f.Key)
		return f.File == "" && err == nil && at.same(t)
	})
}

// rewrites takes a list for the values of a sweep, and a word that is given for
// a table for the value of one of its keys.
func (t target) rewrites(path, value string) (list []rewrite) {
	if strings.HasPrefix(value, "[") || strings.Contains(value, ",") {
		return []rewrite{{"sweep.vary." + path + "=" + asList(value), "is a list: to run each of its values with `simrun sweep`"}}
	}
	if _, err := strconv.ParseFloat(value, 64); err == nil {
		return nil
	}
	for _, member := range t.key.members {
		if member.form != textForm {
			list = append(list, rewrite{path + "." + member.name + "=" + value, "is a table: to set its " + member.name})
		}
	}
	return list
}

// asList gives values their brackets, and words their quotes.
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

// accepts reports whether other overrides mend some of the faults, and bring no new one.
func (s source) accepts(overrides []string, faults []Fault) bool {
	r := &report{scenario: s.file}
	scenario, err := decode(s.with(overrides, r), r, nil, true)
	if err == nil {
		return scenario.trySweep() == nil && !slices.ContainsFunc(r.warnings, func(w warning) bool {
			return w.File == "" && w.kind.Is(remark.NoEffect)
		})
	}
	left, _ := errors.AsType[*Error](err)
	isNew := func(f Fault) bool {
		return !slices.ContainsFunc(faults, func(old Fault) bool { return old.File == f.File && old.Key == f.Key })
	}
	return len(left.Faults) < len(faults) && !slices.ContainsFunc(left.Faults, isNew)
}
