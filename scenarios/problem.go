package scenarios

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/internal/input/limits"
	"github.com/dyksim/dyksim/internal/input/tomltree"
	"github.com/dyksim/dyksim/internal/wording"
)

// The limits on a problem, in addition to those on the number of nodes and the dimension.
const (
	// maxTerms bounds the terms of all nodes together.
	maxTerms = 20_000_000
	// maxDenseNumbers bounds the entries of all matrices and their factorisations, at 4 GB.
	maxDenseNumbers = 500_000_000
	// maxDenseDim bounds the side of a generated matrix, which is factorised.
	maxDenseDim = 5000
	// safeMagnitude bounds the parameters of random generators, so that their results cannot overflow.
	safeMagnitude = 1e300
	// maxWeight bounds λ and τ, and their inverses, so that their squares are finite.
	maxWeight = 1e100
)

// problemPlan is a compact description from which each run builds its own problem.
type problemPlan struct {
	nodes     int
	dimension length
	lambda    *float64 // nil means the number of nodes
	anchor    anchorPlan
	optimum   *vector
	terms     []*termPlan
}

// anchorPlan gives each x̄_i: from perNode if that is set, and otherwise as mean + sigma·N with N standard normal.
type anchorPlan struct {
	perNode []float64
	mean    vector
	sigma   float64
}

func (a anchorPlan) magnitude() float64 {
	return max(floats.Norm(a.perNode, infinity), floats.Norm(a.mean.list, infinity), math.Abs(a.mean.fill))
}

var problemTable = tableKey("problem",
	integerKey("dim", 1, limits.Dim, 1),
	numberKey("lambda", bounds{0, maxWeight, "a number from 0 to 1e100"}, 0).orWord("auto").added(),
	numberKey("anchor", finite, 0).or(`{ kind = "normal" }`).and(
		choiceKey("kind", "normal", "normal"),
		numberKey("mean", bounds{-safeMagnitude, safeMagnitude, "a number from -1e300 to 1e300"}, 0),
		numberKey("sigma", bounds{0, safeMagnitude, "a number from 0 to 1e300"}, 1)),
	numberKey("optimum", finite, 0).orWord("auto"),
	functionList)

func (s *section) readProblem(bundle bool, methodAccess string) *problemPlan {
	p := &problemPlan{nodes: s.nodes}
	for i, t := range s.tables("function") {
		p.terms = append(p.terms, t.beginTerm(i, bundle, methodAccess))
	}
	s.shareIndexBase(p.terms)
	s.warnOfOppositeSigns(p.terms)
	dim := s.readDim(p.terms)
	s.dim, p.dimension = dim.n, dim
	p.lambda, p.anchor = s.readLambda(), s.readAnchor(dim)
	if !s.isDefault("optimum") {
		p.optimum = new(s.vector("optimum", dim))
	}
	for _, t := range p.terms {
		t.readKeys(dim)
	}
	s.checkPlanted(p)
	s.checkSize(p)
	s.prepareData(p.terms)
	for _, t := range p.terms {
		t.finish()
	}
	return p
}

// readLambda returns nil for the default, which is the number of nodes.
func (s *section) readLambda() *float64 {
	if s.isDefault("lambda") {
		return nil
	}
	lambda := s.numberOr("lambda", 1) // the default is used only after an error
	s.checkWeight("lambda", lambda)
	return &lambda
}

func (s *section) checkWeight(name string, weight float64) {
	if weight > 0 && weight < 1/maxWeight {
		s.fail(s.at(name), "the value is too small to compute with: give at least 1e-100, or 0")
	}
}

// readDim reads problem.dim, whose default is the dimension of the first key that implies one.
func (s *section) readDim(terms []*termPlan) length {
	dim, from := 0, "problem.dim"
	if !s.has("dim") {
		dim, from = s.impliedDim(terms)
	}
	dim = s.countOr("dim", dim)
	if dim == 0 || s.exceeds(s.at("dim"), "the dimension", float64(dim), limits.Dim, "use fewer features") {
		return length{}
	}
	s.exceeds(s.at("dim"), "nodes × dimension", float64(s.nodes)*float64(dim),
		limits.NodesTimesDim, "use fewer nodes or a smaller dimension")
	return length{dim, fmt.Sprintf("the dimension is %d (from %s)", dim, from)}
}

