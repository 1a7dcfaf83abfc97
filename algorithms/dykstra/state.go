package dykstra

import (
	"slices"

	"github.com/dyksim/dyksim/events"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// state holds every node's variables, and has the steps that change them. A step of a node changes only
// that node's x and duals, and leaves weight·x + Σ z as it was. Every step adds its effect on F to the
// field step.
type state struct {
	// The problem itself is not kept, because the wrappers that count its functions' calls take up memory.
	anchors      linalg.Vectors
	anchorWeight float64 // r
	dim          int
	// fullWeight is the weight of a node that has lent nothing: r + τ.
	fullWeight float64
	nodes      []node
	terms      []term
	vectors    []float64 // each node's x, then its terms' z, so that they share cache lines

	before, scratch []float64
	step            Step
	// shortfall is metrics.Ascent.Shortfall. It is kept here because the exported Step has no such field.
	shortfall       float64
	receptionErrors []receptionError // of the exchanges whose edge step is still to come
	// errorsFromStart makes E and D known before a node's first step.
	errorsFromStart bool
	blocks          int // the number of blocks on all nodes

	graph          *topology.Graph
	proximalWeight float64        // τ
	centres        linalg.Vectors // each node's y_i; empty if τ = 0

	// crashing is the world if it has crashes, and otherwise nil. Only measurements read who is there. recovers says
	// that the protocol makes up for the mass that a crash destroys.
	crashing *events.World
	recovers bool
}

type node struct {
	offset              int // of x in vectors
	firstTerm, lastTerm int32
	// weight is the factor of the node's squared norm: fullWeight less what it has lent or sent away.
	weight float64
	inV4   bool
	// stepsLeft is the number of steps that remain in an asynchronous turn.
	stepsLeft int8
	// blocks is the greatest number of blocks into which one of the node's losses is divided, or 0.
	blocks int32
}

func newState(p *problem.Problem, g *topology.Graph, o Options) *state {
	terms, longest := 0, p.Dim
	for _, held := range p.Terms {
		terms += len(held)
	}
	s := &state{
		anchors: linalg.Vectors{Values: p.Anchors, Length: p.Dim}, anchorWeight: p.AnchorWeight(),
		graph: g, dim: p.Dim, proximalWeight: o.Proximal, fullWeight: p.AnchorWeight() + o.Proximal,
		nodes:   make([]node, p.Nodes()),
		terms:   make([]term, 0, terms),
		vectors: make([]float64, (p.Nodes()+terms)*p.Dim),
	}
	if o.Proximal > 0 {
		s.centres = linalg.Vectors{Values: slices.Clone(p.Anchors), Length: p.Dim}
	}
	offset := 0
	for i, held := range p.Terms {
		n := &s.nodes[i]
		*n = node{offset: offset, firstTerm: int32(len(s.terms)), weight: s.fullWeight}
		offset += copy(s.x(i), p.Anchor(i))
		for _, t := range held {
			s.terms = append(s.terms, newTerm(t, s.vectors[offset:offset+p.Dim], o.Cuts))
			longest = max(longest, len(s.terms[len(s.terms)-1].dual.Slope))
			offset += p.Dim
			n.inV4 = n.inV4 || t.BySubgradient
		}
		n.lastTerm = int32(len(s.terms))
	}
	if o.Batch > 0 {
		s.divideLosses(p, o)
	}
	s.before, s.scratch = make([]float64, p.Dim), make([]float64, 2*longest)
	return s
}

func (s *state) x(i int) []float64 {
	offset := s.nodes[i].offset
	return s.vectors[offset : offset+s.dim]
}

func (s *state) termsOf(i int) []term {
	return s.terms[s.nodes[i].firstTerm:s.nodes[i].lastTerm]
}

// minimiseInTurn minimises over the duals of some of one node's terms, one
// after another.
func (s *state) minimiseInTurn(terms []term, x []float64, weight float64) {
	for k := range terms {
		t := &terms[k]
		before := t.dualValue()
		if t.cuts == nil && t.split == nil {
			s.step.addMove(t.prox(x, weight, s.scratch), weight)
		} else {
			copy(s.before, x)
			t.minimise(x, weight, s.scratch)
			t.recordPoint(x)
			s.step.addMove(moveBetween(s.before, x), weight)
		}
		s.step.addChange(t.dualValue(), before)
	}
}

// average is the edge step: line 12 of Algorithm 3.5 for a set of one edge.
func (s *state) average(a, b int, coords []int32) {
	xa, xb := s.x(a), s.x(b)
	var m move
	for _, k := range coords {
		u, v := xa[k], xb[k]
		mean := (u + v) / 2
		xa[k], xb[k] = mean, mean
		m.before += u*u + v*v
		m.after += 2 * mean * mean
		m.distance += (u - v) * (u - v) / 2
	}
	s.step.addMove(m, s.fullWeight)
}
