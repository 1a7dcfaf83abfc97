package results

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/dyksim/dyksim/internal/input/textfile"
	"github.com/dyksim/dyksim/internal/output/csvfile"
	"github.com/dyksim/dyksim/internal/sweepdir"
	"github.com/dyksim/dyksim/metrics"
)

// manifest is sweep.json.
type manifest struct {
	Format  int      `json:"format"`
	Name    string   `json:"name"`
	Keys    []string `json:"keys"`
	Program string   `json:"program,omitempty"`
	Columns []string `json:"columns,omitempty"`
	// Tolerance is null if it differs from cell to cell.
	Tolerance *float64 `json:"tolerance"`
	Cells     int      `json:"cells"`
	Runs      int      `json:"runs"`
	Warnings  []string `json:"warnings"`
	Tuning    *Tuning  `json:"tuning,omitempty"`
}

func valuesLayout(keys, values []string) (fields []csvfile.Field) {
	for i, key := range keys {
		fields = append(fields, csvfile.Text(key, &values[i]))
	}
	return fields
}

// finalColumns names the columns of the runs' metrics.csv.
func (s *Sweep) finalColumns() (names []string) {
	for _, column := range metrics.Columns() {
		names = append(names, column.Name)
	}
	return append(names, s.Columns...)
}

// runLayout binds final to the finalColumns.
func (s *Sweep) runLayout(values []string, r *SweepRun, final []float64) []csvfile.Field {
	fields := append(valuesLayout(s.Keys, values), csvfile.Int("replicate", &r.Replicate), csvfile.Text("status", &r.Status))
	for i, name := range s.finalColumns() {
		fields = append(fields, csvfile.Measure(name, &final[i]))
	}
	return append(fields, csvfile.Text("fingerprint", &r.Fingerprint), csvfile.Text("folder", &r.Folder), csvfile.Text("failure", &r.Failure))
}

func cellLayout(keys, values []string, c *Cell) []csvfile.Field {
	return slices.Concat(valuesLayout(keys, values),
		[]csvfile.Field{csvfile.Int("runs", &c.Runs), csvfile.Int("reached", &c.Reached), csvfile.Int("failed", &c.Failed)},
		spreadLayout("time_%s", &c.Time), spreadLayout("messages_%s", &c.Messages),
		spreadLayout("values_sent_%s", &c.ValuesSent), spreadLayout("error_%s", &c.Error))
}

// boundsLayout binds costs to the CostColumns, less what cellLayout has. These
// columns are never read, since runs.csv gives them for older folders too.
func boundsLayout(costs []Cost) (fields []csvfile.Field) {
	for i, column := range CostColumns() {
		if _, inCellLayout := (Cell{}).spreads()[column]; !inCellLayout {
			fields = append(fields, spreadLayout(column+"_%s", &costs[i].AtMost)...)
		}
		fields = append(fields, spreadLayout(column+"_%s_at_least", &costs[i].AtLeast)...)
	}
	return fields
}

// spreadLayout names each column by putting its statistic in pattern.
func spreadLayout(pattern string, s *Spread) []csvfile.Field {
	field := func(statistic string, v *float64) csvfile.Field {
		return csvfile.Float(fmt.Sprintf(pattern, statistic), v)
	}
	return []csvfile.Field{
		field("median", &s.Median), field("ci_low", &s.Low), field("ci_high", &s.High),
		field("q10", &s.Q10), field("q25", &s.Q25), field("q75", &s.Q75), field("q90", &s.Q90),
	}
}

// WriteSweep writes a sweep's runs.csv, summary.csv and sweep.json into dir.
func WriteSweep(s *Sweep, dir string) error {
	var run SweepRun
	var cell Cell
	columns := s.finalColumns()
	values, final := make([]string, len(s.Keys)), make([]float64, len(columns))
	tuned := s.tunedColumns()
	derived, derive := s.derivedLayout()
	loadRun := func(_ int, r SweepRun) {
		run = r
		tuned.load(r.Tuned)
		copy(values, r.Values)
		derive(values)
		for i, column := range columns {
			final[i] = math.NaN()
			if v, known := r.Final[column]; known {
				final[i] = v
			}
		}
	}
	costs := make([]Cost, len(CostColumns()))
	loadCell := func(_ int, c Cell) {
		cell = c
		tuned.load(c.Tuned)
		copy(values, c.Values)
		derive(values)
		for i, column := range CostColumns() {
			costs[i] = c.Cost(column)
		}
	}
	m := manifest{Format, s.Name, append([]string{}, s.Keys...), s.Program, s.Columns, nil, len(s.Cells), len(s.Runs), append([]string{}, s.Warnings...), s.Tuning}
	if !math.IsNaN(s.Tolerance) {
		m.Tolerance = &s.Tolerance
	}
	text, err := json.MarshalIndent(m, "", "  ")
	return errors.Join(err, s.writeTrials(dir),
		csvfile.WriteAll(filepath.Join(dir, sweepdir.RunsTable), slices.Concat(s.runLayout(values, &run, final), tuned.layout(), derived), slices.Values(s.Runs), loadRun),
		csvfile.WriteAll(filepath.Join(dir, sweepdir.CellTable), slices.Concat(cellLayout(s.Keys, values, &cell), boundsLayout(costs), tuned.layout(), derived), slices.Values(s.Cells), loadCell),
		os.WriteFile(filepath.Join(dir, sweepdir.Manifest), append(text, '\n'), 0o666))
}

