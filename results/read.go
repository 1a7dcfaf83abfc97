package results

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/dyksim/dyksim/internal/input/limits"
	"github.com/dyksim/dyksim/internal/input/textfile"
	"github.com/dyksim/dyksim/internal/output/csvfile"
	"github.com/dyksim/dyksim/metrics"
)

// Read loads a run's folder. It needs summary.json and metrics.csv; what any
// other missing file would hold is left empty. Tables may have been saved
// again by a spreadsheet or an editor.
func Read(dir string) (*Run, error) {
	summary, err := ReadSummary(dir)
	if err != nil {
		return nil, err
	}
	r := &Run{Dir: dir, Summary: *summary}
	r.Rows, r.Columns, err = ReadMetrics(dir, summary.Columns)
	if err != nil {
		return nil, err
	}
	if last := r.Rows[len(r.Rows)-1]; last.NodeSteps != summary.NodeSteps {
		return nil, fmt.Errorf("%s ends at %d node steps, but %s says %d, so the file was cut short or sorted, or "+
			"is from another run: run %s again",
			r.file(metricsFile), last.NodeSteps, summaryFile, summary.NodeSteps, r.file(scenarioFile))
	}
	if err := cmp.Or(r.readOtherFiles(), r.checkNodeNumbers()); err != nil {
		return nil, err
	}
	return r, nil
}

