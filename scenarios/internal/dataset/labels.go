package dataset

import (
	"cmp"
	"slices"

	"github.com/dyksim/dyksim/convex"
)

// Label is a class, or a range of numeric targets that is treated as one.
type Label struct{ Low, High float64 }

// labelList is in ascending order.
type labelList []Label

func targetsOf(data *convex.Data) []float64 {
	targets := make([]float64, data.Rows())
	for r := range targets {
		_, _, targets[r] = data.Row(r)
	}
	return targets
}

// labelsOf makes each distinct target a label if there are at most ten. Otherwise the labels are the four quarters
// of the sorted targets. Equal targets always have the same label.
func labelsOf(targets []float64) (labels labelList) {
	const mostClasses, parts = 10, 4
	sorted := slices.Sorted(slices.Values(targets))
	few := len(slices.Compact(slices.Clone(sorted))) <= mostClasses
	part := -1
	for i, y := range sorted {
		switch here := i * parts / len(sorted); {
		case i > 0 && y == sorted[i-1]:
		case few || here > part:
			labels, part = append(labels, Label{y, y}), here
		default:
			labels[len(labels)-1].High = y
		}
	}
	return labels
}

func (labels labelList) index(target float64) int {
	i, _ := slices.BinarySearchFunc(labels, target, func(l Label, y float64) int { return cmp.Compare(l.High, y) })
	return i
}

// CountLabels calls visit with the number of rows that a node holds of a label, for all counts above 0.
func (p Partition) CountLabels(visit func(node int, label Label, rows int)) {
	targets := targetsOf(p.Data)
	labels := labelsOf(targets)
	counts := make([]int, len(labels))
	for k := range len(p.start) - 1 {
		clear(counts)
		for _, y := range targets[p.start[k]:p.start[k+1]] {
			counts[labels.index(y)]++
		}
		for i, label := range labels {
			if counts[i] > 0 {
				visit(k, label, counts[i])
			}
		}
	}
}
