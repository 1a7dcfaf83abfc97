package record

import (
	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/batch"
	"github.com/dyksim/dyksim/internal/numeric/form"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/metrics"
	"github.com/dyksim/dyksim/scenarios"
)

// rowCost spaces out expensive rows, so that recording takes less work than the steps in between. It uses the work that
// the functions count themselves, because wall-clock time would make the rows differ from run to run.
//
// For each row, call work before taking it, then nextRow, and resume when the row is complete.
type rowCost struct {
	functions []form.Laborious
	// These are the work of a row and of an event that no function counts: adding up the duals of all blocks of rows,
	// and passes over wide vectors.
	perRow, perEvent float64
	// The work and the event count just after the latest row.
	startWork, startEvents int64
}

// Work is counted in multiply-adds, of which a core does about ten in a nanosecond.
const (
	cheapRow  = 1e7    // A row of up to this much work is never delayed.
	eventWork = 3000   // the work of one event, not counting its functions
	rowShare  = 2. / 3 // the most work that a row may take, as a fraction of the steps' work

	// On wide problems, these are the work for each coordinate: of an event, and of a row for each node, without and
	// with duals. Those of a row are set high, so that recording adds less than half to a run.
	eventPasses, rowPasses, dualRowPasses = 10, 80, 240
)

func newRowCost(setup *scenarios.Setup, algorithm metrics.Algorithm) (c rowCost) {
	p, size := setup.Problem, max(setup.Algorithm.Batch, setup.Algorithm.Dykstra.Batch)
	_, hasDuals := algorithm.(metrics.DualAscent)
	c.perEvent = eventWork
	if p.Dim >= linalg.Wide {
		passes := rowPasses
		if hasDuals {
			passes = dualRowPasses
		}
		c.perRow = float64(passes) * float64(p.Nodes()) * float64(p.Dim)
		c.perEvent += eventPasses * float64(p.Dim)
	}
	add := func(f convex.Function) {
		if counting, ok := f.(form.Laborious); ok {
			c.functions = append(c.functions, counting)
		}
	}
	for _, terms := range p.Terms {
		for _, term := range terms {
			add(term.Function)
			if hasDuals && batch.Divides(size, term.Function) {
				c.perRow += float64(batch.BlockCount(term.Function, size)) * float64(1000+15*p.Dim)
			}
		}
	}
	if p.Test != nil {
		for _, part := range p.Test.Parts {
			add(part.Loss)
			if part.Classes { // The accuracy takes a second pass over the data.
				add(part.Loss)
			}
		}
	}
	return c
}

func (c *rowCost) work() (total int64) {
	for _, f := range c.functions {
		total += f.Work()
	}
	return total
}

// nextRow returns the earliest event count for the next row, given the total work before the row that was just taken.
// However expensive rows are, one is allowed whenever the event count has grown by half, because a figure with a
// logarithmic axis needs that many.
func (c *rowCost) nextRow(before, events int64) int64 {
	row := float64(c.work()-before) + c.perRow
	if row <= cheapRow || events == c.startEvents {
		return 0
	}
	perEvent := c.perEvent + float64(before-c.startWork)/float64(events-c.startEvents)
	return events + min(int64(row/(rowShare*perEvent)), events/2)
}

// resume starts counting the work of the steps again. It is called after a program's own columns have been measured, so
// that their cost does not change when rows are taken.
func (c *rowCost) resume(events int64) { c.startWork, c.startEvents = c.work(), events }
