package dykstra

// This file is the method on mini-batches. A cut from a random sample of rows is no lower bound, so it cannot be used.
// Instead a loss is divided once into blocks of rows. Each block is a term in V4 with a model of its own, and a step of
// the node improves one of them. That is still a step of Algorithm 3.10, so F rises as usual.

import (
	"fmt"
	"iter"
	"math/rand/v2"

	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/internal/batch"
	"github.com/dyksim/dyksim/problem"
)

// blocks holds the terms into which a loss is divided. The loss keeps its place among the node's terms, so that nothing
// but a measurement has to look at every block. Its own dual is never used.
type blocks struct {
	terms []term
	// order is a permutation of the terms. Those in order[:stepped] have taken their step of the current pass.
	order   []int32
	stepped int
	random  engine.Stream
}

// maxBlockBytes bounds the memory of all blocks together.
const maxBlockBytes = 2e9

// checkBatch returns an error if the problem's losses cannot be divided into blocks of o.Batch rows.
func checkBatch(p *problem.Problem, o Options) error {
	if o.Batch <= 0 {
		return batch.CheckSize(o.Batch)
	}
	// A model has its slope and the point of its latest step. Each further cut adds two vectors and a row of a QP.
	cuts := float64(max(o.Cuts, 1))
	modelBytes := 8 * cuts * (2*float64(p.Dim) + 3*cuts + 30)
	count, bytes := 0, 0.0
	for i, terms := range p.Terms {
		for _, t := range terms {
			if err := batch.CheckProx(o.Batch, t.Function, i); err != nil && !t.BySubgradient {
				return err
			}
			if !batch.Divides(o.Batch, t.Function) {
				continue
			}
			if t.Map != nil {
				return fmt.Errorf("the loss of node %d has a map, so it cannot be divided into blocks: "+
					"apply the map to the data, or remove algorithm.batch", i)
			}
			n := batch.BlockCount(t.Function, o.Batch)
			count, bytes = count+n, bytes+float64(n)*(modelBytes+batch.BlockBytes(t.Function, o.Batch))
		}
	}
	if bytes > maxBlockBytes {
		return fmt.Errorf("algorithm.batch = %d makes %d blocks, each with a model of its own in dimension %d. They "+
			"would take about %.1f GB, which is above the limit of %g GB: use a larger batch or fewer cuts, or a "+
			"method that samples its rows, such as subgradient", o.Batch, count, p.Dim, bytes/1e9, maxBlockBytes/1e9)
	}
	return nil
}

// divideLosses divides each loss that has more than o.Batch rows.
func (s *state) divideLosses(p *problem.Problem, o Options) {
	for i, held := range p.Terms {
		n := &s.nodes[i]
		for k, t := range held {
			if !batch.Divides(o.Batch, t.Function) {
				continue
			}
			b := &blocks{random: o.Seed.Stream("blocks", int(n.firstTerm)+k)}
			parts := batch.Blocks(t.Function, o.Batch, &b.random)
			b.terms, b.order = make([]term, len(parts)), make([]int32, len(parts))
			for j, f := range parts {
				b.terms[j] = newTerm(problem.Term{Function: f, BySubgradient: true}, make([]float64, s.dim), o.Cuts)
				b.order[j] = int32(j)
			}
			s.termsOf(i)[k].cuts.blocks = b
			n.blocks, s.blocks = max(n.blocks, int32(len(parts))), s.blocks+len(parts)
		}
	}
}

// start gives each block the model 0, which lies below every loss and costs no gradient. So x does not move, and F
// is a lower bound from the start. Until a block's first step, its E and D are those of this model at x.
func (b *blocks) start(x []float64) {
	for k := range b.terms {
		t := &b.terms[k]
		clear(t.dual.Slope)
		t.dual.Offset = 0
		t.recordPoint(x)
	}
	b.stepped = 0
}

// next returns the block that steps now. Each pass takes all blocks once, in a new random order, which is drawn one
// block at a time by the Fisher–Yates method.
func (b *blocks) next() *term {
	k := b.stepped
	j := k + rand.New(&b.random).IntN(len(b.order)-k)
	b.order[k], b.order[j] = b.order[j], b.order[k]
	b.stepped = (k + 1) % len(b.order)
	return &b.terms[b.order[k]]
}

// peek returns the block that next will return, and changes nothing.
func (b *blocks) peek() *term {
	random := b.random
	return &b.terms[b.order[b.stepped+rand.New(&random).IntN(len(b.order)-b.stepped)]]
}

// dualTerms yields the terms of a node, with the blocks in place of a loss that is divided.
func (s *state) dualTerms(i int) iter.Seq[*term] {
	return func(yield func(*term) bool) {
		terms := s.termsOf(i)
		for k := range terms {
			parts := terms[k : k+1]
			if c := terms[k].cuts; c != nil && c.blocks != nil {
				parts = c.blocks.terms
			}
			for j := range parts {
				if !yield(&parts[j]) {
					return
				}
			}
		}
	}
}

// centreMovesPerPass comes from a parameter scan, in which twice as many were still stable.
const centreMovesPerPass = 8

// centrePace returns the factor by which the blocks of a node slow its proximal centre down. A block's slope responds
// to a move of the centre only at its next step, so a centre that moved far within one pass would overshoot, and the
// run would oscillate. The moves of a pass therefore add up to at most centreMovesPerPass whole ones.
func (s *state) centrePace(i int) float64 {
	if count := s.nodes[i].blocks; count > 0 {
		return min(1, centreMovesPerPass/float64(count))
	}
	return 1
}
