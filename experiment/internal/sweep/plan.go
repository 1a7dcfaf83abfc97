package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/dyksim/dyksim/internal/remark"
	"github.com/dyksim/dyksim/internal/version"
	"github.com/dyksim/dyksim/scenarios"
)

// plan lists the runs of a sweep whose cells are all valid. Every slice but columns and runs is indexed by cell. byCell
// and runs point to the same sweepRun values, and only the results in those change once the plan is made.
type plan struct {
	// byCell holds the replicates of each cell. Cells that differ only in a key without effect, such as
	// algorithm.protocol for an algorithm other than Dykstra's, share the same runs.
	byCell     [][]*sweepRun
	tolerances []float64
	// distorted marks the cells whose links round values or add noise.
	distorted []bool
	// extended marks the cells that use a program's own extensions, and columns names the columns that it adds.
	extended []bool
	columns  []string
	// needs holds the estimated memory of one run of each cell.
	needs []scenarios.Memory
	// tuners holds a tuner for each cell that still has keys to tune, and nil for the others.
	tuners []*tuner
	// runs holds each distinct run once, ordered by replicate and then by cell. Consecutive runs are thus a fair sample
	// of the cells, which keeps the estimate of the remaining time accurate and Slurm's tasks equally long.
	runs []*sweepRun
}

// plan validates every run and computes its hash. If some are invalid, the error lists the mistakes in all of them.
func (g *grid) plan(ctx context.Context, workers int) (*plan, error) {
	p := &plan{
		byCell: make([][]*sweepRun, g.cells), tolerances: make([]float64, g.cells),
		distorted: make([]bool, g.cells), extended: make([]bool, g.cells), tuners: make([]*tuner, g.cells),
		needs: make([]scenarios.Memory, g.cells),
	}
	runs, errs := make([]sweepRun, g.cells*g.Replicates), make([]error, g.cells*g.Replicates)
	err := inParallel(ctx, len(runs), workers, func(i int) {
		r := &runs[i]
		r.runID = g.id(i%g.cells, g.firstReplicate+i/g.cells)
		s, err := g.scenario(r.runID)
		if err != nil {
			errs[i] = err
			return
		}
		r.keys = g.keys(s)
		if i < g.cells {
			errs[i] = p.describeCell(g, r.runID, s)
		}
	})
	if err == nil {
		err = g.mergeErrors(errs)
	}
	if err != nil {
		return nil, err
	}
	known := map[string]*sweepRun{}
	for i := range runs {
		r := &runs[i]
		if known[r.keys.exact] == nil {
			r.version = version.Of(p.extended[r.Cell])
			known[r.keys.exact], p.runs = r, append(p.runs, r)
		}
		p.byCell[r.Cell] = append(p.byCell[r.Cell], known[r.keys.exact])
	}
	return p, nil
}

// describeCell records what all replicates of a cell have in common, given the scenario of the first.
func (p *plan) describeCell(g *grid, id runID, s *scenarios.Scenario) error {
	cell := id.Cell
	written, err := g.base.With(g.overrides(id)...)
	if err != nil {
		return err
	}
	if tuning := written.Tuning(); tuning != nil {
		p.tuners[cell] = newTuner(cell, tuning, s)
	}
	setup, err := s.BuildSample()
	if err != nil {
		return err
	}
	p.tolerances[cell], p.extended[cell] = setup.Stop.Tolerance, s.Extended()
	p.distorted[cell], p.needs[cell] = !setup.World.Exact(), s.Memory()
	if cell == 0 {
		for _, c := range setup.Columns {
			p.columns = append(p.columns, c.Name)
		}
	}
	return nil
}

// largestNeed returns the memory of the largest run.
func (p *plan) largestNeed() scenarios.Memory {
	return slices.MaxFunc(p.needs, func(a, b scenarios.Memory) int {
		return cmp.Compare(a.Loaded+a.Likely, b.Loaded+b.Likely)
	})
}

// mergeErrors combines the validation errors of all runs. It lists each mistake once, with the first cell that has it.
func (g *grid) mergeErrors(errs []error) error {
	const maxListed = 100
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
			if len(all.Faults) == maxListed {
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

// Check plans the sweep, and calls check on the first run of each cell. It returns the warnings, the memory of the
// largest run, and the errors of the cells that check refuses.
func Check(
	ctx context.Context, s *scenarios.Scenario, check func(*scenarios.Scenario) (*scenarios.Setup, error),
) (warnings []string, largest scenarios.Memory, err error) {
	g := newGrid(s, nil)
	p, err := g.plan(ctx, runtime.GOMAXPROCS(0))
	if err != nil {
		return nil, largest, err
	}
	byCell, refusals := make([]remark.List, g.cells), make([]error, g.cells)
	err = inParallel(ctx, g.cells, runtime.GOMAXPROCS(0), func(cell int) {
		first, _ := g.scenario(g.id(cell, g.firstReplicate)) // planning has shown that this succeeds
		if setup, err := check(first); err != nil {
			refusals[cell] = fmt.Errorf("%w (in the sweep, at %s)", err, g.label(cell))
		} else {
			byCell[cell] = setup.Remarks
		}
	})
	warnings, _ = p.warnings(g).Texts()
	for _, t := range tallyWarnings(byCell) {
		warnings = append(warnings, t.Detail)
	}
	return warnings, p.largestNeed(), errors.Join(err, errors.Join(refusals...))
}
