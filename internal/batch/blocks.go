package batch

import (
	"math/rand/v2"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/calls"
	"github.com/dyksim/dyksim/internal/numeric/form"
)

// divisible is implemented by the losses of package convex.
type divisible interface {
	Blocks(order []int, count int) []convex.Function
}

// Blocks divides the rows of f at random into the fewest blocks of at most size rows, and returns the loss on each.
// Their sum is f. The size must be one that [Divides] f.
func Blocks(f convex.Function, size int, source rand.Source) []convex.Function {
	count := BlockCount(f, size)
	f, tally := calls.Bypass(f)
	blocks := f.(divisible).Blocks(rand.New(source).Perm(form.DataRows(f)), count)
	counters := make([]calls.Counter, count)
	for k, block := range blocks {
		blocks[k] = counters[k].StandIn(block, tally)
	}
	return blocks
}

// BlockCount returns the number of functions that [Blocks] would return.
func BlockCount(f convex.Function, size int) int { return (Rows(f) + size - 1) / size }

// BlockBytes estimates the memory of one of those functions, including the solver that evaluates its conjugate.
func BlockBytes(f convex.Function, size int) float64 {
	f, _ = calls.Bypass(f)
	_, rows, _ := f.(form.DataLoss).Data()
	entries := float64(rows.Entries()) / float64(rows.Rows()) * float64(size)
	columns := min(float64(rows.Cols), entries)
	side := min(float64(size), columns)
	gram := min(side*side, 128*128+8*entries) // A larger matrix is never formed.
	return 2000 + 8*(3*entries+10*columns+12*float64(size)+4*gram)
}
