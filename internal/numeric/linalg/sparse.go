package linalg

import (
	"math"
	"slices"
)

// Sparse is a matrix in compressed rows: row r has the entries
// Value[Start[r]:Start[r+1]] in the ascending columns Index[Start[r]:Start[r+1]].
type Sparse struct {
	Cols  int
	Start []int
	Index []int32
	Value []float64
}

// NewSparse returns the nonzero entries of a dense matrix with cols columns.
func NewSparse(dense []float64, cols int) *Sparse {
	a := &Sparse{Cols: cols, Start: []int{0}}
	for row := range slices.Chunk(dense, cols) {
		a.AppendRow(row)
	}
	return a
}

// AppendRow adds the nonzero entries of a dense row.
func (a *Sparse) AppendRow(row []float64) {
	for j, v := range row {
		if v != 0 {
			a.Index, a.Value = append(a.Index, int32(j)), append(a.Value, v)
		}
	}
	a.Start = append(a.Start, len(a.Value))
}

// Rows returns the number of rows.
func (a *Sparse) Rows() int { return len(a.Start) - 1 }

// Entries returns the number of stored entries.
func (a *Sparse) Entries() int { return a.Start[a.Rows()] - a.Start[0] }

// Row returns the columns and values of row r.
func (a *Sparse) Row(r int) ([]int32, []float64) {
	from, to := a.Start[r], a.Start[r+1]
	return a.Index[from:to], a.Value[from:to]
}

// RowDot returns ⟨a_r, x⟩.
func (a *Sparse) RowDot(r int, x []float64) float64 {
	index, value := a.Row(r)
	if len(value) == a.Cols {
		return Dot(value, x)
	}
	sum := 0.0
	for k, j := range index {
		sum += value[k] * x[j]
	}
	return sum
}

// RowSize returns Σ_j |a_rj·x_j|, the scale of RowDot's rounding error.
func (a *Sparse) RowSize(r int, x []float64) (size float64) {
	index, value := a.Row(r)
	for k, j := range index {
		size += math.Abs(value[k] * x[j])
	}
	return size
}

// AddRow adds scale·a_r to dst.
func (a *Sparse) AddRow(dst []float64, scale float64, r int) {
	index, value := a.Row(r)
	if len(value) == a.Cols {
		AddScaled(dst, scale, value)
		return
	}
	for k, j := range index {
		dst[j] += scale * value[k]
	}
}

// RowNorms returns the length of each row.
func (a *Sparse) RowNorms() []float64 {
	norms := make([]float64, a.Rows())
	for r := range norms {
		_, value := a.Row(r)
		norms[r] = Norm(value)
	}
	return norms
}

// Apply sets dst to Ax.
func (a *Sparse) Apply(dst, x []float64) {
	for r := range a.Rows() {
		dst[r] = a.RowDot(r, x)
	}
}

// AddTransposed adds Aᵀy to dst.
func (a *Sparse) AddTransposed(dst, y []float64) {
	for r, v := range y {
		if v != 0 {
			a.AddRow(dst, v, r)
		}
	}
}

// AddGramDiagonal adds the diagonal of Aᵀ·diag(weights)·A to dst.
func (a *Sparse) AddGramDiagonal(dst, weights []float64) {
	for r, weight := range weights {
		index, value := a.Row(r)
		for k, j := range index {
			dst[j] += weight * value[k] * value[k]
		}
	}
}

// AddGramProduct adds Aᵀ·diag(weights)·Ax to dst.
func (a *Sparse) AddGramProduct(dst, weights, x []float64) {
	for r, weight := range weights {
		if weight != 0 {
			a.AddRow(dst, weight*a.RowDot(r, x), r)
		}
	}
}

// RowGram returns AAᵀ.
func (a *Sparse) RowGram() []float64 {
	n := a.Rows()
	gram, row := make([]float64, n*n), make([]float64, a.Cols)
	for i := range n {
		a.AddRow(row, 1, i)
		for j := range i + 1 {
			gram[i*n+j] = a.RowDot(j, row)
		}
		a.AddRow(row, -1, i)
	}
	Mirror(gram, n)
	return gram
}

// Mirror copies the lower triangle of the n×n matrix a to the upper.
func Mirror(a []float64, n int) {
	for i := range n {
		for j := range i {
			a[j*n+i] = a[i*n+j]
		}
	}
}

// Compact returns A without its empty columns, and the columns that are left.
func (a *Sparse) Compact() (*Sparse, []int32) {
	from, to := a.Start[0], a.Start[a.Rows()]
	used := a.usedColumns()
	if len(used) == a.Cols {
		return a, used
	}
	c := &Sparse{len(used), slices.Clone(a.Start), make([]int32, to-from), a.Value[from:to]}
	for r := range c.Start {
		c.Start[r] -= from
	}
	if a.Cols > 16*len(c.Index) { // A table over all columns would cost more than searching.
		for k, j := range a.Index[from:to] {
			place, _ := slices.BinarySearch(used, j)
			c.Index[k] = int32(place)
		}
		return c, used
	}
	places := make([]int32, a.Cols)
	for place, j := range used {
		places[j] = int32(place)
	}
	for k, j := range a.Index[from:to] {
		c.Index[k] = places[j]
	}
	return c, used
}

func (a *Sparse) usedColumns() (used []int32) {
	index := a.Index[a.Start[0]:a.Start[a.Rows()]]
	if len(index) < a.Cols {
		return slices.Compact(slices.Sorted(slices.Values(index)))
	}
	seen := make([]bool, a.Cols)
	for _, j := range index {
		seen[j] = true
	}
	for j, ok := range seen {
		if ok {
			used = append(used, int32(j))
		}
	}
	return used
}

// SquaredNormBound returns an upper bound on the largest eigenvalue of AᵀA.
func (a *Sparse) SquaredNormBound() float64 {
	switch {
	case !a.GramIsAffordable():
		return a.absoluteNormBound()
	case a.Rows() < a.Cols:
		return SpectralBound(a.RowGram(), a.Rows())
	}
	gram := make([]float64, a.Cols*a.Cols)
	Pack(a).AddGram(gram, slices.Repeat([]float64{1}, a.Rows()))
	Mirror(gram, a.Cols)
	return SpectralBound(gram, a.Cols)
}

// GramIsAffordable reports whether the smaller of AᵀA and AAᵀ is worth forming:
// it is small, or not much larger than A.
func (a *Sparse) GramIsAffordable() bool {
	side := min(a.Rows(), a.Cols)
	return side <= 128 || side <= 2048 && side*side <= 8*a.Entries()
}

// absoluteNormBound bounds ‖A‖² by max_j (|A|ᵀ|A|x)_j / x_j, which holds for
// any x > 0 (Collatz–Wielandt) and which power iteration tightens.
func (a *Sparse) absoluteNormBound() float64 {
	abs := &Sparse{a.Cols, a.Start, a.Index, make([]float64, a.Start[a.Rows()])}
	for k := a.Start[0]; k < len(abs.Value); k++ {
		abs.Value[k] = math.Abs(a.Value[k])
	}
	ones := slices.Repeat([]float64{1}, a.Rows())
	x, y := slices.Repeat([]float64{1}, a.Cols), make([]float64, a.Cols)
	bound := math.Inf(1)
	for round := 0; round < 20 && bound > 0; round++ {
		clear(y)
		abs.AddGramProduct(y, ones, x)
		ratio, top := 0.0, MaxAbs(y)
		for j := range x {
			ratio = max(ratio, y[j]/x[j])
			x[j] = y[j]/top + 1e-9
		}
		bound = min(bound, ratio)
	}
	return bound
}
