package sweep

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"

	"github.com/dyksim/dyksim/internal/sweepdir"
	"github.com/dyksim/dyksim/internal/version"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// Variant is a run of a scenario with a change that its keys cannot express. Only the VariantRunner interprets Change,
// which must not be empty.
type Variant struct {
	Replicate int
	Change    string
}

// VariantRunner performs a variant in memory.
type VariantRunner func(ctx context.Context, s *scenarios.Scenario, v Variant) (*results.Summary, error)

// Variants performs batches of variants, locally or on a cluster. It stores them as a sweep stores its tuning runs, so
// a variant that the folder already holds is not done again.
type Variants struct {
	*sweepdir.Folder
	sweeper *sweeper
}

// OpenVariants locks dir until Close is called. outputs names the files that the caller writes there. They are set
// aside if they describe another scenario.
func OpenVariants(
	ctx context.Context, s *scenarios.Scenario, dir string, run VariantRunner, o Options, outputs ...string,
) (*Variants, error) {
	if sweepdir.Exists(filepath.Join(dir, sweepdir.Manifest)) {
		return nil, fmt.Errorf("%w: %s holds the results of a sweep: choose another --out", results.ErrOccupied, dir)
	}
	w, err := newSweeper(newGrid(s, nil), o)
	if err != nil {
		return nil, err
	}
	w.grid.variantRunner = run
	if err := w.open(dir); err != nil {
		return nil, err
	}
	err = os.MkdirAll(filepath.Join(dir, sweepdir.Trials), 0o777)
	stored, _ := os.ReadFile(filepath.Join(dir, sweepScenarioFile)) // a new folder has none
	for _, name := range outputs {
		if err == nil && string(stored) != string(w.grid.text) && sweepdir.Exists(filepath.Join(dir, name)) {
			_, err = w.folder.SetAside(name)
		}
	}
	if err == nil && o.Cluster != nil {
		err = w.joinCluster(ctx)
	}
	if err != nil {
		w.folder.Close()
		return nil, err
	}
	return &Variants{w.folder, w}, nil
}

// Do returns the summaries of some distinct variants. If any must be performed, it first announces their purpose.
func (v *Variants) Do(ctx context.Context, purpose string, batch []Variant) ([]*results.Summary, error) {
	w, runs := v.sweeper, make([]*sweepRun, len(batch))
	base, madeBy := w.grid.keys(w.grid.base).exact, version.Of(w.grid.base.Extended())
	for i, variant := range batch {
		id, key := runID{Replicate: variant.Replicate, Change: variant.Change, Trial: true}, variant.key(base)
		runs[i] = &sweepRun{runID: id, keys: runKeys{usual: key, exact: key}, version: madeBy}
	}
	missing, err := w.findMissing(ctx, runs)
	if err != nil {
		return nil, err
	}
	if count, versions := otherVersions(runs); count > 0 {
		w.note("using %d runs that were made by %s: add --other-version rerun to do them again", count, versions)
	}
	if len(missing) > 0 {
		w.note("%s", purpose)
	}
	if err := w.perform(ctx, missing); err != nil {
		return nil, err
	}
	summaries := make([]*results.Summary, len(runs))
	for i, r := range runs {
		if r.summary == nil {
			return nil, fmt.Errorf("a run of replicate %d failed: %s", r.Replicate, r.failure)
		}
		summaries[i] = r.summary
	}
	return summaries, nil
}

// key returns the hash under which the variant is stored, given that of its scenario.
func (v Variant) key(scenario string) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%s %d %s", scenario, v.Replicate, v.Change))
	return fmt.Sprintf("%x", sum[:10])
}

// runVariant performs a variant, and writes its result to path. Unlike in tuning, a failure is an error.
func (g *grid) runVariant(ctx context.Context, id runID, path string) (*results.Summary, error) {
	v := Variant{id.Replicate, id.Change}
	if v.key(g.keys(g.base).exact) != id.Key {
		return nil, fmt.Errorf("the scenario or its files have changed since the run %s was planned", id.Key)
	}
	summary, err := runSafely(func() (*results.Summary, error) { return g.variantRunner(ctx, g.base, v) })
	if err != nil {
		return nil, err
	}
	id.Settings = []string{"change=" + id.Change}
	return g.storeTrial(ctx, id, g.base, summary, path)
}