// impliedDim returns 0 if the dimension depends on a data file that could not be read.
func (s *section) impliedDim(terms []*termPlan) (dim int, from string) {
	anchor := s.in.Get("anchor")
	for _, candidate := range []struct {
		v   *tomltree.Value
		key string
	}{{anchor, "anchor"}, {anchor.Get("mean"), "anchor.mean"}, {s.in.Get("optimum"), "optimum"}} {
		if n := width(candidate.v); n > 0 {
			return n, s.at(candidate.key).key
		}
	}
	for _, t := range terms {
		for _, name := range t.keysWithDim() {
			if n := width(t.in.Get(name)); n > 0 {
				return n, t.at(name).key
			}
		}
	}
	dim, from = 1, "the default"
	for _, t := range terms {
		if t.kind.onData && t.data == nil {
			return 0, ""
		}
		if t.data != nil && t.data.width() >= dim {
			dim, from = t.data.width(), t.at("data").key
		}
	}
	return dim, from
}

// width returns the length of a list, or of the first row of a list of rows.
func width(v *tomltree.Value) int {
	switch {
	case !v.Is(tomltree.Array):
		return 0
	case len(v.Items) > 0 && v.Items[0].Is(tomltree.Array):
		return len(v.Items[0].Items)
	}
	return len(v.Items)
}

func (s *section) readAnchor(dim length) anchorPlan {
	switch v := s.in.Get("anchor"); {
	case v.Is(tomltree.Table):
		t := s.table("anchor")
		t.choice("kind")
		return anchorPlan{
			mean:  t.vector("mean", dim),
			sigma: t.number("sigma"),
		}
	case v.Is(tomltree.Array) && len(v.Items) > 0 && v.Items[0].Is(tomltree.Array):
		_, flat := s.matrix("anchor", length{s.nodes, "the graph has " + wording.Counted(s.nodes, "node")}, dim)
		return anchorPlan{perNode: flat}
	case v.Is(tomltree.Array) && len(v.Items) == s.nodes:
		dim.why += ", and a separate anchor for each node needs a row for each node, as in [[1], [2]]"
	}
	return anchorPlan{mean: s.vector("anchor", dim)}
}

func (s *section) checkPlanted(p *problemPlan) {
	for _, t := range p.terms {
		if t.kind.name != planted {
			continue
		}
		if len(p.terms) > 1 {
			s.fail(t.at("kind"),
				"the optimum of a planted function is correct only if it is the only function: remove the others")
		}
		if len(t.nodes) > 0 && len(t.nodes) < s.nodes {
			s.fail(t.at("nodes"), "the list leaves nodes out, but planted gives a function to every node: remove this key")
		}
		if p.anchor.magnitude() > safeMagnitude {
			s.fail(s.at("anchor"), "the anchor is too large for a planted optimum: keep it below 1e300")
		}
		if p.optimum != nil {
			s.fail(s.at("optimum"), "a planted function chooses the optimum itself: remove this key")
		}
	}
}

// checkSize reports the first function with which the problem exceeds a size limit.
func (s *section) checkSize(p *problemPlan) {
	var terms, duals, dense float64
	for _, t := range p.terms {
		if s.oversize || !t.adds() {
			continue
		}
		count := float64(max(len(t.nodes), 1))
		terms, duals = terms+count, duals+count*float64(s.dim+len(t.linearMap))
		if t.kind.reuse == perNode {
			dense += count * t.numbers
		} else {
			dense += t.numbers
		}
		const fix = "use fewer nodes, fewer functions or a smaller dimension"
		_ = s.exceeds(t.place, "the number of terms on all nodes", terms, maxTerms, fix) ||
			s.exceeds(t.place, "terms × dimension", duals, limits.NodesTimesDim, fix) ||
			s.exceeds(t.place, "the number of entries in dense matrices, about 2 × nodes × dimension²,",
				dense, maxDenseNumbers, fix)
	}
}
