package reproduce

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/experiment"
	"github.com/dyksim/dyksim/scenarios"
)

// Plan holds the claims with their scenarios, loaded and checked. Get one from Load, and call Run at most once.
type Plan struct {
	trials []*trial
	folder string   // the folder of edited scenarios, or empty
	edited []string // the edited scenarios' files
}

// trial is a claim with its results so far. Load sets the runs, test simulates them and sets the findings and figures,
// and execute then sets the images.
type trial struct {
	claim
	number   int
	runs     []*run
	findings []Finding
	figures  []figure
	images   [][]byte // by figure, as PNG
}

// Load prepares every claim. If folder is not empty, each NAME.toml in it
// replaces the built-in scenario of that name. Any error is a mistake in the user's input.
func Load(folder string) (*Plan, error) {
	p := &Plan{folder: folder}
	if err := p.findEdited(); err != nil {
		return nil, err
	}
	var errs []error
	for i, c := range claims() {
		t := &trial{claim: c, number: i + 1}
		for _, v := range c.variants {
			r, err := p.load(v)
			if err != nil {
				errs = append(errs, fmt.Errorf("claim %d: %w", t.number, err))
				break
			}
			t.runs = append(t.runs, r)
		}
		p.trials = append(p.trials, t)
	}
	return p, errors.Join(errs...)
}

// Warnings returns the likely mistakes in the edited scenarios, such as a key that a claim varies but that no longer
// has any effect.
func (p *Plan) Warnings() (warnings []string) {
	for _, t := range p.trials {
		for _, r := range t.runs {
			for _, w := range r.setup.Warnings {
				w = fmt.Sprintf("claim %d: %s", t.number, w)
				if slices.Contains(p.edited, r.source) && !slices.Contains(warnings, w) {
					warnings = append(warnings, w)
				}
			}
		}
	}
	return warnings
}

// scenarioPrefix begins the name of every scenario that a claim runs.
const scenarioPrefix = "paper-"

// findEdited lists the files that replace built-in scenarios. It refuses a file that seems meant for a claim but would
// be ignored, so that a verdict on the built-in scenario is not mistaken for a verdict on the edited one.
func (p *Plan) findEdited() error {
	if p.folder == "" {
		return nil
	}
	entries, err := os.ReadDir(p.folder)
	if err != nil {
		return fmt.Errorf("cannot read the folder of scenarios: %w", err)
	}
	for _, e := range entries {
		lower, path := strings.ToLower(e.Name()), filepath.Join(p.folder, e.Name())
		switch {
		case slices.ContainsFunc(claims(), func(c claim) bool { return c.runsFile(e.Name()) }):
			p.edited = append(p.edited, path)
		case strings.HasPrefix(lower, scenarioPrefix) && strings.HasSuffix(lower, ".toml"):
			return fmt.Errorf("%s replaces no built-in scenario: give it the name of one in 'simrun list', "+
				"or move it out of the folder", path)
		}
	}
	if p.edited == nil {
		return fmt.Errorf("%s holds no scenario that a claim runs: create one with a command such as "+
			"'simrun show paper-star > paper-star.toml'", p.folder)
	}
	return nil
}

func (c claim) runsFile(name string) bool {
	return slices.ContainsFunc(c.variants, func(v variant) bool { return v.scenario+".toml" == name })
}

func (p *Plan) load(v variant) (r *run, err error) {
	r = &run{variant: v, source: v.scenario}
	if path := filepath.Join(p.folder, v.scenario+".toml"); slices.Contains(p.edited, path) {
		r.source = path
		r.resolved, err = scenarios.Load(path)
	} else {
		r.resolved, err = builtin(v.scenario)
	}
	if err != nil {
		return nil, err
	}
	r.resolved, err = r.resolved.With(v.overrides...)
	if err != nil {
		return nil, fmt.Errorf("%s must allow %s: %w", r.source, strings.Join(v.overrides, " and "), err)
	}
	r.setup, err = experiment.Check(r.resolved)
	if err != nil {
		return nil, err
	}
	for _, n := range append([]need{needsPapersProblem}, v.needs...) {
		if !n.met(r.setup) {
			return nil, fmt.Errorf("%s: the claim needs %s", r.source, n.what)
		}
	}
	return r, nil
}

// builtin loads a built-in scenario. Unlike scenarios.Load, it ignores a file of the same name.
func builtin(name string) (*scenarios.Scenario, error) {
	source, err := scenarios.Source(name)
	if err != nil {
		return nil, err
	}
	return scenarios.Parse(name, source, "")
}
