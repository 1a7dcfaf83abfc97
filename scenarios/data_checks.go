package scenarios

import (
	"math"
	"slices"

	"github.com/dyksim/dyksim/internal/input/table"
)

// warnOfScales warns if the features differ so much in magnitude that a run would be very slow, since the condition
// number grows as the square of their ratio. The regulariser has curvature 1, so smaller features count as 1.
func (s *section) warnOfScales(p *dataPlan) {
	const tooUneven = 100
	d := p.Dataset
	sizes := make([]float64, d.Cols)
	for k, column := range d.Index {
		sizes[column] = max(sizes[column], math.Abs(d.Value[k]))
	}
	if p.intercept {
		sizes = append(sizes, 1)
	}
	sizes = slices.DeleteFunc(sizes, func(size float64) bool { return size == 0 })
	if len(sizes) > 1 && slices.Max(sizes) > tooUneven*max(slices.Min(sizes), 1) {
		s.warn("badly_scaled", s.at("data"), "%s has a feature that reaches %.3g and another that reaches only %.3g, "+
			"so the run may converge very slowly: set standardize = true, which gives x in standard units, "+
			"or scale the columns in the file", p.name, slices.Max(sizes), slices.Min(sizes))
	}
}

// keepRowLabels uses the columns that look like row labels as features, if the dimension is larger by exactly that
// many. The scenario of a result folder in which they were features states such a dimension, so it still repeats its
// run.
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
	t.warn("row_labels_as_feature", t.at("data"), "%s starts with a column that looks like row labels, but %s, "+
		"so that column is used as a feature: to leave it out, change the dimension to %d", p.name, dim.why, p.width())
	p.Dataset, p.layout, p.id = labelled, l, p.file.id(l)
}
