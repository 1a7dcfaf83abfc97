package sweep

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/scenarios"
)

const sweepScenarioFile = "scenario.toml"

// grid numbers the cells of a sweep, with the last key changing fastest, and
// gives each run its scenario and its key.
type grid struct {
	scenarios.Sweep
	base   *scenarios.Scenario
	runner Runner
	text   []byte
	cells  int
	// shown is Values as tables show them. It names a file by the sweep's copy,
	// and so stays the same when the folder is moved.
	shown          [][]string
	firstReplicate int
	// chosen holds, by cell, the overrides that tuning has found.
	chosen  map[int][]string
	digests sync.Map // of input files, by their first byte
}

func newGrid(s *scenarios.Scenario, run Runner) *grid {
	g := &grid{Sweep: scenarios.Sweep{Replicates: 1}, base: s, runner: run, text: s.SweepTOML(), cells: 1, chosen: map[int][]string{}}
	if sweep := s.Sweep(); sweep != nil {
		g.Sweep = *sweep
	}
	tree, _ := tomltree.Parse(g.text) // it was written from a tree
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

// files returns what repeats the sweep.
func (g *grid) files() []scenarios.Input {
	return append(g.base.SweepInputs(), scenarios.Input{Path: sweepScenarioFile, Data: g.text})
}

// pick returns a cell's value of each key.
func pick(values [][]string, cell int) []string {
	picked := make([]string, len(values))
	for k, choices := range slices.Backward(values) {
		picked[k], cell = choices[cell%len(choices)], cell/len(choices)
	}
	return picked
}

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

// id identifies a reported run, but for its key.
func (g *grid) id(cell, replicate int) runID {
	return runID{Cell: cell, Replicate: replicate, Settings: g.chosen[cell]}
}

func (g *grid) overrides(id runID) []string {
	return slices.Concat(g.settings(g.Values, id.Cell), id.Settings, []string{"replicate=" + strconv.Itoa(id.Replicate)})
}

// scenario gives its default to any key that is still "tune".
func (g *grid) scenario(id runID) (*scenarios.Scenario, error) {
	s, err := g.base.With(g.overrides(id)...)
	if err != nil {
		return nil, err
	}
	return s.Untuned()
}

// key hashes all that decides a run: its filled-in scenario, which holds the
// replicate, with each file's contents in place of its name. The name's ending
// stays, since it may decide the format.
func (g *grid) key(s *scenarios.Scenario) string {
	text := withoutStall(s.TOML())
	for _, input := range s.Inputs() {
		_, ending, _ := strings.Cut(path.Base(input.Path), ".")
		text = bytes.ReplaceAll(text, []byte(tomltree.NewString(input.Path).Inline()), fmt.Appendf(nil, "%x.%s", g.digest(input.Data), ending))
	}
	sum := sha256.Sum256(text)
	return fmt.Sprintf("%x", sum[:10])
}

// withoutStall leaves out the default that format 1 lacked, so that its runs keep their
// names. A run that is ended at a stall would have got no further without that.
func withoutStall(filled []byte) []byte {
	before, stop, _ := bytes.Cut(filled, []byte("\n[stop]\n"))
	return slices.Concat(before, []byte("\n[stop]\n"), bytes.Replace(stop, []byte("stall = true\n"), nil, 1))
}

// digest hashes a file once, for all runs share one copy of its bytes.
func (g *grid) digest(data []byte) [sha256.Size]byte {
	hash := func() [sha256.Size]byte { return sha256.Sum256(data) }
	if len(data) == 0 {
		return hash()
	}
	once, _ := g.digests.LoadOrStore(&data[0], sync.OnceValue(hash))
	return once.(func() [sha256.Size]byte)()
}
