package scenarios

import (
	"cmp"
	"math"

	"github.com/dyksim/dyksim/algorithms/dykstra"
	"github.com/dyksim/dyksim/internal/remark"
)

var batchKey = integerKey("batch", 1, math.MaxInt32, 0).orWord("all").added()

// batchNeedsGradients completes the warning "this key has no effect".
const batchNeedsGradients = "with a method that takes no gradients, since a prox reads all rows: remove it"

// dykstraOptions returns the options of Dykstra and Bundle, including those that they share with other methods.
func (s *Setup) dykstraOptions() dykstra.Options {
	o := s.Algorithm.Dykstra
	o.Batch, o.Seed = cmp.Or(s.Algorithm.Batch, o.Batch), s.World.Seed
	return o
}

// readBatch reads algorithm.batch for an algorithm that accepts it. It sets s.batchShare.
func (s *section) readBatch(p *problemPlan) int {
	size := s.count(batchKey.name)
	if size == 0 {
		return 0
	}
	var read, rows int
	for _, t := range p.terms {
		if t.kind.onData && t.kind.registered {
			s.warn("batch_of_own_function", s.at(batchKey.name), "only the losses of package convex can be read in "+
				"batches: unless %s returns one of those, its gradient reads all rows", t.kind.name)
		}
		if t.data == nil || t.data.training.Data == nil {
			continue
		}
		for k := range t.nodes {
			held := t.data.training.Part(k).Rows()
			read, rows = read+min(size, held), rows+held
		}
	}
	if !s.hasData {
		s.warn(remark.NoEffect, s.at(batchKey.name),
			"this key has no effect, because no function is a loss on data, such as logistic: remove it")
	}
	if read < rows {
		s.batchShare = float64(read) / float64(rows)
	}
	return size
}

// gradientCost reads compute.cost.gradient, where "batch" stands for the share of the rows that a gradient reads.
func (s *section) gradientCost(name string) float64 {
	if !isWord(s.in.Get(name), "batch") {
		return s.number(name)
	}
	s.take(name)
	if s.batchShare == 0 {
		return 1
	}
	return s.batchShare
}

// noteBatch gives a batch's share of the rows. Unless the scenario sets the cost of a gradient, it adds that a batch
// does not shorten a step.
func (s *section) noteBatch() {
	const share = "A batch is %.3g%% of a node's rows on average"
	switch {
	case s.batchShare == 0:
	case s.in.Get("cost").Get("gradient") != nil:
		s.note(remark.Batch, share+".", 100*s.batchShare)
	default:
		s.note(remark.UnpricedBatch, share+", but a step takes as long as it would with all of them. "+
			`To compare times between batch sizes, set compute.cost.gradient = "batch".`, 100*s.batchShare)
	}
}
