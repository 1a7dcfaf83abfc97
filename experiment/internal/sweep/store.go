package sweep

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dyksim/dyksim/internal/remark"
	"github.com/dyksim/dyksim/internal/sweepdir"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// runID identifies a run of a sweep. It is sent to Slurm tasks as JSON.
type runID struct {
	Cell, Replicate int
	Key             string // one of the run's runKeys, which findMissing chooses
	// Settings are the overrides that tuning adds to those of the cell.
	Settings []string `json:",omitempty"`
	// Trial marks a tuning run, which is stored as one small file instead of a result folder.
	Trial bool `json:",omitempty"`
	// Change is set only for a Variant, which is stored like a tuning run.
	Change string `json:",omitempty"`
}

// folder returns the path of the run's result folder, or of a tuning run's file, relative to the sweep's folder.
func (id runID) folder() string {
	if id.Trial {
		return path.Join(sweepdir.Trials, id.Key+".json")
	}
	return path.Join(sweepdir.Runs, id.Key)
}

// sweepRun is a run and its result. It has a summary if it is finished, a failure if it has failed, and neither if it
// is still to be done.
type sweepRun struct {
	runID
	keys    runKeys
	version string // the version that the summary would name if the run were done now
	summary *results.Summary
	failure string
}

func (r *sweepRun) record(summary *results.Summary, err error) {
	if err != nil {
		r.failure = err.Error()
		return
	}
	// A sweep may hold a million summaries, so keep only what it uses. That includes the warnings and notes, as
	// Remarks. Classify fills Remarks for a run that an earlier version stored without them.
	summary.Remarks = remark.List(summary.Remarks).Classify(summary.Warnings, summary.Notes)
	summary.Optimum, summary.Checks, summary.Floors, summary.Warnings, summary.Notes = nil, nil, nil, nil, nil
	r.summary = summary
}

// runStore is the collection of finished runs in a sweep's folder dir. It never holds a partial run: a run is written
// to scratch, and is moved into dir only if it ended without being interrupted.
type runStore struct{ dir, scratch string }

// load returns the summary of a stored run, or an error if the run is missing, incomplete or damaged.
func (s runStore) load(id runID) (*results.Summary, error) {
	dir := filepath.Join(s.dir, id.folder())
	if id.Trial {
		f, err := readTrial(dir)
		return f.summary(), err
	}
	run, err := results.Read(dir)
	if err != nil {
		return nil, err
	}
	if run.Summary.Status == results.Interrupted {
		return nil, fmt.Errorf("%s is incomplete", dir)
	}
	summary := run.Summary // a copy, so that the run's rows can be freed
	return &summary, nil
}

// make performs a run and adds it to the store.
func (s runStore) make(ctx context.Context, g *grid, id runID) (*results.Summary, error) {
	draft := filepath.Join(s.scratch, id.Key)
	summary, err := g.run(ctx, id, draft)
	if err != nil {
		return nil, err
	}
	if err := os.Rename(draft, filepath.Join(s.dir, id.folder())); err != nil {
		if stored, loadErr := s.load(id); loadErr == nil { // a Slurm task has stored the same run first
			return stored, nil
		}
		return nil, err
	}
	return summary, nil
}

// run performs a run and writes its result to dir. It first waits until there is memory for the run. It returns an
// error if it was interrupted.
func (g *grid) run(ctx context.Context, id runID, dir string) (*results.Summary, error) {
	s, err := g.base, error(nil)
	if id.Change == "" {
		s, err = g.scenario(id)
	}
	if err != nil {
		return nil, err
	}
	leave, err := g.gate.Enter(ctx, s.Memory())
	if err != nil {
		return nil, err
	}
	defer leave()
	if id.Change != "" {
		return g.runVariant(ctx, id, dir)
	}
	if keys := g.keys(s); id.Key != keys.usual && id.Key != keys.exact {
		return nil, fmt.Errorf("the scenario or its files have changed since the run %s was planned", id.Key)
	}
	if id.Trial {
		return g.runTrial(ctx, id, s, dir)
	}
	summary, err := runSafely(func() (*results.Summary, error) { return g.runner(ctx, s, dir) })
	if err == nil {
		err = g.writeInputHashes(s, dir)
	}
	if err != nil {
		return nil, err
	}
	// The status is not enough: the interruption may have stopped the reference solver, and the run may still have
	// reached its limit.
	return summary, ctx.Err()
}

