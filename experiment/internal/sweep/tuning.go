package sweep

import (
	"context"
	"fmt"
	"iter"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/dyksim/dyksim/experiment/internal/sweep/tune"
	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/internal/sweepdir"
	"github.com/dyksim/dyksim/internal/version"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/results"
	"github.com/dyksim/dyksim/scenarios"
)

// tuner is the search for the best values of one cell. result is set when sweeper.tune has run the search to its end.
type tuner struct {
	*scenarios.Tuning
	cell   int
	axes   []tune.Axis
	stop   stopTable
	result tune.Result
}

// newTuner returns the tuner of a cell. untuned is the cell's scenario with the tuned keys at their defaults.
func newTuner(cell int, tuning *scenarios.Tuning, untuned *scenarios.Scenario) *tuner {
	filled, _ := tomltree.Parse(untuned.TOML()) // the text was generated from a tree, so it parses
	t := &tuner{Tuning: tuning, cell: cell, stop: stopTable{filled.Get("stop"), tuning.Cost}}
	for _, key := range tuning.Keys {
		byDefault, isNumber := filled.Get("algorithm").Get(key.Name).Number()
		if !isNumber || math.IsInf(byDefault, 0) {
			byDefault = math.NaN()
		}
		t.axes = append(t.axes, tune.NewAxis(key, byDefault))
	}
	return t
}

// values maps the names of the keys to their values at a point. It leaves out defaults that are not numbers.
func (t *tuner) values(point []float64) (values map[string]float64) {
	for k, x := range point {
		if math.IsNaN(x) {
			continue
		}
		if values == nil {
			values = map[string]float64{}
		}
		values[t.Keys[k].Name] = x
	}
	return values
}

// settings returns the overrides that set the keys to their values at a point.
func (t *tuner) settings(point []float64) (settings []string) {
	for k, x := range point {
		if !math.IsNaN(x) {
			settings = append(settings, "algorithm."+t.Keys[k].Name+"="+strconv.FormatFloat(x, 'g', -1, 64))
		}
	}
	return settings
}

// firstTrialReplicate returns the first of count replicates for tuning, which must differ from the reported ones. It is
// a fixed number unless that would overlap them, so stored tuning runs stay valid when replicates are added.
func (g *grid) firstTrialReplicate(count int) int {
	const usual = 1_000_000_000
	if g.firstReplicate < usual+count && usual < g.firstReplicate+g.Replicates {
		return g.firstReplicate + g.Replicates
	}
	return usual
}

// request is a run whose outcome a search is waiting for.
type request struct {
	*tune.Run
	tuner *tuner
}

// tune chooses the values of the tuned keys in every cell, and plans the runs again with those values. All searches
// advance together, one batch at a time, so that their runs can jointly fill the cores or one job array.
func (w *sweeper) tune(ctx context.Context) error {
	w.tuners = slices.DeleteFunc(slices.Clone(w.plan.tuners), func(t *tuner) bool { return t == nil })
	if len(w.tuners) == 0 {
		return nil
	}
	if err := os.MkdirAll(filepath.Join(w.folder.Dir, sweepdir.Trials), 0o777); err != nil {
		return err
	}
	nextBatch := make([]func() ([]*tune.Run, bool), len(w.tuners))
	for i, t := range w.tuners {
		next, stop := iter.Pull(func(yield func([]*tune.Run) bool) {
			t.result = tune.Search(t.axes, t.Replicates, yield)
		})
		defer stop()
		nextBatch[i] = next
	}
	for {
		var requests []request
		for i, t := range w.tuners {
			batch, _ := nextBatch[i]()
			for _, r := range batch {
				requests = append(requests, request{r, t})
			}
		}
		if requests == nil {
			break
		}
		if err := w.answer(ctx, requests); err != nil {
			return err
		}
	}
	for _, t := range w.tuners {
		w.grid.chosen[t.cell] = t.settings(t.result.Best.Point)
	}
	var err error
	w.plan, err = w.grid.plan(ctx, w.workers)
	return err
}

// answer sets the outcome of each request. It uses the stored result if there is one, and otherwise performs the run.
func (w *sweeper) answer(ctx context.Context, requests []request) error {
	trials := make([]*sweepRun, len(requests))
	err := inParallel(ctx, len(requests), w.workers, func(i int) { trials[i] = w.trialOf(requests[i]) })
	if err != nil {
		return err
	}
	var distinct []*sweepRun
	known := map[string]*sweepRun{}
	for i, r := range trials {
		if r.summary == nil && known[r.keys.exact] == nil {
			known[r.keys.exact], distinct = r, append(distinct, r)
		} else if r.summary == nil {
			trials[i] = known[r.keys.exact]
		}
	}
	missing, err := w.findMissing(ctx, distinct)
	if err == nil && len(missing) > 0 {
		if w.trialsDone == 0 {
			w.note("tuning %s first, on separate replicates that are not part of the results",
				wording.Counted(len(w.tuners), "cell"))
		}
		w.trialsDone += len(missing)
		err = w.perform(ctx, missing)
	}
	if err != nil {
		return err
	}
	for i, r := range trials {
		// A failure of the algorithm is stored as a result, so this one has another cause, such as a lost Slurm task.
		// It must not count against the value.
		if r.summary == nil {
			return fmt.Errorf("a tuning run left no result (at %s): %s", w.grid.label(r.Cell), r.failure)
		}
		requests[i].Outcome = requests[i].tuner.stop.outcome(r.summary, requests[i].Limit)
	}
	isCurrent := func(r *sweepRun) bool { return r.summary.Version == r.version }
	w.keptTrials = append(w.keptTrials, slices.DeleteFunc(distinct, isCurrent)...)
	return nil
}

// trialOf returns the run that answers a request. If the scenario refuses the values, the run is already marked as
// failed.
func (w *sweeper) trialOf(r request) *sweepRun {
	t := r.tuner
	trial := &sweepRun{version: version.Of(w.plan.extended[t.cell]), runID: runID{
		Cell: t.cell, Replicate: w.grid.firstTrialReplicate(t.Replicates) + r.Replicate, Trial: true,
		Settings: append(t.settings(r.Point), "stop="+t.stop.within(r.Limit).Inline(), "record={}"),
	}}
	if s, err := w.grid.scenario(trial.runID); err != nil {
		trial.summary = &results.Summary{Status: results.Failed}
	} else {
		trial.keys = w.grid.keys(s)
	}
	return trial
}
