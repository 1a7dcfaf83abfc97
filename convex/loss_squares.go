package convex

import "github.com/dyksim/dyksim/internal/numeric/linalg"

// condensed returns a table with the same sum of squared residuals at every x
// and at most one row more than it uses columns, or d itself if that would not
// save time. It is the R of a QR factorisation of [A y]. The Gram matrix would serve
// too, but the value of a good fit would then be a difference of large numbers.
func (d *Data) condensed() *Data {
	rows, columns := d.features.Compact()
	n, k, entries := float64(rows.Rows()), float64(rows.Cols), float64(rows.Entries())
	if k == 0 || entries < 2*k*k || n*k*k > 2000*entries {
		return d
	}
	r := linalg.TriangularFactor(rows.Rows(), rows.Cols+1, func(dst []float64, i int) {
		rows.AddRow(dst, 1, i)
		dst[rows.Cols] = d.target[i]
	})
	features, target := linalg.NewSparse(nil, d.Cols()), make([]float64, len(r))
	for i, row := range r {
		features.AppendRow(row[:rows.Cols])
		target[i] = row[rows.Cols]
	}
	for e, j := range features.Index {
		features.Index[e] = columns[j]
	}
	return &Data{features, target}
}
