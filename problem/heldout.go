package problem

import (
	"math"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// Test is the test set: the rows of data that no node holds, on which a solution is evaluated.
type Test struct{ Parts []HeldOut }

// HeldOut is the test rows of one term.
type HeldOut struct {
	Data *convex.Data
	// Loss is the sum of the term's loss over Data, with weight 1.
	Loss convex.Function
	// Classes says that the targets are the labels ±1.
	Classes bool
}

// Loss returns the mean loss of x over all rows.
func (t *Test) Loss(x []float64) float64 {
	sum, rows := 0.0, 0
	for _, part := range t.Parts {
		sum += part.Loss.Value(x)
		rows += part.Data.Rows()
	}
	return sum / float64(rows)
}

// Accuracy returns the fraction of the classification rows whose label is the sign of aᵀx, or NaN if there are no such
// rows. A row with aᵀx = 0 counts as half right, as a random guess would be.
func (t *Test) Accuracy(x []float64) float64 {
	right, rows := 0.0, 0
	for _, part := range t.Parts {
		if !part.Classes {
			continue
		}
		rows += part.Data.Rows()
		for r := range part.Data.Rows() {
			switch m := margin(part.Data, r, x); {
			case m > 0:
				right++
			case m == 0:
				right += 0.5
			case math.IsNaN(m):
				return math.NaN()
			}
		}
	}
	if rows == 0 {
		return math.NaN()
	}
	return right / float64(rows)
}

// margin returns y·aᵀx for the row (a, y).
func margin(data *convex.Data, row int, x []float64) float64 {
	columns, values, label := data.Row(row)
	features := linalg.Sparse{Cols: data.Cols(), Start: []int{0, len(values)}, Index: columns, Value: values}
	return label * features.RowDot(0, x)
}