// readOtherFiles reads side by side, since a large network has three large tables.
func (r *Run) readOtherFiles() error {
	readers := []func() error{
		r.readScenario, r.readEstimates, r.readNodes, r.readNodeErrors, r.readTrajectory, r.readShares,
		func() error { return readList(r.file(linksFile), linkLayout, &r.Links) },
		func() error { return readList(r.file(timelineFile), spanLayout, &r.Timeline) },
		func() error { return readList(r.file(outagesFile), outageLayout, &r.Outages) },
		func() error { return readList(r.file(delaysFile), delayLayout, &r.Delays) },
	}
	errs := make([]error, len(readers))
	var reading sync.WaitGroup
	for i, read := range readers {
		reading.Go(func() { errs[i] = read() })
	}
	reading.Wait()
	for _, err := range errs {
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// ReadSummary loads a run's summary.json alone.
func ReadSummary(dir string) (*Summary, error) {
	path := filepath.Join(dir, summaryFile)
	text, err := textfile.ReadText(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s is not a run's result folder, because it has no %s: "+
			"name the folder that `simrun run` printed", dir, summaryFile)
	}
	if err != nil {
		return nil, err
	}
	var s Summary
	err = json.Unmarshal([]byte(text), &s)
	switch {
	case s.Format > Format:
		return nil, fmt.Errorf("%s is in format %d, and this version reads up to %d: use a newer simrun", path,
			s.Format, Format)
	case err != nil:
		return nil, fmt.Errorf("%s is damaged (%w): run the folder's %s again", path, err, scenarioFile)
	case s.Format < 1 || s.Fingerprint == "" || s.Nodes < 1 || s.Dim < 1 || s.Dim > limits.Dim:
		return nil, fmt.Errorf("%s is not the summary of a run, because it lacks a valid format, fingerprint, nodes "+
			"or dim: restore the file, or run the folder's scenario.toml again", path)
	}
	return &s, nil
}

// ReadRows loads a run's metrics.csv alone. There is at least one row. A
// measurement whose column the file lacks is NaN.
func ReadRows(dir string) ([]metrics.Row, error) {
	var own []string // One of these may have the name of a built-in column, and must not be read as that.
	if s, err := ReadSummary(dir); err == nil {
		own = s.Columns
	}
	rows, _, err := ReadMetrics(dir, own)
	return rows, err
}

// ReadMetrics is like [ReadRows], and also loads the named columns that a program added.
func ReadMetrics(dir string, added []string) (rows []metrics.Row, columns []Column, err error) {
	var row metrics.Row
	var own []csvfile.Field
	cells := make([]float64, len(added))
	for i, name := range added {
		own, columns = append(own, csvfile.Measure(name, &cells[i])), append(columns, Column{Name: name})
	}
	path := filepath.Join(dir, metricsFile)
	err = csvfile.ReadAll(path, csvfile.Fixed(rowLayout(&row, own)), func() {
		rows = append(rows, row)
		for i, v := range cells {
			columns[i].Values = append(columns[i].Values, v)
		}
	})
	if err != nil {
		return nil, nil, err
	}
	if len(rows) == 0 {
		return nil, nil, fmt.Errorf("%s has no rows: run the folder's %s again", path, scenarioFile)
	}
	return rows, columns, nil
}

func (r *Run) file(name string) string { return filepath.Join(r.Dir, name) }

// listed has the types of the lines of those tables that are plain lists.
type listed interface {
	Link | Span | Outage | Share | DelayBin
}

func readList[T listed](path string, layout func(*T) []csvfile.Field, list *[]T) (err error) {
	var current T
	*list, err = csvfile.ReadList(path, layout(&current), func() T { return current })
	return err
}

func (r *Run) readScenario() error {
	text, err := textfile.ReadText(r.file(scenarioFile))
	r.Scenario = []byte(text)
	return err
}

// readByNode reads a table that has one line for each node, in order.
func readByNode[T Node | []float64](
	path string, nodes int, node *int, fields []csvfile.Field, item func() T,
) ([]T, error) {
	count, ordered := 0, true
	list, err := csvfile.ReadList(path, fields, func() T {
		ordered = ordered && *node == count
		count++
		return item()
	})
	if err == nil && (!ordered || count != nodes) {
		return nil, fmt.Errorf("%s does not list the nodes 0 to %d in order: restore the file, or remove it", path,
			nodes-1)
	}
	return list, err
}

func (r *Run) readEstimates() (err error) {
	node, x := 0, make([]float64, r.Summary.Dim)
	r.Estimates, err = readByNode(r.file(estimatesFile), r.Summary.Nodes, &node, estimateLayout(&node, x),
		func() []float64 { return slices.Clone(x) })
	return err
}

func (r *Run) readNodes() (err error) {
	var id int
	var busy float64
	var node Node
	r.Nodes, err = readByNode(r.file(nodesFile), r.Summary.Nodes, &id, nodeLayout(&id, &busy, &node),
		func() Node { return node })
	return err
}

func (r *Run) readTrajectory() error {
	p := Waypoint{X: make([]float64, r.Summary.Dim)}
	return csvfile.ReadAll(r.file(trajectoryFile), csvfile.Fixed(waypointLayout(&p)), func() {
		kept := p
		kept.X = slices.Clone(p.X)
		r.Trajectory = append(r.Trajectory, kept)
	})
}

func (r *Run) readNodeErrors() error {
	var time float64
	var errs []float64
	n := &r.NodeErrors
	layout := func(header []string) []csvfile.Field {
		n.FirstNodes = nil
		for _, name := range header {
			if first, err := strconv.Atoi(strings.TrimPrefix(name, groupPrefix)); err == nil {
				n.FirstNodes = append(n.FirstNodes, first)
			}
		}
		errs = make([]float64, len(n.FirstNodes))
		return nodeErrorLayout(&time, n.FirstNodes, errs)
	}
	return csvfile.ReadAll(r.file(nodeErrorsFile), layout, func() {
		n.Times, n.Errors = append(n.Times, time), append(n.Errors, slices.Clone(errs))
	})
}

// checkNodeNumbers lets users of a Run index by the node numbers in it.
func (r *Run) checkNodeNumbers() error {
	bad := func(nodes ...int) bool {
		return slices.ContainsFunc(nodes, func(i int) bool { return i < 0 || i >= r.Summary.Nodes })
	}
	var name string
	switch {
	case slices.ContainsFunc(r.Links, func(l Link) bool { return bad(l.A, l.B) }):
		name = linksFile
	case slices.ContainsFunc(r.Timeline, func(s Span) bool { return bad(s.Node) }):
		name = timelineFile
	case slices.ContainsFunc(r.Outages, func(o Outage) bool { return bad(o.A, max(o.B, 0)) }):
		name = outagesFile
	case slices.ContainsFunc(r.Trajectory, func(p Waypoint) bool { return bad(p.Node) }):
		name = trajectoryFile
	case bad(r.NodeErrors.FirstNodes...):
		name = nodeErrorsFile
	default:
		return nil
	}
	return fmt.Errorf("%s names a node outside 0 to %d: restore the file, or remove it", r.file(name),
		r.Summary.Nodes-1)
}
