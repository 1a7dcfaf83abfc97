package convex

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// Data is a table of sparse feature rows, each with a target. It never changes,
// so any number of functions and goroutines may share it.
type Data struct {
	features *linalg.Sparse
	target   []float64
}

// NewData returns the table whose row r has the features
// value[start[r]:start[r+1]] in the columns index[start[r]:start[r+1]], which
// count from 0 and ascend. It keeps the slices, so do not change them later.
func NewData(cols int, start []int, index []int32, value, target []float64) (*Data, error) {
	switch {
	case cols < 0 || cols >= math.MaxInt32:
		return nil, fmt.Errorf("data has %d columns: use from 0 to %d", cols, math.MaxInt32-1)
	case len(start) != len(target)+1:
		return nil, fmt.Errorf("data has %d targets and %d row starts: give one more row start than there are targets",
			len(target), len(start))
	case len(index) != len(value):
		return nil, fmt.Errorf("data has %d indices and %d values: give one index for each value", len(index), len(value))
	case start[0] < 0 || !slices.IsSorted(start) || start[len(target)] > len(value):
		return nil, errors.New("data has row starts that decrease or lie outside its values: " +
			"give nondecreasing starts from 0")
	}
	d := &Data{&linalg.Sparse{Cols: cols, Start: start, Index: index, Value: value}, target}
	for r := range target {
		if err := d.checkRow(r); err != nil {
			return nil, fmt.Errorf("data row %d: %w", r+1, err)
		}
	}
	return d, nil
}

func (d *Data) checkRow(r int) error {
	index, value := d.features.Row(r)
	for k, j := range index {
		switch {
		case j < 0 || int(j) >= d.Cols():
			return fmt.Errorf("column %d is out of range: use 0 to %d", j, d.Cols()-1)
		case k > 0 && j <= index[k-1]:
			return fmt.Errorf("column %d follows column %d: list each once, in ascending order", j, index[k-1])
		case !linalg.Finite(value[k]):
			return checkNumber(fmt.Sprintf("column %d", j), value[k])
		}
	}
	return checkNumber("target", d.target[r])
}

// Rows returns the number of rows.
func (d *Data) Rows() int { return len(d.target) }

// Cols returns the number of features.
func (d *Data) Cols() int { return d.features.Cols }

// Row returns the stored features of row r, with their columns in ascending order, and its target. Features that are
// not stored are zero. The caller must not change the slices.
func (d *Data) Row(r int) (columns []int32, values []float64, target float64) {
	columns, values = d.features.Row(r)
	return columns, values, d.target[r]
}

// Slice returns the rows r with from ≤ r < to, of which there may be none.
func (d *Data) Slice(from, to int) *Data {
	features := *d.features
	features.Start = features.Start[from : to+1]
	return &Data{&features, slices.Clip(d.target)[from:to]}
}

// Widened returns the table with columns of zeros added, so that it has at
// least cols.
func (d *Data) Widened(cols int) *Data {
	features := *d.features
	features.Cols = max(features.Cols, cols)
	return &Data{&features, d.target}
}

// Resized returns the table with exactly cols columns: zeros are added, or the last
// columns dropped.
func (d *Data) Resized(cols int) *Data {
	if cols >= d.Cols() {
		return d.Widened(cols)
	}
	a := emptyFeatures(cols, d.Rows(), d.features.Entries())
	for r := range d.target {
		index, value := d.features.Row(r)
		kept, _ := slices.BinarySearch(index, int32(cols))
		appendRow(a, index[:kept], value[:kept])
	}
	return &Data{a, d.target}
}

// Select returns a copy of the given rows, in that order.
func (d *Data) Select(rows []int) *Data {
	entries := 0
	for _, r := range rows {
		entries += d.features.Start[r+1] - d.features.Start[r]
	}
	a, target := emptyFeatures(d.Cols(), len(rows), entries), make([]float64, len(rows))
	for i, r := range rows {
		index, value := d.features.Row(r)
		appendRow(a, index, value)
		target[i] = d.target[r]
	}
	return &Data{a, target}
}

// byLength sorts the rows by length if they are short and sparse, and otherwise returns d. The processor's branch
// predictor then predicts where each row ends, which halves the cost of a pass over the data.
func (d *Data) byLength() *Data {
	a := d.features
	if a.Filled() || a.Entries() > 64*d.Rows() {
		return d
	}
	rows := make([]int, d.Rows())
	for r := range rows {
		rows[r] = r
	}
	slices.SortStableFunc(rows, func(r, s int) int { return (a.Start[r+1] - a.Start[r]) - (a.Start[s+1] - a.Start[s]) })
	if slices.IsSorted(rows) {
		return d
	}
	return d.Select(rows)
}

func appendRow(a *linalg.Sparse, index []int32, value []float64) {
	a.Index, a.Value = append(a.Index, index...), append(a.Value, value...)
	a.Start = append(a.Start, len(a.Value))
}

// WithIntercept returns the table with a last column of ones added.
func (d *Data) WithIntercept() *Data {
	a := emptyFeatures(d.Cols()+1, d.Rows(), d.features.Entries()+d.Rows())
	for r := range d.target {
		index, value := d.features.Row(r)
		a.Index = append(append(a.Index, index...), int32(d.Cols()))
		a.Value = append(append(a.Value, value...), 1)
		a.Start = append(a.Start, len(a.Value))
	}
	return &Data{a, d.target}
}

// emptyFeatures returns a matrix of no rows that has room for the given numbers.
func emptyFeatures(cols, rows, entries int) *linalg.Sparse {
	return &linalg.Sparse{Cols: cols, Start: make([]int, 1, rows+1),
		Index: make([]int32, 0, entries), Value: make([]float64, 0, entries)}
}

// SignLabels returns the table with its two class labels replaced by ±1, the
// greater by +1. Call it before Slice, since a slice may contain only one class.
func (d *Data) SignLabels() (*Data, error) { return d.SignLabelsLike(d) }

// SignLabelsLike gives each label the sign that SignLabels gives it in reference.
func (d *Data) SignLabelsLike(reference *Data) (*Data, error) {
	labels := slices.Compact(slices.Sorted(slices.Values(reference.target)))
	switch {
	case len(labels) > 2:
		return nil, fmt.Errorf("target has %d different values (%v, %v, %v, …) but a classification loss needs exactly two: "+
			"choose another target, or a loss for regression", len(labels), labels[0], labels[1], labels[2])
	case len(labels) == 1 && math.Abs(labels[0]) != 1:
		return nil, fmt.Errorf("target is %v in every row, so its class is unknown: "+
			"give rows of both classes, or label them 1 or -1", labels[0])
	case len(labels) < 2:
		labels = []float64{-1, 1}
	}
	signs := make([]float64, len(d.target))
	for r, y := range d.target {
		switch y {
		case labels[0]:
			signs[r] = -1
		case labels[1]:
			signs[r] = 1
		default:
			return nil, fmt.Errorf("target is %v in a row, but the classes are %v and %v: use those labels",
				y, labels[0], labels[1])
		}
	}
	return &Data{d.features, signs}, nil
}
