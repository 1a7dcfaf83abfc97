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

	"github.com/dyksim/dyksim/internal/sweepdir"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// runID tells the runs of a sweep apart.
type runID struct {
	Cell, Replicate int
	Key             string
	// Settings are overrides beyond the cell's, from tuning.
	Settings []string `json:",omitempty"`
	// Trial marks a run for tuning, which leaves a small file in place of a folder.
	Trial bool `json:",omitempty"`
}

// folder is the run's, within the sweep's.
func (id runID) folder() string {
	if id.Trial {
		return path.Join(sweepdir.Trials, id.Key+".json")
	}
	return path.Join(sweepdir.Runs, id.Key)
}

// sweepRun is a run and what is known of it: a summary, a failure or nothing yet.
type sweepRun struct {
	runID
	version string // that it would have if it were done now
	summary *results.Summary
	failure string
}

func (r *sweepRun) record(summary *results.Summary, err error) {
	if err != nil {
		r.failure = err.Error()
		return
	}
	// The sweep needs none of these, and may hold a million summaries.
	summary.Optimum, summary.Checks, summary.Floors, summary.Notes = nil, nil, nil, nil
	r.summary = summary
}

// runStore holds the finished runs of the sweep in dir, and no others: a run is
// made in scratch, and moved in only once it has come to its own end.
type runStore struct{ dir, scratch string }

// load returns the summary of a run that is done and undamaged.
func (s runStore) load(id runID) (*results.Summary, error) {
	dir := filepath.Join(s.dir, id.folder())
	if id.Trial {
		return readTrial(dir)
	}
	run, err := results.Read(dir)
	if err != nil {
		return nil, err
	}
	if run.Summary.Status == results.Interrupted {
		return nil, fmt.Errorf("%s is incomplete", dir)
	}
	summary := run.Summary // a copy, so that the rows are not kept
	return &summary, nil
}

// make does a run and adds it to the store.
func (s runStore) make(ctx context.Context, g *grid, id runID) (*results.Summary, error) {
	draft := filepath.Join(s.scratch, id.Key)
	summary, err := g.run(ctx, id, draft)
	if err != nil {
		return nil, err
	}
	if err := os.Rename(draft, filepath.Join(s.dir, id.folder())); err != nil {
		if theirs, missing := s.load(id); missing == nil { // a Slurm task was quicker
			return theirs, nil
		}
		return nil, err
	}
	return summary, nil
}

// run turns an interruption into an error.
func (g *grid) run(ctx context.Context, id runID, dir string) (*results.Summary, error) {
	s, err := g.scenario(id)
	if err != nil {
		return nil, err
	}
	if g.key(s) != id.Key {
		return nil, fmt.Errorf("the scenario or its files are no longer those of the run %s", id.Key)
	}
	if id.Trial {
		return g.try(ctx, id, s, dir)
	}
	summary, err := g.runSafely(ctx, s, dir)
	if err != nil {
		return nil, err
	}
	// Even a run that then reached its limit may have had its reference optimum cut short.
	return summary, ctx.Err()
}

// runSafely turns a panic into an error.
func (g *grid) runSafely(ctx context.Context, s *scenarios.Scenario, dir string) (summary *results.Summary, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			summary, err = nil, fmt.Errorf("panic: %v", cause)
		}
	}()
	return g.runner(ctx, s, dir)
}

// takeStock loads those of the runs that the folder has, and returns those that it lacks.
func (w *sweeper) takeStock(ctx context.Context, runs []*sweepRun) (missing []*sweepRun, err error) {
	present, err := w.presentRuns()
	if err != nil {
		return nil, err
	}
	if err := w.loadRuns(ctx, runs, present); err != nil {
		return nil, err
	}
	if count, versions := otherVersions(runs); count > 0 && !w.options.RerunOthers && !w.options.KeepOthers {
		return nil, fmt.Errorf("%w: %d of the sweep's %d runs in %s were made by %s: "+
			"add --other-version rerun to do them again, or --other-version keep to count them as they are",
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

// noteOthers tells of the runs that are set aside or not counted.
func (w *sweeper) noteOthers() {
	if w.replaced > 0 {
		w.note("runs that were damaged or of another version, now in %s: %d", filepath.Join(w.folder.Dir, sweepdir.Replaced), w.replaced)
	}
	others, _ := w.presentRuns() // takeStock has just read them
	maps.DeleteFunc(others, func(name string, _ bool) bool { return path.Dir(name) != sweepdir.Runs })
	for _, r := range w.plan.runs {
		delete(others, r.folder())
	}
	if len(others) > 0 {
		w.note("runs of earlier sweeps in %s, kept but not counted: %d", w.folder.Dir, len(others))
	}
}

// presentRuns returns the runs' folders and the trials' files. Listing them also has a
// network file system look afresh.
func (w *sweeper) presentRuns() (map[string]bool, error) {
	runs, err := os.ReadDir(filepath.Join(w.folder.Dir, sweepdir.Runs))
	trials, _ := os.ReadDir(filepath.Join(w.folder.Dir, sweepdir.Trials)) // few sweeps have any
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

// otherVersions counts the runs that another version made, and names it and this one.
func otherVersions(runs []*sweepRun) (count int, names string) {
	var versions []string
	var ours string
	for _, r := range runs {
		if r.summary != nil && r.summary.Version != r.version {
			versions, ours = append(versions, r.summary.Version), r.version
		}
	}
	slices.Sort(versions)
	return len(versions), fmt.Sprintf("version %s, and this is %s", strings.Join(slices.Compact(versions), " or "), ours)
}
