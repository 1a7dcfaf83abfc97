package results

import (
	"math"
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

// tunedColumns binds a column to each tuned key. A key that a cell does not tune is empty.
type tunedColumns struct {
	keys   []string
	values []float64
}

func (s *Sweep) tunedColumns() tunedColumns {
	return tunedColumns{s.TunedKeys(), make([]float64, len(s.TunedKeys()))}
}

func (c tunedColumns) layout() (fields []csvfile.Field) {
	for i, key := range c.keys {
		fields = append(fields, csvfile.Float("tuned_"+key, &c.values[i]))
	}
	return fields
}

func (c tunedColumns) load(tuned map[string]float64) {
	for i, key := range c.keys {
		c.values[i] = math.NaN()
		if v, known := tuned[key]; known {
			c.values[i] = v
		}
	}
}

func (c tunedColumns) read() (tuned map[string]float64) {
	for i, key := range c.keys {
		if math.IsNaN(c.values[i]) {
			continue
		}
		if tuned == nil {
			tuned = map[string]float64{}
		}
		tuned[key] = c.values[i]
	}
	return tuned
}

func trialLayout(keys, values []string, tuned tunedColumns, t *Trial) []csvfile.Field {
	return slices.Concat(valuesLayout(keys, values), tuned.layout(), []csvfile.Field{
		csvfile.Int("runs", &t.Runs), csvfile.Int("reached", &t.Reached), csvfile.Int("cut", &t.Cut),
		csvfile.Float("cost", &t.Cost), csvfile.Float("error", &t.Error), csvfile.Bool("chosen", &t.Chosen),
	})
}

func (s *Sweep) writeTrials(dir string) error {
	if s.Tuning == nil {
		return nil
	}
	var trial Trial
	values, tuned := make([]string, len(s.Keys)), s.tunedColumns()
	return csvfile.WriteAll(filepath.Join(dir, sweepdir.TrialTable), trialLayout(s.Keys, values, tuned, &trial), slices.Values(s.Tuning.Trials), func(_ int, t Trial) {
		trial = t
		copy(values, t.Values)
		tuned.load(t.Tuned)
	})
}

func (s *Sweep) readTrials() error {
	if s.Tuning == nil {
		return nil
	}
	var trial Trial
	values, tuned := make([]string, len(s.Keys)), s.tunedColumns()
	return csvfile.ReadAll(filepath.Join(s.Dir, sweepdir.TrialTable), csvfile.Fixed(trialLayout(s.Keys, values, tuned, &trial)), func() {
		trial.Values, trial.Tuned = slices.Clone(values), tuned.read()
		s.Tuning.Trials = append(s.Tuning.Trials, trial)
	})
}
