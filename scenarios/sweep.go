package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/dyksim/dyksim/internal/input/limits"
	"github.com/dyksim/dyksim/internal/input/tomltree"
)

// Sweep is a scenario's [sweep] table. A cell takes one value of each key: pass
// them to Scenario.With as key=value, in the order of Keys.
type Sweep struct {
	Replicates int
	// Keys are in the order of the file.
	Keys []string
	// Values[i] are those of Keys[i], each as the value of an override.
	Values [][]string
}

type sweepPlan struct {
	replicates int
	varied     []varied
	tuning     Tuning
}

// varied is one key of [sweep.vary].
type varied struct {
	target
	values *tomltree.Value
}

// Sweep returns the scenario's sweep, or nil if it has none. A key that an
// override has set is no longer varied.
func (s *Scenario) Sweep() *Sweep {
	if s.sweep == nil {
		return nil
	}
	sweep := &Sweep{Replicates: s.sweep.replicates}
	resolve := func(path *tomltree.Value) string { return filepath.ToSlash(s.resolve(path)) }
	for _, v := range s.sweep.varied {
		var values []string
		for _, value := range v.mapFiles(resolve).Items {
			values = append(values, value.Inline())
		}
		sweep.Keys, sweep.Values = append(sweep.Keys, v.values.Key), append(sweep.Values, values)
	}
	return sweep
}

// SweepTOML returns the scenario with its overrides and its [sweep] table. Together with the files of SweepInputs it
// repeats the whole sweep. Defaults are not filled in, because they may differ from cell to cell.
func (s *Scenario) SweepTOML() []byte {
	tree, _ := s.packSweep()
	return tree.Document()
}

// SweepInputs returns the files that SweepTOML names. Their data must not be changed.
func (s *Scenario) SweepInputs() []Input {
	_, inputs := s.packSweep()
	return inputs
}

func (s *Scenario) packSweep() (*tomltree.Value, []Input) {
	var inputs inputList
	pack := func(v *tomltree.Value) string {
		path := s.resolve(v)
		raw, err := s.read(path)
		if err != nil {
			return v.Text // the key has no effect, since otherwise loading would have failed
		}
		return inputs.add(path, raw)
	}
	tree := schema.mapFiles(s.tree, pack).
		With("format", tomltree.NewInteger(format)).With("name", tomltree.NewString(s.Name()))
	slices.SortStableFunc(tree.Items, func(a, b *tomltree.Value) int {
		return cmp.Compare(schema.position(a.Key), schema.position(b.Key))
	})
	return changeVary(tree, func(vary *tomltree.Value) *tomltree.Value {
		for _, v := range s.sweep.varied {
			vary = vary.With(v.values.Key, v.mapFiles(pack))
		}
		return vary
	}), inputs
}

func (v varied) mapFiles(replace func(path *tomltree.Value) string) *tomltree.Value {
	mapped := v.values.Clone()
	for i, value := range mapped.Items {
		mapped.Items[i] = v.key.mapFiles(value, replace)
	}
	return mapped
}

// changeVary returns the tree with [sweep.vary] changed, if it has that table.
func changeVary(tree *tomltree.Value, change func(vary *tomltree.Value) *tomltree.Value) *tomltree.Value {
	sweep := tree.Get("sweep")
	if !sweep.Get("vary").Is(tomltree.Table) {
		return tree
	}
	return tree.With("sweep", sweep.With("vary", change(sweep.Get("vary"))))
}

// flattenVary makes network.loss = [...] the same as "network.loss" = [...].
func flattenVary(tree *tomltree.Value) *tomltree.Value {
	return changeVary(tree, func(vary *tomltree.Value) *tomltree.Value {
		if !slices.ContainsFunc(vary.Items, func(m *tomltree.Value) bool { return m.Is(tomltree.Table) }) {
			return vary
		}
		flat := vary.Clone()
		flat.Items = appendLeaves(nil, vary, "")
		slices.SortStableFunc(flat.Items, func(a, b *tomltree.Value) int { return cmp.Compare(a.Line, b.Line) })
		return flat
	})
}

func appendLeaves(leaves []*tomltree.Value, table *tomltree.Value, prefix string) []*tomltree.Value {
	for _, m := range table.Items {
		if m.Is(tomltree.Table) && len(m.Items) > 0 {
			leaves = appendLeaves(leaves, m, prefix+m.Key+".")
		} else {
			leaves = append(leaves, m.Named(prefix+m.Key))
		}
	}
	return leaves
}

var sweepTable = tableKey("sweep", integerKey("replicates", 1, limits.SweepRuns, 1), valueKey("vary"), tuneTable)

