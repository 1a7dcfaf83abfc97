package sweep

import (
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/dyksim/dyksim/internal/version"
	"github.com/dyksim/dyksim/scenarios"
)

// plan lists the runs of a sweep whose cells are all valid.
type plan struct {
	// byCell holds each cell's replicates. Cells that differ only in a key without
	// effect, such as the protocol of a rival, share their runs.
	byCell     [][]*sweepRun
	tolerances []float64
	// distorted marks the cells whose links round values or add noise.
	distorted []bool
	// extended marks the cells that use a program's own parts, and columns names its columns.
	extended []bool
	columns  []string
	// tuners has one for each cell with keys still to tune, and nil for the others.
	tuners []*tuner
	// runs holds each run once, a whole replicate at a time. Any stretch of it is
	// a fair sample, for the time left and for Slurm's tasks.
	runs []*sweepRun
}

// plan finds the key of every run, or else the faults of all.
func (g *grid) plan(ctx context.Context, workers int) (*plan, error) {
	p := &plan{
		byCell: make([][]*sweepRun, g.cells), tolerances: make([]float64, g.cells),
		distorted: make([]bool, g.cells), extended: make([]bool, g.cells), tuners: make([]*tuner, g.cells),
	}
	ids, errs := make([]runID, g.cells*g.Replicates), make([]error, g.cells*g.Replicates)
	err := inParallel(ctx, len(ids), workers, func(i int) {
		ids[i] = g.id(i%g.cells, g.firstReplicate+i/g.cells)
		s, err := g.scenario(ids[i])
		if err != nil {
			errs[i] = err
			return
		}
		ids[i].Key = g.key(s)
		if i < g.cells {
			errs[i] = p.describe(g, ids[i], s)
		}
	})
	if err == nil {
		err = g.gatherFaults(errs)
	}
	if err != nil {
		return nil, err
	}
	known := map[string]*sweepRun{}
	for _, id := range ids {
		if known[id.Key] == nil {
			known[id.Key] = &sweepRun{runID: id, version: version.Of(p.extended[id.Cell])}
			p.runs = append(p.runs, known[id.Key])
		}
		p.byCell[id.Cell] = append(p.byCell[id.Cell], known[id.Key])
	}
	return p, nil
}

// describe notes what all the replicates of a cell have in common.
func (p *plan) describe(g *grid, id runID, s *scenarios.Scenario) error {
	cell := id.Cell
	written, err := g.base.With(g.overrides(id)...)
	if err != nil {
		return err
	}
	if tuning := written.Tuning(); tuning != nil {
		p.tuners[cell] = newTuner(cell, tuning, s)
	}
	setup, err := s.Build()
	if err != nil {
		return err
	}
	p.tolerances[cell], p.extended[cell] = setup.Stop.Tolerance, s.Extended()
	p.distorted[cell] = !setup.World.Exact()
	if cell == 0 {
		for _, c := range setup.Columns {
			p.columns = append(p.columns, c.Name)
		}
	}
	return nil
}

// gatherFaults lists each fault once, with the first cell that has it.
func (g *grid) gatherFaults(errs []error) error {
	const mostListed = 100
	all, seen := &scenarios.Error{}, map[scenarios.Fault]bool{}
	for i, err := range errs {
		if err == nil {
			continue
		}
		invalid, ok := errors.AsType[*scenarios.Error](err)
		if !ok {
			return err
		}
		for _, f := range invalid.Faults {
			if seen[f] {
				continue
			}
			seen[f] = true
			if len(all.Faults) == mostListed {
				all.Omitted++
				continue
			}
			if f.File == "" { // a cell's values are overrides, but the user wrote them in the file
				f.File = g.base.Name()
			}
			f.Message += fmt.Sprintf(" (in the sweep, at %s)", g.label(i%g.cells))
			all.Faults = append(all.Faults, f)
		}
	}
	if all.Faults == nil {
		return nil
	}
	return all
}

// Check plans the sweep, and has check try the first run of each cell.
func Check(ctx context.Context, s *scenarios.Scenario, check func(*scenarios.Scenario) (*scenarios.Setup, error)) (warnings []string, err error) {
	g := newGrid(s, nil)
	p, err := g.plan(ctx, runtime.GOMAXPROCS(0))
	if err != nil {
		return nil, err
	}
	byCell, refusals := make([][]string, g.cells), make([]error, g.cells)
	err = inParallel(ctx, g.cells, runtime.GOMAXPROCS(0), func(cell int) {
		first, _ := g.scenario(g.id(cell, g.firstReplicate)) // the plan has made it once
		if setup, err := check(first); err != nil {
			refusals[cell] = fmt.Errorf("%w (in the sweep, at %s)", err, g.label(cell))
		} else {
			byCell[cell] = setup.Warnings
		}
	})
	warnings = p.warnings(g)
	for _, t := range tallyWarnings(byCell) {
		warnings = append(warnings, t.text)
	}
	return warnings, errors.Join(err, errors.Join(refusals...))
}
