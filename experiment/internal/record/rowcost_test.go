package record

import (
	"testing"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/scenarios"
)

type workCounter struct {
	convex.Function
	done int64
}

func (l *workCounter) Work() int64 { return l.done }

func TestACostlyRowWaitsForStepsOfHalfAsMuchWorkAgain(t *testing.T) {
	f, test := &workCounter{}, &workCounter{}
	p := &problem.Problem{Terms: [][]problem.Term{{{Function: convex.Zero()}, {Function: f}}},
		Test: &problem.Test{Parts: []problem.HeldOut{{Loss: test, Classes: true}}}}
	c := newRowCost(&scenarios.Setup{Problem: p}, nil)
	events := int64(0)
	for _, row := range []struct{ after, work, testWork, want int64 }{
		{100, 1e9, 0, 150}, // no later than at half as many events again
		{9900, 1e7, 0, 0},
		{10, 6e7, 2e7, 10010 + 1500},
	} {
		events += row.after
		f.done += row.after * (1e5 - eventWork)
		before := c.work()
		f.done, test.done = f.done+row.work, test.done+row.testWork
		if got := c.nextRow(before, events); got < row.want-1 || got > row.want {
			t.Errorf("%+v: got %d", row, got)
		}
		f.done += 1e9 // a program's own column
		c.resume(events)
	}
}