// readSweep reads [sweep], which the canonical form leaves out.
func (s *section) readSweep() *sweepPlan {
	if !s.has("sweep") {
		return nil
	}
	t := s.open(s.shape, s.place, s.in, true).table("sweep")
	plan := &sweepPlan{replicates: t.count("replicates"), tuning: t.table("tune").readTuning()}
	vary := t.table("vary")
	if vary.in == nil {
		return plan
	}
	runs := float64(plan.replicates)
	for _, values := range vary.in.Items {
		runs *= float64(max(len(values.Items), 1))
	}
	if s.exceeds(t.place, "the number of runs", runs, limits.SweepRuns, "use fewer values or replicates") {
		return plan
	}
	for _, values := range vary.in.Items {
		at := vary.member(tomltree.QuoteKey(values.Key), values.Line)
		target, err := plan.admit(values.Key)
		if s.accept(at, err) && s.isList(values, at, "a list of values, such as [0, 0.1]") {
			plan.varied = append(plan.varied, varied{target, values})
			s.checkVaried(varied{target, values}, at)
		}
	}
	return plan
}

// admit returns the target of a key, or an error if it cannot be varied after the keys so far.
func (p *sweepPlan) admit(path string) (target, error) {
	t, err := locate(path)
	if err != nil {
		return t, err
	}
	switch name := t.steps[0].name; name {
	case "replicate":
		return t, errors.New("this key cannot be varied: set sweep.replicates instead")
	case "sweep", "format":
		return t, fmt.Errorf("%s cannot be varied: remove this key", name)
	}
	for _, earlier := range p.varied {
		if t.same(earlier.target) {
			return t, fmt.Errorf("this key is already varied as %s: keep one of them", earlier.values.Key)
		}
		if t.holds(earlier.target) {
			return t, fmt.Errorf("this key would replace the table that contains %s, which is varied above: swap the two lines",
				earlier.values.Key)
		}
	}
	return t, nil
}

func (d *decoder) checkVaried(v varied, at place) {
	seen := map[string]bool{}
	for i, value := range v.values.Items {
		if text := value.Inline(); seen[text] {
			d.fail(at, "the list has the value %s twice: remove one, and use sweep.replicates to repeat runs", value.Brief())
		} else {
			seen[text] = true
		}
		if v.key.members != nil {
			v.key.checkKeys(value, at.index(i, value.Line), d.report)
		}
	}
	v.mapFiles(func(path *tomltree.Value) string {
		_, err := d.read(d.resolve(path))
		d.accept(place{path.Line, at.key}, err)
		return ""
	})
	if v.key.members != nil && holdsOverride(v.valueIn(d.tree)) {
		d.warn("table_replaced", at, "the sweep replaces this table in every run, "+
			"so a --set of a key within it has no effect on the sweep: change the values listed here instead")
	}
}

func (t target) valueIn(v *tomltree.Value) *tomltree.Value {
	for _, s := range t.steps {
		if s.name != "" {
			v = v.Get(s.name)
		} else if v.Is(tomltree.Array) && s.index < len(v.Items) {
			v = v.Items[s.index]
		}
	}
	return v
}

func holdsOverride(v *tomltree.Value) bool {
	return v != nil && (v.Line == overridden || slices.ContainsFunc(v.Items, holdsOverride))
}

// trySweep decodes each varied value together with the first value of every other key, so that an invalid value is
// reported with its line before any run starts. It generates no graphs, and tries only both ends of a very long list.
func (s *Scenario) trySweep() error {
	if s.sweep == nil {
		return nil
	}
	const atEachEnd = 50
	all := &report{scenario: s.file}
	for k, v := range s.sweep.varied {
		for i, value := range v.values.Items {
			if i == 0 && k > 0 || i >= atEachEnd && i < len(v.values.Items)-atEachEnd {
				continue
			}
			for _, f := range s.tryCell(k, value) {
				if all.errorCount < maxListed && !slices.Contains(all.errs, f) {
					all.errs, all.errorCount = append(all.errs, f), all.errorCount+1
				}
			}
		}
	}
	return all.err()
}

func (s *Scenario) tryCell(k int, value *tomltree.Value) []Fault {
	r, cell := &report{scenario: s.file}, s.source
	cell.tree = cell.tree.Without(func(m *tomltree.Value) bool { return m.Key == "sweep" })
	for j, v := range s.sweep.varied {
		chosen := v.values.Items[0]
		if j == k {
			chosen = value
		}
		tree, err := v.set(cell.tree, chosen)
		if !r.accept(place{v.values.Line, v.values.Key}, err) {
			return r.errs
		}
		cell.tree = tree
	}
	if _, err := decode(cell, r, s.graph, true); err != nil {
		for i := range r.errs {
			r.errs[i].Message += " (in a run of the sweep)"
		}
	}
	return r.errs
}
