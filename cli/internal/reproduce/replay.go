package reproduce

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dyksim/dyksim/algorithms/bundle1d"
	"github.com/dyksim/dyksim/convex"
)

// iterate is the state of Algorithm 2.1 at one step w, in the notation of Lemmas 2.2 and 2.3.
type iterate struct {
	alpha, alphaBar float64
	// residual is ‖s̃_w + x̃_w − x̄‖.
	residual float64
	// overshoot is the greatest known value of h_w − f.
	overshoot float64
	// oneCutGain is what a step from here would gain with h_w and the new cut alone.
	oneCutGain float64
	// piece is s̃_w.
	piece []float64
}

// replay repeats a run of Algorithm 2.1 step by step. The lemmas are about models and subgradients, which a result
// folder does not store.
func (r *run) replay() []iterate {
	if r.iterates != nil {
		return r.iterates
	}
	f, anchor := soleFunction(r), r.setup.Problem.Anchor(0)
	solver := bundle1d.NewSolver(f, anchor, r.setup.Algorithm.Dykstra.Cuts)
	r.iterates = make([]iterate, r.Summary.Rounds+1)
	for w := range r.iterates {
		x, h := solver.X, &solver.Model
		it := iterate{
			alpha: r.Summary.Optimum.Value - solver.LowerBound(), alphaBar: solver.ModelError(),
			piece: make([]float64, len(x)),
		}
		f.Subgradient(it.piece, x)
		it.residual = floats.Distance(it.piece, floats.SubTo(make([]float64, len(x)), anchor, x), 2)
		it.overshoot = overshoot(h, f, x, anchor, r.Summary.Optimum.X)
		it.oneCutGain = oneCutGain(it.alphaBar, it.residual)
		r.iterates[w] = it
		solver.Step()
	}
	return r.iterates
}

func soleFunction(r *run) convex.Subdifferentiable {
	return r.setup.Problem.Terms[0][0].Function.(convex.Subdifferentiable)
}

// overshoot returns sup (h − f), which is the model's offset plus f*(slope). If f* is unknown, it returns the greatest
// value of h − f at the given points.
func overshoot(h *bundle1d.Model, f convex.Function, points ...[]float64) float64 {
	most := math.Inf(-1)
	for _, x := range points {
		most = max(most, h.At(x)-f.Value(x))
	}
	if f, ok := f.(convex.Conjugable); ok {
		if conjugate := f.Conjugate(h.Slope, points[0]); !math.IsNaN(conjugate) {
			most = max(most, h.Offset+conjugate)
		}
	}
	return most
}

// oneCutGain returns the maximum of θ·ᾱ − ½θ²·residual² over θ in [0, 1], which
// is the rise of the dual value when the cut gets the weight θ.
func oneCutGain(alphaBar, residual float64) float64 {
	if squared := residual * residual; alphaBar < squared {
		return max(alphaBar, 0) * alphaBar / (2 * squared)
	}
	return alphaBar - residual*residual/2
}

// promisedGain returns ½t², where ½t² + t·residual = ᾱ (Lemma 2.3(1)).
func (it iterate) promisedGain() float64 {
	if it.alphaBar <= 0 {
		return 0
	}
	t := 2 * it.alphaBar / (it.residual + math.Sqrt(it.residual*it.residual+2*it.alphaBar))
	return t * t / 2
}

// lemmas tallies the tests of the lemmas of section 2 over any number of runs.
type lemmas struct{ replayed, minorant, descent, recurrence tally }

func (l *lemmas) test(r *run) {
	iterates, gap, rounding := r.replay(), gapByRound(r), r.rounding()
	for i, w := range gap.x {
		l.replayed.count(int(w) < len(iterates) && math.Abs(gap.y[i]-iterates[int(w)].alpha) <= rounding)
	}
	for w, it := range iterates {
		l.minorant.count(it.overshoot <= rounding)
		if w+1 == len(iterates) || it.alpha <= rounding {
			continue
		}
		next := iterates[w+1].alpha
		l.descent.count(next <= it.alpha-it.promisedGain()+rounding)
		// The inequality is multiplied through by the residual, so that it still applies when that is 0.
		l.recurrence.count(next-rounding <= it.residual*math.Sqrt(2*(it.alpha-next+rounding)))
	}
}

// distinctPieces counts the different subgradients that a run has seen, including the one at the anchor.
func distinctPieces(r *run, iterates []iterate) int {
	pieces := [][]float64{make([]float64, r.setup.Problem.Dim)}
	soleFunction(r).Subgradient(pieces[0], r.setup.Problem.Anchor(0))
	for _, it := range iterates {
		pieces = append(pieces, it.piece)
	}
	slices.SortFunc(pieces, slices.Compare)
	return len(slices.CompactFunc(pieces, slices.Equal))
}
