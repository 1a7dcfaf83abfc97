package results

import (
	"path/filepath"
	"slices"

	"github.com/dyksim/dyksim/internal/output/csvfile"
	"github.com/dyksim/dyksim/internal/sweepdir"
)

// Tuning is a sweep's search for the keys that are "tune".
type Tuning struct {
	// Keys are those of [algorithm] that some cell tunes, such as "step".
	Keys []string `json:"keys"`
	// Cost is the column of metrics.csv that was made least at the tolerance.
	Cost string `json:"cost"`
	// Replicates is the number that a value is tried on, unless it fails on the first.
	Replicates int     `json:"replicates"`
	Trials     []Trial `json:"-"`
}

// Trial is one line of trials.csv: the runs of a cell with one value for each tuned key.
type Trial struct {
	Values []string // the cell's
	// Tuned lacks a key that had a default such as "auto".
	Tuned map[string]float64
	// Of Runs replicates, Reached got to the tolerance and Cut were ended early.
	Runs, Reached, Cut int
	// Cost and Error are geometric means at the runs' ends, and +Inf if one diverged
	// or failed. So Cost is a lower bound unless all runs reached the tolerance. Error is
	// in the tolerance's criterion, or the objective's gap if the minimiser is not unique.
	Cost, Error float64
	Chosen      bool
}

// TunedKeys returns the Keys of the sweep's Tuning, if it has one.
func (s *Sweep) TunedKeys() []string {
	if s.Tuning == nil {
		return nil
	}
	return s.Tuning.Keys
}

func (s *Sweep) trialLayout(l sweepLine, t *Trial) []csvfile.Field {
	return slices.Concat(valuesLayout(s.Keys, l.values), l.tunedLayout(), []csvfile.Field{
		csvfile.Int("runs", &t.Runs), csvfile.Int("reached", &t.Reached), csvfile.Int("cut", &t.Cut),
		csvfile.Float("cost", &t.Cost), csvfile.Float("error", &t.Error), csvfile.Bool("chosen", &t.Chosen),
	})
}

func (s *Sweep) writeTrials(dir string) error {
	if s.Tuning == nil {
		return nil
	}
	var trial Trial
	line, path := s.newLine(), filepath.Join(dir, sweepdir.TrialTable)
	return csvfile.WriteAll(path, s.trialLayout(line, &trial), slices.Values(s.Tuning.Trials), func(_ int, t Trial) {
		trial = t
		copy(line.values, t.Values)
		line.tuned.load(t.Tuned)
	})
}

func (s *Sweep) readTrials() error {
	if s.Tuning == nil {
		return nil
	}
	var trial Trial
	line, path := s.newLine(), filepath.Join(s.Dir, sweepdir.TrialTable)
	return csvfile.ReadAll(path, csvfile.Fixed(s.trialLayout(line, &trial)), func() {
		trial.Values, trial.Tuned = slices.Clone(line.values), line.tuned.read()
		s.Tuning.Trials = append(s.Tuning.Trials, trial)
	})
}
