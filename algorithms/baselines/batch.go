package baselines

import (
	"github.com/dyksim/dyksim/convex"
	"github.com/dyksim/dyksim/engine"
	"github.com/dyksim/dyksim/internal/batch"
	"github.com/dyksim/dyksim/internal/remark"
)

// noiseMargin is the factor with which the noise of a batch enters L. The default steps go up to 2/L, while the
// analysis of SGD by Gower and others (2019) needs a step below 1/2 over the expected smoothness.
const noiseMargin = 4

// sampledLoss is a loss whose Subgradient is an unbiased estimate from a random batch of its rows.
type sampledLoss struct {
	convex.Subdifferentiable
	sampler *batch.Sampler
	size    int
	random  *engine.Stream
}

func (f *sampledLoss) Subgradient(dst, x []float64) float64 {
	return f.sampler.Subgradient(dst, x, f.size, f.random)
}

// sampleLosses replaces each of a node's losses that has more than o.Batch rows by a sampledLoss. It returns how many
// there are, and the allowance for their noise that the default steps add to the node's smoothness.
func (s split) sampleLosses(node int, o *Options) (count int, allowance float64, _ error) {
	for _, f := range s.byProx {
		if err := batch.CheckProx(o.Batch, f, node); err != nil {
			return 0, 0, err
		}
	}
	var random *engine.Stream
	for k, f := range s.byGradient {
		if !batch.Divides(o.Batch, f) {
			continue
		}
		if random == nil {
			random = new(o.Seed.Stream("batch", node))
		}
		sampler := batch.NewSampler(f)
		s.byGradient[k] = &sampledLoss{f, sampler, o.Batch, random}
		count, allowance = count+1, allowance+noiseMargin*sampler.NoiseSmoothness(o.Batch)
	}
	return count, allowance, batch.CheckSize(o.Batch)
}

// EndsAtFloor reports whether the method takes a constant step along gradients from random batches, so that its error
// stops falling at some level.
func (a *Algorithm) EndsAtFloor() bool { return a.options.Batch > 0 && !a.stepDecays }

// remarkOnBatch says what the noise of a batch does to the error.
func (a *Algorithm) remarkOnBatch(list *remark.List) {
	if a.EndsAtFloor() {
		list.Note("batch_noise", "Each gradient is estimated from a random batch, and the step is constant, so the "+
			"error ends at a floor. A smaller algorithm.step or a larger algorithm.batch lowers it.")
	} else if a.options.Batch > 0 {
		list.Note("batch_noise", "Each gradient is estimated from a random batch. A constant step would end at a "+
			"floor; this method's step decays instead, so its error keeps falling, but slowly.")
	}
}
