package dykstra

import "github.com/dyksim/dyksim/internal/numeric/linalg"

// roundedStep is the end of a turn of express with few bits.
//
// After the joint step, the tokens cannot be put exactly at x⁺ + βd. If they land at x⁺ + ε instead, F falls by
// ½(Σμ‖ε‖² + ‖Σμε‖²/w). So the safeguard is applied to the rounded moves, and β is reduced until it holds. If it
// fails even at β = 0, the joint step is undone, and the node takes a turn like that of courier, which always ascends.
type roundedStep struct {
	*express
	// These have a vector, or a scale, for each of express.links.
	centreMass, levels linalg.Vectors
	scales             []float64

	remainder []float64

	// These undo a step: saved holds the earlier contents of variables, one after another.
	variables [][]float64
	saved     []float64
	offsets   []savedOffset
	savedStep Step
}

type savedOffset struct {
	term   *term
	offset float64
}

func newRoundedStep(e *express) *roundedStep {
	// Rounding errors lower the cosine between successive displacements even while mass flows steadily, and would make
	// the adaptive β too small. The allowance for that comes from a parameter scan.
	e.relaxation.neutral = max(neutralCosine-0.7/e.coder.top, 0)
	return &roundedStep{express: e}
}

func (r *roundedStep) take(i int) {
	r.save(i)
	gain := r.stepJointly(i)
	copy(r.estimates.At(i), r.x(i))
	beta := r.chooseOvershoot(i, gain)
	r.moveCentres(i)
	for _, share := range [...]float64{1, 0.97, 0.93, 0.88, 0.8, 0.65, 0.4, 0} {
		if r.roundMoves(i, share*beta) <= (1-expressShare)*gain {
			r.releaseRounded(i)
			return
		}
	}
	r.fallBack(i)
}

// moveCentres moves the centres of a proximal term, and records the mass that each token is to carry away for that.
func (r *roundedStep) moveCentres(i int) {
	size := len(r.links) * r.dim
	r.centreMass = linalg.Vectors{Values: linalg.Zeros(r.centreMass.Values, size), Length: r.dim}
	r.levels = linalg.Vectors{Values: linalg.Resize(r.levels.Values, size), Length: r.dim}
	r.scales = linalg.Resize(r.scales, len(r.links))
	for j, l := range r.links {
		for k, x := range r.x(i) {
			if r.linkCentres != nil && l.tokens[k].held {
				r.centreMass.At(j)[k] = r.linkCentres.moveVisited(i, l.port, k, x)
			}
		}
	}
}

// roundMoves chooses the levels and scales for an overshoot β, and returns the amount by which F would fall.
//
// The node is light, so the remainders of its links, which all end up in x_i, cost more than the tokens' own errors.
// Each link therefore takes over a part of the earlier links' remainder, in proportion to its weight.
func (r *roundedStep) roundMoves(i int, beta float64) (loss float64) {
	x, own, wanted := r.x(i), r.nodes[i].weight, r.coder.wanted
	r.remainder = linalg.Zeros(r.remainder, r.dim)
	clear(r.sum)
	weightLeft := own
	for _, l := range r.links {
		weightLeft += l.weight
	}
	for j, l := range r.links {
		levels, centreMass := r.levels.At(j), r.centreMass.At(j)
		clear(wanted)
		for k := range l.tokens {
			if t := &l.tokens[k]; t.held {
				ideal := (1+beta)*(l.weight*x[k]-t.mass()) + centreMass[k]
				wanted[k] = ideal + r.remainder[k]*l.weight/weightLeft
				r.remainder[k] += ideal
			}
		}
		r.scales[j], weightLeft = r.coder.round(levels, wanted), weightLeft-l.weight
		for k := range l.tokens {
			if t := &l.tokens[k]; t.held {
				added := levels[k] * r.scales[j]
				excess := added - centreMass[k] - (l.weight*x[k] - t.mass()) // με
				r.remainder[k], r.sum[k], loss = r.remainder[k]-added, r.sum[k]+excess, loss+excess*excess/l.weight
			}
		}
	}
	return (loss + linalg.Dot(r.sum, r.sum)/own) / 2
}

// releaseRounded makes the moves that roundMoves has chosen.
func (r *roundedStep) releaseRounded(i int) {
	x, joint, own := r.x(i), r.estimates.At(i), r.nodes[i].weight
	var moved move
	for j, l := range r.links {
		for k := range l.tokens {
			if t := &l.tokens[k]; t.held {
				owed := l.weight*joint[k] - t.mass() + r.centreMass.At(j)[k]
				mass, added := r.coder.release(l.port, k, r.levels.At(j)[k], r.scales[j])
				x[k] += (owed - added) / own
				moved = moved.weighted(joint[k], mass/l.weight, l.weight)
			}
		}
	}
	for k, v := range x {
		moved = moved.weighted(joint[k], v, own)
	}
	r.step.addChange(-moved.after/2, -moved.before/2)
	r.step.Mixed = true
}

// fallBack undoes the joint step. The node then steps alone, and averages with one link at a time.
func (r *roundedStep) fallBack(i int) {
	r.restore()
	for j := range r.links {
		linalg.AddScaled(r.x(i), 1/r.nodes[i].weight, r.centreMass.At(j))
	}
	r.stepAlone(i)
	copy(r.estimates.At(i), r.x(i))
	for _, l := range r.links {
		r.coder.mix(i, l.port)
	}
}

// save copies the variables of F that a node's next step can change. A model's extra cuts are left out, since they
// remain valid. A block whose step is undone waits for the next pass.
func (r *roundedStep) save(i int) {
	r.variables, r.offsets = append(r.variables[:0], r.x(i)), r.offsets[:0]
	terms := r.termsOf(i)
	for k := range terms {
		t := &terms[k]
		if t.cuts != nil && t.cuts.blocks != nil {
			t = t.cuts.blocks.peek()
		}
		r.variables, r.offsets = append(r.variables, t.dual.Slope), append(r.offsets, savedOffset{t, t.dual.Offset})
		if t.split != nil {
			r.variables = append(r.variables, t.split.y, t.split.z)
		}
	}
	r.saved, r.savedStep = r.saved[:0], r.step
	for _, v := range r.variables {
		r.saved = append(r.saved, v...)
	}
}

func (r *roundedStep) restore() {
	rest := r.saved
	for _, v := range r.variables {
		rest = rest[copy(v, rest):]
	}
	for _, saved := range r.offsets {
		saved.term.dual.Offset = saved.offset
	}
	r.step = r.savedStep
}
