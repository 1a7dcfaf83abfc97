package scenarios

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/input/table"
)

// warnOfScales speaks of features whose sizes differ so much that a run would
// crawl: the condition number grows as the square of their ratio. The anchors'
// term has curvature 1, so a feature counts as 1 at least.
func (s *section) warnOfScales(d *table.Dataset, name string) {
	const tooUneven = 100
	sizes := make([]float64, d.Cols)
	for k, column := range d.Index {
		sizes[column] = max(sizes[column], math.Abs(d.Value[k]))
	}
	sizes = slices.DeleteFunc(sizes, func(size float64) bool { return size == 0 })
	if len(sizes) > 1 && slices.Max(sizes) > tooUneven*max(slices.Min(sizes), 1) {
		s.warn("badly_scaled", s.at("data"), "%s has a feature that reaches %.3g and one that reaches only %.3g, so the run may converge very slowly: "+
			"set standardize = true, which gives x in standard units, or scale the columns in the file", name, slices.Max(sizes), slices.Min(sizes))
	}
}

// keepRowLabels makes features of the columns that were taken for row labels,
// if the dimension leaves room for just those. A result folder in which they
// were features states such a dimension, and so still repeats its run.
func (t *termPlan) keepRowLabels(dim length) {
	p := t.data
	if p.WithRowLabels == nil || p.width()-p.Cols+len(p.WithRowLabels) != dim.n {
		return
	}
	l := p.layout
	l.Columns, l.id = p.WithRowLabels, l.id+" with row labels"
	labelled, err := parseTable(&t.cache.datasets, p.file, l, table.ReadDataset)
	if err != nil {
		return
	}
	t.warn("row_labels_as_feature", t.at("data"), "%s starts with a column that looks like row labels, but %s, so it is used as a feature: to leave it out, make that %d", p.name, dim.why, p.width())
	p.Dataset, p.layout, p.id = labelled, l, p.file.id(l)
}
