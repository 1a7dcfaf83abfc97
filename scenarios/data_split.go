package scenarios

import (
	"math/rand/v2"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/internal/wording"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/scenarios/internal/dataset"
)

const defaultAlpha = 0.5

var splitKinds = []string{dataset.Blocks, dataset.Shuffle, dataset.ByLabel, dataset.Dirichlet}

// splitKey takes a kind alone, or a table.
var splitKey = choiceKey("split", dataset.Blocks, splitKinds...).added().and(
	choiceKey("kind", dataset.Dirichlet, splitKinds...),
	numberKey("alpha", bounds{1e-9, 1e9, "a number from 1e-9 to 1e9, such as 0.5"}, defaultAlpha))

func (s *section) readSplit() dataset.Split {
	if !s.in.Get("split").Is(tomltree.Table) {
		return dataset.Split{Kind: s.choice("split"), Alpha: defaultAlpha}
	}
	t := s.table("split")
	read := dataset.Split{Kind: t.choice("kind")}
	if read.Kind == dataset.Dirichlet {
		read.Alpha = t.number("alpha")
	}
	if read.Kind != "" {
		t.warnOfUnread("on a split of kind " + read.Kind)
	}
	return read
}

// splitRows divides the training rows among the term's nodes, and reports whether there were enough.
func (t *termPlan) splitRows(data *convex.Data) bool {
	p, nodes := t.data, len(t.nodes)
	if data.Rows() < nodes {
		has := wording.Counted(data.Rows(), "row")
		if p.test.fraction > 0 {
			has += " left"
		}
		if p.split.Kind != dataset.Blocks {
			t.fail(t.at("split"), "this split gives each node at least one row, but %s has %s for %d nodes: use fewer nodes",
				p.name, has, nodes)
			return false
		}
		t.warn("nodes_without_data", t.at("data"), "%s has %s for %d nodes, so some nodes get none: use fewer nodes",
			p.name, has, nodes)
	}
	p.training = p.split.Apply(data, nodes, rand.New(new(t.seed.Stream("split", t.position))))
	return true
}

// shares returns the number of rows that each node holds of each label.
func (t *termPlan) shares() (shares []problem.Share) {
	t.data.training.CountLabels(func(k int, l dataset.Label, rows int) {
		shares = append(shares, problem.Share{Function: t.position, Node: t.nodes[k], Low: l.Low, High: l.High, Rows: rows})
	})
	return shares
}
