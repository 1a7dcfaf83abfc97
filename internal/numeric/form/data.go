package form

import "github.com/dyksim/dyksim/internal/numeric/linalg"

// DataLoss is a function that is a sum of one loss over rows of data, and nothing else.
type DataLoss interface {
	// Data returns the loss and its rows, which the caller must not change.
	Data() (loss Loss, rows *linalg.Sparse, target []float64)
}

// DataRows returns the number of rows that a gradient of f reads, which is 0 unless f is a [DataLoss].
func DataRows(f Proximable) int {
	if l, ok := f.(DataLoss); ok {
		_, _, target := l.Data()
		return len(target)
	}
	return 0
}
