package results

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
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
	Costs   []string `json:"costs,omitempty"`
	// Tolerance is null if it differs from cell to cell.
	Tolerance *float64    `json:"tolerance"`
	Cells     int         `json:"cells"`
	Runs      int         `json:"runs"`
	Warnings  []string    `json:"warnings"`
	Notes     []SweepNote `json:"notes,omitzero"`
	Tuning    *Tuning     `json:"tuning,omitempty"`
}

func valuesLayout(keys, values []string) (fields []csvfile.Field) {
	for i, key := range keys {
		fields = append(fields, csvfile.Text(key, &values[i]))
	}
	return fields
}

// mapColumns binds columns to the entries of a map of numbers. An entry that the map lacks is an empty cell.
type mapColumns struct {
	keys   []string
	values []float64
}

func newMapColumns(keys []string) mapColumns { return mapColumns{keys, make([]float64, len(keys))} }

// layout makes each column with field, and names it by the prefix and its key.
func (c mapColumns) layout(field func(string, *float64) csvfile.Field, prefix string) (fields []csvfile.Field) {
	for i, key := range c.keys {
		fields = append(fields, field(prefix+key, &c.values[i]))
	}
	return fields
}

func (c mapColumns) load(entries map[string]float64) {
	for i, key := range c.keys {
		c.values[i] = valueOrNaN(entries, key)
	}
}

// read returns nil if all cells are empty.
func (c mapColumns) read() (entries map[string]float64) {
	for i, key := range c.keys {
		if math.IsNaN(c.values[i]) {
			continue
		}
		if entries == nil {
			entries = map[string]float64{}
		}
		entries[key] = c.values[i]
	}
	return entries
}

// sweepLine holds the cells of a line that the tables of a sweep have in common.
type sweepLine struct {
	values       []string // of the varied keys
	tuned, final mapColumns
}

func (s *Sweep) newLine() sweepLine {
	var finals []string
	for _, q := range metrics.Quantities() {
		finals = append(finals, q.Name)
	}
	for _, m := range measures {
		finals = append(finals, m.Name)
	}
	replaced := func(name string) bool { return slices.Contains(s.Columns, name) }
	finals = slices.Concat(finals[:leadingColumns], s.Columns, slices.DeleteFunc(finals[leadingColumns:], replaced))
	return sweepLine{make([]string, len(s.Keys)), newMapColumns(s.TunedKeys()), newMapColumns(finals)}
}

func (l sweepLine) tunedLayout() []csvfile.Field { return l.tuned.layout(csvfile.Float, "tuned_") }

func (s *Sweep) runLayout(l sweepLine, r *SweepRun, derived []csvfile.Field) []csvfile.Field {
	final, leading := l.final.layout(csvfile.Measure, ""), leadingColumns+len(s.Columns)
	return slices.Concat(valuesLayout(s.Keys, l.values),
		[]csvfile.Field{csvfile.Int("replicate", &r.Replicate), csvfile.Text("status", &r.Status)},
		final[:leading],
		[]csvfile.Field{
			csvfile.Text("fingerprint", &r.Fingerprint), csvfile.Text("folder", &r.Folder),
			csvfile.Text("failure", &r.Failure),
		},
		l.tunedLayout(), derived, final[leading:])
}

func cellLayout(keys, values []string, c *Cell) []csvfile.Field {
	return slices.Concat(valuesLayout(keys, values),
		[]csvfile.Field{
			csvfile.Int("runs", &c.Runs), csvfile.Int("reached", &c.Reached), csvfile.Int("failed", &c.Failed),
		},
		spreadLayout("time", "", &c.Time), spreadLayout("messages", "", &c.Messages),
		spreadLayout("values_sent", "", &c.ValuesSent), spreadLayout("error", "", &c.Error))
}

// boundsLayout binds the statistics of the named costs, except for those that cellLayout has.
// These columns are never read, since runs.csv gives them for older folders too.
func boundsLayout(names []string, costs []Cost) (fields []csvfile.Field) {
	for i, column := range names {
		if _, inCellLayout := (Cell{}).spreads()[column]; !inCellLayout {
			fields = append(fields, spreadLayout(column, "", &costs[i].AtMost)...)
		}
		fields = append(fields, spreadLayout(column, "_at_least", &costs[i].AtLeast)...)
	}
	return fields
}

func spreadLayout(column, suffix string, s *Spread) []csvfile.Field {
	field := func(statistic string, v *float64) csvfile.Field {
		return csvfile.Float(column+"_"+statistic+suffix, v)
	}
	return []csvfile.Field{
		field("median", &s.Median), field("ci_low", &s.Low), field("ci_high", &s.High),
		field("q10", &s.Q10), field("q25", &s.Q25), field("q75", &s.Q75), field("q90", &s.Q90),
	}
}