// ReadSweep loads a sweep's folder, but not the folders of its runs.
func ReadSweep(dir string) (*Sweep, error) {
	m, err := readManifest(dir)
	if err != nil {
		return nil, err
	}
	s := &Sweep{Dir: dir, Name: m.Name, Keys: m.Keys, Program: m.Program, Columns: m.Columns, Tolerance: math.NaN(), Warnings: m.Warnings, Tuning: m.Tuning}
	if m.Tolerance != nil {
		s.Tolerance = *m.Tolerance
	}
	text, err := textfile.ReadText(filepath.Join(dir, scenarioFile))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	s.Scenario = []byte(text)
	if err := errors.Join(s.readRuns(), s.readCells(), s.readTrials()); err != nil {
		return nil, err
	}
	if len(s.Runs) != m.Runs || len(s.Cells) != m.Cells || !s.tablesAgree() {
		return nil, fmt.Errorf("%s and %s in %s do not hold the %d runs and %d cells of its sweep: repeat the sweep, which writes them anew from the runs' folders",
			sweepdir.RunsTable, sweepdir.CellTable, dir, m.Runs, m.Cells)
	}
	runs := s.runsByCell()
	for i, c := range s.Cells {
		hasTolerance := s.Tolerance > 0 || !math.IsNaN(c.Time.Median)
		s.Cells[i].Costs = SummarizeCell(runs[cellKey(c.Values)], hasTolerance).Costs
	}
	return s, nil
}

func readManifest(dir string) (m manifest, err error) {
	path := filepath.Join(dir, sweepdir.Manifest)
	text, err := textfile.ReadText(path)
	if errors.Is(err, fs.ErrNotExist) {
		return m, fmt.Errorf("%s holds no finished sweep: it has no %s; repeat the sweep, which runs only what is missing", dir, sweepdir.Manifest)
	}
	if err != nil {
		return m, err
	}
	err = json.Unmarshal([]byte(text), &m)
	switch {
	case m.Format > Format:
		return m, fmt.Errorf("%s is in format %d, and this version reads up to %d: use a newer simrun", path, m.Format, Format)
	case err != nil || m.Format < 1 || m.Cells < 1:
		return m, fmt.Errorf("%s is damaged: repeat the sweep, which writes it anew", path)
	}
	return m, nil
}

func (s *Sweep) readRuns() error {
	var run SweepRun
	columns := s.finalColumns()
	values, final := make([]string, len(s.Keys)), make([]float64, len(columns))
	tuned := s.tunedColumns()
	return csvfile.ReadAll(filepath.Join(s.Dir, sweepdir.RunsTable), csvfile.Fixed(append(s.runLayout(values, &run, final), tuned.layout()...)), func() {
		run.Tuned = tuned.read()
		run.Values, run.Final = slices.Clone(values), map[string]float64{}
		for i, column := range columns {
			if !math.IsNaN(final[i]) {
				run.Final[column] = final[i]
			}
		}
		s.Runs = append(s.Runs, run)
	})
}

func (s *Sweep) readCells() error {
	var cell Cell
	values := make([]string, len(s.Keys))
	tuned := s.tunedColumns()
	return csvfile.ReadAll(filepath.Join(s.Dir, sweepdir.CellTable), csvfile.Fixed(append(cellLayout(s.Keys, values, &cell), tuned.layout()...)), func() {
		cell.Tuned = tuned.read()
		cell.Values = slices.Clone(values)
		s.Cells = append(s.Cells, cell)
	})
}

// tablesAgree reports whether each cell has its runs, in whatever order, and
// these their folders within the sweep's.
func (s *Sweep) tablesAgree() bool {
	runs := s.runsByCell()
	outside := func(r SweepRun) bool { return r.Folder != "" && !filepath.IsLocal(r.Folder) }
	incomplete := func(c Cell) bool { return c.Runs < 1 || len(runs[cellKey(c.Values)]) != c.Runs }
	return !slices.ContainsFunc(s.Runs, outside) && !slices.ContainsFunc(s.Cells, incomplete)
}

func cellKey(values []string) string { return fmt.Sprintf("%q", values) }

func (s *Sweep) runsByCell() map[string][]SweepRun {
	runs := map[string][]SweepRun{}
	for _, r := range s.Runs {
		runs[cellKey(r.Values)] = append(runs[cellKey(r.Values)], r)
	}
	return runs
}
