package scenarios

import (
	"slices"
	"strconv"

	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/problem"
)

// build makes the problem, and returns the optimum if it is known. The flag weighted says that nodes will take their
// prox steps with differing weights.
func (p *problemPlan) build(seed engine.Seed, weighted bool, r *report) (*problem.Problem, []float64) {
	dim := p.dimension.n
	built := &problem.Problem{Dim: dim, Anchors: p.anchor.build(p.nodes, dim, seed), Terms: p.emptyTerms()}
	if p.lambda != nil {
		built.Lambda = new(*p.lambda)
	}
	var optimum []float64
	if p.optimum != nil {
		optimum = slices.Clone(p.optimum.spread(dim))
	}
	for i, t := range p.terms {
		switch {
		case t.kind.name == planted:
			optimum = t.plant(built, seed)
		case t.adds():
			r.accept(t.origin, t.addTo(built, seed, "function "+strconv.Itoa(i), weighted))
		}
		if t.data != nil {
			built.Shares = append(built.Shares, t.shares()...)
			r.accept(t.origin, t.addTest(built, seed.Stream("test function", i)))
		}
	}
	return built, optimum
}

func (a anchorPlan) build(nodes, dim int, seed engine.Seed) []float64 {
	if a.perNode != nil {
		return slices.Clone(a.perNode)
	}
	anchors := slices.Repeat(a.mean.spread(dim), nodes)
	if a.sigma == 0 {
		return anchors
	}
	var stream engine.Stream
	for node := range nodes {
		stream = seed.Stream("anchor", node)
		for k := node * dim; k < (node+1)*dim; k++ {
			anchors[k] += a.sigma * stream.Normal()
		}
	}
	return anchors
}

// emptyTerms allocates room for each node's terms, all in one block of memory.
func (p *problemPlan) emptyTerms() [][]problem.Term {
	counts, total := make([]int32, p.nodes), 0
	for _, t := range p.terms {
		if t.adds() {
			total += len(t.nodes)
			for _, node := range t.nodes {
				counts[node]++
			}
		}
	}
	terms, block := make([][]problem.Term, p.nodes), make([]problem.Term, total)
	for node, count := range counts {
		if count > 0 {
			terms[node], block = block[:0:count], block[count:]
		}
	}
	return terms
}

func (t *termPlan) plant(p *problem.Problem, seed engine.Seed) []float64 {
	optimum, functions := problem.Planted(p, t.kink, seed.Stream("planted", 0))
	for node, f := range functions {
		p.Terms[node] = append(p.Terms[node], problem.Term{Function: f, BySubgradient: t.bySubgradient})
	}
	return optimum
}

func (t *termPlan) addTo(p *problem.Problem, seed engine.Seed, purpose string, weighted bool) (err error) {
	// A shared matrix factorisation would be recomputed at every change of weight, so each node gets its own if memory
	// allows.
	ownFactors := weighted && float64(len(t.nodes))*t.numbers <= maxDenseNumbers/10
	ownFunction := t.kind.reuse == perNode || t.kind.reuse == factored && ownFactors
	term := problem.Term{BySubgradient: t.bySubgradient}
	for k, node := range t.nodes {
		if k == 0 || ownFunction {
			term.Function, err = t.make(k, seed.Stream(purpose, node))
			if err != nil {
				return err
			}
		}
		if t.linearMap != nil && (k == 0 || ownFactors) {
			term.Map, err = convex.NewLinearMap(t.linearMap)
			if err != nil {
				return err
			}
		}
		p.Terms[node] = append(p.Terms[node], term)
	}
	return nil
}
