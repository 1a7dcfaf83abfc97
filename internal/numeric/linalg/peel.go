package linalg

import "math"

// Pivot is a stored entry of a matrix.
type Pivot struct {
	Row, Column int
	Value       float64
}

// Peel repeatedly removes a row that is the only remaining one to use some column. It returns the removed rows in
// order, each with the largest of its entries in such columns, and the rows that are left. The pivots form a triangular
// system, so Aᵀs = z determines s on their rows by substitution. Most rows of a wide sparse matrix can be removed.
func (a *Sparse) Peel() (pivots []Pivot, core []int) {
	// For each column, users counts the remaining rows that use it. rowSum is the sum of their numbers, and so names
	// the last of them.
	users, rowSum := make([]int32, a.Cols), make([]int, a.Cols)
	for r := range a.Rows() {
		index, _ := a.Row(r)
		for _, j := range index {
			users[j], rowSum[j] = users[j]+1, rowSum[j]+r
		}
	}
	// The order is breadth first, which keeps the chains of substitution short, and so their rounding errors small.
	var queue []int
	for j, count := range users {
		if count == 1 {
			queue = append(queue, rowSum[j])
		}
	}
	removed := make([]bool, a.Rows())
	for next := 0; next < len(queue); next++ {
		pivot := Pivot{Row: queue[next]}
		if removed[pivot.Row] {
			continue
		}
		index, value := a.Row(pivot.Row)
		for k, j := range index {
			if users[j] == 1 && math.Abs(value[k]) > math.Abs(pivot.Value) {
				pivot.Column, pivot.Value = int(j), value[k]
			}
		}
		if math.Abs(pivot.Value) <= leastPivot*MaxAbs(value) {
			continue
		}
		pivots, removed[pivot.Row] = append(pivots, pivot), true
		for _, j := range index {
			users[j], rowSum[j] = users[j]-1, rowSum[j]-pivot.Row
			if users[j] == 1 {
				queue = append(queue, rowSum[j])
			}
		}
	}
	for r, gone := range removed {
		if !gone {
			core = append(core, r)
		}
	}
	return pivots, core
}

// leastPivot is the fraction of a row's largest entry that a pivot must exceed. Dividing by a smaller one would magnify
// the rounding error of z too much.
const leastPivot = 1e-3
