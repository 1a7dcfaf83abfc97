package sweep

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// runKeys are the two hashes under which a run may be stored.
//
// The exact key covers everything that determines the run: the scenario with its defaults and replicate filled in, and
// with each input file's contents in place of its name. The usual key is the one that the released versions gave, and
// leaves out stop.stall = true. Two runs that differ only in that setting are called twins here. A run is stored under
// its usual key unless its twin has taken it.
type runKeys struct {
	usual, exact string
	stall        bool
}

const stallSetting = "stall = true"

func (g *grid) keys(s *scenarios.Scenario) runKeys {
	text := s.TOML()
	for _, input := range s.Inputs() {
		_, extension, _ := strings.Cut(path.Base(input.Path), ".") // It is kept, since it may decide the format.
		text = bytes.ReplaceAll(text, []byte(tomltree.NewString(input.Path).Inline()),
			fmt.Appendf(nil, "%x.%s", g.digest(input.Data), extension))
	}
	hash := func(parts ...[]byte) string {
		sum := sha256.Sum256(slices.Concat(parts...))
		return fmt.Sprintf("%x", sum[:10])
	}
	before, after, stall := cutStall(text)
	return runKeys{usual: hash(before, after), exact: hash([]byte("exact\n"), text), stall: stall}
}

// cutStall cuts a filled-in scenario around the line that sets stop.stall = true.
func cutStall(filled []byte) (before, after []byte, found bool) {
	table := max(bytes.Index(filled, []byte("\n[stop]\n")), 0)
	inTable, after, found := bytes.Cut(filled[table:], []byte(stallSetting+"\n"))
	return filled[:table+len(inTable)], after, found
}

// digest returns the hash of a file. All runs share one copy of the file's bytes, so it is computed only once.
func (g *grid) digest(data []byte) [sha256.Size]byte {
	hash := func() [sha256.Size]byte { return sha256.Sum256(data) }
	if len(data) == 0 {
		return hash()
	}
	once, _ := g.digests.LoadOrStore(&data[0], sync.OnceValue(hash))
	return once.(func() [sha256.Size]byte)()
}

// chooseKeys sets the Key of each of some distinct runs. present is the result of presentRuns.
func (w *sweeper) chooseKeys(ctx context.Context, runs []*sweepRun, present map[string]bool) error {
	store := runStore{dir: w.folder.Dir}
	err := inParallel(ctx, len(runs), w.workers, func(i int) {
		r := runs[i]
		usual, exact := runID{Key: r.keys.usual, Trial: r.Trial}, runID{Key: r.keys.exact, Trial: r.Trial}
		r.Key = usual.Key
		if present[exact.folder()] || present[usual.folder()] && store.holdsTwin(usual, r.keys.stall) {
			r.Key = exact.Key
		}
	})
	taken := make(map[string]bool, len(runs))
	for _, r := range runs {
		if taken[r.Key] {
			r.Key = r.keys.exact
		}
		taken[r.Key] = true
	}
	return err
}

// holdsTwin reports whether the run that is stored as id has another value of stop.stall than the given one.
func (s runStore) holdsTwin(id runID, stall bool) bool {
	stored := filepath.Join(s.dir, id.folder())
	if id.Trial {
		f, err := readTrial(stored)
		// Tuning overrides the whole [stop] table, after any override that the cell has made.
		for _, setting := range slices.Backward(f.Overrides) {
			if strings.HasPrefix(setting, "stop=") {
				return err == nil && strings.Contains(setting, stallSetting) != stall
			}
		}
		return false
	}
	text, err := os.ReadFile(filepath.Join(stored, sweepScenarioFile))
	if _, _, found := cutStall(text); err != nil || found == stall {
		return false
	}
	// Version 1.0.0 had no such key, so its runs stand for either value.
	summary, err := results.ReadSummary(stored)
	return err == nil && !strings.HasPrefix(summary.Version, "1.0.")
}
