package baselines

import (
	"errors"
	"math"

	"github.com/dyksim/dyksim/algorithms/rounds"
	"github.com/dyksim/dyksim/internal/numeric/linalg"
	"github.com/dyksim/dyksim/internal/numeric/mixing"
	"github.com/dyksim/dyksim/problem"
	"github.com/dyksim/dyksim/topology"
)

// LEAD returns the method of Liu and others, which is [NIDS] with compressed messages:
//
//	y = x − ηg − ηd,   ŷ = h + Q(y − h),   h ← (1 − α)h + αŷ
//	d ← d + γ(I − W)ŷ/(2η),   x ← x − ηg − ηd
//
// On node i, g is the gradient at x of its whole objective, and h and d start at 0. A node sends only Q(y − h). Q must
// be unbiased, so rand-k is multiplied by m/k, and top-k is refused.
//
// The defaults are α = 1/(1 + C) and γ = α²/max(1, C), where C bounds the relative variance of Q. Both are 1 without
// compression. The default η is that of NIDS for the spectral gap γδ, and at most 1/L.
//
// The reason for that γ is that h is about 1/α iterations old, so the noise of Q has about C/α² times the variance of
// a move of y. The noise enters d with the factor γ, and causes further moves. If η times the curvature is small, only
// the mixing damps this loop, and it does so for γ up to at least 2α²/C. That is an estimate, not a proof.
func LEAD(p *problem.Problem, g *topology.Graph, o Options) (*Algorithm, error) {
	if o.Compressor.Kind == TopK {
		return nil, errors.New("lead needs an unbiased compressor, and top_k is biased: use rand_k or qsgd, or use choco")
	}
	it, err := newCompressed(p, g, &o, splitAllByGradient("lead"))
	if err != nil {
		return nil, err
	}
	alpha := 1 / (1 + it.variance)
	gamma := alpha * alpha / max(1, it.variance)
	note := applyDefault(&o.Alpha, "alpha", alpha) + "; " + applyDefault(&o.Gamma, "gamma", gamma) + "; "
	balanced := math.Sqrt(o.Gamma*mixing.SpectrumOf(g).Gap) / (2 * it.curvature)
	note += applyDefault(&o.Step, "step", min(balanced, 1/it.smoothness)) + "."
	l := &lead{it, o.Step, o.Alpha, o.Gamma, linalg.NewVectors(p.Nodes(), p.Dim), linalg.NewVectors(p.Nodes(), p.Dim)}
	return it.start(l.advance, o, note)
}

// lead keeps h as compressed.known. A call of advance ends one iteration, and begins the next up to its message.
type lead struct {
	*compressed
	step, alpha, gamma float64
	slope, dual        linalg.Vectors // g at the current x, and ηd
}

func (l *lead) advance(s *rounds.Step) {
	i, q := s.Node, s.V
	x, known, slope, dual := l.x.At(i), l.known.At(i), l.slope.At(i), l.dual.At(i)
	for k, pull := range l.learn(s, l.alpha) { // The first call changes nothing here, since all but x is 0.
		dual[k] += l.gamma * pull / 2
		x[k] -= l.step*slope[k] + dual[k]
	}
	l.gradient(slope, i, x)
	for k := range q {
		q[k] = x[k] - l.step*slope[k] - dual[k] - known[k]
	}
	l.unbiased(i, q)
}
