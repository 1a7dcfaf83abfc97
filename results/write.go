package results

import (
	"encoding/json"
	"errors"
	"io"
	"iter"
	"os"
	"path/filepath"
	"slices"

	"github.com/dyksim/dyksim/internal/output/csvfile"
	"github.com/dyksim/dyksim/internal/output/staging"
	"github.com/dyksim/dyksim/metrics"
)

// ErrOccupied is wrapped by the error for a folder that holds other files.
var ErrOccupied = staging.ErrOccupied

// Writer fills a run's folder out of sight, and puts it in place at the end, so
// that a folder is complete or absent. After an error its methods do nothing.
type Writer struct {
	stage *staging.Folder
	err   error

	row      metrics.Row
	own      []csvfile.Field // the columns that a program added
	rows     *csvfile.Writer // from the first row on
	waypoint Waypoint
	path     *csvfile.Writer
}

// Create starts a folder at dir, which must be absent or empty. With replace it
// may also hold an earlier run, whose results go only once the new ones are whole.
func Create(dir string, replace bool) (*Writer, error) {
	var old []string
	if replace && isRunFolder(dir) {
		old = []string{summaryFile, scenarioFile, metricsFile, estimatesFile, nodesFile, linksFile,
			timelineFile, outagesFile, nodeErrorsFile, trajectoryFile, traceFile, sharesFile, delaysFile}
	}
	stage, err := staging.Begin(dir, old, summaryFile)
	if err != nil {
		return nil, err
	}
	return &Writer{stage: stage}, nil
}

func isRunFolder(dir string) bool {
	_, err := ReadSummary(dir)
	return err == nil
}

func (w *Writer) file(name string) string { return filepath.Join(w.stage.Path, name) }

func (w *Writer) note(err error) {
	if w.err == nil {
		w.err = err
	}
}

// Err returns the first error so far.
func (w *Writer) Err() error { return w.err }

// AddColumn gives metrics.csv one more column, which each later Row fills from
// cell. Call it before the first Row, and list the name in the Summary's Columns.
func (w *Writer) AddColumn(name string, cell *float64) {
	w.own = append(w.own, csvfile.Float(name, cell))
}

func (w *Writer) metrics() *csvfile.Writer {
	if w.rows == nil {
		w.rows = csvfile.Create(w.file(metricsFile), rowLayout(&w.row, w.own))
	}
	return w.rows
}

// Row appends a line to metrics.csv.
func (w *Writer) Row(r metrics.Row) {
	w.row = r
	w.note(w.metrics().Write())
}

// Waypoint appends a line to trajectory.csv.
func (w *Writer) Waypoint(p Waypoint) {
	if w.path == nil {
		w.waypoint.X = make([]float64, len(p.X))
		w.path = csvfile.Create(w.file(trajectoryFile), waypointLayout(&w.waypoint))
	}
	copy(w.waypoint.X, p.X)
	p.X = w.waypoint.X
	w.waypoint = p
	w.note(w.path.Write())
}

// Scenario writes scenario.toml.
func (w *Writer) Scenario(text []byte) { w.Input(scenarioFile, text) }

// Input writes a file that the scenario names, at a path within the folder.
func (w *Writer) Input(path string, data []byte) {
	if !filepath.IsLocal(path) {
		w.note(errors.New(path + " lies outside the result folder: give an input a path within it"))
		return
	}
	w.note(os.MkdirAll(filepath.Dir(w.file(path)), 0o777))
	w.note(os.WriteFile(w.file(path), data, 0o666))
}

// Trace writes trace.json.
func (w *Writer) Trace(encode func(io.Writer) error) {
	f, err := os.Create(w.file(traceFile))
	if err == nil {
		err = errors.Join(encode(f), f.Close())
	}
	w.note(err)
}

// Ending is what a folder holds of the end of a run. Its lists are sequences,
// so that a million nodes need no second copy. A nil one is empty.
type Ending struct {
	Estimates  iter.Seq[[]float64]
	Nodes      iter.Seq[Node]
	Links      iter.Seq[Link]
	Timeline   iter.Seq[Span]
	Outages    iter.Seq[Outage]
	NodeErrors NodeErrors
	Shares     []Share
	Delays     []DelayBin
}

// Finish writes the rest and puts the folder in place. After an error nothing is left.
func (w *Writer) Finish(s *Summary, e Ending) error {
	defer w.Abandon()
	w.closeStreams()
	if w.err == nil {
		w.writeTables(s.Dim, e)
	}
	text, err := json.MarshalIndent(s, "", "  ")
	w.note(err)
	w.Input(summaryFile, append(text, '\n'))
	if w.err != nil {
		return w.err
	}
	return w.stage.Commit()
}

// Abandon removes an unfinished folder. It does nothing after Finish.
func (w *Writer) Abandon() {
	w.closeStreams()
	w.stage.Abandon()
}

func (w *Writer) closeStreams() {
	w.note(w.metrics().Close())
	if w.path != nil {
		w.note(w.path.Close())
	}
}

func (w *Writer) writeTables(dim int, e Ending) {
	id, x := 0, make([]float64, dim)
	loadEstimate := func(i int, estimate []float64) {
		id = i
		copy(x, estimate)
	}
	w.note(csvfile.WriteAll(w.file(estimatesFile), estimateLayout(&id, x), e.Estimates, loadEstimate))
	var node Node
	var busy float64
	w.note(csvfile.WriteAll(w.file(nodesFile), nodeLayout(&id, &busy, &node), e.Nodes, func(i int, n Node) {
		id, busy, node = i, n.Computing+n.Exchanging, n
	}))
	w.note(writeList(w.file(linksFile), linkLayout, e.Links))
	w.note(writeList(w.file(timelineFile), spanLayout, e.Timeline))
	w.note(writeList(w.file(outagesFile), outageLayout, e.Outages))
	w.note(writeList(w.file(delaysFile), delayLayout, slices.Values(e.Delays)))
	w.writeShares(e.Shares)

	var time float64
	n := e.NodeErrors
	errs := make([]float64, len(n.FirstNodes))
	fields := nodeErrorLayout(&time, n.FirstNodes, errs)
	w.note(csvfile.WriteAll(w.file(nodeErrorsFile), fields, slices.Values(n.Times), func(i int, t float64) {
		time = t
		copy(errs, n.Errors[i])
	}))
}

func writeList[T listed](path string, layout func(*T) []csvfile.Field, items iter.Seq[T]) error {
	var current T
	return csvfile.WriteAll(path, layout(&current), items, func(_ int, item T) { current = item })
}
