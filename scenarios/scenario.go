package scenarios

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/internal/remark"
)

// Scenario is a validated scenario. It never changes, and may be shared between
// goroutines.
type Scenario struct {
	source
	filled   *tomltree.Value // the canonical form, with the paths of the input files' copies
	inputs   []Input
	readings []string
	setup    Setup // without the problem, which is built for each run
	problem  *problemPlan
	graph    *graphPlan
	sweep    *sweepPlan
	tuned    []tunedKey
}

// source is what the user wrote, with the overrides so far.
type source struct {
	file, dir string
	tree      *tomltree.Value
	cache     *fileCache
}

// Load reads a scenario file, or the built-in scenario of that name if there is
// no such file. An override is "key=value": a dotted key, in which .0 or [0]
// picks from a list, and a TOML value or a bare word. Paths in overrides are
// relative to the working directory.
func Load(nameOrPath string, overrides ...string) (*Scenario, error) {
	info, statErr := os.Stat(nameOrPath)
	if statErr == nil && !info.IsDir() {
		text, err := readScenario(nameOrPath, info.Size())
		if err != nil {
			return nil, err
		}
		return Parse(nameOrPath, text, filepath.Dir(nameOrPath), overrides...)
	}
	text, err := Source(nameOrPath)
	switch {
	case err == nil:
		return Parse(nameOrPath, text, "", overrides...)
	case statErr == nil:
		return nil, refuse(nameOrPath, "this is a folder: name a scenario file, such as %s",
			filepath.Join(nameOrPath, "scenario.toml"))
	case !os.IsNotExist(statErr):
		return nil, refuse(nameOrPath, "%v", statErr)
	}
	return nil, refuse(nameOrPath, "there is no such file or built-in scenario: %s", suggestScenario(nameOrPath))
}

// suggestScenario suggests the file with .toml appended if it exists, and otherwise a built-in scenario.
func suggestScenario(name string) string {
	if info, err := os.Stat(name + ".toml"); err == nil && !info.IsDir() {
		return "did you mean " + name + ".toml?"
	}
	return suggestBuiltin(name)
}

// Parse reads a scenario from text. The name is used in messages and gives the scenario its default name. Paths in the
// text are relative to dir.
func Parse(name string, text []byte, dir string, overrides ...string) (*Scenario, error) {
	if name == "" {
		name = "scenario"
	}
	r := &report{scenario: name}
	tree := parseText(text, r)
	if tree == nil {
		return nil, r.err()
	}
	written := source{name, dir, flattenVary(tree), &fileCache{}}
	s, err := decode(written.with(overrides, r), r, nil, false)
	if err != nil {
		written.suggestRewrites(overrides, r.errs)
		return nil, r.err()
	}
	if err := s.trySweep(); err != nil {
		return nil, err
	}
	return s, nil
}

// With returns the scenario with more overrides. They apply to what the user wrote, so defaults that depend on other
// keys are computed again. No file is read a second time.
func (s *Scenario) With(overrides ...string) (*Scenario, error) {
	r := &report{scenario: s.file}
	return decode(s.source.with(overrides, r), r, s.graph, false)
}

func (s source) with(overrides []string, r *report) source {
	for _, text := range overrides {
		s.tree = override(s.tree, text, r)
	}
	return s
}

// Name returns the scenario's name.
func (s *Scenario) Name() string { return s.setup.Name }

// Build makes the setup of one run, with functions of its own.
func (s *Scenario) Build() (*Setup, error) { return s.BuildReplicate(s.setup.World.Seed.Replicate) }

// BuildReplicate is like Build, but draws the functions, anchors, delays and faults of another replicate. Unlike
// setting the key replicate, it keeps a random graph, and each node's rows of data, as they are.
func (s *Scenario) BuildReplicate(replicate uint64) (*Setup, error) {
	r := &report{scenario: s.file}
	s.refuseTuned(r)
	setup := s.setup
	setup.World.Seed.Replicate = replicate
	protocol := setup.Algorithm.traits()
	setup.Problem, setup.Optimum = s.problem.build(setup.World.Seed, protocol.LendsWeight || protocol.SendsWeight, r)
	if err := r.err(); err != nil {
		return nil, err
	}
	setup.Remarks = slices.Clone(setup.Remarks)
	setup.Warnings, setup.Notes = remark.List(setup.Remarks).Texts()
	setup.Algorithm.Keys, setup.Columns = setup.Algorithm.Keys.clone(), slices.Clone(setup.Columns)
	return &setup, nil
}

// TOML returns the scenario's canonical form. It has the overrides and defaults filled in, and leaves out the sweep and
// the keys that had no effect. Together with the files of Inputs it repeats the run.
func (s *Scenario) TOML() []byte { return s.filled.Document() }

// Inputs returns the files that TOML names. Their data must not be changed.
func (s *Scenario) Inputs() []Input { return slices.Clone(s.inputs) }

// Readings describes how each file was read, in one line per file: the format, the size, and the first edges or the
// columns in use.
func (s *Scenario) Readings() []string { return slices.Clone(s.readings) }

func refuse(file, format string, args ...any) error {
	if file == "" {
		file = `""`
	}
	return &Error{Faults: []Fault{{File: file, Message: fmt.Sprintf(format, args...)}}}
}