// WriteSweep writes a sweep's runs.csv, summary.csv and sweep.json into dir.
func WriteSweep(s *Sweep, dir string) error {
	m := manifest{
		Format: Format, Name: s.Name, Keys: append([]string{}, s.Keys...),
		Program: s.Program, Columns: s.Columns, Costs: s.Costs,
		Cells: len(s.Cells), Runs: len(s.Runs), Warnings: append([]string{}, s.Warnings...), Tuning: s.Tuning,
		Notes: s.Notes,
	}
	if !math.IsNaN(s.Tolerance) {
		m.Tolerance = &s.Tolerance
	}
	text, err := json.MarshalIndent(m, "", "  ")
	return errors.Join(err, s.writeTrials(dir), s.writeTables(dir),
		os.WriteFile(filepath.Join(dir, sweepdir.Manifest), append(text, '\n'), 0o666))
}

func (s *Sweep) writeTables(dir string) error {
	var run SweepRun
	var cell Cell
	line, names := s.newLine(), s.CostColumns()
	costs := make([]Cost, len(names))
	derived, derive := s.derivedLayout()
	load := func(values []string, tuned map[string]float64) {
		copy(line.values, values)
		line.tuned.load(tuned)
		derive(values)
	}
	loadRun := func(_ int, r SweepRun) {
		run = r
		load(r.Values, r.Tuned)
		line.final.load(r.Final)
	}
	loadCell := func(_ int, c Cell) {
		cell = c
		load(c.Values, c.Tuned)
		for i, name := range names {
			costs[i] = c.Cost(name)
		}
	}
	runFields := s.runLayout(line, &run, derived)
	cellFields := slices.Concat(cellLayout(s.Keys, line.values, &cell), boundsLayout(names[:leadingCosts], costs),
		line.tunedLayout(), derived, boundsLayout(names[leadingCosts:], costs[leadingCosts:]))
	return errors.Join(
		csvfile.WriteAll(filepath.Join(dir, sweepdir.RunsTable), runFields, slices.Values(s.Runs), loadRun),
		csvfile.WriteAll(filepath.Join(dir, sweepdir.CellTable), cellFields, slices.Values(s.Cells), loadCell))
}

// ReadSweep loads a sweep's folder, but not the folders of its runs.
func ReadSweep(dir string) (*Sweep, error) {
	m, err := readManifest(dir)
	if err != nil {
		return nil, err
	}
	s := &Sweep{
		Dir: dir, Name: m.Name, Keys: m.Keys, Program: m.Program, Columns: m.Columns, Costs: m.Costs,
		Tolerance: math.NaN(), Warnings: m.Warnings, Notes: m.Notes, Tuning: m.Tuning,
	}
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
		return nil, fmt.Errorf("%s and %s in %s do not hold the %d runs and %d cells of its sweep: repeat the "+
			"sweep, which writes them again from the runs' folders",
			sweepdir.RunsTable, sweepdir.CellTable, dir, m.Runs, m.Cells)
	}
	runs := s.runsByCell()
	for i, c := range s.Cells {
		hasTolerance := s.Tolerance > 0 || !math.IsNaN(c.Time.Median)
		s.Cells[i].Costs = s.SummarizeCell(runs[cellKey(c.Values)], hasTolerance).Costs
	}
	return s, nil
}

func readManifest(dir string) (m manifest, err error) {
	path := filepath.Join(dir, sweepdir.Manifest)
	text, err := textfile.ReadText(path)
	if errors.Is(err, fs.ErrNotExist) && sweepdir.Exists(filepath.Join(dir, sweepdir.Explanation)) {
		return m, fmt.Errorf("%s holds an explanation, and not a sweep: its table is %s, and repeating the command "+
			"explain draws its figure again", dir, sweepdir.Explanation)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return m, fmt.Errorf("%s holds no finished sweep, because it has no %s: repeat the sweep, which runs only "+
			"what is missing", dir, sweepdir.Manifest)
	}
	if err != nil {
		return m, err
	}
	err = json.Unmarshal([]byte(text), &m)
	switch {
	case m.Format > Format:
		return m, fmt.Errorf("%s is in format %d, and this version reads up to %d: use a newer simrun", path, m.Format,
			Format)
	case err != nil || m.Format < 1 || m.Cells < 1:
		return m, fmt.Errorf("%s is damaged: repeat the sweep, which writes it again", path)
	}
	return m, nil
}

func (s *Sweep) readRuns() error {
	var run SweepRun
	line := s.newLine()
	layout := csvfile.Fixed(s.runLayout(line, &run, nil))
	return csvfile.ReadAll(filepath.Join(s.Dir, sweepdir.RunsTable), layout, func() {
		run.Values, run.Tuned, run.Final = slices.Clone(line.values), line.tuned.read(), map[string]float64{}
		maps.Copy(run.Final, line.final.read())
		s.Runs = append(s.Runs, run)
	})
}

func (s *Sweep) readCells() error {
	var cell Cell
	line := s.newLine()
	layout := csvfile.Fixed(append(cellLayout(s.Keys, line.values, &cell), line.tunedLayout()...))
	return csvfile.ReadAll(filepath.Join(s.Dir, sweepdir.CellTable), layout, func() {
		cell.Values, cell.Tuned = slices.Clone(line.values), line.tuned.read()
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
