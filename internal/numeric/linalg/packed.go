package linalg

import (
	"slices"

	"github.com/dyksim/dyksim/internal/numeric/simd"
)

// Packed is a Sparse matrix in the layout, dense or sparse, that makes its products fastest. It counts the work of
// those products, so it is not safe for concurrent use.
type Packed struct {
	*Sparse
	// Work is counted in multiply-adds on dense rows. Callers add the work of their own computations to it.
	Work int64
	// Block is the number of rows to take at a time, so that they are still in the
	// L1 cache when they are used again. It is at most MaxBlock.
	Block int

	dense  []float64 // all cells, if the matrix is Filled
	sparse simd.Rows
}

// MaxBlock bounds Packed.Block.
const MaxBlock = 128

// sparseWork is the work of a multiply-add through an index.
const sparseWork = 3

// Pack returns a, packed. Only a dense matrix that omits zeros is copied.
func Pack(a *Sparse) *Packed {
	p, cells := &Packed{Sparse: a, Block: denseBlock(a.Cols)}, a.Rows()*a.Cols
	values := a.Value[a.Start[0]:a.Start[a.Rows()]]
	switch {
	case len(values) == cells:
		p.dense = values
	case a.Filled():
		p.dense = make([]float64, cells)
		for r := range a.Rows() {
			a.AddRow(p.dense[r*a.Cols:], 1, r)
		}
	default:
		p.Block, p.sparse = MaxBlock, simd.Rows(*a)
		if !slices.ContainsFunc(values, func(v float64) bool { return v != 1 }) {
			p.sparse.Value = nil
		}
	}
	return p
}

// Filled reports whether a third of the cells or more are stored. Dense products are then the faster.
func (a *Sparse) Filled() bool { return 3*a.Entries() >= a.Rows()*a.Cols }

// denseBlock returns about as many rows as fill 26 KB, as a multiple of four.
func denseBlock(cols int) int { return min(max(3300/(cols+1)&^3, 8), MaxBlock) }

func (a *Packed) isDense() bool { return a.sparse.Start == nil }

// ProductWork returns the work of a product with count rows, starting at from.
func (a *Packed) ProductWork(from, count int) int64 {
	if a.isDense() {
		return int64(count * a.Cols)
	}
	return sparseWork * int64(a.Start[from+count]-a.Start[from])
}

// Apply sets dst to Ax.
func (a *Packed) Apply(dst, x []float64) { a.ApplyRows(dst[:a.Rows()], 0, x) }

// ApplyRows sets dst[k] to ⟨a_r, x⟩ with r = from + k.
func (a *Packed) ApplyRows(dst []float64, from int, x []float64) {
	a.Work += a.ProductWork(from, len(dst))
	if a.isDense() {
		simd.Dots(dst, a.dense[from*a.Cols:], a.Cols, x[:a.Cols])
	} else {
		a.sparse.Dots(dst, from, x)
	}
}

// AddTransposed adds Aᵀy to dst.
func (a *Packed) AddTransposed(dst, y []float64) {
	for from := 0; from < len(y); from += a.Block {
		a.AddRows(dst, from, y[from:min(from+a.Block, len(y))])
	}
}

// AddRows adds Σ weights[k]·a_r to dst, with r = from + k.
func (a *Packed) AddRows(dst []float64, from int, weights []float64) {
	a.Work += a.ProductWork(from, len(weights))
	if a.isDense() {
		simd.AddRows(dst[:a.Cols], a.dense[from*a.Cols:], a.Cols, weights)
	} else {
		a.sparse.AddRows(dst, from, weights)
	}
}

// GramWork returns the work of AddGram, assuming that all rows have the same length.
func (a *Packed) GramWork() int64 {
	length := a.Cols
	if !a.isDense() {
		length = 2 * a.Entries() / a.Rows() // the sums miss the L1 cache, which doubles their cost
	}
	return a.ProductWork(0, a.Rows()) * int64(length+1) / 2
}

// AddGram adds Aᵀ·diag(weights)·A to the lower triangle of dst.
func (a *Packed) AddGram(dst, weights []float64) {
	a.Work += a.GramWork()
	if !a.isDense() {
		a.sparse.AddGram(dst, weights)
		return
	}
	var scratch [MaxBlock]float64
	// Rows of weight 0, which most of a kinked loss's are, end a block and are left out.
	for from := 0; from < len(weights); {
		block := weights[from:min(from+a.Block, len(weights))]
		if end := slices.Index(block, 0); end >= 0 {
			block = block[:end]
		}
		if len(block) > 0 {
			a.addDenseGram(dst, a.dense[from*a.Cols:], block, scratch[:len(block)])
		}
		from += max(len(block), 1)
	}
}

func (a *Packed) addDenseGram(dst, rows, weights, scaled []float64) {
	n := a.Cols
	for i := range n {
		for k, weight := range weights {
			scaled[k] = weight * rows[k*n+i]
		}
		simd.AddRows(dst[i*n:][:i+1], rows, n, scaled)
	}
}

// AddGramProduct adds Aᵀ·diag(weights)·Ax to dst.
func (a *Packed) AddGramProduct(dst, weights, x []float64) {
	if slices.Contains(weights, 0) { // Sparse skips those rows
		a.Work += 2 * a.ProductWork(0, a.Rows())
		a.Sparse.AddGramProduct(dst, weights, x)
		return
	}
	var store [MaxBlock]float64
	for from := 0; from < len(weights); from += a.Block {
		u := store[:min(a.Block, len(weights)-from)]
		a.ApplyRows(u, from, x)
		for k := range u {
			u[k] *= weights[from+k]
		}
		a.AddRows(dst, from, u)
	}
}
