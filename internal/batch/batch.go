// Package batch reads a loss on data a few rows at a time: in random samples, or in fixed blocks.
//
// Its functions take either a loss or its stand-in from package calls. With a stand-in, each gradient of a sample or a
// block is counted, together with the rows that it reads. A size of 0 stands for all rows.
package batch

import (
	"fmt"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/calls"
	"github.com/dyksim/dyksim/internal/numeric/form"
)

// Rows returns the number of rows of f, which is 0 unless f is a built-in loss on data.
func Rows(f convex.Function) int {
	f, _ = calls.Bypass(f)
	return form.DataRows(f)
}

// Divides reports whether a batch of the given size is less than all of f.
func Divides(size int, f convex.Function) bool { return size > 0 && size < Rows(f) }

// CheckSize returns an error for a size that is negative.
func CheckSize(size int) error {
	if size < 0 {
		return fmt.Errorf("the batch is %d: give a number of rows, or 0 for all of them", size)
	}
	return nil
}

// CheckProx returns an error if there is a batch and f, whose prox a method takes on the given node, is a loss on data.
func CheckProx(size int, f convex.Function, node int) error {
	if size > 0 && Rows(f) > 0 {
		return fmt.Errorf("algorithm.batch applies to gradients, but the loss of node %d is used by its prox, which "+
			`reads all rows: set algorithm.access = "subgradient", or remove algorithm.batch`, node)
	}
	return nil
}
