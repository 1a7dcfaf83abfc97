package sweep

import (
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/internal/memory"
	"github.com/dyksim/dyksim/scenarios"
)

const sweepScenarioFile = "scenario.toml"

// grid numbers the cells of a sweep, with the last key changing fastest, and gives each run its scenario and its
// hash. Its methods may be called concurrently. Only chosen changes after newGrid: it is filled once, when tuning has
// ended and no worker is running.
type grid struct {
	scenarios.Sweep
	base   *scenarios.Scenario
	runner Runner
	text   []byte // the sweep's scenario, as it is stored in the folder
	cells  int
	// shown holds Values as the tables show them. An input file is named by the path of its copy in the sweep's
	// folder, so the tables stay the same when the folder is moved.
	shown          [][]string
	firstReplicate int
	// chosen holds, for each tuned cell, the overrides that set the best values found.
	chosen map[int][]string
	// variantRunner is needed only to perform a Variant.
	variantRunner VariantRunner
	// digests caches the hashes of input files. The key is the address of a file's first byte.
	digests sync.Map
	// gate limits the runs that are under way to those that fit in memory.
	gate *memory.Gate
}

func newGrid(s *scenarios.Scenario, run Runner) *grid {
	g := &grid{Sweep: scenarios.Sweep{Replicates: 1}, base: s, runner: run, text: s.SweepTOML(), cells: 1,
		chosen: map[int][]string{}, gate: memory.NewGate(memory.Available())}
	if sweep := s.Sweep(); sweep != nil {
		g.Sweep = *sweep
	}
	tree, _ := tomltree.Parse(g.text) // the text was generated from a tree, so it parses
	first, _ := tree.Get("replicate").Whole()
	g.firstReplicate = int(first)
	for k := range g.Keys {
		var shown []string
		for _, v := range tree.Get("sweep").Get("vary").Items[k].Items {
			if v.Is(tomltree.String) {
				shown = append(shown, v.Text)
			} else {
				shown = append(shown, v.Inline())
			}
		}
		g.shown, g.cells = append(g.shown, shown), g.cells*len(shown)
	}
	return g
}

// files returns the scenario and the input files that are needed to repeat the sweep.
func (g *grid) files() []scenarios.Input {
	return append(g.base.SweepInputs(), scenarios.Input{Path: sweepScenarioFile, Data: g.text})
}

// pick returns the value that each key has in a cell.
func pick(values [][]string, cell int) []string {
	picked := make([]string, len(values))
	for k, choices := range slices.Backward(values) {
		picked[k], cell = choices[cell%len(choices)], cell/len(choices)
	}
	return picked
}

// settings returns the values of a cell in the form key=value.
func (g *grid) settings(values [][]string, cell int) []string {
	settings := pick(values, cell)
	for k, key := range g.Keys {
		settings[k] = key + "=" + settings[k]
	}
	return settings
}

// label names a cell in a message.
func (g *grid) label(cell int) string {
	if len(g.Keys) == 0 {
		return "the only cell"
	}
	return strings.Join(g.settings(g.shown, cell), ", ")
}

// id returns the ID of a reported run, as opposed to a tuning run. Its Key is not yet set.
func (g *grid) id(cell, replicate int) runID {
	return runID{Cell: cell, Replicate: replicate, Settings: g.chosen[cell]}
}

func (g *grid) overrides(id runID) []string {
	return slices.Concat(g.settings(g.Values, id.Cell), id.Settings,
		[]string{"replicate=" + strconv.Itoa(id.Replicate)})
}

// scenario returns the scenario of one run. A key whose value is still "tune" gets its default.
func (g *grid) scenario(id runID) (*scenarios.Scenario, error) {
	s, err := g.base.With(g.overrides(id)...)
	if err != nil {
		return nil, err
	}
	return s.Untuned()
}
