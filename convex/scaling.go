package convex

import (
	"errors"
	"fmt"
	"math"

	"github.com/dyksim/dyksim/internal/numeric/linalg"
)

// Scaling is a shift and a scale for each feature.
type Scaling struct{ mean, deviation []float64 }

// NewScaling returns the scaling that gives each feature mean 0 and population
// variance 1 over the rows of all the tables together. A constant feature becomes 0.
// Subtracting the mean makes a sparse table dense, so a large sparse table is refused.
func NewScaling(tables ...*Data) (*Scaling, error) {
	cols := 0
	for _, d := range tables {
		cols = max(cols, d.Cols())
	}
	// Welford's recurrence.
	mean, squares, count := make([]float64, cols), make([]float64, cols), 0.0
	for _, d := range tables {
		d = d.Widened(cols)
		if err := d.checkFill(); err != nil {
			return nil, err
		}
		d.eachDenseRow(func(row []float64) {
			count++
			for j, v := range row {
				change := v - mean[j]
				mean[j] += change / count
				squares[j] += change * (v - mean[j])
			}
		})
	}
	deviation := make([]float64, cols)
	for j, sum := range squares {
		deviation[j] = math.Sqrt(sum / max(count, 1))
		// A column that varies only by rounding, as 0.3 and 0.1 + 0.2 do, would be scaled up to noise.
		if deviation[j] <= 8*linalg.Epsilon*math.Abs(mean[j]) {
			deviation[j] = 0
		}
	}
	if !linalg.Finite(deviation...) {
		return nil, errScalingOverflows
	}
	return &Scaling{mean, deviation}, nil
}

var errScalingOverflows = errors.New("standardize overflows on this data: scale down the values in the file")

// Apply returns d scaled, with as many features as the scaling has.
func (s *Scaling) Apply(d *Data) (*Data, error) {
	d = d.Resized(len(s.mean))
	if err := d.checkFill(); err != nil {
		return nil, err
	}
	a := emptyFeatures(d.Cols(), d.Rows(), d.Rows()*d.Cols())
	d.eachDenseRow(func(row []float64) {
		for j, v := range row {
			row[j] = 0
			if s.deviation[j] > 0 {
				row[j] = (v - s.mean[j]) / s.deviation[j]
			}
		}
		a.AppendRow(row)
	})
	if !linalg.Finite(a.Value...) {
		return nil, errScalingOverflows
	}
	return &Data{a, d.target}, nil
}

// Standardized returns the table with each feature scaled to mean 0 and variance 1, as by [NewScaling].
func (d *Data) Standardized() (*Data, error) {
	s, err := NewScaling(d)
	if err != nil {
		return nil, err
	}
	return s.Apply(d)
}

func (d *Data) checkFill() error {
	if cells := d.Rows() * d.Cols(); cells > 1<<24 && cells > 4*d.features.Entries() {
		return fmt.Errorf("standardize would turn the %d nonzero values of this sparse data into a dense %d × %d matrix: "+
			"set standardize = false and scale the file instead", d.features.Entries(), d.Rows(), d.Cols())
	}
	return nil
}

func (d *Data) eachDenseRow(visit func(row []float64)) {
	row := make([]float64, d.Cols())
	for r := range d.target {
		clear(row)
		d.features.AddRow(row, 1, r)
		visit(row)
	}
}