// writeInputHashes records in a run's folder which of the sweep's input files it has read.
func (g *grid) writeInputHashes(s *scenarios.Scenario, dir string) error {
	var lines []byte
	for _, input := range s.Inputs() {
		lines = append(lines, sweepdir.HashLine(input.Path, g.digest(input.Data))...)
	}
	if lines == nil {
		return nil
	}
	return os.WriteFile(filepath.Join(dir, sweepdir.InputHashes), lines, 0o666)
}

// runSafely calls run and turns a panic into an error, so that one bad run does not end the sweep.
func runSafely(run func() (*results.Summary, error)) (summary *results.Summary, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			summary, err = nil, fmt.Errorf("panic: %v", cause)
		}
	}()
	return run()
}

// findMissing loads the runs that the folder holds, and returns those that must be done. A stored run that is damaged,
// or is to be done again with this version, is set aside and counts as missing.
func (w *sweeper) findMissing(ctx context.Context, runs []*sweepRun) (missing []*sweepRun, err error) {
	present, err := w.presentRuns()
	if err != nil {
		return nil, err
	}
	if err := w.chooseKeys(ctx, runs, present); err != nil {
		return nil, err
	}
	if err := w.loadRuns(ctx, runs, present); err != nil {
		return nil, err
	}
	if count, versions := otherVersions(runs); count > 0 && !w.options.RerunOthers && !w.options.KeepOthers {
		return nil, fmt.Errorf("%w: %d of the sweep's %d runs in %s were made by %s: "+
			"add --other-version rerun to do them again, or --other-version keep to use them as they are",
			results.ErrOccupied, count, len(runs), w.folder.Dir, versions)
	}
	for _, r := range runs {
		if r.summary != nil && (!w.options.RerunOthers || r.summary.Version == r.version) {
			continue
		}
		r.summary, missing = nil, append(missing, r)
		if present[r.folder()] {
			if _, err := w.folder.SetAside(r.folder()); err != nil {
				return nil, err
			}
			w.replaced++
		}
	}
	return missing, nil
}

// noteUnusedRuns tells the user about stored runs that were set aside, or that are not part of this sweep.
func (w *sweeper) noteUnusedRuns() {
	if w.replaced > 0 {
		w.note("moved %s to %s because of damage or a different version",
			wording.Counted(w.replaced, "stored run"), filepath.Join(w.folder.Dir, sweepdir.Replaced))
	}
	others, _ := w.presentRuns() // findMissing has just listed the folder without an error
	maps.DeleteFunc(others, func(name string, _ bool) bool { return path.Dir(name) != sweepdir.Runs })
	for _, r := range w.plan.runs {
		delete(others, r.folder())
	}
	if len(others) > 0 {
		w.note("%s also holds %s from earlier sweeps, which this sweep keeps but does not count",
			w.folder.Dir, wording.Counted(len(others), "run"))
	}
}

// presentRuns returns the set of runID.folder paths that exist. Listing the folders also makes a network file system
// refresh its cache.
func (w *sweeper) presentRuns() (map[string]bool, error) {
	runs, err := os.ReadDir(filepath.Join(w.folder.Dir, sweepdir.Runs))
	trials, _ := os.ReadDir(filepath.Join(w.folder.Dir, sweepdir.Trials)) // only a tuned sweep has this folder
	present := make(map[string]bool, len(runs)+len(trials))
	for _, e := range runs {
		if !strings.Contains(e.Name(), ".") {
			present[path.Join(sweepdir.Runs, e.Name())] = true
		}
	}
	for _, e := range trials {
		present[path.Join(sweepdir.Trials, e.Name())] = true
	}
	return present, err
}

func (w *sweeper) loadRuns(ctx context.Context, runs []*sweepRun, present map[string]bool) error {
	store := runStore{dir: w.folder.Dir}
	return inParallel(ctx, len(runs), w.workers, func(i int) {
		if !present[runs[i].folder()] {
			return
		}
		if summary, err := store.load(runs[i].runID); err == nil {
			runs[i].record(summary, nil)
		}
	})
}

// otherVersions counts the runs that other versions made, and returns a phrase that names those versions and this one.
func otherVersions(runs []*sweepRun) (count int, names string) {
	var versions []string
	var ours string
	for _, r := range runs {
		if r.summary != nil && r.summary.Version != r.version {
			versions, ours = append(versions, r.summary.Version), r.version
		}
	}
	slices.Sort(versions)
	return len(versions), fmt.Sprintf("version %s, but this is version %s",
		strings.Join(slices.Compact(versions), " or "), ours)
}
