package record

import (
	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/numeric/form"
	"github.com/dyksim/dyksim/problem"
)

// rowCost spaces costly rows, so that they take less work than the steps between them.
// It goes by the work that the functions count, since a clock would not repeat.
type rowCost struct {
	functions []form.Laborious
	// The counts just after the latest row.
	startWork, startEvents int64
}

// Work is counted in multiply-adds, of which a core does some ten a nanosecond.
const (
	cheapRow  = 1e7  // up to this, a row is not spaced by its cost
	eventWork = 3000 // of an event, apart from the functions
	rowShare  = 2. / 3
)

func newRowCost(p *problem.Problem) (c rowCost) {
	add := func(f convex.Function) {
		if counting, ok := f.(form.Laborious); ok {
			c.functions = append(c.functions, counting)
		}
	}
	for _, terms := range p.Terms {
		for _, term := range terms {
			add(term.Function)
		}
	}
	if p.Test != nil {
		for _, part := range p.Test.Parts {
			add(part.Loss)
			if part.Classes { // the accuracy is a second pass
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

// nextRow returns the least count of events for the next row, given the work before
// the one just taken. However costly rows are, a logarithmic axis needs one whenever
// the events have grown by half.
func (c *rowCost) nextRow(before, events int64) int64 {
	row := float64(c.work() - before)
	if row <= cheapRow || events == c.startEvents {
		return 0
	}
	perEvent := eventWork + float64(before-c.startWork)/float64(events-c.startEvents)
	return events + min(int64(row/(rowShare*perEvent)), events/2)
}

// resume is called when a row is done. What a program's own columns cost thus moves no row.
func (c *rowCost) resume(events int64) { c.startWork, c.startEvents = c.work(), events }
